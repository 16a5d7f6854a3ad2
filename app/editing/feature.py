"""Puts the editor into the window."""

from functools import partial

from izvod.app.editing.commands.context_menu import open_context_menu
from izvod.app.editing.commands.custom_markup import CustomMarkup
from izvod.app.editing.commands.edit_menu import edit_commands, view_commands
from izvod.app.editing.commands.file_menu import file_commands
from izvod.app.editing.commands.go_menu import go_commands
from izvod.app.editing.commands.groups import attempt
from izvod.app.editing.commands.markup_menu import markup_commands
from izvod.app.editing.find.finder import Finder
from izvod.app.editing.format_bar import FormatBar
from izvod.app.editing.links.navigator import LinkNavigator
from izvod.app.editing.panels.attribute_form import AttributeForm
from izvod.app.editing.panels.characters import CharacterPalette
from izvod.app.editing.panels.outline import OutlinePanel
from izvod.app.editing.restructuring import feature as restructuring
from izvod.app.editing.sent_back_notice import SentBackNotice
from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later


def install(bench: Workbench) -> None:
    editors = EditorOpener(bench)
    finder, linking, form = Finder(bench, editors), LinkNavigator(bench, editors), AttributeForm(bench.tabs)
    bench.panels.add("outline", later("Outline"), OutlinePanel(bench.tabs, bench.tasks, bench.commands), "left")
    bench.panels.add("attributes", later("Attributes"), form, "right")
    bench.panels.add("characters", later("Characters"), CharacterPalette(editors), "right")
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
    CustomMarkup(editors, bench.commands, bench.settings)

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
