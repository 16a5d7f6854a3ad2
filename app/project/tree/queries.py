"""The tree model's queries to the repository, which run off the interface thread."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from izvod.repository import Node, Project

# With more changed nodes than this, reading their branches again is quicker than asking where each one stands.
_FEW = 40


@dataclass(frozen=True)
class ShownNodes:
    counter: int
    nodes: dict[int, Node]
    branches: dict[int, list[int]]
    unfinished: set[int]
    tree: str


@dataclass
class TreeUpdate:
    counter: int
    nodes: list[Node] = field(default_factory=list)
    branches: dict[int, list[int]] = field(default_factory=dict)
    counts: dict[int, int] = field(default_factory=dict)
    book_titles: dict[int, str] = field(default_factory=dict)


def _titled(project: Project, update: TreeUpdate) -> TreeUpdate:
    from izvod.repository.tree.titles import book_titles

    update.book_titles = book_titles(project.cards, update.nodes)
    return update


def _counts(project: Project, nodes: list[Node]) -> dict[int, int]:
    return project.tree.child_counts(node.id for node in nodes if not node.is_work)


def read_root(project: Project, tree: str) -> TreeUpdate:
    counter, nodes = project.changes.counter(), [project.tree.root(tree)]
    return TreeUpdate(counter, nodes, counts=_counts(project, nodes))


def read_page(project: Project, id: int, offset: int, size: int) -> TreeUpdate:
    nodes = project.tree.children(id, offset=offset, limit=size)
    return _titled(project, TreeUpdate(0, nodes, counts=_counts(project, nodes)))


def read_changes(project: Project, shown: ShownNodes) -> TreeUpdate:
    changes, known = project.changes.since(shown.counter), shown.nodes
    stale = known.keys() & changes.nodes
    if shown.tree:
        stale |= {id for id, node in known.items() if node.work_id in changes.nodes}
    if not changes.tree:
        return _titled(project, TreeUpdate(changes.counter, project.tree.get_many(stale)))
    is_small = not shown.tree and len(changes.nodes) <= _FEW
    changed = project.tree.get_many(changes.nodes if is_small else stale)
    parents = {node.parent_id for node in (*changed, *(known[id] for id in stale)) if node.parent_id in known}
    inner = parents if is_small else {id for id, node in known.items() if not node.is_work}
    update = TreeUpdate(changes.counter, [*changed, *project.tree.get_many(id for id in inner - stale if id)])
    update.counts = _counts(project, update.nodes)
    for id, rows in shown.branches.items():
        if id not in inner:
            continue
        if is_small and id not in shown.unfinished:
            wanted = _rearranged(project, id, rows, changed)
            # It holds only if no row was missed, and nothing has changed again in the meantime.
            if len(wanted) == update.counts[id] and project.changes.counter() == changes.counter:
                update.branches[id] = wanted
                continue
        children = project.tree.children(id)
        update.branches[id] = [node.id for node in children]
        fresh = [node for node in children if node.id not in known]
        update.nodes += fresh
        update.counts |= _counts(project, fresh)
    return _titled(project, update)


def _rearranged(project: Project, parent: int, rows: list[int], changed: list[Node]) -> list[int]:
    moved = {node.id for node in changed}
    wanted = [id for id in rows if id not in moved]
    here = (node for node in changed if node.parent_id == parent and not node.withdrawn)
    for place, id in sorted((project.tree.index(node), node.id) for node in here):
        wanted.insert(place, id)
    return wanted


def out_of_place(rows: list[int], wanted: list[int]) -> list[int]:
    """The fewest rows to take out so that the rest stand in the wanted order."""
    start = next(
        (place for place, (a, b) in enumerate(zip(rows, wanted, strict=False)) if a != b), min(len(rows), len(wanted))
    )
    rows, wanted = rows[start:], wanted[start:]
    while rows and wanted and rows[-1] == wanted[-1]:
        del rows[-1], wanted[-1]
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
    return [place for place, id in enumerate(rows, start) if id not in kept]
