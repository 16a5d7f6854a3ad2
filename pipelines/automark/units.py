"""Units: the document's paragraphs and tables as the marker sees them, each waiting to be given a role."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import NamedTuple

from izvod.pipelines.automark.pieces import Piece, cut, lines_of, text_of, trim
from izvod.pipelines.automark.rules.roles import REND
from izvod.pipelines.automark.rules.rule_set import MarkingRules, Rule
from izvod.pipelines.formatted import (
    Block,
    Bookmark,
    Formula,
    Layout,
    LineBreak,
    Look,
    PageBreak,
    Picture,
    Run,
    RunningHead,
    Table,
)
from izvod.pipelines.formatted.model import FLUSH, PLAIN

LETTER = re.compile(r"[^\W\d_]")
_WORDLIKE = re.compile(r"[^\W_]")
_SPACE_WIDTH = 4
_TAB_WIDTH = 36


class ParagraphSetting(NamedTuple):
    """The type and layout of a paragraph. Paragraphs that are set alike usually play the same role."""

    style: str = ""
    align: str = "left"
    left_indent: int = 0
    first_indent: int = 0
    size: float = 0
    type: frozenset[str] = frozenset()
    """The fields of `Look` that hold for all its words."""


@dataclass(slots=True, eq=False)
class Unit:
    pieces: list[Piece]
    text: str = ""
    layout: Layout = FLUSH
    format: ParagraphSetting = field(default_factory=ParagraphSetting)
    role: str = ""
    """A key of `PARAGRAPH_ROLES`, "table", "figure" or "empty"; "" until something decides."""
    level: int = 0
    hint: str = ""
    """The role that a tentative rule gave."""
    guess: str = ""
    """The label that its looks, wording and neighbours suggest."""
    unsure: bool = False
    lead: list[Piece] = field(default_factory=list)
    """The page breaks, running heads and stray bookmarks before it."""
    blank_lines: int = 0
    """How many stand before it."""
    indent: float = 0
    """Where its first line starts, typed spaces included."""
    label: str = ""
    list_level: int = 0
    table: Table | None = None
    caption: "Unit | None" = None
    division: str = ""
    """For a heading, the type of the division that it opens."""

    def set(self, pieces: list[Piece]) -> None:
        self.pieces = trim(pieces)
        self.text = text_of(self.pieces)

    def part(self, pieces: list[Piece], role: str) -> "Unit":
        """A new unit for some of this one's pieces."""
        unit = replace(self, role=role, lead=[], blank_lines=0, label="")
        unit.set(pieces)
        return unit

    def restate(self) -> None:
        """Work out the format afresh, for a unit that is only a part of its paragraph."""
        self.format = _format(self.layout, _shared_look(self.pieces))

    def lines(self, role: str) -> list["Unit"]:
        """A unit for each line of a paragraph that has line breaks."""
        units, gap = [], False
        for pieces in lines_of(self.pieces):
            unit = self.part(pieces, role)
            if unit.pieces:
                unit.indent = self.layout.left_indent + _typed_indent(text_of(pieces))
                unit.blank_lines = int(gap)
                unit.layout = replace(self.layout, space_before=0, space_after=0)
                units.append(unit)
            gap = not unit.pieces
        units[0].lead, units[0].label, units[0].indent = self.lead, self.label, self.indent
        units[0].blank_lines = self.blank_lines
        units[0].layout = replace(units[0].layout, space_before=self.layout.space_before)
        units[-1].layout = replace(units[-1].layout, space_after=self.layout.space_after)
        return units

    def break_lines(self, starts: list[int]) -> None:
        """Start a new line at each of these places in its text."""
        pieces = self.pieces
        for start in reversed(starts):
            if self.text[start - 1] != "\n":
                pieces = cut(pieces, start - 1, start, [LineBreak()])
        self.set(pieces)

    @property
    def gap(self) -> bool:
        return self.blank_lines > 0

    @property
    def hangs(self) -> bool:
        return self.layout.first_indent < 0

    @property
    def is_verse(self) -> bool:
        return self.role == "verse" or (self.role == "epigraph" and self.level == 1)

    @property
    def starts_page(self) -> bool:
        return any(isinstance(piece, PageBreak) for piece in self.lead)


