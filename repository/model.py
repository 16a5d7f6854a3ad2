"""The plain values that the repository returns. They stay as they were when they were read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core.i18n import later, tr
from izvod.repository.describing.card import Card

if TYPE_CHECKING:
    from izvod.dtd.markup import Target


class Kind(StrEnum):
    """The kind of a tree's node. Leaves, and only leaves, are works."""

    COLLECTION = "collection"
    SECTION = "section"
    BOOK = "book"
    BIBLIOGRAPHY = "bibliography"
    WORK = "work"


class Role(StrEnum):
    """The purpose of an attached file."""

    ORIGINAL = "original"
    PICTURE = "picture"
    SCAN = "scan"
    RECOGNITION = "recognition"


ROLE_LABELS = {
    "proofreader": later("proofreader"),
    "editor": later("markup editor"),
    "lead": later("lead"),
    "production": later("production"),
}
ROLES = tuple(ROLE_LABELS)

ACTION_LABELS = {
    "create": later("created"),
    "rename": later("renamed"),
    "describe": later("description changed"),
    "move": later("moved"),
    "withdraw": later("withdrawn"),
    "reinstate": later("reinstated"),
    "card": later("card changed"),
    "save": later("saved"),
    "merge": later("merged"),
    "restore": later("restored"),
    "replace": later("replaced"),
    "advance": later("advanced"),
    "send-back": later("sent back"),
    "draft": later("kept as a draft"),
    "dismiss": later("draft dismissed"),
    "attach": later("file attached"),
    "transfer": later("files passed between works"),
    "detach": later("file detached"),
    "tick": later("pages ticked off"),
    "untick": later("ticks removed"),
    "assign": later("assigned"),
    "check-out": later("checked out"),
    "check-in": later("checked in"),
    "release": later("freed by a lead"),
    "person": later("person added or changed"),
    "record": later("record changed"),
    "waive": later("warning waived"),
    "unwaive": later("waiver removed"),
    "undo": later("undone"),
    "repair": later("repaired from a backup"),
}


def action_label(action: str) -> str:
    """The name of an action of the log or of a version, in the user's language."""
    return tr(ACTION_LABELS.get(action, action))


@dataclass(frozen=True, slots=True)
class Node:
    """A collection, section, book, bibliography or work, at its place in a tree."""

    id: int
    uid: str
    """The permanent identifier: it survives renaming, moving, export and import."""
    kind: Kind
    name: str
    title: str
    description: str
    path: str
    parent_id: int | None
    book_id: int | None
    """The node whose code opens the path."""
    tree_id: int
    work_id: int | None
    """The work that a leaf stands for: its own `id` in the main tree."""
    stage: int
    """0 while there is no text."""
    version: str
    sha256: str
    size: int
    changed: int
    assignee: str
    holder: str
    created: datetime
    modified: datetime
    withdrawn: datetime | None
    due: date | None

    @property
    def is_work(self) -> bool:
        """Whether it is a leaf."""
        return self.kind is Kind.WORK

    @property
    def has_text(self) -> bool:
        """Whether it is a work with at least one version."""
        return bool(self.version)


Ref = Node | int | str
"""A node, its id, its path (present or former) or its permanent identifier."""


@dataclass(frozen=True, slots=True)
class NewWork:
    """A work to add, with whatever it has so far."""

    name: str
    data: bytes | None = None
    card: Card = field(default_factory=Card)
    stage: int = 1
    description: str = ""
    message: str = ""
    files: Sequence[tuple[str, Role, bytes | Path]] = ()


@dataclass(frozen=True, slots=True)
class Tree:
    """One arrangement of the works."""

    id: int
    name: str
    kind: str
    """"main", "alternative" or "frozen"."""
    root_id: int


@dataclass(frozen=True, slots=True)
class Version:
    """One stored state of a work's text."""

    stage: int
    number: int
    author: str
    date: datetime
    message: str
    action: str
    sha256: str
    size: int

    @property
    def label(self) -> str:
        """Its number as people write it, such as "3.1"."""
        return f"{self.stage}.{self.number}"


@dataclass(frozen=True, slots=True)
class Saved:
    """The result of saving a text."""

    version: Version
    merged: bool
    data: bytes
    """What the version holds. After a merge that is not what was given."""


