"""The edition's tree, read a branch at a time in the background and then kept in step with the project.

The rows live in Qt's own item model: a view lays out every child of an open branch, which is too slow through Python.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QStandardItem, QStandardItemModel

from izvod.app.project.tree.queries import ShownNodes, TreeUpdate, out_of_place, read_changes, read_page, read_root
from izvod.app.widgets.tables import Index, runs
from izvod.app.window.background.tasks import TaskRunner
from izvod.core import IzvodError

if TYPE_CHECKING:
    from izvod.repository import Node, Project

PAGE = 600
NODE_ID = Qt.ItemDataRole.UserRole + 1
_LOADING = "…"


class TreeModel(QObject):
    arrived = Signal()
    """Rows were added, moved or changed."""
    failed = Signal(str)

    def __init__(self, parent: QObject, tasks: TaskRunner) -> None:
        super().__init__(parent)
        self.items = QStandardItemModel(self)
        self.nodes: dict[int, Node] = {}
        self.counts: dict[int, int] = {}
        self._book_titles: dict[int, str] = {}
        self.tree = ""
        self.root_id = 0
        self.is_changing = False
        self._tasks = tasks
        self._project: Project | None = None
        self._rows: dict[int, QStandardItem] = {}
        self._branches: dict[int, list[int]] = {}
        self._unfinished: list[int] = []
        self._parked: dict[int, QStandardItem] = {}
        self._left: dict[int, Node] = {}
        self._counter = 0
        self._outdated = self._busy = False

    def title_of(self, node: Node) -> str:
        return self._book_titles.get(node.id, node.title)

    def show(self, project: Project | None, tree: str = "") -> None:
        self._tasks.forget(self)
        self._project, self.tree, self.root_id, self._busy = project, tree, 0, False
        self.is_changing = True
        self.nodes, self.counts, self._rows, self._branches, self._unfinished = {}, {}, {}, {}, []
        self._book_titles = {}
        self.items.clear()
        self.is_changing = False
        self._next()

    def node_at(self, index: Index) -> Node | None:
        return self.nodes.get(index.data(NODE_ID)) if index.isValid() else None

    def index_of(self, id: int) -> Index | None:
        return self._rows[id].index() if id in self._rows else None

    def branch(self, id: int) -> list[int]:
        return self._branches.get(id, [])

    def load(self, id: int) -> None:
        """Read a node's children, unless that has been asked for already."""
        if id in self._rows and id not in self._branches:
            self._branches[id] = []
            self._unfinished.append(id)
            self._next()

    def refresh(self) -> None:
        self._outdated = True
        self._next()

    def _next(self) -> None:
        """One read at a time, so that each is applied to the very rows that it was made for."""
        project = self._project
        if project is None or self._busy:
            return
        self._busy = True
        if not self.root_id:
            self._tasks.latest(self, partial(read_root, project, self.tree), self._take_root, self._fail)
        elif self._outdated:
            self._outdated = False
            # Nothing changes these while the read runs, except that more branches may be opened.
            shown = ShownNodes(self._counter, self.nodes, dict(self._branches), set(self._unfinished), self.tree)
            work = partial(read_changes, project, shown)
            self._tasks.latest(self, work, self._take_changes, self._fail)
        elif self._unfinished:
            # The branch opened last comes first, so that a huge one does not hold up the others.
            id = self._unfinished[-1]
            page = partial(read_page, project, id, len(self._branches[id]), PAGE)
            self._tasks.latest(self, page, partial(self._take_page, id), self._fail)
        else:
            self._busy = False

    def _fail(self, error: IzvodError) -> None:
        self._busy, self._outdated = False, True
        self.failed.emit(str(error))

    def _done(self) -> None:
        self._busy = self.is_changing = False
        self.arrived.emit()
        self._next()

    def _take_root(self, update: TreeUpdate) -> None:
        self._counter, self.root_id = update.counter, update.nodes[0].id
        self.counts |= update.counts
        self.items.appendRow(self._make_row(update.nodes[0]))
        self._done()

    def _take_page(self, id: int, update: TreeUpdate) -> None:
        self.is_changing = True
        self.counts |= update.counts
        self._book_titles |= update.book_titles
        branch, item = self._branches[id], self._rows[id]
        if not branch:
            item.removeRows(0, item.rowCount())
        if any(node.id in self._rows for node in update.nodes):
            # Something has moved since the last look. Catching up first makes room for it here.
            self._outdated = True
            self._drop_moved(update.nodes, id)
            self._drop_parked()
        fresh = [node for node in update.nodes if node.id not in self._rows]
        if id in self._rows:
            branch += [node.id for node in fresh]
            item.appendRows([self._make_row(node) for node in fresh])
            if len(update.nodes) < PAGE:
                self._unfinished.remove(id)
        self._done()

    def _drop_moved(self, nodes: list[Node], new_parent: int) -> None:
        for node in nodes:
            old = self.nodes[node.id].parent_id if node.id in self.nodes else None
            if old is not None and old != new_parent and node.id in self._branches.get(old, ()):
                self._remove(old, [self._branches[old].index(node.id)])

    def _take_changes(self, update: TreeUpdate) -> None:
        self.is_changing = True
        self._counter = update.counter
        self.counts |= update.counts
        self._book_titles |= update.book_titles
        nodes = ChainMap({node.id: node for node in update.nodes}, self._left)
        # All removals come first, since a node may have gone from one open branch to another.
        for id, wanted in update.branches.items():
            if id in self._branches:
                self._remove(id, out_of_place(self._branches[id], wanted))
        for id, wanted in update.branches.items():
            if id in self._branches:
                self._insert(id, wanted, nodes)
        self._drop_parked()
        for node in update.nodes:
            if item := self._rows.get(node.id):
                self.nodes[node.id] = node
                item.setText(self.title_of(node))
                # Badges and counts are drawn from the nodes, so Qt does not know that they have changed.
                item.emitDataChanged()
                if node.id not in self._branches:
                    self._mark_expandable(item, node.id)
        self._done()

    def _remove(self, id: int, places: list[int]) -> None:
        """An open branch is set aside whole: if it has only moved, it need not be read again."""
        branch, item = self._branches[id], self._rows[id]
        for first, last in reversed(runs(places)):
            leaving = branch[first : last + 1]
            del branch[first : last + 1]
            self._left |= {one: self.nodes[one] for one in leaving}
            self._forget([one for one in leaving if one not in self._branches])
            for place, one in reversed(list(enumerate(leaving, first))):
                if one in self._branches:
                    self._parked[one] = item.takeRow(place)[0]
                    last -= 1
            item.removeRows(first, last + 1 - first)

    def _drop_parked(self) -> None:
        self._forget(list(self._parked))
        self._parked.clear()
        self._left.clear()

    def _insert(self, id: int, wanted: list[int], nodes: Mapping[int, Node]) -> None:
        """Fill the gaps in a branch's rows. If they come to more than a page, `_next` reads on from the first."""
        branch, item = self._branches[id], self._rows[id]
        if not branch:
            item.removeRows(0, item.rowCount())
        if branch == wanted:
            return
        present = set(branch)
        places = [place for place, one in enumerate(wanted) if one not in present]
        if len(places) > PAGE or any(wanted[place] not in nodes for place in places):
            self._remove(id, list(range(places[0], len(branch))))
            if id not in self._unfinished:
                self._unfinished.append(id)
            return
        self._drop_moved([nodes[wanted[place]] for place in places], id)
        for first, last in runs(places):
            arriving = branch[first:first] = wanted[first : last + 1]
            for place, one in enumerate(arriving, first):
                item.insertRow(place, [self._row_for(nodes[one])])

    def _row_for(self, node: Node) -> QStandardItem:
        if node.id not in self._parked:
            return self._make_row(node)
        self.nodes[node.id] = node
        return self._parked.pop(node.id)

    def _forget(self, ids: list[int]) -> None:
        for id in ids:
            del self._rows[id], self.nodes[id]
            self._forget(self._branches.pop(id, []))
            if id in self._unfinished:
                self._unfinished.remove(id)

    def _make_row(self, node: Node) -> QStandardItem:
        item = QStandardItem(self.title_of(node))
        item.setData(node.id, NODE_ID)
        self.nodes[node.id], self._rows[node.id] = node, item
        if node.is_work:
            item.setDropEnabled(False)
        else:
            self._mark_expandable(item, node.id)
        return item

    def _mark_expandable(self, item: QStandardItem, id: int) -> None:
        if not self.counts.get(id):
            item.removeRows(0, item.rowCount())
        elif not item.rowCount():
            stand_in = QStandardItem(_LOADING)
            stand_in.setFlags(Qt.ItemFlag.NoItemFlags)
            item.appendRow(stand_in)
