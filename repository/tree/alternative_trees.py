"""Other arrangements of the same works: alternative trees, and frozen copies of a book's inner tree."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from izvod.core import InputError, Refused
from izvod.core.files import natural_key
from izvod.core.i18n import tr
from izvod.repository.cards import Cards
from izvod.repository.model import Kind, Node, Ref, Tree
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.selection.selections import Selections
from izvod.repository.storage.database import Values
from izvod.repository.storage.schema import nodes, trees
from izvod.repository.tree.browser import find_tree, live_trees
from izvod.repository.tree.edition_tree import EditionTree
from izvod.repository.tree.nodes import MAIN_TREE, free_positions, new_row, root_row
from izvod.repository.tree.paths import Address, Paths, checked_name, cleaned_name
from izvod.repository.tree.rules import open_place, require_live, require_new_tree_name


@dataclass(eq=False)
class Trees(ProjectPart):
    """The main tree, and the alternative and frozen ones."""

    _tree: EditionTree
    _paths: Paths
    _cards: Cards
    _selections: Selections

    def all(self) -> list[Tree]:
        """The main tree, whose name is "", and then the others."""
        return live_trees(self._db)

    def get(self, name: str) -> Tree:
        """The tree of this name, or `NotFound`."""
        return find_tree(self._db, name)

    def create(self, name: str) -> Tree:
        """A new, empty alternative tree."""
        name = checked_name(name)
        with self._db.writing():
            require_new_tree_name(self._db, name)
            tree_id, root_id = self._db.next_id(trees), self._db.next_id(nodes)
            [granted] = self._paths.claim([Address(root_id, f"/{name}", None, exact=False)])
            self._db.insert(nodes, [root_row(self._db, root_id, tree_id, name, granted.path)])
            self._db.insert(trees, [{"id": tree_id, "name": name, "kind": "alternative", "root_id": root_id}])
            self._log("create", LogNote(root_id, undo={}))
            self._reshaped()
            return self.get(name)

    def remove(self, name: str) -> None:
        """Withdraw a whole tree. Its works stay in the main one."""
        self._tree.withdraw(self.get(name).root_id)

    def place(self, works: Iterable[Ref], parent: Ref, *, index: int | None = None) -> list[Node]:
        """Put works under a node of an alternative tree, apart from those already there."""
        tree = self._tree
        with self._db.writing():
            place = open_place(self._db, self._tree, parent, Kind.WORK)
            if place.tree_id == MAIN_TREE:
                raise Refused(tr("A work has one place in the main tree. Move it, or copy it."))
            present = {child.work_id for child in tree.children(place)}
            chosen = [require_live(work) for work in tree.get_many(tree.work_ids(works)) if work.id not in present]
            ids = self._add_leaves(chosen, place, index)
            self._log("create", *(LogNote(leaf, place.path, {}) for leaf in ids))
            return tree.get_many(ids)

    def generate(self, name: str, field: str, *, where: str = "") -> Tree:
        """A tree with a section for each value of a card field, inherited or not."""
        resolved = self._cards.field_name(field)
        with self._db.writing():
            works = self._selections.select(where)
            cards = self._cards.effective_many(works)
            groups: dict[str, list[Node]] = defaultdict(list)
            for work in works:
                for value in dict.fromkeys(cards[work.id].values(resolved) or [""]):
                    groups[value].append(work)
            tree = self.create(name)
            for value in sorted(groups, key=lambda value: (not value, natural_key(value.lower().replace("ё", "е")))):
                title = value or tr("Not stated")
                section = self._tree.create(tree.root_id, Kind.SECTION, cleaned_name(title), title=title)
                self._add_leaves(groups[value], section)
            return tree

    def freeze(self, book: Ref, *, name: str = "") -> Tree:
        """Keep a book's inner tree as it is now. The copy leads to the same works, and nothing changes it."""
        with self._db.writing():
            top = require_live(self._tree.get(book))
            if top.kind not in (Kind.BOOK, Kind.BIBLIOGRAPHY):
                raise InputError(tr("{path} is not a book. Only a book's tree can be frozen.", path=top.path))
            tree = self.create(name or top.name)
            copies = {top.parent_id: self._tree.get(tree.root_id)}
            for node in self._tree.walk(top):
                place = copies[node.parent_id]
                if node.is_work:
                    self._add_leaves([node], place, named=True)
                else:
                    card = self._cards.get(node)
                    copies[node.id] = self._tree.create(
                        place, node.kind, node.name, description=node.description, card=card
                    )
            self._db.run(trees.update().where(trees.c.id == tree.id).values(kind="frozen"))
            return self.get(tree.name)

    def _add_leaves(
        self, works: Sequence[Node], place: Node, index: int | None = None, named: bool = False
    ) -> list[int]:
        positions = free_positions(self._db, place.id, index, len(works))
        rows: list[Values] = []
        for leaf, (work, position) in enumerate(zip(works, positions, strict=True), self._db.next_id(nodes)):
            row = new_row(self._db, leaf, Kind.WORK, "", work_id=work.work_id, position=position)
            own = {"name": work.name, "title": work.title, "description": work.description} if named else {}
            rows.append(row | own | {"parent_id": place.id, "tree_id": place.tree_id})
        self._db.insert(nodes, rows)
        self._reshaped()
        return [row["id"] for row in rows]
