"""Read-only queries of the trees."""

import unicodedata
from collections.abc import Iterable

from sqlalchemy import func, select

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.repository.errors import NotFound
from izvod.repository.model import Kind, Node, Ref, Tree
from izvod.repository.part import ProjectPart
from izvod.repository.storage.database import AnySelect, Database
from izvod.repository.storage.schema import nodes, paths, trees
from izvod.repository.tree.nodes import COLUMNS, LIVE, LIVE_WORK, MAIN_TREE, ROOT, below, in_tree_order, to_nodes

_NODES = select(*COLUMNS)


def live_trees(db: Database) -> list[Tree]:
    return [Tree(*row) for row in db.rows(select(trees).join(nodes).where(LIVE).order_by(trees.c.id))]


def find_tree(db: Database, name: str) -> Tree:
    known = {tree.name: tree for tree in live_trees(db)}
    if name not in known:
        raise NotFound(tr("The project has no tree “{name}”. The Tree panel and `izvod trees` list them.", name=name))
    return known[name]


class TreeBrowser(ProjectPart):
    """The half of `project.tree` that only reads, which is all that most other parts need."""

    def root(self, tree: str = "") -> Node:
        """The root of the main tree, or of the tree named."""
        return self.get(find_tree(self._db, tree).root_id if tree else ROOT)

    def find(self, ref: Ref) -> Node | None:
        """The node, withdrawn or not, as it is now."""
        if not isinstance(ref, str):
            found = self._read(_NODES.where(nodes.c.id == (ref if isinstance(ref, int) else ref.id)))
        else:
            path = unicodedata.normalize("NFC", ref).rstrip("/") or "/"
            found = self._read(_NODES.join(paths).where(paths.c.path == path))
            found = found or self._read(_NODES.where(nodes.c.uid == ref))
        return found[0] if found else None

    def get(self, ref: Ref) -> Node:
        """The node, or `NotFound`."""
        if node := self.find(ref):
            return node
        name = ref.path if isinstance(ref, Node) else ref
        raise NotFound(tr("The project has no {path}. Look for it in the Tree panel, or with `izvod tree`.", path=name))

    def subject(self, ref: Ref) -> Node:
        """The node itself, or the work that a leaf of another tree stands for."""
        node = self.get(ref)
        return node if node.work_id in (None, node.id) else self.get(node.work_id or 0)

    def work(self, ref: Ref) -> Node:
        """The work that `ref` stands for, as it is in the main tree; `InputError` if it is no work."""
        node = self.subject(ref)
        if not node.is_work:
            raise InputError(tr("{path} is not a work. Name a work inside it.", path=node.path))
        return node

    def work_ids(self, refs: Iterable[Ref]) -> list[int]:
        """The ids of the works meant, each once."""
        found = (ref.work_id if isinstance(ref, Node) and ref.work_id else self.work(ref).id for ref in refs)
        return list(dict.fromkeys(found))

    def get_many(self, ids: Iterable[int]) -> list[Node]:
        """In the order given. Unknown ids are left out."""
        wanted = list(ids)
        found = {node.id: node for node in to_nodes(self._db, self._db.rows_among(_NODES, nodes.c.id, wanted))}
        return [found[one] for one in wanted if one in found]

    def children(self, ref: Ref, *, offset: int = 0, limit: int | None = None) -> list[Node]:
        """In order, without withdrawn ones."""
        query = _NODES.where(nodes.c.parent_id == self._id(ref), LIVE).order_by(nodes.c.position)
        return self._read(query.offset(offset).limit(limit))

    def child_counts(self, ids: Iterable[int]) -> dict[int, int]:
        """How many children each of these nodes has, by id."""
        counts = dict.fromkeys(ids, 0)
        query = select(nodes.c.parent_id, func.count()).where(LIVE).group_by(nodes.c.parent_id)
        return counts | dict(self._db.rows_among(query, nodes.c.parent_id, counts))

    def ancestors(self, ref: Ref) -> list[Node]:
        """From the root down to the node's parent."""
        chain = [self.get(ref)]
        while (parent := chain[-1].parent_id) is not None:
            chain.append(self.get(parent))
        return chain[:0:-1]

    def index(self, ref: Ref) -> int:
        """The node's place among its siblings, from 0."""
        own = self._db.row(select(nodes.c.parent_id, nodes.c.position).where(nodes.c.id == self._id(ref)))
        earlier = (nodes.c.parent_id == own.parent_id) & (nodes.c.position < own.position)
        return int(self._db.value(select(func.count()).where(earlier, LIVE)))

    def walk(self, ref: Ref | None = None, *, tree: str = "") -> list[Node]:
        """A node and then everything below it, in reading order."""
        top = self.root(tree) if ref is None else self.get(ref)
        return [top, *self._read(in_tree_order(*COLUMNS).where(below(self._db, top.id), LIVE))]

    def works(self, ref: Ref | None = None) -> list[Node]:
        """The works at or below a node, or all those of the main tree, in order."""
        if ref is None:
            return self._read(in_tree_order(*COLUMNS).where(LIVE_WORK))
        return [node for node in self.walk(ref) if node.is_work]

    def withdrawn(self) -> list[Node]:
        """Every withdrawn node of the main tree, the latest first."""
        query = _NODES.where(nodes.c.tree_id == MAIN_TREE, ~LIVE)
        return self._read(query.order_by(nodes.c.withdrawn.desc(), nodes.c.id))

    def allowed_kinds(self, parent: Ref) -> tuple[Kind, ...]:
        """The kinds of node that may stand directly under `parent`."""
        kind = (parent if isinstance(parent, Node) else self.get(parent)).kind
        if kind is Kind.WORK:
            return ()
        if kind in (Kind.BOOK, Kind.BIBLIOGRAPHY):
            return (kind, Kind.WORK)
        return (Kind.SECTION, Kind.BOOK, Kind.BIBLIOGRAPHY, Kind.WORK)

    def _id(self, ref: Ref) -> int:
        return ref if isinstance(ref, int) else (ref if isinstance(ref, Node) else self.get(ref)).id

    def _read(self, query: AnySelect) -> list[Node]:
        return to_nodes(self._db, self._db.rows(query))
