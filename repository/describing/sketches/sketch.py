"""The sketch: a tree and its cards as a file gives them, before they are compared with a project."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from izvod.core import ComputerError, InputError, Refused
from izvod.core.i18n import tr
from izvod.core.spelling import WORD
from izvod.repository.describing.card import CONTROL_CHARACTER, Card
from izvod.repository.describing.profile import Profile, lookup_key

DEEPEST = 40
_KINDS = {
    "collection": ("собрание", "коллекция", "издание"),
    "section": ("раздел",),
    "book": ("книга",),
    "bibliography": ("библиография",),
    "work": ("произведение",),
}
_STRUCTURE = {
    "depth": ("level", "уровень", "глубина"),
    "kind": ("вид",),
    "name": ("code", "имя", "код"),
    "path": ("путь",),
    "description": ("описание",),
}


@dataclass(frozen=True)
class SketchItem:
    """One node. Whatever the file leaves unsaid is empty, or None where empty would mean something."""

    line: int
    card: Card
    depth: int | None = None
    kind: str = ""
    name: str = ""
    path: str = ""
    description: str | None = None
    blanks: tuple[tuple[str, str], ...] = ()
    """The fields, each with its language, that have a column but no value here."""


@dataclass
class Sketch:
    source: str
    items: list[SketchItem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    catalogue: str = ""
    """For descriptions of publications, which may share a title: they make a "bibliography" or a "book" each."""
    title: str = ""
    """What to call a bibliography that is made for them."""
    names_are_hints: bool = False
    """The names come from file names, so one that is taken or not allowed may be changed."""


def at_line(source: str, line: int, message: str) -> str:
    return tr("{file}, line {line}: {message}", file=source, line=line, message=message)


@contextmanager
def naming_line(source: str, line: int) -> Iterator[None]:
    """Put the file and the line before any complaint raised in the block."""
    try:
        yield
    except ComputerError:
        raise
    except (InputError, Refused) as error:
        raise InputError(at_line(source, line, str(error))) from error


def numbered_lines(text: str, source: str) -> list[tuple[int, str]]:
    """The lines that are not blank. Only true line ends count, so the numbers are those an editor shows."""
    lines = enumerate(re.split(r"\r*\n|\r", without_controls(text, source)), 1)
    return [(number, line.rstrip()) for number, line in lines if line.strip()]


def without_controls(text: str, source: str) -> str:
    """Drop what old editors and joined files leave behind, and refuse other control characters."""
    text = text.rstrip("\x1a\0").replace("\ufeff", "")
    if found := CONTROL_CHARACTER.search(text):
        message = tr("there is a control character, U+{code}. Remove it.", code=f"{ord(found[0]):04X}")
        raise InputError(at_line(source, text.count("\n", 0, found.start()) + 1, message))
    return text


def _named(table: dict[str, tuple[str, ...]], word: str) -> str:
    key = lookup_key(word)
    return next((name for name, others in table.items() if key == name or key in others), "")


def kind_named(word: str) -> str:
    """The kind of node that an English or Russian word means, or ""."""
    return _named(_KINDS, word)


def heading_named(heading: str, profile: Profile) -> tuple[str, str] | None:
    """The field and language that a heading like `Title [en]` means. Words about the node itself begin with "@"."""
    if structural := _named(_STRUCTURE, heading):
        return f"@{structural}", ""
    tagged = re.fullmatch(r"(.+?)\s*\[([A-Za-z]{2,3}(?:[-_][A-Za-z0-9]+)*)\]", heading.strip())
    name = profile.resolve(tagged[1] if tagged else heading)
    if name is None:
        return None
    code, dash, region = (tagged[2] if tagged else "").replace("_", "-").partition("-")
    return name, code.lower() + dash + region


def name_from(card: Card) -> str:
    """A short name for links, made from the card, for a node that was given none."""
    texts = (card.first(field) for field in ("short_name", "title", "first_line"))
    words = next(filter(None, (WORD.findall(text) for text in texts)), ["untitled"])
    return "-".join(words[:5])[:60].rstrip("-")
