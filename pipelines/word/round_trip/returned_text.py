"""The text that came back from Word, as rows of pieces that can be compared with the work's."""

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby

from izvod.dtd.markup import escape
from izvod.dtd.text.tree import ElementNode, TextNode
from izvod.pipelines.formatted.model import Block, Formula, LineBreak, Look, Note, Paragraph, Run, Table
from izvod.pipelines.word.round_trip.pieces import LOOKS, MARKER, InlinePiece, PieceKind, PieceRow, trimmed
from izvod.pipelines.word.styles import own_style, paragraph_style


@dataclass(eq=False)
class ReturnedParagraph:
    """A paragraph that is not empty."""

    pieces: list[InlinePiece]
    style: str
    """One of our styles, or else empty."""
    follows_blank: bool = False
    notes: list[tuple[InlinePiece, Note]] = field(default_factory=list)

    @property
    def is_only_markers(self) -> bool:
        return all(piece.kind is PieceKind.MARKER or piece.shown == " " for piece in self.pieces)


def returned_items(blocks: list[Block]) -> list[ReturnedParagraph | Table]:
    items: list[ReturnedParagraph | Table] = []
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


def signature(pieces: list[InlinePiece], style: str) -> tuple[object, ...]:
    """Equal for a line and a paragraph that show the same, however their runs are cut."""
    ignored = style_looks(style)
    shown = (piece for piece in pieces if piece.kind is not PieceKind.UNSEEN)
    parts: list[object] = [style]
    for looks, group in groupby(shown, lambda piece: piece.looks - ignored if piece.kind is PieceKind.TEXT else None):
        run = list(group)
        parts += [piece.key for piece in run] if looks is None else [(looks, "".join(piece.shown for piece in run))]
    return tuple(parts)


def _returned(paragraph: Paragraph) -> ReturnedParagraph:
    returned = ReturnedParagraph([], own_style(paragraph.layout.style))
    pieces = [InlinePiece(PieceKind.TEXT, f"{paragraph.label} ")] if paragraph.label else []
    for inline in paragraph.inlines:
        if isinstance(inline, Run):
            pieces.append(InlinePiece(PieceKind.TEXT, inline.text, looks=looks_in(inline.look)))
        elif isinstance(inline, LineBreak):
            pieces.append(InlinePiece(PieceKind.BREAK, "\n", node=ElementNode.new("lb")))
        elif isinstance(inline, Note):
            pieces.append(InlinePiece(PieceKind.NOTE))
            returned.notes.append((pieces[-1], inline))
        elif isinstance(inline, Formula):
            formula = ElementNode.new("formula", {"notation": "TeX"}).append(TextNode(escape(inline.tex)))
            pieces.append(InlinePiece(PieceKind.MARKER, inline.tex, node=formula))
    returned.pieces = [piece for piece in trimmed(_with_markers(pieces)) if piece.kind is not PieceKind.UNSEEN]
    return returned


def _with_markers(pieces: list[InlinePiece]) -> list[InlinePiece]:
    """A marker is known by its brackets alone, since text typed beside it takes on its style."""
    if not any("⟦" in piece.shown for piece in pieces):
        return pieces
    row, reached = PieceRow(pieces), 0
    result: list[InlinePiece] = []
    for match in MARKER.finditer(row.text):
        result += [*row.between(reached, match.start()), InlinePiece(PieceKind.MARKER, match[0], escape(match[0]))]
        reached = match.end()
    return result + row.between(reached, len(row.text))
