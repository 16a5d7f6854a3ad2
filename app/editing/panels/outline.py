"""The divisions, pages and notes of the current text. It follows the caret, and a click moves it."""

from bisect import bisect_right
from collections import defaultdict
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QPoint, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import QComboBox, QToolBar, QTreeView, QVBoxLayout

from izvod.app.editing.panels.base import CurrentTextPanel
from izvod.app.editing.tab import EditorTab
from izvod.app.widgets.controls import command_menu
from izvod.app.widgets.tables import ROOT, Index
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.commands.registry import CommandRegistry
from izvod.app.window.labels import EmptyState, plain_tip
from izvod.app.window.tabs import Tabs
from izvod.core.i18n import later, tr
from izvod.editor.outline import OutlineEntry, TextOutline, outline_of

_KINDS = (
    (later("Fragments"), later("This text has no fragments.")),
    (later("Pages"), later("This text has no page breaks.")),
    (later("Notes"), later("This text has no notes.")),
)
_MOST_EXPANDED = 300
_FRAGMENT_COMMANDS = "fragment.promote fragment.demote fragment.up fragment.down fragment.merge"


class _OutlineModel(QAbstractItemModel):
    """The outline as a tree model.

    An index's internal id is the entry's number.
    """

    def __init__(self) -> None:
        super().__init__()
        self.entries: list[OutlineEntry] = []
        self._children: dict[int, list[int]] = {}
        self._rows: list[int] = []

    def replace(self, entries: list[OutlineEntry]) -> bool:
        """Whether the shape has changed. If not, the view keeps its place and what is expanded."""
        if [one.parent for one in entries] == [one.parent for one in self.entries]:
            self.entries = entries
            return False
        self.beginResetModel()
        self.entries, self._children, self._rows = entries, defaultdict(list), []
        for number, entry in enumerate(entries):
            self._rows.append(len(self._children[entry.parent]))
            self._children[entry.parent].append(number)
        self.endResetModel()
        return True

    def index_of(self, number: int) -> QModelIndex:
        return self.createIndex(self._rows[number], 0, number) if number >= 0 else QModelIndex()

    def index(self, row: int, column: int, parent: Index = ROOT) -> QModelIndex:
        children = self._below(parent)
        return self.createIndex(row, column, children[row]) if 0 <= row < len(children) else QModelIndex()

    def parent(self, index: Index) -> QModelIndex:  # type: ignore[override]
        return self.index_of(self.entries[index.internalId()].parent if index.isValid() else -1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._below(parent))

    def columnCount(self, parent: Index = ROOT) -> int:
        return 1

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.entries[index.internalId()].label
        if role == Qt.ItemDataRole.SizeHintRole:
            return QSize(0, QFontMetrics(QFont()).height() + 6)
        return plain_tip(self.entries[index.internalId()].label) if role == Qt.ItemDataRole.ToolTipRole else None

    def _below(self, parent: Index) -> list[int]:
        return self._children.get(parent.internalId() if parent.isValid() else -1, [])


class OutlinePanel(CurrentTextPanel):
    def __init__(self, tabs: Tabs, tasks: TaskRunner, commands: CommandRegistry) -> None:
        super().__init__(tabs)
        self._commands = commands
        self._tasks = tasks
        self._outline = TextOutline()
        self._is_following = False
        self._outlined: EditorTab | None = None
        self._model = _OutlineModel()
        self.kinds = QComboBox()
        self.kinds.addItems([tr(title) for title, _ in _KINDS])
        self.tree = QTreeView()
        self.tree.setModel(self._model)
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setIndentation(14)
        self._stack = EmptyState(self.tree)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.kinds)
        self.buttons = QToolBar()
        self.buttons.setIconSize(QSize(16, 16))
        column.addWidget(self.buttons)
        column.addWidget(self._stack)
        self.menu = command_menu(self, commands, f"{_FRAGMENT_COMMANDS} | work.split work.join")
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(self._open_menu)
        self.tree.selectionModel().currentChanged.connect(self._follow_keys)
        self.setFocusProxy(self.tree)
        self.kinds.currentIndexChanged.connect(self._fill)
        self.tree.clicked.connect(self._go)
        self.tree.activated.connect(self._go)

    def text_changed(self) -> None:
        if self.tab is not self._outlined:
            self._show(None, TextOutline())
        if self.tab:
            work = partial(self._tasks.text_workers.call, outline_of, self.tab.snapshot().data)
            self._tasks.latest(self, work, partial(self._show, self.tab))
        else:
            self._tasks.forget(self)
            self._fill()

    def caret_moved(self) -> None:
        if self.tab and self._model.entries:
            number = bisect_right(self._model.entries, self.tab.caret, key=lambda entry: entry.start) - 1
            self._is_following = True
            self.tree.setCurrentIndex(self._model.index_of(number))
            self._is_following = False

    def _show(self, tab: EditorTab | None, outline: TextOutline) -> None:
        if tab in (None, self.tab):
            self._outlined, self._outline = tab, outline
            self._fill()

    def _fill(self) -> None:
        kind = self.kinds.currentIndex()
        entries = (self._outline.divisions, self._outline.pages, self._outline.notes)[kind]
        self.tree.setRootIsDecorated(any(entry.parent >= 0 for entry in entries))
        if self._model.replace(entries) and len(entries) <= _MOST_EXPANDED:
            self.tree.expandAll()
        self.tree.viewport().update()
        if not self.buttons.actions():
            ids = ["fragment.start", *_FRAGMENT_COMMANDS.split()]
            self.buttons.addActions([self._commands.action(id) for id in ids])
        self.buttons.setVisible(kind == 0 and self.tab is not None)
        if entries:
            self._stack.show_content()
        elif self.tab:
            self._stack.show_hint(tr(_KINDS[kind][1]) if self._outlined else "")
        else:
            self._stack.show_hint(tr("Open a text to see its outline."))
        self.caret_moved()

    def _follow_keys(self, index: QModelIndex) -> None:
        """The caret goes with the arrow keys, since the commands act on the fragment at the caret."""
        if self.tree.hasFocus() and not self._is_following and index.isValid():
            self._go(index, focus=False)

    def _open_menu(self, point: QPoint) -> None:
        if (index := self.tree.indexAt(point)).isValid() and self.kinds.currentIndex() == 0:
            self._go(index, focus=False)
            self.menu.popup(self.tree.viewport().mapToGlobal(point))

    def _go(self, index: QModelIndex, focus: bool = True) -> None:
        if self.tab:
            self.tab.go_to_offset(self._model.entries[index.internalId()].start + 1, focus)
