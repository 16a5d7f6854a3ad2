"""What is assigned to this person, or checked out by them."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from izvod.app.parts.controls import command_menu
from izvod.app.parts.live import Live, project_of
from izvod.app.parts.looks import day, standing
from izvod.app.parts.tables import Table, work_columns
from izvod.app.window.tabs import Place
from izvod.app.window.widgets import EmptyState
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node

_CONTEXT = "work.open desk.open | work.advance work.send_back | work.check_out work.check_in work.leave_queue"


def _title(work: Node, user: str) -> str:
    if not work.holder:
        return work.title
    return f"✎ {work.title}" if work.holder == user else f"({work.holder}) {work.title}"


class MyWorkPanel(EmptyState):
    def __init__(self, bench: Workbench) -> None:
        columns = work_columns(partial(project_of, bench))
        table: Table[Node] = Table(
            tr("My work"),
            [
                replace(columns["title"], text=lambda work: _title(work, project_of(bench).user)),
                replace(columns["stage"], title=tr("Ver."), text=lambda work: work.version, width=4),
                replace(columns["due"], text=lambda work: re.sub(r"\W?\d{4}\W?", "", day(work.due)), width=5),
            ],
            key=lambda work: work.id,
            tip=lambda work: "\n".join([work.title, work.path, ", ".join(standing(project_of(bench), work))]),
        )
        super().__init__(table)
        self.table = table
        self._bench = bench
        self._live = Live(self, bench, self._reload)
        menu = command_menu(self, bench.commands, _CONTEXT, self._announce)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(lambda point: menu.popup(table.viewport().mapToGlobal(point)))
        table.picked.connect(self._announce)
        table.opened.connect(lambda work: bench.tabs.open(Place(work.path)))
        bench.state.closing.connect(lambda: table.show_rows([]))

    def _announce(self) -> None:
        self._bench.state.select(work.id for work in self.table.chosen())

    def _reload(self) -> None:
        if project := self._bench.state.project:
            self._live.read(project.assignments.my_work, self._take)
        else:
            self.show_hint(tr("Open a project to see the work assigned to you."))

    def _take(self, works: list[Node]) -> None:
        self.table.show_rows(works)
        if works:
            self.show_content()
        else:
            self.show_hint(
                tr("Nothing is assigned to you. To take a work, select it in the tree and choose Work › Check out.")
            )
