"""Stores the versions of cards, and works out what a card inherits."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import func, select

from izvod.core import InputError, Refused
from izvod.core.i18n import tr
from izvod.repository.describing.card import (
    Card,
    Field,
    card_changes,
    clashing_fields,
    rebased,
    refuse_control_characters,
)
from izvod.repository.describing.profile import Profile
from izvod.repository.errors import NotFound
from izvod.repository.index.fields import field_rows
from izvod.repository.model import CardVersion, Node, Ref
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.storage.database import Database, Values, now
from izvod.repository.storage.schema import cards, fields, nodes
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.nodes import LIVE, ROOT
from izvod.repository.tree.rules import require_unfrozen

CURRENT_CARDS = select(cards.c.node_id, cards.c.fields).join(
    nodes, (nodes.c.id == cards.c.node_id) & (nodes.c.card == cards.c.number)
)


def card_columns(card: Card, name: str) -> Values:
    """What the row of a new node says of its first card."""
    return {"card": int(bool(card)), "title": card.title or name}


def insert_first_cards(db: Database, new: Mapping[int, Card], signature: Values) -> None:
    """Store the cards of nodes that are being created. Their rows have `card_columns` already."""
    for card in new.values():
        refuse_control_characters(card)
    _insert(db, {node_id: (1, card) for node_id, card in new.items() if card}, {"message": "", **signature})


def _insert(db: Database, numbered: Mapping[int, tuple[int, Card]], shared: Values) -> None:
    rows = [{"node_id": one, "number": n, "fields": card.dumps()} | shared for one, (n, card) in numbered.items()]
    db.insert(cards, rows)
    db.insert(fields, [row for one, (_, card) in numbered.items() for row in field_rows(one, card)])


@dataclass(eq=False)
class Cards(ProjectPart):
    """The description of each node, in every version."""

    _tree: TreeBrowser
    _profile: Callable[[], Profile]

    def get(self, ref: Ref, *, number: int | None = None) -> Card:
        """The node's own fields, now or in an earlier version. Version 0 is the card before any was stored."""
        node = self._tree.subject(ref)
        if number is None:
            return self.get_many([node.id])[node.id]
        stored = self._db.value(select(cards.c.fields).where(cards.c.node_id == node.id, cards.c.number == number))
        if stored is None and number != 0:
            raise NotFound(tr("The card of {path} has no version {number}.", path=node.path, number=number))
        return Card.loads(stored) if stored else self._first(node.id)

    def get_many(self, ids: Iterable[int] | None = None) -> dict[int, Card]:
        """The own fields of these nodes, or of all, by id."""
        found = dict.fromkeys(self._db.column(select(nodes.c.id)) if ids is None else ids, Card())
        rows = self._db.rows_among(CURRENT_CARDS, nodes.c.id, None if ids is None else list(found))
        stored = {node_id: Card.loads(text) for node_id, text in rows}
        if ROOT in found and ROOT not in stored:
            found[ROOT] = self._first(ROOT)
        return found | stored

    def _first(self, node_id: int) -> Card:
        """Empty, but for the collection's, which has the project's title.

        That one is not stored, since an import must be able to bring the collection's own history of cards.
        """
        return Card.of(title=self._tree.root().name) if node_id == ROOT else Card()

    def number(self, ref: Ref) -> int:
        """The number of the card's newest version; 0 if it has none."""
        return int(self._db.value(select(nodes.c.card).where(nodes.c.id == self._tree.subject(ref).id)))

    def history(self, ref: Ref) -> list[CardVersion]:
        """Every version of the node's card, oldest first."""
        query = select(cards).where(cards.c.node_id == self._tree.subject(ref).id).order_by(cards.c.number)
        return [
            CardVersion(row.number, Card.loads(row.fields), row.author, datetime.fromisoformat(row.date), row.message)
            for row in self._db.rows(query)
        ]

    def effective(self, ref: Ref) -> Card:
        """The node's own fields, and those it inherits."""
        node = self._tree.subject(ref)
        return self.effective_many([node])[node.id]

    def effective_many(self, wanted: Iterable[Node]) -> dict[int, Card]:
        """By the id of each node given. A work inherits from its place in the main tree, wherever else it stands."""
        subjects = {node.id: node.work_id or node.id for node in wanted}
        parent_of: dict[int, int | None] = {}
        level = set(subjects.values())
        while level:
            rows = self._db.rows_among(select(nodes.c.id, nodes.c.parent_id), nodes.c.id, level)
            parent_of |= dict(rows)
            level = {parent for _, parent in rows if parent is not None and parent not in parent_of}
        own, profile = self.get_many(parent_of), self._profile()
        done: dict[int | None, Card] = {None: Card()}

        def resolve(node_id: int | None) -> Card:
            if node_id is not None and node_id not in done:
                done[node_id] = profile.inherit(own[node_id], resolve(parent_of[node_id]))
            return done[node_id]

        return {node_id: resolve(subject) for node_id, subject in subjects.items()}

    def values(self, name: str) -> list[tuple[str, int]]:
        """The values in use for a field, the commonest first, with how many cards have each."""
        query = select(fields.c.value, func.count()).join(nodes, nodes.c.id == fields.c.node_id)
        counts = self._db.mapping(query.where(fields.c.name == name, LIVE).group_by(fields.c.value))
        return sorted(counts.items(), key=lambda item: (-item[1], item[0]))

    def field_name(self, word: str) -> str:
        """The field that a person means by `word`."""
        if name := self._profile().resolve(word):
            return name
        if self._db.value(select(fields.c.name).where(fields.c.name == word).limit(1)):
            return word
        raise InputError(
            tr("Cards have no field “{name}”. The Card panel and `izvod profile` show the fields.", name=word)
        )

    def with_field(self, card: Card, name: str, values: Iterable[str], *, language: str = "") -> Card:
        """`card` with just these values for a field. With a `language`, its values in other languages stay."""
        kept = [one for one in card.named(name) if language and one.language != language]
        return card.with_fields(name, [*kept, *(Field(name, value, language) for value in values)])

    def set(self, ref: Ref, card: Card, *, message: str = "", base: int | None = None) -> int:
        """Store a version and give its number. Changes made since version `base` are kept, or else it is refused."""
        with self._db.writing():
            node = self._tree.subject(ref)
            if base is not None and base != self.number(node):
                card = self._merged(node, self.get(node, number=base), card)
            self.set_many({node.id: card}, message=message)
            return self.number(node)

    def set_many(self, new: Mapping[int, Card], *, message: str = "") -> None:
        """Store a version of each card that differs, by its node's id, in one transaction."""
        with self._db.writing():
            old = self.get_many(new)
            changed = {node_id: card for node_id, card in new.items() if card != old[node_id]}
            require_unfrozen(self._db, changed)
            for node_id, card in changed.items():
                refuse_control_characters(card, old[node_id])
            numbers = self._store(changed, message)
            notes = []
            for node_id, card in changed.items():
                names = ", ".join(change.name for change in card_changes(old[node_id], card))
                notes.append(LogNote(node_id, names, {"number": numbers[node_id]}))
            self._log("card", *notes)
            if any(card.title != old[node_id].title for node_id, card in changed.items()):
                self._reshaped()

    def _store(self, new: Mapping[int, Card], message: str) -> dict[int, int]:
        rows = self._db.rows_among(select(nodes.c.id, nodes.c.name, nodes.c.card), nodes.c.id, new)
        self._db.run_among(fields.delete(), fields.c.node_id, [row.id for row in rows if row.card])
        _insert(
            self._db, {row.id: (row.card + 1, new[row.id]) for row in rows}, {"message": message, **self._signature()}
        )
        stamp = {"changed": self._db.change, "modified": now()}
        self._db.update(nodes, {r.id: {"card": r.card + 1, "title": new[r.id].title or r.name} | stamp for r in rows})
        return {row.id: row.card + 1 for row in rows}

    def _merged(self, node: Node, base: Card, mine: Card) -> Card:
        theirs = self.get(node)
        clashes = [
            f"{self._profile().label(name)}: {'; '.join(theirs.values(name))}"
            for name in clashing_fields(base, mine, theirs)
        ]
        if clashes:
            raise Refused(
                tr("These fields of {path} were changed in the meantime. Open the card again.", path=node.path), clashes
            )
        return rebased(base, mine, theirs)
