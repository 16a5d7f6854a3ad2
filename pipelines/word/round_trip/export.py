"""Turns a work into the formatted document that a proofreader gets."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

from izvod.dtd.text.elements import NAMES, ElementRole
from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.formatted.model import (
    Block,
    Cell,
    Document,
    Inline,
    LineBreak,
    Look,
    Note,
    Paragraph,
    Picture,
    Run,
    Table,
)
from izvod.pipelines.readers.limits import cell_span
from izvod.pipelines.word.round_trip.lines import WordStory, WordTable, starts_stanza
from izvod.pipelines.word.round_trip.pieces import LOOKS, InlinePiece, PieceKind, WordLine
from izvod.pipelines.word.styles import paragraph_style, styled

Pictures = Callable[[str], bytes | Path | None]
"""Finds a picture by its name in the markup."""

_CHARACTER_STYLES = {
    "ref": "Link",
    "stage": "Direction",
    "formula": "Formula",
    **dict.fromkeys(NAMES, "Name"),
    **dict.fromkeys(("choice", "app", "sic", "corr", "add", "del", "unclear", "supplied"), "Editorial"),
}
_INDENT = 18


def no_pictures(name: str) -> None:
    return None


def note_kind(note: ElementNode) -> Literal["foot", "end", "comment"]:
    return "comment" if note.role is ElementRole.COMMENT else "end" if note.get("place") == "end" else "foot"


def note_mark(note: ElementNode) -> str:
    return " ".join(note.get("n").split())


def show(story: WordStory, document: Document, pictures: Pictures) -> list[Block]:
    blocks: list[Block] = []
    previous: WordLine | None = None
    for item in story.items:
        if isinstance(item, WordTable):
            blocks.append(_table(item, document, pictures))
            previous = None
            continue
        if starts_stanza(previous, item):
            blocks.append(Paragraph([], styled("Verse")))
        blocks.append(_paragraph(item, story, document, pictures))
        previous = previous if item.is_between_blocks else item
    return blocks


def _table(grid: WordTable, document: Document, pictures: Pictures) -> Table:
    def span(cell: WordStory, name: str) -> int:
        return cell_span(cell.root.get(name), most=60)

    rows = [
        [Cell(show(cell, document, pictures), span(cell, "rows"), span(cell, "cols")) for cell in cells]
        for _, cells in grid.rows
    ]
    return Table(rows, int(grid.rows[0][0].get("role") == "label"))


def _paragraph(line: WordLine, story: WordStory, document: Document, pictures: Pictures) -> Paragraph:
    layout = styled(line.style)
    for value in line.parent.get("rend").split() if line.parent and not line.is_between_blocks else ():
        if value in ("center", "right"):
            layout = replace(layout, align="center" if value == "center" else "right", first_indent=0)
        elif value[:-1] == "indent" and value[-1].isdecimal():
            layout = replace(layout, left_indent=layout.left_indent + _INDENT * int(value[-1]))
    inlines: list[Inline] = []
    for piece in line.pieces:
        if piece.kind in (PieceKind.TEXT, PieceKind.MARKER):
            look = _look(line.style, piece.looks, _character_style(piece), _language(piece))
            if inlines and isinstance(inlines[-1], Run) and inlines[-1].look is look:
                inlines[-1].text += piece.shown
            else:
                inlines.append(Run(piece.shown, look))
        elif piece.kind is PieceKind.BREAK:
            inlines.append(LineBreak())
        elif piece.kind is PieceKind.NOTE and (note := piece.node):
            blocks = show(story.notes[note], document, pictures)
            inlines.append(Note(blocks, note_kind(note), note_mark(note), note.get("resp")))
        elif piece.node and piece.node.name == "graphic" and (data := pictures(name := unquote(piece.node.get("url")))):
            document.files[name] = data
            inlines.append(Picture(name))
    return Paragraph(inlines, layout)


def _character_style(piece: InlinePiece) -> str:
    names = (_CHARACTER_STYLES.get(wrapper.element.name) for wrapper in reversed(piece.stack))
    return "Mark" if piece.kind is PieceKind.MARKER else next(filter(None, names), "")


def _language(piece: InlinePiece) -> str:
    return next(filter(None, (wrapper.element.get("xml:lang") for wrapper in reversed(piece.stack))), "")


@lru_cache(maxsize=1024)
def _look(style: str, looks: frozenset[str], character_style: str, language: str) -> Look:
    inherited = paragraph_style(style).look
    switches = {field: value in looks or getattr(inherited, field) for value, field in LOOKS.items()}
    script: Literal["", "sup", "sub"] = "sup" if "sup" in looks else "sub" if "sub" in looks else ""
    return Look(**switches, script=script, language=language, style=character_style)
