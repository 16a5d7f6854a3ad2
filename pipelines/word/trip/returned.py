"""What came back from Word, as rows of pieces that can be compared with the work's."""

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby

from izvod.dtd.markup import escape
from izvod.dtd.text.tree import Element, Text
from izvod.pipelines.formatted.model import Block, Formula, LineBreak, Look, Note, Paragraph, Run, Table
from izvod.pipelines.word.styles import own_style, paragraph_style
from izvod.pipelines.word.trip.pieces import LOOKS, MARKER, Kind, Piece, Row, trimmed


@dataclass(eq=False)
class Returned:
    """A paragraph that is not empty."""

    pieces: list[Piece]
    style: str
    """One of our styles, or else empty."""
    follows_blank: bool = False
    notes: list[tuple[Piece, Note]] = field(default_factory=list)

    @property
    def is_only_markers(self) -> bool:
        return all(piece.kind is Kind.MARKER or piece.shown == " " for piece in self.pieces)


def returned_items(blocks: list[Block]) -> list[Returned | Table]:
    items: list[Returned | Table] = []
    blank = False
    for block in blocks:
        if isinstance(block, Table):
            items.append(block)
        elif isinstance(block, Paragraph):
            paragraph = _returned(block)
            paragraph.follows_blank = blank
            items += [paragraph] if paragraph.pieces else []
            blank = not paragraph.pieces or (blank and paragraph.is_only_markers and paragraph.style != "Verse")
    return items


@lru_cache(maxsize=1024)
def looks_in(look: Look) -> frozenset[str]:
    return frozenset({value for value, name in LOOKS.items() if getattr(look, name)} | {look.script} - {""})


@lru_cache(maxsize=64)
def style_looks(style: str) -> frozenset[str]:
    """The looks that a paragraph has from its style, which say nothing about its markup."""
    return looks_in(paragraph_style(style).look)


def signature(pieces: list[Piece], style: str) -> tuple[object, ...]:
    """Equal for a line and a paragraph that show the same, however their runs are cut."""
    ignored = style_looks(style)
    shown = (piece for piece in pieces if piece.kind is not Kind.UNSEEN)
    parts: list[object] = [style]
    for looks, group in groupby(shown, lambda piece: piece.looks - ignored if piece.kind is Kind.TEXT else None):
        run = list(group)
        parts += [piece.key for piece in run] if looks is None else [(looks, "".join(piece.shown for piece in run))]
    return tuple(parts)


def _returned(paragraph: Paragraph) -> Returned:
    returned = Returned([], own_style(paragraph.layout.style))
    pieces = [Piece(Kind.TEXT, f"{paragraph.label} ")] if paragraph.label else []
    for inline in paragraph.inlines:
        if isinstance(inline, Run):
            pieces.append(Piece(Kind.TEXT, inline.text, looks=looks_in(inline.look)))
        elif isinstance(inline, LineBreak):
            pieces.append(Piece(Kind.BREAK, "\n", node=Element.new("lb")))
        elif isinstance(inline, Note):
            pieces.append(Piece(Kind.NOTE))
            returned.notes.append((pieces[-1], inline))
        elif isinstance(inline, Formula):
            formula = Element.new("formula", {"notation": "TeX"}).append(Text(escape(inline.tex)))
            pieces.append(Piece(Kind.MARKER, inline.tex, node=formula))
    returned.pieces = [piece for piece in trimmed(_with_markers(pieces)) if piece.kind is not Kind.UNSEEN]
    return returned


def _with_markers(pieces: list[Piece]) -> list[Piece]:
    """A marker is known by its brackets alone, since text typed beside it takes on its style."""
    if not any("⟦" in piece.shown for piece in pieces):
        return pieces
    row, reached = Row(pieces), 0
    result: list[Piece] = []
    for match in MARKER.finditer(row.text):
        result += [*row.between(reached, match.start()), Piece(Kind.MARKER, match[0], escape(match[0]))]
        reached = match.end()
    return result + row.between(reached, len(row.text))
