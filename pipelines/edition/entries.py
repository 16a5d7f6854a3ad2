"""The works and containers of an edition."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from izvod.repository.describing.card import Card
from izvod.repository.describing.citing import format_description
from izvod.repository.describing.profile import Profile


def address_of(uid: str, part: int = 0) -> str:
    """The page of a work or container in the site. Its first part's address is permanent."""
    return f"w/{uid[:2]}/{uid}{f'-{part + 1}' if part else ''}.html"


class File(NamedTuple):
    """A file attached to an entry; `Edition.file` gives its path."""

    role: str
    sha256: str


class Withdrawn(NamedTuple):
    uid: str
    path: str
    title: str
    date: datetime


@dataclass(slots=True, eq=False, repr=False)
class Entry:
    """A work, or a collection, section, book or bibliography that holds works."""

    uid: str
    kind: str
    path: str
    title: str
    description: str
    own_card: Card
    modified: datetime
    profile: Profile
    version: str = ""
    stage: int = 0
    ready: bool = True
    sha256: str = ""
    """Of its text; "" for a container, and for a bibliography's card with no text."""
    size: int = 0
    files: Mapping[str, File] = field(default_factory=dict)
    home: "Entry | None" = None
    """Its parent in the main tree, from which its card inherits."""
    book: "Entry | None" = None
    """The printed book, whichever tree the edition follows."""
    parent: "Entry | None" = None
    children: list["Entry"] = field(default_factory=list)
    """In an alternative tree a work may be the child of several containers; `parent` is the first."""
    order: int = -1
    """A work's place in `Edition.works`."""
    number: int = -1
    """Its place in `Edition.everything`."""
    _card: Card | None = None
    _citation: str | None = None

    def __repr__(self) -> str:
        return f"<{self.kind} {self.path}>"

    @property
    def is_work(self) -> bool:
        return self.kind == "work"

    @property
    def card(self) -> Card:
        """With the fields that it inherits."""
        if self._card is None:
            card = self.profile.inherit(self.own_card, self.home.card) if self.home else self.own_card
            self._card = card if card.title else Card.of(title=self.title).updated(card)
        return self._card

    @property
    def authors(self) -> str:
        return "; ".join(self.card.values("author"))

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

    def ancestors(self) -> list["Entry"]:
        """The root first."""
        found, above = [], self.parent
        while above:
            found.append(above)
            above = above.parent
        return found[::-1]

    def described(self) -> str:
        """All that other pages may say about it, as text to compare."""
        return json.dumps([self.title, self.description, self.own_card.fields, self.ready], ensure_ascii=False)
