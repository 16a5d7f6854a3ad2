"""Nests units under their headings, and writes each division with its opening and closing matter."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from izvod.pipelines.automark.units import Unit
from izvod.pipelines.automark.writers.blocks import BlockWriter
from izvod.pipelines.automark.writers.identifiers import slug
from izvod.pipelines.automark.writers.inline import attributes

_OPENING = {"title", "subheading", "byline", "dateline", "salute", "epigraph", "source"}
_CLOSING = {"dateline", "salute", "signature", "byline", "trailer", "postscript", "empty"}
_NOT_BLOCKS = {"figure", "commentary", "empty"}
_DEEPEST = 20


@dataclass(slots=True)
class Division:
    heading: Unit | None = None
    units: list[Unit] = field(default_factory=list)
    inner: list["Division"] = field(default_factory=list)


def nest(units: Sequence[Unit]) -> Division:
    """The body, which has no heading."""
    path = [(0, Division())]
    for unit in units:
        if unit.role == "heading":
            while len(path) > _DEEPEST or path[-1][0] >= max(unit.level, 1):
                path.pop()
            division = Division(unit)
            path[-1][1].inner.append(division)
            path.append((max(unit.level, 1), division))
        else:
            path[-1][1].units.append(unit)
    return path[0][1]


class DivisionWriter:
    def __init__(self, writer: BlockWriter, units: Sequence[Unit]) -> None:
        self._writer = writer
        self._headings = Counter(unit.text for unit in units if unit.role == "heading")

    def content(self, division: Division, identifier: str = "") -> Iterator[str]:
        units = division.units
        start, end = 0, len(units)
        while start < end and units[start].role in _OPENING:
            start += 1
        while end > start and units[end - 1].role in _CLOSING and not division.inner:
            end -= 1
        has_blocks = any(unit.role not in _NOT_BLOCKS for unit in units[start:end])
        if not has_blocks:
            end = len(units)
            has_blocks = any(unit.role not in _NOT_BLOCKS for unit in units[start:])
        if division.heading and (division.heading.pieces or division.heading.label):
            yield from self._writer.line(division.heading)
        yield from self._edge(units[:start], "opener")
        yield from self._writer.blocks(units[start:end])
        if not (has_blocks or division.heading or division.inner):
            yield "<p></p>"
        yield from self._edge(units[end:], "closer")
        for inner in division.inner:
            yield from self._division(inner, identifier)

    def _division(self, division: Division, outer: str) -> Iterator[str]:
        heading = division.heading
        assert heading
        # An untitled poem is named after its first line.
        first = next((unit.text for unit in division.units[:3] if unit.role == "verse"), "")
        text = f"{heading.label} {heading.text}"
        untitled = not slug(text)
        ids = self._writer.ids
        if outer and not untitled and self._headings[heading.text] > 1:
            # "Явление I" comes in every act, so it is named after its act.
            identifier = ids.unique(f"{outer}-{slug(text)}".rstrip("-"))
        else:
            identifier = ids.from_text(first if untitled else text, "part")
        yield f"<div{attributes(id=identifier, type=heading.division or _kind(division.units))}>"
        yield from self.content(division, identifier)
        yield "</div>"

    def _edge(self, units: Sequence[Unit], wrapper: str) -> Iterator[str]:
        wrappers = {"dateline": wrapper, "salute": wrapper, "signature": wrapper, "postscript": "postscript"}
        wrappers |= {"epigraph": "epigraph", "source": "epigraph"}
        for name, members in groupby(units, lambda unit: wrappers.get(unit.role, "")):
            group = list(members)
            if name == "epigraph":
                for epigraph in _epigraphs(group):
                    yield from ["<epigraph>", *self._writer.quoted(epigraph), "</epigraph>"]
            elif name == "postscript":
                yield from ["<postscript>", *self._writer.quoted(group), "</postscript>"]
            else:
                lines = [line for unit in group for line in self._line(unit)]
                yield from [f"<{name}>", *lines, f"</{name}>"] if name else lines

    def _line(self, unit: Unit) -> list[str]:
        return self._writer.lead(unit) if unit.role == "empty" else self._writer.line(unit)


def _epigraphs(units: list[Unit]) -> list[list[Unit]]:
    """A source ends an epigraph."""
    epigraphs: list[list[Unit]] = []
    for unit in units:
        if not epigraphs or (epigraphs[-1][-1].role == "source" and unit.role != "source"):
            epigraphs.append([])
        epigraphs[-1].append(unit)
    return epigraphs


def _kind(units: Sequence[Unit]) -> str:
    roles = {unit.role for unit in units}
    if "verse" in roles and not roles & {"paragraph", "speaker", "item", "table"}:
        return "poem"
    return "letter" if {"salute", "signature"} <= roles else ""
