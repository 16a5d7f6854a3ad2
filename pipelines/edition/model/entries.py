"""The works and containers of an edition."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from operator import attrgetter
from typing import Any, NamedTuple

from izvod.repository.describing.bibliography.citation import format_description, volume_title
from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.profile import Profile

_UID = attrgetter("uid")
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


def address_of(uid: str, part: int = 0) -> str:
    """The page of a work or container in the site. Its first part's address is permanent."""
    return f"w/{uid[:2]}/{uid}{f'-{part + 1}' if part else ''}.html"


def utc_stamp(date: datetime) -> str:
    """A moment as Atom, OAI-PMH and METS write it."""
    return f"{date.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


class EntryFile(NamedTuple):
    """A file attached to an entry; `Edition.file` gives its path."""

    role: str
    sha256: str


class WithdrawnWork(NamedTuple):
    uid: str
    path: str
    title: str
    date: datetime

    @classmethod
    def listed(cls, rows: Sequence[Sequence[str]]) -> list["WithdrawnWork"]:
        """From `Edition.head`."""
        return [cls(uid, path, title, datetime.fromisoformat(date)) for uid, path, title, date in rows]


@dataclass(slots=True, eq=False, repr=False)
class EditionEntry:
    """A work, or a collection, section, book or bibliography that holds works."""

    uid: str
    kind: str
    path: str
    title: str
    description: str
    stored_card: str
    """As `Card.dumps` gives it. A rebuild reads few of the cards."""
    modified: datetime
    profile: Profile
    version: str = ""
    stage: int = 0
    ready: bool = True
    sha256: str = ""
    """Of its text; "" for a container, and for a bibliography's card with no text."""
    size: int = 0
    files: Mapping[str, EntryFile] = field(default_factory=dict)
    home: "EditionEntry | None" = None
    """Its parent in the main tree, from which its card inherits."""
    book: "EditionEntry | None" = None
    """The printed book, whichever tree the edition follows."""
    parent: "EditionEntry | None" = None
    children: Sequence["EditionEntry"] = ()
    """In an alternative tree a work may be the child of several containers; `parent` is the first."""
    place: int = 0
    """Its place among the children of `parent`."""
    runs: Sequence[Sequence[int]] = ()
    """The works under a container, as the first and last `order` of each run of them. The main tree has one run."""
    order: int = -1
    """A work's place in `Edition.works`."""
    number: int = -1
    """Its place in `Edition.everything`."""
    key: int = -1
    """What the build cache knows it by. Unlike `number`, it stays when the tree changes."""
    placed: int = 0
    described: int = 0
    """The stamps of `placement`, and of `summary` with what the card inherits."""
    touched: int = 0
    """The last generation of the build cache in which it changed, or a link from it or to it did."""
    _card: Card | None = None
    _authors: str | None = None
    _citation: str | None = None

    def __repr__(self) -> str:
        return f"<{self.kind} {self.path}>"

    @property
    def is_work(self) -> bool:
        return self.kind == "work"

    @property
    def own_card(self) -> Card:
        return Card.loads(self.stored_card)

    @property
    def card(self) -> Card:
        """With the fields that it inherits."""
        if self._card is None:
            card = self.profile.inherit(self.own_card, self.home.card) if self.home else self.own_card
            self._card = card if card.title else Card.of(title=self.title).updated(card)
        return self._card

    @property
    def listed_title(self) -> str:
        """For contents and trails: a book's opens with its volume number."""
        return volume_title(self.title, self.own_card.first("volume")) if self.kind == "book" else self.title

    @property
    def authors(self) -> str:
        if self._authors is None:
            self._authors = "; ".join(self.card.values("author"))
        return self._authors

    @property
    def citation(self) -> str:
        """Its bibliographic description by GOST."""
        if self._citation is None:
            host = self.book.card if self.is_work and self.book and self.book.kind == "book" else None
            self._citation = format_description(self.card, host)
        return self._citation

    @property
    def address(self) -> str:
        return address_of(self.uid) if self.parent else "index.html"

    def ancestors(self) -> list["EditionEntry"]:
        """The root first."""
        found, above = [], self.parent
        while above:
            found.append(above)
            above = above.parent
        return found[::-1]

    @property
    def stamp(self) -> int:
        """Changes with anything in its record or its card."""
        return hash((self.placed, self.described))

    def summary(self) -> str:
        """All that other pages may say about it, as text to compare."""
        return f"{self.title}\0{self.description}\0{self.stored_card}\0{self.ready}{not self.sha256}"

    def placement(self) -> str:
        """The rest of its record, as text to compare."""
        text = f"{self.modified.timestamp()} {self.version} {self.stage} {self.sha256} {self.files}"
        relatives = f"{self.home and self.home.uid} {self.book and self.book.uid}"
        return f"{self.uid} {self.kind} {self.path} {text} {relatives} {self.children and [*map(_UID, self.children)]}"

    def record(self) -> str:
        """One line of JSON, which is what a release keeps. It ends with the uids of its home, book and children."""
        about = [self.uid, self.kind, self.path, self.title, self.description, self.own_card.fields]
        text = [self.modified.isoformat(), self.version, self.stage, self.ready, self.sha256, self.size, self.files]
        relatives = [self.home and self.home.uid, self.book and self.book.uid, [one.uid for one in self.children]]
        return _encode(about + text + relatives)


def from_record(record: list[Any], profile: Profile) -> EditionEntry:
    """The entry alone, without its relatives."""
    uid, kind, path, title, description, fields, modified, version, stage, ready, sha256, size, files = record[:-3]
    card, date = Card(Field(*one) for one in fields).dumps(), datetime.fromisoformat(modified)
    attached = {name: EntryFile(*file) for name, file in files.items()}
    return EditionEntry(
        uid, kind, path, title, description, card, date, profile, version, stage, ready, sha256, size, attached
    )


def arrange(root: EditionEntry) -> tuple[list[EditionEntry], list[EditionEntry], list[EditionEntry]]:
    """Give each entry its place in the tree. Returns the `entries`, `everything` and `works` of an edition."""
    entries: list[EditionEntry] = []
    works: list[EditionEntry] = []
    waiting: list[tuple[EditionEntry, EditionEntry | None, int]] = [(root, None, 0)]
    while waiting:
        entry, parent, place = waiting.pop()
        if entry.number >= 0:
            continue
        entry.number, entry.parent, entry.place = len(entries), parent, place
        entries.append(entry)
        waiting += reversed([(child, entry, place) for place, child in enumerate(entry.children)])
        if entry.is_work:
            entry.order = len(works)
            works.append(entry)
    for entry in reversed(entries):
        if not entry.is_work:
            entry.runs = _runs_under(entry)
    everything = list(entries)
    for entry in everything:
        if (home := entry.home) and home.number < 0:
            home.number = len(everything)
            everything.append(home)
    return entries, everything, works


def _runs_under(container: EditionEntry) -> list[list[int]]:
    runs: list[list[int]] = []
    inner = ([(child.order, child.order)] if child.is_work else child.runs for child in container.children)
    for first, last in sorted((first, last) for some in inner for first, last in some):
        if runs and first <= runs[-1][1] + 1:
            runs[-1][1] = max(runs[-1][1], last)
        else:
            runs.append([first, last])
    return runs
