"""The edition's tree, read a branch at a time in the background and then kept in step with the project.

The rows live in Qt's own item model: a view lays out every child of an open branch, which is too slow through Python.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QStandardItem, QStandardItemModel

from izvod.app.lead.tables import Index, runs
from izvod.app.window.tasks import TaskRunner
from izvod.core import IzvodError

if TYPE_CHECKING:
    from izvod.repository import Node, Project

PAGE = 1000
NODE_ID = Qt.ItemDataRole.UserRole + 1
_LOADING = "…"


@dataclass
class _Update:
    counter: int
    nodes: list[Node] = field(default_factory=list)
    branches: dict[int, list[Node]] = field(default_factory=dict)
    counts: dict[int, int] = field(default_factory=dict)


class TreeModel(QObject):
    arrived = Signal()
    """Rows were added, moved or changed."""
    failed = Signal(str)

    def __init__(self, parent: QObject, tasks: TaskRunner) -> None:
        super().__init__(parent)
        self.items = QStandardItemModel(self)
        self.nodes: dict[int, Node] = {}
        self.counts: dict[int, int] = {}
        self.tree = ""
        self.root_id = 0
        self.is_changing = False
        self._tasks = tasks
        self._project: Project | None = None
        self._rows: dict[int, QStandardItem] = {}
        self._branches: dict[int, list[int]] = {}
        self._unfinished: list[int] = []
        self._counter = 0
        self._outdated = self._busy = False

    def show(self, project: Project | None, tree: str = "") -> None:
        self._tasks.forget(self)
        self._project, self.tree, self.root_id, self._busy = project, tree, 0, False
        self.is_changing = True
        for known in (self.nodes, self.counts, self._rows, self._branches, self._unfinished, self.items):
            known.clear()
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
            self._tasks.latest(self, partial(_read_root, project, self.tree), self._take_root, self._fail)
        elif self._outdated:
            self._outdated = False
            work = partial(
                _read_changes, project, self._counter, self.nodes.copy(), set(self._branches), bool(self.tree)
            )
            self._tasks.latest(self, work, self._take_changes, self._fail)
        elif self._unfinished:
            # The branch opened last comes first, so that a huge one does not hold up the others.
            id = self._unfinished[-1]
            page = partial(_read_page, project, id, len(self._branches[id]))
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

    def _take_root(self, update: _Update) -> None:
        self._counter, self.root_id = update.counter, update.nodes[0].id
        self.counts |= update.counts
        self.items.appendRow(self._make_row(update.nodes[0]))
        self._done()

    def _take_page(self, id: int, update: _Update) -> None:
        self.is_changing = True
        self.counts |= update.counts
        branch, item = self._branches[id], self._rows[id]
        if not branch:
            item.removeRows(0, item.rowCount())
        if any(node.id in self._rows for node in update.nodes):
            # Something has moved since the last look. Catching up first makes room for it here.
            self._outdated = True
            self._drop_moved(update.nodes, id)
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
            if old is not None and old != new_parent:
                self._remove(old, [self._branches[old].index(node.id)])

    def _take_changes(self, update: _Update) -> None:
        self.is_changing = True
        self._counter = update.counter
        self.counts |= update.counts
        # All removals come first, since a node may have gone from one open branch to another.
        for id, nodes in update.branches.items():
            if id in self._branches:
                self._remove(id, _out_of_place(self._branches[id], [node.id for node in nodes]))
        for id, nodes in update.branches.items():
            if id in self._branches:
                self._insert(id, nodes)
        for node in update.nodes:
            if item := self._rows.get(node.id):
                self.nodes[node.id] = node
                item.setText(node.title)
                if node.id not in self._branches:
                    self._mark_expandable(item, node.id)
        self._done()

    def _remove(self, id: int, places: list[int]) -> None:
        branch = self._branches[id]
        for first, last in reversed(runs(places)):
            self._forget(branch[first : last + 1])
            del branch[first : last + 1]
            self._rows[id].removeRows(first, last + 1 - first)

    def _insert(self, id: int, nodes: list[Node]) -> None:
        """Fill the gaps that the rows of a branch have beside `nodes`, a page at most; `_next` reads on."""
        branch, item = self._branches[id], self._rows[id]
        if not branch:
            item.removeRows(0, item.rowCount())
        present = set(branch)
        places = [place for place, node in enumerate(nodes) if node.id not in present]
        if len(places) > PAGE:
            self._remove(id, list(range(places[0], len(branch))))
            if id not in self._unfinished:
                self._unfinished.append(id)
            return
        self._drop_moved([nodes[place] for place in places], id)
        for first, last in runs(places) if id in self._rows else ():
            branch[first:first] = [node.id for node in nodes[first : last + 1]]
            item.insertRows(first, [self._make_row(node) for node in nodes[first : last + 1]])

    def _forget(self, ids: list[int]) -> None:
        for id in ids:
            del self._rows[id], self.nodes[id]
            self._forget(self._branches.pop(id, []))
            if id in self._unfinished:
                self._unfinished.remove(id)

    def _make_row(self, node: Node) -> QStandardItem:
        item = QStandardItem(node.title)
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


def _counts(project: Project, nodes: list[Node]) -> dict[int, int]:
    inner = [node.id for node in nodes if not node.is_work]
    return dict.fromkeys(inner, 0) | project.tree.child_counts(inner)


def _read_root(project: Project, tree: str) -> _Update:
    counter, nodes = project.changes.counter(), [project.tree.root(tree)]
    return _Update(counter, nodes, counts=_counts(project, nodes))


def _read_page(project: Project, id: int, offset: int) -> _Update:
    counter, nodes = project.changes.counter(), project.tree.children(id, offset, PAGE)
    return _Update(counter, nodes, counts=_counts(project, nodes))


def _read_changes(project: Project, since: int, known: dict[int, Node], opened: set[int], is_other: bool) -> _Update:
    changes = project.changes.since(since)
    update = _Update(changes.counter)
    ids = {id for id, node in known.items() if id in changes.nodes or node.work_id in changes.nodes}
    if changes.tree:
        # Past a page of changes it is quicker to read the open branches again than to ask where each node went.
        if is_other or len(changes.nodes) > PAGE:
            touched = set(opened)
        else:
            moved = [*project.tree.get_many(changes.nodes), *(known[id] for id in ids)]
            touched = {node.parent_id for node in moved if node.parent_id in opened}
        update.branches = {id: project.tree.children(id) for id in touched}
        ids |= {id for id, node in known.items() if not node.is_work}
    update.nodes = project.tree.get_many(ids)
    fresh = [node for nodes in update.branches.values() for node in nodes if node.id not in known]
    update.counts = _counts(project, [*update.nodes, *fresh]) if changes.tree else {}
    return update


def _out_of_place(rows: list[int], wanted: list[int]) -> list[int]:
    """The fewest rows to take out so that the rest stand in the wanted order."""
    if rows == wanted[: len(rows)]:
        return []
    rank = {id: place for place, id in enumerate(wanted)}
    # The longest increasing run of ranks, by patience sorting.
    tails: list[int] = []
    before: dict[int, int | None] = {}
    for place in (rank[id] for id in rows if id in rank):
        pile = bisect_left(tails, place)
        before[place] = tails[pile - 1] if pile else None
        tails[pile : pile + 1] = [place]
    kept, last = set(), tails[-1] if tails else None
    while last is not None:
        kept.add(wanted[last])
        last = before[last]
    return [place for place, id in enumerate(rows) if id not in kept]
