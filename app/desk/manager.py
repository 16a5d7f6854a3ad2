"""Opens and closes a desk for each text that is being proofread."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu

from izvod.app.desk.scan.panel_space import PanelSpace
from izvod.app.editing.commands.groups import attempt
from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.window.tabs import Tab, TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.dtd.text.tokens import scan_for
from izvod.pipelines.proofing.sheets import has_scans

if TYPE_CHECKING:
    from izvod.app.desk.controller import DeskController
    from izvod.app.desk.desk import Desk

_LONGEST_MARK = 1000


class DeskManager(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self._bench = bench
        self._seats: dict[Tab, DeskController] = {}
        self._room = PanelSpace(bench)
        self._is_loaded = False
        self._waiting: list[Callable[[], object]] = []
        bench.tabs.added.connect(self._consider)
        bench.tabs.removed.connect(self._drop)
        bench.tabs.current_changed.connect(self._make_room)

    @property
    def tab(self) -> EditorTab | None:
        tab = self._bench.tabs.current
        return tab if isinstance(tab, EditorTab) else None

    @property
    def current(self) -> Desk | None:
        """The desk of the current text, if it is open."""
        controller = self._seats.get(self.tab) if self.tab else None
        return controller.desk if controller and controller.desk.is_open else None

    def once_loaded(self, action: Callable[[], object]) -> None:
        """The desk's modules bring in the dictionaries and recognition, so a worker imports them, at the first need."""
        if self._is_loaded:
            action()
            return
        self._waiting.append(action)
        self._bench.tasks.latest(self, lambda: import_module("izvod.app.desk.controller"), lambda _: self._loaded())

    def use(self, tab: EditorTab, action: Callable[[DeskController], object]) -> None:
        """The text's desk is made on first use, and is not yet open."""

        def run() -> None:
            from izvod.app.desk.controller import DeskController

            if tab not in self._bench.tabs.all():
                return
            if tab not in self._seats:
                self._seats[tab] = DeskController(self._bench, tab)
                self._seats[tab].desk.toggled.connect(self._make_room)
            attempt(tab, lambda tab: action(self._seats[tab]))

        self.once_loaded(run)

    def toggle(self) -> None:
        """For the work selected in the tree if that is another, else for the current text."""
        state, before = self._bench.state, self.tab

        def turn(tab: object) -> None:
            if isinstance(tab, EditorTab):
                self.use(
                    tab, lambda controller: controller.desk.set_open(tab is not before or not controller.desk.is_open)
                )

        if state.project and len(state.selection) == 1 and not (before and before.file):
            node = state.project.tree.get(state.selection[0])
            if node.is_work and (before is None or before.path != node.path):
                self._bench.tabs.open(TextPlace(node.path), turn)
                return
        turn(before)

    def _loaded(self) -> None:
        self._is_loaded = True
        while self._waiting:
            with self._bench.messages.reporting():
                self._waiting.pop(0)()

    def _consider(self, tab: Tab) -> None:
        """A scanned work that is not yet proofread opens at the desk."""
        if isinstance(tab, EditorTab):
            tab.menu_opening.connect(lambda menu, offset: self._offer_page_number(tab, menu, offset))
        if not isinstance(tab, EditorTab) or not isinstance(origin := tab.origin, WorkOrigin):
            return
        gated = (stage.number for stage in origin.project.settings.stages if "pages-read" in stage.gates)
        if origin.node.stage < next(gated, 2) and has_scans(tab.snapshot().data):
            tab.set_view("hidden")
            caret = tab.caret
            self.use(tab, lambda controller: controller.desk.resume(caret))

    def _offer_page_number(self, tab: EditorTab, menu: QMenu, offset: int) -> None:
        """On a page mark, or just beside it."""

        def renumber(place: int) -> None:
            tab.go_to_offset(place)
            self._bench.commands.run("desk.renumber")

        near = scan_for(tab.snapshot().data, ["pb"], max(0, offset - _LONGEST_MARK), offset + _LONGEST_MARK)
        touched = [tag for tag in near if tag.start - 1 <= offset <= tag.end + 1]
        if mark := min(touched, key=lambda tag: not tag.start <= offset < tag.end, default=None):
            menu.addAction(tr("Page number…"), lambda: renumber(mark.end))

    def _drop(self, tab: Tab) -> None:
        if tab in self._seats:
            with self._bench.messages.reporting():
                self._seats.pop(tab).desk.finish()
        self._make_room()

    def _make_room(self) -> None:
        """The side panels give way to a scan, and come back with the next text that has none."""
        desk = self.current
        if desk and not desk.pane.isHidden():
            self._room.take()
        elif desk is None and (self.tab or not self._bench.tabs.count()):
            self._room.give_back()
        self._bench.commands.refresh()
