"""A read-only table of any objects, which draws only the rows in view."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from izvod.app.widgets.formatting import day, is_overdue
from izvod.app.window.labels import plain_tip
from izvod.app.window.theme import colour, stage_colour
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node, Project

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_Role = Qt.ItemDataRole


@dataclass(frozen=True)
class TableColumn(Generic[T]):
    title: str
    text: Callable[[T], object]
    width: int = 0
    """In average characters; the columns with none share what is left."""
    colour: Callable[[T], QColor | None] = lambda _: None
    ticked: Callable[[T], bool] | None = None
    is_path: bool = False
    """Paths differ at their ends, so it is the beginning that is cut."""


def tick_column(ticked: Callable[[T], bool]) -> TableColumn[T]:
    """A narrow column of tick boxes. Clicking one makes the table emit `tick_clicked`."""
    return TableColumn("", lambda _: "", 2, ticked=ticked)


class TableModel(QAbstractTableModel, Generic[T]):
    def __init__(self, columns: Sequence[TableColumn[T]], tip: Callable[[T], str] | None, lines: int) -> None:
        super().__init__()
        self._tip, self._lines = tip, lines
        self.columns = columns
        self.rows: Sequence[T] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role in (_Role.DisplayRole, _Role.ToolTipRole)
        return self.columns[section].title if wanted else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        column, row = self.columns[index.column()], self.rows[index.row()]
        if role == _Role.DisplayRole:
            lines = str(column.text(row)).splitlines()
            return "\n".join([*lines[: self._lines - 1], " ".join(lines[self._lines - 1 :])]).rstrip("\n")
        if role == _Role.ToolTipRole:
            return plain_tip(self._tip(row) if self._tip else str(column.text(row)))
        if role == _Role.CheckStateRole and column.ticked:
            return Qt.CheckState.Checked if column.ticked(row) else Qt.CheckState.Unchecked
        return column.colour(row) if role == _Role.ForegroundRole else None


class ObjectTable(QTableView, Generic[T]):
    opened = Signal(object)
    tick_clicked = Signal(object)
    picked = Signal()
    """The user, not a reload, changed which rows are selected."""

    def __init__(
        self,
        name: str,
        columns: Sequence[TableColumn[T]],
        key: Callable[[T], Hashable] = id,
        tip: Callable[[T], str] | None = None,
        lines: int = 1,
        single: bool = False,
    ) -> None:
        """`key` tells a row from its earlier self after a reload. With `single`, one row is selected at most."""
        super().__init__()
        self.source = TableModel(columns, tip, lines)
        self.source.setParent(self)
        self._key = key
        self._reloading = False
        self.setModel(self.source)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        if single:
            self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().lineSpacing() * lines + 9)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionsClickable(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setTextElideMode(Qt.TextElideMode.ElideRight)
        for number, column in enumerate(columns):
            if column.width:
                measure = self.fontMetrics().horizontalAdvance
                header.resizeSection(number, max(column.width * measure("0"), measure(column.title) + 4) + 10)
            else:
                header.setSectionResizeMode(number, QHeaderView.ResizeMode.Stretch)
            if column.is_path:
                self.setItemDelegateForColumn(number, _PathCell(self))
        self.clicked.connect(self._clicked)
        self.activated.connect(lambda index: self.opened.emit(self.rows[index.row()]))
        self.selectionModel().selectionChanged.connect(lambda: None if self._reloading else self.picked.emit())

    @property
    def rows(self) -> Sequence[T]:
        return self.source.rows

    def chosen(self) -> list[T]:
        spans = self.selectionModel().selection()
        numbers = {row for span in spans.toList() for row in range(span.top(), span.bottom() + 1)}
        return [self.rows[number] for number in sorted(numbers)]

    def pick(self, number: int) -> None:
        """Unlike `selectRow`, it takes no notice of a Ctrl or Shift still held down from a shortcut."""
        flag = QItemSelectionModel.SelectionFlag
        self.selectionModel().setCurrentIndex(self.source.index(number, 0), flag.ClearAndSelect | flag.Rows)

    def show_rows(self, rows: Sequence[T]) -> None:
        """Replace the rows, keeping the selection and the place in the list."""
        kept, position = {self._key(row) for row in self.chosen()}, self.verticalScrollBar().value()
        self._reloading = True
        self.source.beginResetModel()
        self.source.rows = rows
        self.source.endResetModel()
        selection = QItemSelection()
        for first, last in runs([number for number, row in enumerate(rows) if self._key(row) in kept] if kept else []):
            selection.select(self.source.index(first, 0), self.source.index(last, len(self.source.columns) - 1))
        flag = QItemSelectionModel.SelectionFlag
        self.selectionModel().select(selection, flag.Select)
        if not selection.isEmpty():
            # Enter and the arrow keys act on the current row, which the reset has forgotten.
            self.selectionModel().setCurrentIndex(selection.first().topLeft(), flag.NoUpdate)
        self.verticalScrollBar().setValue(position)
        self._reloading = False

    def _clicked(self, index: QModelIndex) -> None:
        if self.source.columns[index.column()].ticked:
            self.tick_clicked.emit(self.rows[index.row()])


class _PathCell(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.textElideMode = Qt.TextElideMode.ElideLeft


class DrawnCell(QStyledItemDelegate):
    """Paints only a cell's background. Its text remains for tooltips and screen readers."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.text = ""


def runs(numbers: list[int]) -> list[tuple[int, int]]:
    present = set(numbers)
    firsts = [number for number in numbers if number - 1 not in present]
    return list(zip(firsts, (number for number in numbers if number + 1 not in present), strict=True))


def work_columns(project: Callable[[], Project]) -> dict[str, TableColumn[Node]]:
    """The columns that lists of works choose from."""
    return {
        "title": TableColumn(tr("Work"), lambda work: work.title),
        "path": TableColumn(tr("Path"), lambda work: work.path, 15, lambda _: colour("muted"), is_path=True),
        "stage": TableColumn(
            tr("Stage"), lambda work: project().stages.label(work.stage), 10, lambda work: stage_colour(work.stage)
        ),
        "assignee": TableColumn(tr("Assigned to"), lambda work: work.assignee, 11),
        "due": TableColumn(
            tr("Due"),
            lambda work: day(work.due),
            10,
            lambda work: colour("error") if is_overdue(project(), work) else None,
        ),
    }
