"""Puts commentary and registers into the window. Their code is loaded on first use."""

from collections.abc import Callable
from functools import partial

from izvod.app.editing.commands.groups import CommandGroup
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later


def install(bench: Workbench) -> None:
    assert isinstance(bench.tabs.opener, EditorOpener)
    group = CommandGroup(bench.tabs.opener, "markup", 45)

    def command(id: str, title: str, action: Callable[[Workbench, EditorTab], object], *keys: str) -> Command:
        return group.command(id, title, partial(action, bench), *keys, when=lambda tab: tab.editor.grammar.is_edition)

    bench.commands.add(
        command("markup.commentary", later("Comment on a line or a phrase…"), _comment, "Ctrl+Alt+K"),
        command("markup.mention", later("Link a name to a register…"), _link_name, "Ctrl+Alt+N"),
        command("markup.names", later("Propose names…"), _propose_names),
        command("markup.speakers", later("Tie speakers to the cast…"), _tie_speakers),
        Command(
            "edition.registers",
            later("Registers"),
            partial(_show_registers, bench),
            "edition",
            5,
            enabled=lambda: bench.state.project is not None,
        ),
    )


def _comment(bench: Workbench, tab: EditorTab) -> None:
    from izvod.app.annotation.comment_dialog import CommentDialog

    CommentDialog(bench, tab).open()


def _link_name(bench: Workbench, tab: EditorTab) -> None:
    from izvod.app.annotation.mention_picker import MentionPicker

    MentionPicker(bench, tab).open()


def _propose_names(bench: Workbench, tab: EditorTab) -> None:
    from izvod.app.annotation.names_dialog import review_names

    review_names(bench, tab)


def _tie_speakers(bench: Workbench, tab: EditorTab) -> None:
    from izvod.app.annotation.speakers_dialog import SpeakersDialog

    SpeakersDialog(bench, tab).open()


def _show_registers(bench: Workbench) -> None:
    from izvod.app.annotation.register_tab import RegisterTab

    bench.tabs.show_view(RegisterTab, bench)
