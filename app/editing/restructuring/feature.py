"""Puts the structural edits and the list of unsure decisions into the window."""

from functools import partial

from izvod.app.editing.commands.groups import CommandGroup
from izvod.app.editing.restructuring import edits, works
from izvod.app.editing.restructuring.unsure_panel import UnsurePanel
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later, tr
from izvod.editor.restructuring import fragments
from izvod.editor.restructuring.passages import PassageKind
from izvod.editor.restructuring.unsure_decisions import UNSURE

_ICONS = {
    PassageKind.PROSE: "format-pilcrow",
    PassageKind.HEADING: "format-header-pound",
    PassageKind.VERSE: "format-align-left",
}
_FRAGMENT_STEPS = (
    ("promote", later("Promote the fragment"), fragments.promote, "Alt+Shift+Left", "arrow-left"),
    ("demote", later("Demote the fragment"), fragments.demote, "Alt+Shift+Right", "arrow-right"),
    ("up", later("Move the fragment up"), partial(fragments.move, step=-1), "Alt+Shift+Up", "arrow-up"),
    ("down", later("Move the fragment down"), partial(fragments.move, step=1), "Alt+Shift+Down", "arrow-down"),
    ("merge", later("Merge with the fragment before"), fragments.merge, "Ctrl+Alt+J", "arrow-collapse-up"),
)


def install(bench: Workbench, editors: EditorOpener) -> None:
    panel = UnsurePanel(bench.tabs, bench.tasks)
    bench.panels.add("unsure", later("Unsure decisions"), panel, "bottom")
    kinds = CommandGroup(editors, "markup", 25, later("Make it"))
    parts, others = CommandGroup(editors, "markup", 25, later("Fragment")), CommandGroup(editors, "markup", 25)
    whole = CommandGroup(editors, "work", 40)

    def review(tab: EditorTab) -> None:
        tab.notices.put("unsure", "")
        bench.panels.show("unsure")
        panel.begin()

    def announce(tab: Tab) -> None:
        if isinstance(tab, EditorTab) and UNSURE.search(tab.snapshot().data):
            answers = {
                tr("Go through them"): partial(bench.commands.run, "structure.unsure"),
                tr("Hide"): partial(tab.notices.put, "unsure", ""),
            }
            tab.notices.put("unsure", tr("Izvod was unsure what some passages of this text are."), answers)

    def is_work(tab: EditorTab) -> bool:
        return bool(tab.path)

    bench.tabs.added.connect(announce)
    bench.commands.add(
        *(
            kinds.command(
                f"structure.{kind.name.lower()}",
                title,
                partial(edits.recast, kind),
                f"Ctrl+Alt+{edits.DIGITS[kind]}",
                icon=_ICONS.get(kind, ""),
            )
            for kind, title in edits.KINDS.items()
        ),
        parts.command(
            "fragment.start", later("Start a fragment here"), edits.start_fragment, "Ctrl+Alt+Return", icon="plus"
        ),
        *(
            parts.command(f"fragment.{name}", title, partial(edits.on_fragment, step), keys, icon=icon)
            for name, title, step, keys, icon in _FRAGMENT_STEPS
        ),
        others.command("structure.tie_note", later("Tie a note to this call…"), edits.ask_for_note, "Ctrl+Alt+T"),
        others.command("structure.unsure", later("Go through the unsure decisions"), review, "Ctrl+Alt+U"),
        whole.command("work.split", later("Split the work here…"), partial(works.ask_to_split, bench), when=is_work),
        whole.command(
            "work.join", later("Join the next work to this one…"), partial(works.ask_to_join, bench), when=is_work
        ),
    )
