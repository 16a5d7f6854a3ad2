"""Writes units as paragraphs, stanzas, speeches, lists, tables and figures, one line of markup to each."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from izvod.pipelines.automark.pieces import MarkedPhrase, Piece, text_of
from izvod.pipelines.automark.rules.roles import REND
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.automark.structure.verse import as_lines, indent_levels, stanzas
from izvod.pipelines.automark.units import Unit, UnitMaker
from izvod.pipelines.automark.writers.identifiers import Identifiers
from izvod.pipelines.automark.writers.inline import InlineWriter, attributes
from izvod.pipelines.formatted import Block, Cell, Document, Picture, Run

ELEMENTS = {
    "heading": "head",
    "title": "head",
    "subheading": "head",
    "caption": "head",
    "byline": "byline",
    "dateline": "dateline",
    "salute": "salute",
    "signature": "signed",
    "trailer": "trailer",
    "speaker": "speaker",
    "stage": "stage",
    "source": "bibl",
    "bibliography": "bibl",
    "cast": "castItem",
}
_HOLD_STAGES = {"p", "l", "head"}
_STATE_THEIR_TYPE = {"head", "speaker", "stage", "byline", "dateline", "salute", "signed", "trailer"}
_IN_SPEECH = {"paragraph", "verse", "stage", "quote"}
_GROUPS = {"bibliography": "listBibl", "cast": "castList"}
_OUT_OF_PLACE = {"dateline", "salute", "signature", "byline", "trailer"}


class BlockWriter:
    def __init__(self, document: Document, rules: MarkingRules, language: str) -> None:
        self.ids = Identifiers()
        self.maker = UnitMaker(rules)
        self.inline = InlineWriter(document, rules, language, self.ids, self.flow)

    def flow(self, blocks: list[Block]) -> str:
        """The content of a note or a cell. A lone paragraph needs no `p`."""
        units = as_lines(self.maker.units(blocks))
        for unit in units:
            if unit.role not in ("verse", "item", "table", "figure", "quote", "empty"):
                unit.role = "paragraph"
        if len(units) == 1 and units[0].role == "paragraph":
            return self.inline.write([*units[0].lead, *_labelled(units[0])])
        return "".join(self.blocks(units))

    def lead(self, unit: Unit) -> list[str]:
        markup = self.inline.write(unit.lead) if unit.lead else ""
        return [markup] if markup else []

    def element(self, name: str, unit: Unit, rend: str = "", **values: object) -> str:
        shared = unit.format.type if name in _STATE_THEIR_TYPE else frozenset()
        content = self.inline.write(_labelled(unit), shared, name in _HOLD_STAGES)
        if name == "head" and unit.format.style:
            # The edition's own design sets a heading that a style made.
            shared = shared - {"bold"}
        elif unit.format.align in ("center", "right") and name != "l":
            rend = unit.format.align
        if shared:
            rend = " ".join([rend, *(word for field, word in REND.items() if field in shared)]).strip()
        if unit.unsure:
            values["cert"] = "low"
        return f"<{name}{attributes(**values, rend=rend) if rend or values else ''}>{content}</{name}>"

    def line(self, unit: Unit) -> list[str]:
        """A unit that has an element of its own, with whatever stands before it."""
        return [*self.lead(unit), self.element(ELEMENTS[unit.role], unit, type=unit.role == "subheading" and "sub")]

    def blocks(self, units: Sequence[Unit]) -> Iterator[str]:
        start = 0
        while start < len(units):
            role, end = units[start].role, start + 1
            followers = _IN_SPEECH if role == "speaker" else {"epigraph", "source"} if role == "epigraph" else {role}
            while end < len(units) and units[end].role in followers:
                end += 1
            if role == "speaker":
                # Directions after the last words belong to the scene, not to the speech.
                while end > start + 2 and units[end - 1].role == "stage" and not units[end - 1].text.startswith("("):
                    end -= 1
            yield from self._group(role, units[start:end])
            start = end

    def _group(self, role: str, units: Sequence[Unit]) -> Iterator[str]:
        if role == "verse":
            yield from self.verse(units)
        elif role in ("item", "index"):
            yield from self._list(units)
        elif role == "speaker" and len(units) > 1:
            yield from [*self.lead(units[0]), "<sp>", self.element("speaker", units[0])]
            yield from [*self.blocks(units[1:]), "</sp>"]
        elif role == "epigraph":
            yield from ['<quote type="epigraph">', *self.quoted(units), "</quote>"]
        elif role == "quote":
            yield from ["<quote>", *self.quoted(units), "</quote>"]
        elif role in _GROUPS:
            yield f"<{_GROUPS[role]}>"
            for unit in units:
                yield from self.line(unit)
            yield f"</{_GROUPS[role]}>"
        elif role == "commentary":
            yield from self._commentary(units)
        else:
            for unit in units:
                if unit.lead:
                    yield from self.lead(unit)
                yield from self._single(unit)

    def _single(self, unit: Unit) -> Iterator[str]:
        if unit.table:
            yield from self._table(unit)
        elif unit.role == "figure":
            content = "".join(
                self.inline.picture(piece) if isinstance(piece, Picture) else self.inline.write([piece])
                for piece in unit.pieces
                if not isinstance(piece, Run)
            )
            yield f"<figure>{content}{''.join(self.line(unit.caption)) if unit.caption else ''}</figure>"
        elif unit.role == "stage":
            yield self.element("stage", unit)
        elif unit.role in _OUT_OF_PLACE:
            # TEI allows these only at either end of a division.
            rend = unit.format.align if unit.format.align in ("center", "right") else ""
            content = self.inline.write(_labelled(unit))
            start = f"<p{attributes(cert=unit.unsure and 'low', rend=rend)}>"
            yield f'{start}<seg type="{ELEMENTS[unit.role]}">{content}</seg></p>'
        elif unit.role != "empty":
            yield self.element("p", unit)

    def verse(self, units: Sequence[Unit]) -> Iterator[str]:
        levels = indent_levels(units)
        for stanza in stanzas(units):
            yield from [*self.lead(stanza[0]), "<lg>"]
            for unit in stanza:
                if unit.lead and unit is not stanza[0]:
                    yield from self.lead(unit)
                yield self.element("l", unit, f"indent{levels[unit]}" if levels[unit] else "")
            yield "</lg>"

    def quoted(self, units: Sequence[Unit]) -> Iterator[str]:
        """The inside of an epigraph or a quotation, whose verse lines have `level` 1."""
        for is_verse, group in groupby(units, lambda unit: unit.is_verse):
            if is_verse:
                yield from self.verse(list(group))
            else:
                for unit in group:
                    yield from [*self.lead(unit), self.element(ELEMENTS.get(unit.role, "p"), unit)]

    def _list(self, units: Sequence[Unit]) -> Iterator[str]:
        depths: list[int] = []
        item = ""
        for unit in units:
            depth = unit.list_level or unit.level or 1
            if depths and depth <= depths[-1]:
                while len(depths) > 1 and depth <= depths[-2]:
                    item += "</item></list>"
                    depths.pop()
                depths[-1] = min(depths[-1], depth)
                yield item + "</item>"
            else:
                numbered = any(char.isalnum() for char in unit.label) and unit.label != "o"
                kind = "index" if unit.role == "index" else "ordered" if numbered else "bulleted"
                yield f'{item}<list type="{kind}">'
                depths.append(depth)
            yield from self.lead(unit)
            name = next((text_of(piece.pieces) for piece in unit.pieces if isinstance(piece, MarkedPhrase)), unit.text)
            identifier = unit.role == "index" and self.ids.from_text(name, "entry")
            item = f"<item{attributes(id=identifier, n=unit.label)}>{self.inline.write(unit.pieces)}"
        yield item + "</item></list>" * len(depths)

    def _commentary(self, units: Sequence[Unit]) -> Iterator[str]:
        notes: list[list[Unit]] = []
        for unit in units:
            if unit.label or not notes:
                notes.append([])
            notes[-1].append(unit)
        for first, *rest in notes:
            yield from self.lead(first)
            number = first.label.strip(".)[]")
            start = f"<note{attributes(id=self.ids.from_text(f'note {number}', 'note'), n=number, place='end')}>"
            content = self.inline.write(first.pieces)
            if rest:
                yield f"{start}<p>{content}</p>"
                for unit in rest:
                    yield from [*self.lead(unit), self.element("p", unit)]
                yield "</note>"
            else:
                yield f"{start}{content}</note>"

    def _table(self, unit: Unit) -> Iterator[str]:
        assert unit.table
        yield "<table>"
        if unit.caption:
            yield from self.line(unit.caption)
        for number, row in enumerate(unit.table.rows or [[]]):
            cells = "".join(map(self._cell, row or [Cell()]))
            yield f"<row{attributes(role=number < unit.table.header_rows and 'label')}>{cells}</row>"
        yield "</table>"

    def _cell(self, cell: Cell) -> str:
        spans = attributes(rows=cell.rows > 1 and cell.rows, cols=cell.columns > 1 and cell.columns)
        return f"<cell{spans}>{self.flow(cell.blocks)}</cell>"


def _labelled(unit: Unit) -> list[Piece]:
    """Outside a list, an automatic number is part of the text."""
    return [Run(f"{unit.label} "), *unit.pieces] if unit.label else unit.pieces
