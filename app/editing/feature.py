"""Puts the editor into the window."""

from functools import partial

from izvod.app.editing.actions import attempt
from izvod.app.editing.attribute_form import AttributeForm
from izvod.app.editing.context_menu import open_context_menu
from izvod.app.editing.edit_commands import edit_commands, view_commands
from izvod.app.editing.file_commands import file_commands
from izvod.app.editing.finding import Finder
from izvod.app.editing.format_bar import FormatBar
from izvod.app.editing.go_commands import go_commands
from izvod.app.editing.linking import Linking
from izvod.app.editing.markup_commands import markup_commands
from izvod.app.editing.opening import Editors
from izvod.app.editing.origins import WorkOrigin
from izvod.app.editing.outline_panel import OutlinePanel
from izvod.app.editing.own_markup import OwnMarkup
from izvod.app.editing.palette import Palette
from izvod.app.editing.restructuring import feature as restructuring
from izvod.app.editing.sent_back import SentBackNotice
from izvod.app.editing.tab import EditorTab
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later


def install(bench: Workbench) -> None:
    editors = Editors(bench)
    finder, linking, form = Finder(bench, editors), Linking(bench, editors), AttributeForm(bench.tabs)
    bench.panels.add("outline", later("Outline"), OutlinePanel(bench.tabs, bench.tasks, bench.commands), "left")
    bench.panels.add("attributes", later("Attributes"), form, "right")
    bench.panels.add("characters", later("Characters"), Palette(editors), "right")
    bench.panels.add("matches", later("Matches"), finder.list, "bottom")
    bench.panels.add("links_here", later("Links here"), linking.list, "bottom")
    bench.commands.add(
        *file_commands(bench, editors),
        *edit_commands(editors),
        *finder.commands(),
        *markup_commands(bench, editors, form),
        *go_commands(editors, bench.messages, linking),
        *view_commands(editors, bench.settings),
    )
    restructuring.install(bench, editors)
    OwnMarkup(editors, bench.commands, bench.settings)

    def follow(tab: EditorTab, offset: int) -> None:
        with bench.messages.reporting():
            attempt(tab, partial(linking.follow, offset=offset))

    def equip(tab: Tab) -> None:
        if isinstance(tab, EditorTab):
            tab.editor.menu_asked.connect(partial(open_context_menu, bench.commands, tab))
            FormatBar(bench.commands, tab)
            tab.editor.link_clicked.connect(partial(follow, tab))
            if isinstance(tab.origin, WorkOrigin):
                SentBackNotice(bench, tab, tab.origin)
            # Undo and Redo on the toolbar change with the text.
            tab.text_changed.connect(bench.commands.refresh_soon)

    bench.tabs.added.connect(equip)
