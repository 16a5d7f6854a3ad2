"""The lead's board: works by stage, by book and by person, and what is overdue."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QTabWidget

from izvod.app.project.search.condition_dialog import all_of, condition, saved_scopes
from izvod.app.project.workflow.chart import SpreadDelegate, StageChart
from izvod.app.widgets.controls import button, choices, column, heading, offer, row
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import ObjectTable, TableColumn, work_columns
from izvod.app.window.labels import EmptyState
from izvod.app.window.tabs import Tab, TextPlace
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core.files import write_atomically
from izvod.core.i18n import tr, tr_plural
from izvod.repository import Node, Project
from izvod.repository.model import Board, BoardRow
from izvod.repository.workflow.board_table import board_csv

_MOST_OVERDUE = 2000


@dataclass(frozen=True)
class _BoardData:
    board: Board
    overdue: list[Node]
    projections: list[str]


def _read(project: Project, where: str) -> _BoardData:
    board = project.assignments.board(where)
    overdue = project.selections.select(all_of(where, "is:overdue"), limit=_MOST_OVERDUE) if board.overdue else []
    return _BoardData(board, sorted(overdue, key=lambda work: str(work.due)), list(project.selections.saved()))


class BoardTab(Tab):
    key = "board"
    command = "project.board"

    def __init__(self, bench: Workbench, find: Callable[[str], object]) -> None:
        """`find` lists the works that a query selects."""
        super().__init__(tr("Board"))
        self._bench = bench
        self._find = find
        self.scope = choices(saved_scopes([]), tr("Works"))
        self.scope.setMinimumContentsLength(16)
        self.summary = heading()
        self.chart = StageChart()
        self.books, self.people = self._table_by(tr("Book"), "book"), self._table_by(tr("Person"), "assignee")
        columns = work_columns(lambda: bench.project)
        shown = [columns[name] for name in ("title", "stage", "assignee", "due")]
        self.overdue = ObjectTable[Node](tr("Overdue"), shown, key=lambda work: work.id)
        self._overdue_page = EmptyState(self.overdue)
        self.pages = QTabWidget()
        self.pages.addTab(self.books, tr("By book"))
        self.pages.addTab(self.people, tr("By person"))
        self.pages.addTab(self._overdue_page, tr("Overdue"))
        top = row(self.scope, None, button(tr("Export as CSV…"), self._export))
        column(self, top, self.summary, self.chart, self.pages, grow=self.pages)
        self.setFocusProxy(self.books)
        self._live = LiveReload(self, bench, self._reload)
        self.scope.currentIndexChanged.connect(self._reload)
        self.chart.clicked.connect(lambda stage: self._list(f"stage={stage}"))
        self.overdue.opened.connect(lambda work: bench.tabs.open(TextPlace(work.path)))
        self.overdue.picked.connect(lambda: bench.state.select(work.id for work in self.overdue.chosen()))

    def _table_by(self, title: str, attribute: str) -> ObjectTable[BoardRow]:
        project = self._bench.project

        def in_words(line: BoardRow) -> str:
            return ", ".join(f"{project.stages.label(stage)}: {count}" for stage, count in sorted(line.stages.items()))

        table = ObjectTable[BoardRow](
            title,
            [
                TableColumn(title, lambda line: line.title or line.key or tr("Nobody")),
                TableColumn(tr("Stages"), in_words),
                TableColumn(tr("In all"), lambda line: sum(line.stages.values()), 6),
                TableColumn(tr("Overdue"), lambda line: line.overdue or "", 11, lambda _: colour("error")),
            ],
            key=lambda line: line.key,
        )
        table.setItemDelegateForColumn(1, SpreadDelegate(table, lambda number: table.rows[number].stages))
        table.opened.connect(lambda line: self._list(self._query_for(attribute, line.key)))
        return table

    def _query_for(self, attribute: str, key: str) -> str:
        if key or attribute == "assignee":
            return condition(attribute, "=", key)
        return "NOT path:*/*"

    def _list(self, where: str) -> None:
        self._find(all_of(self.scope.currentData(), where))

    def _reload(self) -> None:
        self._live.read(partial(_read, self._bench.project, self.scope.currentData()), self._take, self.summary.setText)

    def _take(self, figures: _BoardData) -> None:
        project, board = self._bench.project, figures.board
        offer(self.scope, saved_scopes(figures.projections))
        stages = [0, *(stage.number for stage in project.settings.stages)]
        self.chart.show_counts({stage: project.stages.label(stage) for stage in stages}, board.stages)
        total, ready = sum(board.stages.values()), board.stages.get(stages[-1], 0)
        self.summary.setText(
            tr_plural(
                "{count} work. Ready: {ready} ({share}%). Overdue: {overdue}.",
                "{count} works. Ready: {ready} ({share}%). Overdue: {overdue}.",
                count=total,
                ready=ready,
                share=100 * ready // total,
                overdue=board.overdue,
            )
            if total
            else tr("There are no works here yet. Import files or sketch the tree, and the board fills in.")
        )
        self.books.show_rows(board.books)
        self.people.show_rows(board.people)
        self.overdue.show_rows(figures.overdue)
        self.pages.setTabText(2, f"{tr('Overdue')} ({board.overdue})")
        self._overdue_page.show_content_or_hint(
            figures.overdue, tr("Nothing is overdue. Work › Assign… sets a due date.")
        )

    def _export(self) -> None:
        bench, project, where = self._bench, self._bench.project, self.scope.currentData()

        def picked(file: Path) -> None:
            bench.tasks.run(
                tr("Board"),
                lambda _: write_atomically(file, board_csv(project.assignments.board(where), project)),
                lambda _: bench.messages.status(tr("Written: {file}", file=file)),
            )

        bench.messages.pick_save(tr("Export as CSV"), "board.csv", "CSV (*.csv)", picked)