class UnitMaker:
    """Turns blocks into units and applies the paragraph rules, remembering the answer for each way of setting."""

    def __init__(self, rules: MarkingRules) -> None:
        self._rules = [rule for rule in rules.rules if rule.kind == "paragraph"]
        self._known: dict[tuple[Layout, Look], tuple[ParagraphSetting, list[Rule]]] = {}

    def units(self, blocks: Iterable[Block]) -> list[Unit]:
        units: list[Unit] = []
        lead: list[Piece] = []
        blank_lines = 0
        for block in blocks:
            if isinstance(block, RunningHead):
                lead.append(block)
                continue
            if isinstance(block, Table):
                unit = Unit([], role="table", table=block)
            else:
                unit = self._paragraph(list(block.inlines), block.layout, block.label, block.list_level, lead)
                if not unit.pieces and not unit.label:
                    blank_lines += not block.inlines or not lead
                    continue
            unit.lead, unit.blank_lines, lead, blank_lines = lead, blank_lines, [], 0
            # A page break that ends a paragraph starts the next one's page.
            if unit.pieces and isinstance(unit.pieces[-1], PageBreak):
                lead = list(takewhile(_starts_page, reversed(unit.pieces[1:])))[::-1]
                unit.set(unit.pieces[: len(unit.pieces) - len(lead)])
            units.append(unit)
        if lead:
            units.append(Unit([], role="empty", lead=lead))
        return units

    def _paragraph(self, pieces: list[Piece], layout: Layout, label: str, list_level: int, lead: list[Piece]) -> Unit:
        if pieces and isinstance(pieces[0], PageBreak):
            breaks = list(takewhile(lambda piece: isinstance(piece, PageBreak), pieces))
            lead += breaks
            pieces = pieces[len(breaks) :]
        text = text_of(pieces)
        indent = layout.left_indent + layout.first_indent
        if len(stripped := text.strip()) < len(text):
            indent += _typed_indent(text)
            pieces = trim(pieces)
            text = text_of(pieces)
        if not stripped and all(isinstance(piece, Run | PageBreak | Bookmark) for piece in pieces):
            lead += [piece for piece in pieces if not isinstance(piece, Run)]
            pieces, text = [], ""
        key = (layout, _shared_look(pieces))
        if key not in self._known:
            self._known[key] = (_format(*key), [rule for rule in self._rules if rule.fits(key[1], layout)])
        form, rules = self._known[key]
        unit = Unit(pieces, text, layout, form, indent=indent, label=label, list_level=list_level)
        if stripped:
            _apply(rules, unit)
        elif pieces and not label and all(_stands_alone(piece) for piece in pieces):
            unit.role = "figure"
        else:
            unit.role = "item" if list_level else "paragraph"
        return unit


def _apply(rules: list[Rule], unit: Unit) -> None:
    for rule in rules:
        if rule.pattern is None or rule.matches(unit.text):
            if rule.tentative:
                unit.hint = rule.becomes
            else:
                unit.role, unit.level = rule.becomes, rule.level or unit.layout.heading_level
            return
    if unit.layout.heading_level > 0:
        unit.role, unit.level = "heading", unit.layout.heading_level
    elif unit.list_level:
        unit.role = "item"


def _starts_page(piece: Piece) -> bool:
    return isinstance(piece, PageBreak) and not piece.in_word


def _stands_alone(piece: Piece) -> bool:
    return isinstance(piece, Picture | Run | Bookmark | PageBreak) or (isinstance(piece, Formula) and piece.display)


def _typed_indent(text: str) -> float:
    space = text[: len(text) - len(text.lstrip())]
    return len(space) * _SPACE_WIDTH + space.count("\t") * (_TAB_WIDTH - _SPACE_WIDTH)


def _shared_look(pieces: list[Piece]) -> Look:
    if len(pieces) == 1 and isinstance(pieces[0], Run):
        return pieces[0].look
    runs = [piece for piece in pieces if type(piece) is Run and _WORDLIKE.search(piece.text)]
    if not runs:
        return next((piece.look for piece in pieces if isinstance(piece, Run)), PLAIN)
    look = max(runs, key=lambda run: len(run.text)).look
    lacking = {name: False for name in REND if getattr(look, name) and not all(getattr(r.look, name) for r in runs)}
    return replace(look, **lacking) if lacking else look  # type: ignore[arg-type]


def _format(layout: Layout, look: Look) -> ParagraphSetting:
    type_ = frozenset(name for name in REND if getattr(look, name))
    return ParagraphSetting(
        layout.style, layout.align, round(layout.left_indent), round(layout.first_indent), look.size, type_
    )


def by_format(units: Iterable[Unit]) -> dict[ParagraphSetting, list[Unit]]:
    groups: dict[ParagraphSetting, list[Unit]] = defaultdict(list)
    for unit in units:
        groups[unit.format].append(unit)
    return groups


def body_format(units: Iterable[Unit]) -> ParagraphSetting:
    """The format in which most of the text is set."""
    lengths: Counter[ParagraphSetting] = Counter()
    for unit in units:
        lengths[unit.format] += len(unit.text)
    return lengths.most_common(1)[0][0] if lengths else ParagraphSetting()


def without(units: list[Unit], gone: set[Unit]) -> list[Unit]:
    """The units that stay. Whatever stood before one that goes now stands before the next."""
    kept: list[Unit] = []
    lead: list[Piece] = []
    for unit in units:
        if unit in gone:
            lead += unit.lead
        else:
            if lead:
                unit.lead, lead = lead + unit.lead, []
            kept.append(unit)
    return [*kept, Unit([], role="empty", lead=lead)] if lead else kept
