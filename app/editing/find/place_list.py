"""A list of places to jump to, each shown in its context: the matches of a search, or the links to a text."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QTableView

from izvod.app.widgets.tables import ROOT, Index
from izvod.app.window.labels import EmptyState
from izvod.app.window.theme import colour

_WHERE, _BEFORE, _FOUND, _AFTER = range(4)


class PlaceRow(NamedTuple):
    where: str
    before: str
    found: str
    after: str


class _PlaceListModel(QAbstractTableModel):
    rows: Sequence[PlaceRow] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(PlaceRow._fields)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row()][index.column()]
        return colour("muted") if role == Qt.ItemDataRole.ForegroundRole and index.column() == _WHERE else None


class _ConcordanceDelegate(QStyledItemDelegate):
    """Draws each match in bold in one column, with its context on either side."""

    def initStyleOption(self, option: Any, index: Index) -> None:
        super().initStyleOption(option, index)
        if index.column() == _BEFORE:
            option.displayAlignment = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            option.textElideMode = Qt.TextElideMode.ElideLeft
        elif index.column() == _FOUND:
            option.font.setBold(True)


class PlaceList(EmptyState):
    def __init__(self, hint: str) -> None:
        self.table = QTableView()
        super().__init__(self.table)
        self._model = _PlaceListModel(self)
        self._go: Callable[[int], object] = lambda row: None
        table = self.table
        table.setModel(self._model)
        table.setItemDelegate(_ConcordanceDelegate(table))
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setTabKeyNavigation(False)
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        table.horizontalHeader().hide()
        for column in (_BEFORE, _AFTER):
            table.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        for signal in (table.clicked, table.activated):
            signal.connect(lambda index: self._go(index.row()))
        self.show_hint(hint)

    @property
    def rows(self) -> Sequence[PlaceRow]:
        return self._model.rows

    def fill(self, rows: Sequence[PlaceRow], go: Callable[[int], object], hint: str) -> None:
        """`go` is given the number of the row picked; `hint` is shown if there are none."""
        top = self.table.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.rows, self._go = rows, go
        self._model.endResetModel()
        self.table.verticalScrollBar().setValue(top)
        bold = QFont(self.font())
        bold.setBold(True)
        for column in (_WHERE, _FOUND):
            longest = max((row[column] for row in rows), key=len, default="")
            self.table.setColumnWidth(column, min(260, QFontMetrics(bold).horizontalAdvance(longest) + 12))
        self.show_content_or_hint(rows, hint)
