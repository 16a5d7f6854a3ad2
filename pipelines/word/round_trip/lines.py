"""Cutting a work into the paragraphs that Word will show, each in a named style."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from izvod.dtd.grammar import Grammar
from izvod.dtd.text.elements import MILESTONES, ElementRole, names_of
from izvod.dtd.text.tree import ElementNode, SourceNode, TextNode, is_space
from izvod.pipelines.word.round_trip.pieces import UNSEEN, PieceKind, WordLine, pieces_of, shown_text

ELEMENT_STYLES = {
    "p": "Prose",
    "l": "Verse",
    "speaker": "Speaker",
    "stage": "Stage Direction",
    "dateline": "Dateline",
    "salute": "salutation",
    "signed": "signature",
    "byline": "Byline",
    "trailer": "Trailer",
    "bibl": "bibliography",
    "item": "List Item",
    "castItem": "Cast",
    "quote": "quote",
}
PAGE_STYLE = "Page Number"

_SURROUNDINGS = {
    "epigraph": "Epigraph",
    "quote": "quote",
    "stage": "Stage Direction",
    "item": "List Item",
    "cell": "Table Text",
    "note": "Note Text",
    "figure": "Figure",
    "castGroup": "Cast",
}
# A figure may stand inside a paragraph.
_BLOCKS = names_of(ElementRole.BLOCK) - {"figure"}
_NEVER_BLOCKS = UNSEEN | MILESTONES | names_of(ElementRole.ALTERNATIVES, ElementRole.OBJECT) - {"formula"}
_FLOWS = ("note", "item", "cell", "quote")


@dataclass(eq=False)
class WordTable:
    element: ElementNode
    rows: list[tuple[ElementNode, list["WordStory"]]]


Item: TypeAlias = WordLine | WordTable


@dataclass(eq=False)
class WordStory:
    """The lines and tables of the text itself, of a note or of a cell."""

    root: ElementNode
    in_note: bool = False
    items: list[Item] = field(default_factory=list)
    notes: dict[ElementNode, "WordStory"] = field(default_factory=dict)

    def text(self) -> str:
        return " ".join(shown_text(line.pieces) for line in self.lines())

    def lines(self) -> Iterator[WordLine]:
        """Every line, those in cells and notes too."""
        for item in self.items:
            if isinstance(item, WordLine):
                yield item
            else:
                yield from (line for _, cells in item.rows for cell in cells for line in cell.lines())
        for note in self.notes.values():
            yield from note.lines()


def lay_out(root: ElementNode, grammar: Grammar, in_note: bool = False) -> WordStory:
    story = WordStory(root, in_note)
    _lay_out(root, story, grammar)
    return story


def starts_stanza(previous: WordLine | None, line: WordLine) -> bool:
    """Whether an empty paragraph parts the two."""
    stanzas = [stanza_of(one) for one in (previous, line) if one]
    return len(stanzas) == 2 and None not in stanzas and stanzas[0] is not stanzas[1]


def stanza_of(line: WordLine) -> ElementNode | None:
    verse = line.parent
    return verse.parent if verse and verse.name == "l" and verse.parent and verse.parent.name == "lg" else None


def style_of(element: ElementNode, story: WordStory) -> str:
    name, parent = element.name, element.parent.name if element.parent else ""
    if name == "head":
        if parent in ("figure", "table"):
            return "caption"
        if parent not in ("div", "body") or element.get("type") == "sub":
            return "subtitle"
        return f"heading {min(9, max(1, sum(one.name == 'div' for one in element.ancestors())))}"
    if name == "bibl" and parent == "epigraph":
        return "Epigraph Source"
    if name != "p" and name in ELEMENT_STYLES:
        return ELEMENT_STYLES[name]
    around = next((one for one in (element, *element.ancestors()) if one.name in _SURROUNDINGS), None)
    if around is story.root and story.in_note and around.name == "note":
        return "footnote text"
    return _SURROUNDINGS[around.name] if around else "Prose"


def _lay_out(element: ElementNode, story: WordStory, grammar: Grammar) -> None:
    holds_text = _has_text(element) or (element.name in grammar.elements and grammar.allows_text(element.name))
    children: list[SourceNode] = []
    run: list[SourceNode] = []
    grid: WordTable | None = None
    for child in [*element.children, None]:
        if child is not None and not _is_block(child, element, holds_text):
            run.append(child)
            continue
        # What stands between a table's rows has no place in Word.
        children += run if grid else _as_line(run, element, story, grammar, holds_text)
        run = []
        if isinstance(child, ElementNode):
            children.append(child)
            if child.name != "row":
                _lay_out(child, story, grammar)
            elif cells := child.elements("cell"):
                if grid is None:
                    story.items.append(grid := WordTable(element, []))
                grid.rows.append((child, [lay_out(cell, grammar, story.in_note) for cell in cells]))
    element.splice(0, len(element.children), children)


def _as_line(
    run: list[SourceNode], parent: ElementNode, story: WordStory, grammar: Grammar, holds_text: bool
) -> list[SourceNode]:
    if all(map(is_space, run)):
        return run
    # The white space around it stays outside the line, wherever the line's words may go.
    start, stop = int(is_space(run[0])), len(run) - is_space(run[-1])
    pieces = pieces_of(run[start:stop], story.in_note)
    has_picture = any(piece.node and piece.node.name == "graphic" for piece in pieces)
    style = style_of(parent, story) if holds_text or has_picture else PAGE_STYLE
    line = WordLine(pieces, style, run[start:stop], not holds_text)
    if not (line.is_visible or has_picture):
        return run
    story.items.append(line)
    for piece in pieces:
        if piece.kind is PieceKind.NOTE and piece.node:
            story.notes[piece.node] = lay_out(piece.node, grammar, in_note=True)
    return [*run[:start], line, *run[stop:]]


def _has_text(element: ElementNode) -> bool:
    return any(isinstance(child, TextNode) and not is_space(child) for child in element.children)


def _is_block(node: SourceNode, parent: ElementNode, holds_text: bool) -> bool:
    if not isinstance(node, ElementNode) or node.name in _NEVER_BLOCKS:
        return False
    if node.name in _BLOCKS or not holds_text:
        return True
    if node.name in ("stage", "quote", "bibl", "figure") and parent.name in _FLOWS and not _has_text(parent):
        return True
    return node.name != "note" and any(_is_block(child, node, True) for child in node.children)