@dataclass(frozen=True, slots=True)
class Draft:
    """A text that could not become a version, kept until it is dealt with."""

    id: int
    work_id: int
    base: str
    author: str
    date: datetime
    sha256: str


@dataclass(frozen=True, slots=True)
class Difference:
    """A stretch of text in the comparison of two versions."""

    kind: str
    """"same", "removed" or "added"."""
    text: str


@dataclass(frozen=True, slots=True)
class CardVersion:
    """One stored state of a card."""

    number: int
    card: Card
    author: str
    date: datetime
    message: str


@dataclass(frozen=True, slots=True)
class Attachment:
    """A file kept with a node, under the name that its markup uses."""

    node_id: int
    name: str
    role: Role
    sha256: str
    size: int
    author: str
    date: datetime


@dataclass(frozen=True, slots=True)
class Page:
    """A scanned page, and who ticked it off as read."""

    label: str
    scan: str
    read_by: str
    read_on: datetime | None


@dataclass(frozen=True, slots=True)
class Person:
    """Someone who works on the project."""

    login: str
    name: str
    roles: frozenset[str]
    active: bool


@dataclass(frozen=True, slots=True)
class Entry:
    """A line of the log. The entries of one transaction share their `change`."""

    id: int
    change: int
    date: datetime
    author: str
    action: str
    node_id: int | None
    path: str
    detail: str

    @property
    def label(self) -> str:
        """What was done, in the user's language."""
        return action_label(self.action)


@dataclass(frozen=True, slots=True)
class Changes:
    """The nodes and texts that have changed, by id, and whether a tree has."""

    counter: int
    nodes: frozenset[int]
    texts: frozenset[int]
    tree: bool


@dataclass(frozen=True, slots=True)
class Place:
    """The place that a link leads to today."""

    node_id: int
    path: str
    id: str = ""
    page: str = ""


@dataclass(frozen=True, slots=True)
class Link:
    """A link from a work."""

    source_id: int
    source_path: str
    target: "Target"


@dataclass(frozen=True, slots=True)
class Hit:
    """A fragment that answers a search."""

    work_id: int
    path: str
    title: str
    fragment: str
    """The fragment's `xml:id`, if it has one."""
    heading: str
    page: str
    snippet: str
    spans: tuple[tuple[int, int], ...]
    """Where the words found stand in `snippet`."""
    word: str
    """The first word found, as the text spells it."""


@dataclass(frozen=True, slots=True)
class Match:
    """One proposed replacement. `start` and `end` count characters in the version's text."""

    work_id: int
    path: str
    version: str
    start: int
    end: int
    line: int
    before: str
    old: str
    new: str
    after: str


class ReplacementMatches(list[Match]):
    """A list of proposed replacements. `withheld` counts those left out to keep `sic`, `orig` or `rdg`, by element."""

    def __init__(self, withheld: Counter[str]) -> None:
        super().__init__()
        self.withheld = withheld


@dataclass(frozen=True, slots=True)
class Backup:
    """One backup, which lies in the folder `path`."""

    name: str
    path: Path
    date: datetime
    reason: str
    """"automatic", "manual", "migration" or "move". Only automatic ones are rotated."""
    counter: int
    sha256: str
    is_team: bool = False
    verified: bool = False
    """Whether its texts and files were checked by hash when it was made. The first release did not check them."""
    damage: tuple[str, ...] = ()
    """The items that were damaged or missing in the project then."""

    @property
    def is_sound(self) -> bool:
        """Whether it was verified, and nothing was found."""
        return self.verified and not self.damage


@dataclass(frozen=True, slots=True)
class Damage:
    """Something stored that is missing, or is not as it was written."""

    item: str
    message: str

    def __str__(self) -> str:
        return f"{self.item}: {self.message}"


@dataclass(frozen=True, slots=True)
class BoardRow:
    """The counts of one book's or person's works at each stage."""

    key: str
    """A book's path or a person's login; "" for works outside books, or assigned to nobody."""
    title: str
    stages: dict[int, int]
    overdue: int


@dataclass(frozen=True, slots=True)
class Board:
    """The counts of works at each stage: in all, by book and by person."""

    stages: dict[int, int]
    books: list[BoardRow]
    people: list[BoardRow]
    overdue: int
