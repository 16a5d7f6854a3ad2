"""Problems as table rows. Groups are rows too, so that a hundred thousand problems cost no more to show than ten."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QFont, QIcon

from izvod.app.widgets.tables import ROOT, Index
from izvod.app.window.labels import plain_tip
from izvod.app.window.theme import colour, icon
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.validator import Problem

MESSAGE, FILE, LINE, CODE = range(4)
_HEADINGS = (later("Problem"), later("Text"), later("Line"), later("Code"))
_ICONS: dict[str, tuple[str, Literal["error", "warning", "muted"]]] = {
    "error": ("close-circle", "error"),
    "warning": ("alert", "warning"),
    "waived": ("check-circle-outline", "muted"),
    "open": ("chevron-down", "muted"),
    "folded": ("chevron-right", "muted"),
}


@dataclass(frozen=True)
class ProblemGroup:
    title: str
    size: int


class ProblemModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[ProblemGroup | Problem] = []
        self.problems: list[Problem] = []
        self._group_of: Callable[[Problem], str] | None = None
        self._folded: set[str] = set()
        self._icons: dict[tuple[str, str], QIcon] = {}

    def show(self, problems: list[Problem], group_of: Callable[[Problem], str] | None) -> None:
        self.beginResetModel()
        self.problems, self._group_of = problems, group_of
        self.rows = [] if group_of else list(problems)
        groups: dict[str, list[Problem]] = {}
        if group_of:
            for problem in problems:
                groups.setdefault(group_of(problem), []).append(problem)
        for title, members in groups.items():
            self.rows.append(ProblemGroup(title, len(members)))
            if title not in self._folded:
                self.rows += members
        self.endResetModel()

    def toggle(self, title: str) -> None:
        self._folded ^= {title}
        self.show(self.problems, self._group_of)

    def unfold_for(self, problem: Problem) -> None:
        if self._group_of and (title := self._group_of(problem)) in self._folded:
            self.toggle(title)

    def problem_at(self, row: int) -> Problem | None:
        found = self.rows[row] if 0 <= row < len(self.rows) else None
        return None if isinstance(found, ProblemGroup) else found

    def row_of(self, problem: Problem) -> int:
        """The row of this problem, or of the same one found again; -1 if there is none."""
        wanted = identity(problem)
        rows = enumerate(self.rows)
        return next((row for row, one in rows if not isinstance(one, ProblemGroup) and identity(one) == wanted), -1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        is_heading = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return tr(_HEADINGS[section]) if is_heading else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        row, column = self.rows[index.row()], index.column()
        if isinstance(row, ProblemGroup):
            return self._group_data(row, role) if column == MESSAGE else None
        message = (
            tr("{problem} (waived: {reason})", problem=row.message, reason=row.waived) if row.waived else row.message
        )
        if role == Qt.ItemDataRole.DisplayRole:
            return (message, row.file, f"{row.line}:{row.column}", row.code)[column]
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip(row.file if column == FILE else f"{message}\n{row.code}")
        if role == Qt.ItemDataRole.DecorationRole and column == MESSAGE:
            return self._icon("waived" if row.waived else row.severity)
        if role == Qt.ItemDataRole.ForegroundRole and (row.waived or column in (LINE, CODE)):
            return colour("muted")
        return None

    def _group_data(self, group: ProblemGroup, role: int) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return f"{group.title}  ({group.size})"
        if role == Qt.ItemDataRole.DecorationRole:
            return self._icon("folded" if group.title in self._folded else "open")
        if role == Qt.ItemDataRole.FontRole:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def _icon(self, kind: str) -> QIcon:
        name, meaning = _ICONS[kind]
        key = name, colour(meaning).name()
        if key not in self._icons:
            self._icons[key] = icon(name, colour(meaning))
        return self._icons[key]


def identity(problem: Problem) -> tuple[str, int, str, str]:
    """The same whether the problem was found in the editor or in the repository."""
    return problem.file, problem.start, problem.code, problem.subject
