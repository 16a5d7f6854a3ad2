"""The formatted document: what a text looks like, before anything decides what it means. Lengths are in points."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias


@dataclass(frozen=True, slots=True)
class Look:
    """The character formatting of a run, with its styles' inheritance already applied."""

    italic: bool = False
    bold: bool = False
    underline: bool = False
    strike: bool = False
    small_caps: bool = False
    caps: bool = False
    spaced: bool = False
    script: Literal["", "sup", "sub"] = ""
    size: float = 0
    """0 where it is not known."""
    language: str = ""
    """A BCP 47 tag."""
    style: str = ""
    """The character style's name."""


@dataclass(frozen=True, slots=True)
class Layout:
    """The formatting of a paragraph, with its style's inheritance already applied."""

    style: str = ""
    heading_level: int = 0
    """From 1, where the style or the outline level makes it a heading."""
    align: Literal["left", "center", "right", "justify"] = "left"
    left_indent: float = 0
    right_indent: float = 0
    first_indent: float = 0
    space_before: float = 0
    space_after: float = 0


PLAIN = Look()
FLUSH = Layout()


@dataclass(slots=True)
class Run:
    """A stretch of text with one look."""

    text: str
    look: Look = PLAIN
    link: str = ""
    """An address, or `#name` for a bookmark."""


@dataclass(slots=True)
class LineBreak:
    """A new line within a paragraph."""


@dataclass(slots=True)
class PageBreak:
    """The start of a page."""

    label: str = ""
    """The printed page number."""
    scan: str = ""
    """The page image's name in `Document.files`."""
    in_word: bool = False


@dataclass(slots=True)
class Note:
    """A note, standing where it is called."""

    blocks: list["Block"]
    kind: Literal["foot", "end", "margin", "comment"] = "foot"
    mark: str = ""
    """As printed: `1`, `*`, `а`."""
    author: str = ""


@dataclass(slots=True)
class Picture:
    """A picture, standing where it is shown."""

    name: str
    """Its name in `Document.files`."""
    description: str = ""


@dataclass(slots=True)
class Formula:
    """A formula in TeX, within its line or displayed on its own."""

    tex: str
    display: bool = False


@dataclass(slots=True)
class Bookmark:
    """A place that a run's `link` can lead to."""

    name: str


@dataclass(slots=True)
class IndexEntry:
    """A place to be listed in an index."""

    terms: tuple[str, ...]
    """The main entry, then its sub-entries."""


Inline: TypeAlias = Run | LineBreak | PageBreak | Note | Picture | Formula | Bookmark | IndexEntry
"""Whatever stands inside a paragraph."""


@dataclass(slots=True)
class Paragraph:
    """A paragraph, a heading, a list item or a line of verse."""

    inlines: list[Inline] = field(default_factory=list)
    layout: Layout = FLUSH
    label: str = ""
    """A list item's printed label."""
    list_level: int = 0
    """From 1 in a list."""

    @property
    def text(self) -> str:
        """The paragraph's own text, without its notes."""
        return "".join([one.text if type(one) is Run else "\n" * (type(one) is LineBreak) for one in self.inlines])


@dataclass(slots=True)
class Cell:
    """A merged cell appears once, in its first row and column."""

    blocks: list["Block"] = field(default_factory=list)
    rows: int = 1
    columns: int = 1


@dataclass(slots=True)
class Table:
    """Rows of cells, of which the first `header_rows` are its heading."""

    rows: list[list[Cell]] = field(default_factory=list)
    header_rows: int = 0


@dataclass(slots=True)
class RunningHead:
    """The text that is repeated at the top or the bottom of a page."""

    blocks: list["Block"]
    place: Literal["top", "bottom"] = "top"
    beside: str = ""
    """Where it follows a paragraph that spans pages: the `scan` of the page break there that it borders."""


Block: TypeAlias = Paragraph | Table | RunningHead
"""Whatever a document, a note or a cell is made of."""


@dataclass(frozen=True, slots=True)
class Notice:
    """Something that was not carried over as it stood, or that deserves a look."""

    code: str
    message: str
    place: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


@dataclass(slots=True)
class Document:
    """A text as it looks: what every reader gives, and what the auto-marker takes."""

    blocks: list[Block] = field(default_factory=list)
    title: str = ""
    author: str = ""
    language: str = ""
    files: dict[str, bytes | Path] = field(default_factory=dict)
    """Pictures and scans by plain file name; large ones stay on disk."""
    notices: list[Notice] = field(default_factory=list)
    keywords: str = ""
    """The file property of that name, which word processors keep; an exported work names its version there."""
    card: dict[str, list[str]] = field(default_factory=dict)
    """What else an e-book says of itself, by the names of a card's fields."""


def paragraphs(blocks: list[Block]) -> Iterator[Paragraph]:
    """Every paragraph in reading order, those in cells, running heads and notes included."""
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block
            for inline in block.inlines:
                if isinstance(inline, Note):
                    yield from paragraphs(inline.blocks)
        elif isinstance(block, Table):
            for row in block.rows:
                for cell in row:
                    yield from paragraphs(cell.blocks)
        else:
            yield from paragraphs(block.blocks)
