"""Trees and cards as the rows of a table, and as CSV in the dialects that spreadsheets save."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.profile import Profile
from izvod.repository.describing.sketches.cells import guarded, unescaped, unguarded, values_in
from izvod.repository.describing.sketches.sketch import (
    Sketch,
    SketchItem,
    at_line,
    heading_named,
    kind_named,
    naming_line,
    without_controls,
)

_DELIMITERS = ",;\t|"
HEADER_WITHIN = 12

Heading = tuple[str, str] | None


def csv_bytes(rows: Iterable[Sequence[object]], delimiter: str = ",") -> bytes:
    """CSV that a spreadsheet opens in the right encoding, and in which no text can run as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    for row in rows:
        writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue().encode("utf-8-sig")


def has_header(text: str, profile: Profile) -> bool:
    """Whether the text opens like a table of cards."""
    return _find_header(text[:20_000], profile)[0] > 1


def parse_csv(text: str, source: str, profile: Profile) -> Sketch:
    text = without_controls(text, source)
    known, delimiter, header_line = _find_header(text[:100_000], profile)
    if not known:
        raise no_header(source)
    return parse_rows(_rows(text, delimiter, source), header_line, source, profile)


def no_header(source: str) -> InputError:
    return InputError(tr("{file} has no header row with a column “title” or “path”. Add one.", file=source))


def known_columns(cells: Iterable[str], profile: Profile) -> int:
    """How many columns a row names; 0 if it cannot be the header."""
    found = [name[0] for cell in cells if (name := heading_named(cell.strip().strip("\"'"), profile))]
    return len(found) if {"title", "@path", "citation"}.intersection(found) else 0


def parse_rows(rows: Iterable[tuple[int, list[str]]], header_line: int, source: str, profile: Profile) -> Sketch:
    """The nodes that a table's rows describe. Each row comes with its line, and none is blank."""
    sketch = Sketch(source)
    headings: list[Heading] = []
    for line, cells in rows:
        if line < header_line:
            if not cells[0].lower().startswith("sep="):
                sketch.warnings.append(at_line(source, line, tr("it stands above the header and is left out.")))
        elif line == header_line:
            headings = _headings(cells, line, sketch, profile)
            titles = cells
        elif cells != titles:
            if any(titles[len(cells) :]):
                sketch.warnings.append(at_line(source, line, tr("it has fewer cells than the header. Check it.")))
            with naming_line(source, line):
                sketch.items.append(_item(line, cells, headings, titles, profile))
    return sketch


def _find_header(text: str, profile: Profile) -> tuple[int, str, int]:
    """How many columns the likeliest header names, its delimiter and its line."""
    best = (0, ",", 0)
    for line, content in enumerate(islice(io.StringIO(text, newline=None), HEADER_WITHIN), 1):
        for delimiter in _DELIMITERS:
            if (known := known_columns(content.split(delimiter), profile)) > best[0]:
                best = (known, delimiter, line)
    return best


def _rows(text: str, delimiter: str, source: str) -> Iterator[tuple[int, list[str]]]:
    # Spaces after a closing quote are harmless, but a strict reader stops at them.
    text = re.sub(r'(?<=[^"]")[ \xa0]+(?=\r?\n|\r|\Z)', "", text)
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        message = tr("the quotation marks do not pair up. Put the cell in quotes and double those inside it.")
        raise InputError(at_line(source, line, message)) from error


def _headings(cells: list[str], line: int, sketch: Sketch, profile: Profile) -> list[Heading]:
    headings = [heading_named(cell.strip("'"), profile) for cell in cells]
    for index, (cell, heading) in enumerate(zip(cells, headings, strict=True)):
        if cell and heading is None:
            message = tr("the column “{name}” is not a field of the profile and is left out.", name=cell)
            sketch.warnings.append(at_line(sketch.source, line, message))
        elif (
            heading
            and heading in headings[:index]
            and (heading[0][0] == "@" or not profile.spec(heading[0]).repeatable)
        ):
            message = tr("the column “{name}” occurs twice. Remove one.", name=cell)
            raise InputError(at_line(sketch.source, line, message))
    return headings


def _item(line: int, cells: list[str], headings: list[Heading], titles: list[str], profile: Profile) -> SketchItem:
    if stray := [cell for index, cell in enumerate(cells) if cell and not "".join(titles[index : index + 1])]:
        raise InputError(
            tr("“{value}” is in no named column. Name the column, or put the cell in quotes.", value=stray[0])
        )
    about = {"@depth": ""} if ("@depth", "") in headings else {}
    fields: list[Field] = []
    blanks = []
    for heading, cell in zip(headings, cells, strict=False):
        if heading is None:
            continue
        name, language = heading
        if name.startswith("@"):
            about[name] = unescaped(unguarded(cell))
        elif cell:
            is_date = profile.dublin_core(name)[0] == "date"
            fields += [Field(name, unescaped(value), language) for value in values_in(unguarded(cell), name, is_date)]
        else:
            blanks.append(heading)
    kind, depth = about.get("@kind", ""), about.get("@depth")
    if kind and not kind_named(kind):
        raise InputError(tr("“{value}” is not a kind of node. Write section, book, bibliography or work.", value=kind))
    if depth is not None and not re.fullmatch(r"\d{1,3}(?:[.,]0+)?(?:[Ee]\+0+)?", depth):
        raise InputError(tr("the depth “{value}” is not a whole number. Write 0 for the top level.", value=depth))
    level = None if depth is None else int(re.split(r"\D", depth)[0])
    name, path = about.get("@name", ""), about.get("@path", "")
    card = profile.in_order(Card(fields))
    return SketchItem(line, card, level, kind_named(kind), name, path, about.get("@description"), tuple(blanks))
