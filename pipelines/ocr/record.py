"""The word-by-word record of one recognised page, and its stored form (docs/internals/recognition.md)."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from izvod.core.errors import InputError
from izvod.core.i18n import later, tr
from izvod.pipelines.ocr.options import Spelling

VERSION = 1
RECORD_SUFFIX = ".ocr.json"
DOUBTFUL = 0.9
"""A word whose confidence is below this deserves a look."""

Role: TypeAlias = Literal[
    "text",
    "heading",
    "verse",
    "table",
    "note",
    "margin",
    "caption",
    "running-head",
    "page-number",
    "signature",
    "noise",
]
Why: TypeAlias = Literal[
    "dictionary", "old-spelling", "look-alike", "second-reading", "book", "small-capitals", "spacing", "punctuation"
]
REASONS: dict[Why, str] = {
    "dictionary": later("The reading was no word, and a similar letter makes one"),
    "old-spelling": later("A letter of the old spelling was restored"),
    "look-alike": later("A look-alike from another alphabet, case or the digits was replaced"),
    "second-reading": later("A second reading of the word was better"),
    "book": later("The rest of the book reads so"),
    "small-capitals": later("The word is set in small capitals"),
    "spacing": later("A space was added or removed"),
    "punctuation": later("A speck or a misread punctuation mark was fixed"),
}


class Box(NamedTuple):
    """A rectangle on a page.

    Pixels on the stored page image; `right` and `bottom` lie just outside.
    """

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    def scaled(self, factor: float) -> "Box":
        return Box(*(round(side * factor) for side in self))

    def holds(self, other: "Box") -> bool:
        """Whether the middle of `other` lies inside."""
        return self.left <= other.centre <= self.right and self.top <= other.middle <= self.bottom

    def gap_to(self, other: "Box") -> int:
        """Below 0 where the two overlap."""
        return max(self.left - other.right, other.left - self.right, self.top - other.bottom, other.top - self.bottom)


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


@dataclass(frozen=True, slots=True)
class Correction:
    """One automatic change to a word."""

    before: str
    after: str
    why: Why


@dataclass(slots=True)
class RecordedWord:
    """One word of a page's record.

    As it stands on its line: with its punctuation, and with its hyphen at a line's end.
    """

    text: str
    box: Box
    confidence: float
    """From 0 to 1; the lower, the likelier `text` is to be wrong."""
    corrections: list[Correction] = field(default_factory=list)
    rivals: list[str] = field(default_factory=list)
    """Other readings, likeliest first."""
    italic: bool = False
    bold: bool = False
    spaced: bool = False
    small_caps: bool = False
    raised: bool = False
    """It ends in a raised mark, such as a note's call."""

    @property
    def doubtful(self) -> bool:
        return self.confidence < DOUBTFUL

    @property
    def as_read(self) -> str:
        """The text with every automatic correction undone."""
        return self.corrections[0].before if self.corrections else self.text

    def correct(self, text: str, why: Why) -> None:
        if text != self.text:
            self.corrections.append(Correction(self.text, text, why))
            self.text = text


@dataclass(slots=True)
class RecordedLine:
    """One printed line, and the part that it plays on its page."""

    words: list[RecordedWord]
    size: float = 0
    """The height of its small letters, in pixels."""
    role: Role = "text"
    column: int = 0
    """Lines that are read one below the other share a number."""

    @property
    def box(self) -> Box:
        return around(word.box for word in self.words)

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)


@dataclass(slots=True)
class PageRecord:
    """One page's lines in reading order."""

    scan: str
    width: int
    height: int
    lines: list[RecordedLine] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    """Printed lines, level or upright."""
    label: str = ""
    source: str = ""
    """The name of the file that the page came from."""
    source_page: int = 1
    turned: int = 0
    """Degrees clockwise by which the original was turned upright."""
    skew: float = 0
    half: Literal["", "left", "right"] = ""
    engine: str = ""
    languages: tuple[str, ...] = ()
    spelling: Spelling = "modern"
    failure: str = ""
    """Why the page could not be read."""

    def printed_lines(self) -> list[RecordedLine]:
        """The lines without those taken for dirt, ornament or handwriting."""
        return [line for line in self.lines if line.role != "noise"]

    def left_out(self) -> list[RecordedLine]:
        """The lines taken for dirt, ornament or handwriting, which a person may bring back."""
        return [line for line in self.lines if line.role == "noise" and line.words]

    def words(self) -> Iterator[RecordedWord]:
        return (word for line in self.printed_lines() for word in line.words)

    @property
    def text(self) -> str:
        """All that is on the page, line for line."""
        return "".join(line.text + "\n" for line in self.printed_lines())

    def to_json(self) -> bytes:
        stored = {"version": VERSION, **_without_defaults(self)}
        return json.dumps(stored, ensure_ascii=False, separators=(",", ":"), default=_without_defaults).encode()

    @classmethod
    def from_json(cls, data: bytes) -> "PageRecord":
        try:
            stored = json.loads(data)
            if stored.pop("version") > VERSION:
                raise InputError(tr("This recognition record was written by a newer Izvod. Update Izvod."))
            page = cls(**stored)
            page.lines = [
                RecordedLine(**line | {"words": list(map(_word, line["words"]))}) for line in stored.get("lines", [])
            ]
            page.pictures = [Box(*box) for box in page.pictures]
            page.rules = [Box(*box) for box in page.rules]
            page.languages = tuple(page.languages)
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise InputError(tr("A recognition record is damaged. Recognise its page again.")) from error
        return page


def record_name(scan: str) -> str:
    """The name under which a page image's record is attached to a work."""
    return scan + RECORD_SUFFIX


def _word(stored: dict[str, Any]) -> RecordedWord:
    corrections = [Correction(**correction) for correction in stored.get("corrections", [])]
    stored.update(box=Box(*stored["box"]), corrections=corrections)
    return RecordedWord(**stored)


def _without_defaults(part: object) -> dict[str, object]:
    assert is_dataclass(part)
    values = ((each, getattr(part, each.name)) for each in fields(part))
    return {
        each.name: round(value, 3) if isinstance(value, float) else value
        for each, value in values
        if value != (each.default if each.default_factory is MISSING else each.default_factory())
    }
