"""The window's desks: one for each text that is being proofread, and the room that they need."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject

from izvod.app.editing.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.window.tabs import Place, Tab
from izvod.app.window.workbench import Workbench

if TYPE_CHECKING:
    from izvod.app.desk.checking import Checking
    from izvod.app.desk.desk import Desk

_CROWDING = ("preview", "card", "history", "attributes", "characters", "problems")
_ROOMY = 1700
"""A window this wide holds the desk and the panels together."""


class Desks(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self._bench = bench
        self._desks: dict[Tab, tuple[Desk, Checking]] = {}
        self._put_away: list[str] | None = None
        bench.tabs.added.connect(self._consider)
        bench.tabs.removed.connect(self._drop)
        bench.tabs.current_changed.connect(self._make_room)

    @property
    def tab(self) -> EditorTab | None:
        tab = self._bench.tabs.current
        return tab if isinstance(tab, EditorTab) else None

    @property
    def current(self) -> Desk | None:
        """The desk of the text in front, if it is open."""
        desk = self._desks[self.tab][0] if self.tab in self._desks and self.tab else None
        return desk if desk and desk.is_open else None

    def of(self, tab: EditorTab) -> tuple[Desk, Checking]:
        """Made on first use, and not yet open."""
        from izvod.app.desk.checking import Checking
        from izvod.app.desk.desk import Desk

        if tab not in self._desks:
            desk = Desk(self._bench, tab)
            self._desks[tab] = desk, Checking(desk)
            desk.toggled.connect(self._make_room)
        return self._desks[tab]

    def opened(self, tab: EditorTab) -> tuple[Desk, Checking]:
        self.of(tab)[0].set_open(True)
        return self.of(tab)

    def toggle(self) -> None:
        """For the work selected in the tree if that is another, else for the text in front."""
        state, before = self._bench.state, self.tab
        if state.project and len(state.selection) == 1 and not (before and before.file):
            node = state.project.tree.get(state.selection[0])
            if node.is_work and (before is None or before.path != node.path):
                self._bench.tabs.open(Place(node.path))
        if tab := self.tab:
            self.of(tab)[0].set_open(tab is not before or self.current is None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # The window is about to remember its panels for the next start.
        if event.type() == QEvent.Type.Close:
            self._give_room_back()
        return False

    def _consider(self, tab: Tab) -> None:
        """A scanned work that is not yet proofread opens at the desk."""
        if not isinstance(tab, EditorTab) or not isinstance(origin := tab.origin, WorkOrigin):
            return
        gated = (stage.number for stage in origin.project.settings.stages if "pages-read" in stage.gates)
        if origin.node.stage < next(gated, 2) and b"facs" in tab.snapshot().data:
            desk = self.of(tab)[0]
            if any(sheet.scan for sheet in desk.proof.sheets):
                tab.set_view("hidden")
                desk.set_open(True)
                desk.resume()

    def _drop(self, tab: Tab) -> None:
        if tab in self._desks:
            with self._bench.messages.reporting():
                self._desks.pop(tab)[0].finish()
        self._make_room()

    def _make_room(self) -> None:
        """On a small screen the side panels give way to a scan, and come back with the next text that has none."""
        bench, desk = self._bench, self.current
        if desk and not desk.pane.isHidden():
            if self._put_away is None and bench.window.width() < _ROOMY:
                ids = [id for id in _CROWDING if f"panel.{id}" in bench.commands]
                bench.commands.refresh()
                shown = [id for id in ids if bench.commands.action(f"panel.{id}").isChecked()]
                self._put_away = sorted(shown, key=bench.panels.is_shown)
                bench.window.installEventFilter(self)
                for id in shown:
                    bench.panels.hide(id)
        elif self._put_away is not None and desk is None and (self.tab or not bench.tabs.count()):
            self._give_room_back()

    def _give_room_back(self) -> None:
        put_away, self._put_away = self._put_away or [], None
        self._bench.window.removeEventFilter(self)
        for id in put_away:
            self._bench.panels.show(id)
