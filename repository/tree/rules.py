"""The checks that come before any change to a tree."""

from collections.abc import Iterable

from sqlalchemy import select

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.repository.model import Kind, Node, Ref
from izvod.repository.storage.database import Database
from izvod.repository.storage.schema import nodes, trees
from izvod.repository.tree.browser import TreeBrowser, live_trees
from izvod.repository.tree.nodes import MAIN_TREE


def open_place(db: Database, tree: TreeBrowser, parent: Ref, kind: Kind) -> Node:
    """`parent`, if the rules let a node of this kind stand under it."""
    place = changeable(db, tree, parent)
    if kind in tree.allowed_kinds(place):
        return place
    if place.is_work:
        raise Refused(tr("{path} is a work, and nothing can stand under a work.", path=place.path))
    if kind is Kind.COLLECTION:
        raise Refused(tr("Only the root of a tree is a collection."))
    raise Refused(tr("{path} can hold only works and parts of its own kind.", path=place.path))


def require_unfrozen(db: Database, ids: Iterable[int]) -> None:
    frozen = select(trees.c.name).join(nodes, nodes.c.tree_id == trees.c.id).where(trees.c.kind == "frozen")
    if found := db.rows_among(frozen, nodes.c.id, ids):
        raise Refused(tr("The tree “{name}” is frozen, and cannot be changed.", name=found[0].name))


def changeable(db: Database, tree: TreeBrowser, ref: Ref) -> Node:
    node = require_live(tree.get(ref))
    if node.tree_id != MAIN_TREE:
        require_unfrozen(db, [node.id])
    return node


def require_live(node: Node) -> Node:
    if node.withdrawn:
        raise Refused(tr("{path} is withdrawn. Reinstate it first.", path=node.path))
    return node


def require_new_tree_name(db: Database, name: str) -> None:
    if any(tree.name == name for tree in live_trees(db)):
        raise Refused(tr("There is already a tree “{name}”. Choose another name.", name=name))
