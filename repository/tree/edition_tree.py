"""Changing a tree, within its rules."""

from dataclasses import dataclass

from sqlalchemy import or_, select

from izvod.core import InputError, Refused
from izvod.core.i18n import tr, tr_plural
from izvod.repository.cards import Cards, card_columns, insert_first_cards
from izvod.repository.describing.card import Card
from izvod.repository.model import Kind, Node, Ref
from izvod.repository.part import LogNote
from izvod.repository.storage.database import now
from izvod.repository.storage.schema import nodes, trees
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.nodes import LIVE, MAIN_TREE, below, free_positions, new_row, rank_of, rerank
from izvod.repository.tree.paths import Paths, address, checked_name, cleaned_name, has_own_code, numbered
from izvod.repository.tree.rules import changeable, open_place, require_live, require_new_tree_name

DEEPEST = 64
_RANK_STEP = 10


@dataclass(eq=False)
class EditionTree(TreeBrowser):
    """Finding and arranging the nodes of a tree."""

    _paths: Paths
    _cards: Cards

    def free_name(self, parent: Ref, wanted: str, *, kind: Kind = Kind.WORK) -> str:
        """A name like `wanted` that a new node of this kind can take under `parent`."""
        place = self.get(parent)
        names = numbered(cleaned_name(wanted))
        return next(name for name in names if self._paths.is_free(address(0, kind, name, place).path))

    def create(
        self,
        parent: Ref,
        kind: Kind,
        name: str,
        *,
        title: str = "",
        description: str = "",
        card: Card | None = None,
        index: int | None = None,
        volume: bool = False,
    ) -> Node:
        """A new node with no text. A `volume` is a book inside a book that has a code and page numbers of its own."""
        kind, name, card = Kind(kind), checked_name(name), card or Card()
        card = card.with_values("title", title) if title else card
        with self._db.writing():
            place = open_place(self._db, self, parent, kind)
            if kind is Kind.WORK and place.tree_id != MAIN_TREE:
                raise Refused(tr("A new work goes into the main tree. Other trees only arrange the same works."))
            [position] = free_positions(self._db, place.id, index)
            rank = None if kind is Kind.WORK else rank_of(self._db, place.id) + position
            _check_depth(len(rank or ""))
            node_id = self._db.next_id(nodes)
            [granted] = self._paths.claim([address(node_id, kind, name, place, volume)])
            row = new_row(self._db, node_id, kind, name, description=description, position=position, rank=rank)
            row |= {"path": granted.path, "book_id": granted.book_id, "parent_id": place.id, "tree_id": place.tree_id}
            self._db.insert(nodes, [row | card_columns(card, name)])
            self._log("create", LogNote(node_id, undo={}))
            insert_first_cards(self._db, {node_id: card}, self._signature())
            self._reshaped()
            return self.get(node_id)

    def ensure_book(self, code: str, *, title: str = "") -> Node:
        """The book, or the part of one, at this path; a new book at the end of the tree if there is none."""
        with self._db.writing():
            found = self.find(code)
            if found is None or found.withdrawn:
                return self.create(self.root(), Kind.BOOK, code, title=title)
            if found.is_work:
                raise InputError(tr("{path} is a work, not a book. Choose another code.", path=found.path))
            return found

    def rename(self, ref: Ref, name: str) -> Node:
        """Give a node a new name. Links to its former path still lead to it."""
        name = checked_name(name)
        with self._db.writing():
            node = self.subject(changeable(self._db, self, ref))
            if name == node.name:
                return node
            if node.parent_id is not None:
                self._paths.readdress(node, name, self.get(node.parent_id), has_own_code(node))
            elif node.tree_id != MAIN_TREE:
                require_new_tree_name(self._db, name)
                self._paths.rename_tree(node, name)
                self._db.run(trees.update().where(trees.c.id == node.tree_id).values(name=name))
            title = self._cards.get(node).title if self._cards.number(node) else ""
            self._touch([node.id], name=name, title=title or name)
            self._log("rename", LogNote(node.id, f"{node.name} → {name}", {"name": node.name}))
            self._reshaped()
            return self.get(node.id)

    def describe(self, ref: Ref, description: str) -> Node:
        """Give a node a new description."""
        with self._db.writing():
            node = self.subject(changeable(self._db, self, ref))
            if description != node.description:
                self._touch([node.id], description=description)
                self._log("describe", LogNote(node.id, description, {"description": node.description}))
            return self.get(node.id)

    def move(self, ref: Ref, parent: Ref, *, index: int | None = None, volume: bool | None = None) -> Node:
        """Put a node under `parent`, to stand at `index` or last. A book keeps its code unless `volume` is false."""
        with self._db.writing():
            node = changeable(self._db, self, ref)
            if node.parent_id is None:
                raise Refused(tr("The root of a tree cannot be moved or withdrawn."))
            place = open_place(self._db, self, parent, node.kind)
            if place.tree_id != node.tree_id:
                raise Refused(tr("{path} cannot be moved into another tree. Copy it there.", path=node.path))
            undo = {"parent": node.parent_id, "index": self.index(node), "volume": has_own_code(node)}
            [position] = free_positions(self._db, place.id, index, moving=node.id)
            self._touch([node.id], parent_id=place.id, position=position)
            if not node.is_work:
                old, new = rank_of(self._db, node.id), rank_of(self._db, place.id) + position
                if len(new) > len(old) and new.startswith(old):
                    raise Refused(tr("{path} cannot be moved into itself.", path=node.path))
                _check_depth(len(new))
                rerank(self._db, old, new)
            self._paths.readdress(node, node.name, place, has_own_code(node) if volume is None else volume)
            self._log("move", LogNote(node.id, f"{self.get(node.parent_id).path} → {place.path}", undo))
            self._reshaped()
            return self.get(node.id)

    def withdraw(self, ref: Ref) -> None:
        """Take a node and its branch out of the edition. Nothing is deleted, and `reinstate` brings it back."""
        with self._db.writing() as change:
            node = self.get(ref)
            if node.withdrawn:
                return
            if node.parent_id is not None:
                changeable(self._db, self, node)
            elif node.tree_id == MAIN_TREE:
                raise Refused(tr("The root of a tree cannot be moved or withdrawn."))
            ids = self._db.column(select(nodes.c.id).where(or_(nodes.c.id == node.id, below(self._db, node.id)), LIVE))
            alternative = select(trees.c.id).where(trees.c.kind == "alternative")
            leaves = select(nodes.c.id).where(nodes.c.tree_id.in_(alternative), LIVE)
            if node.tree_id == MAIN_TREE and self._db.value(alternative.limit(1)):
                ids += [leaf for (leaf,) in self._db.rows_among(leaves, nodes.c.work_id, ids)]
            self._touch(ids, withdrawn=now(), withdrawn_with=node.id, text_changed=change)
            self._log("withdraw", LogNote(node.id, undo={}))
            self._reshaped()

    def reinstate(self, ref: Ref) -> Node:
        """Bring back a withdrawn node, with whatever was withdrawn along with it."""
        with self._db.writing() as change:
            node = self.get(ref)
            if not node.withdrawn:
                return node
            for needed in (node.parent_id, node.work_id):
                if needed and needed != node.id:
                    require_live(self.get(needed))
            if node.parent_id is None:
                require_new_tree_name(self._db, self._db.value(select(trees.c.name).where(trees.c.id == node.tree_id)))
            others = nodes.alias()
            ids = self._db.column(select(nodes.c.id).where(nodes.c.withdrawn_with == node.id))
            self._touch(ids, withdrawn=None, withdrawn_with=None, text_changed=change)
            # A leaf of another tree stays out while its place there, or its work, is still withdrawn.
            for link in (nodes.c.parent_id, nodes.c.work_id):
                stranded = select(nodes.c.id, others.c.withdrawn, others.c.withdrawn_with).join_from(
                    nodes, others, others.c.id == link
                )
                alternative = nodes.c.tree_id.in_(select(trees.c.id).where(trees.c.kind == "alternative"))
                stranded = stranded.where(others.c.withdrawn.is_not(None), alternative)
                for leaf, withdrawn, cause in self._db.rows_among(stranded, nodes.c.id, ids):
                    self._touch([leaf], withdrawn=withdrawn, withdrawn_with=cause)
            self._log("reinstate", LogNote(node.id, undo={}))
            self._reshaped()
            return self.get(node.id)


def _check_depth(rank_length: int) -> None:
    if rank_length > (DEEPEST + 1) * _RANK_STEP:
        raise Refused(
            tr_plural(
                "A tree can be at most {count} level deep.", "A tree can be at most {count} levels deep.", count=DEEPEST
            )
        )
