"""Declares groups of commands that act on the current editor tab."""

from collections.abc import Callable
from dataclasses import dataclass

from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.commands.registry import Command
from izvod.core import Refused

Action = Callable[[EditorTab], object]


def attempt(tab: EditorTab, action: Action) -> None:
    """A refusal is a line under the text rather than a box to dismiss: it happens often, and loses nothing."""
    try:
        action(tab)
    except Refused as refusal:
        tab.warn(str(refusal))


@dataclass(frozen=True)
class CommandGroup:
    """One group of a menu."""

    editors: EditorOpener
    menu: str
    number: int
    submenu: str = ""

    def command(
        self,
        id: str,
        title: str,
        action: Action,
        *keys: str,
        icon: str = "",
        when: Callable[[EditorTab], bool] = lambda tab: True,
        checked: Callable[[EditorTab], bool] | None = None,
    ) -> Command:
        def run() -> None:
            if tab := self.editors.current:
                attempt(tab, action)

        def holds(condition: Callable[[EditorTab], bool]) -> Callable[[], bool]:
            return lambda: (tab := self.editors.current) is not None and condition(tab)

        return Command(
            id, title, run, self.menu, self.number, keys, icon, holds(when), checked and holds(checked), self.submenu
        )
