"""A link that was found, and writing it into the text."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

from izvod.dtd.text.edits import Edit, applied, decoded, encoded


@dataclass(frozen=True, slots=True)
class WorkEdit(Edit):
    """An edit of the work at `path`."""

    path: str = ""
    base: str = ""
    """The digest of the text that the offsets refer to."""


@dataclass(frozen=True, slots=True)
class Offer:
    """A doubtful link, to accept or reject."""

    words: str
    context: str
    target: str
    label: str
    """What the target is, in words."""
    doubt: str
    """Why it was not simply made; empty for a sure link."""
    _edits: tuple[WorkEdit, ...]
    _index: int = 0

    def __str__(self) -> str:
        return f"«{self.words}» → {self.label} ({self.context}). {self.doubt}"

    @property
    def path(self) -> str:
        """The work in which its words stand."""
        return self._edits[0].path

    @property
    def place(self) -> tuple[str, int]:
        """The work, and the offset of its words. Offers with one place are alternatives."""
        return self.path, self._index

    @property
    def key(self) -> str:
        """Names the offer for as long as the words around it stay the same."""
        return digest("\n".join([self.path, self.context, self.words, self.target]))


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def compatible(offers: Iterable[Offer]) -> list[Offer]:
    """The offers but those that would link words which an earlier one links."""
    taken: set[tuple[str, int]] = set()
    kept = []
    for offer in offers:
        first = offer._edits[0]
        places = {(first.path, offset) for offset in range(first.start, max(first.end, first.start + 1))}
        if not places & taken:
            taken |= places
            kept.append(offer)
    return kept


def edits_by_work(offers: Iterable[Offer]) -> dict[str, list[WorkEdit]]:
    """Each work's edits in order. Of two at one place, such as two ways back from a note, the first is kept."""
    works: dict[str, dict[int, WorkEdit]] = {}
    for offer in offers:
        for edit in offer._edits:
            works.setdefault(edit.path, {}).setdefault(edit.start, edit)
    return {path: [edits[start] for start in sorted(edits)] for path, edits in works.items()}


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    return decoded(applied(encoded(text), edits))
