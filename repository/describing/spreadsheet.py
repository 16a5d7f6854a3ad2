"""Trees and cards as CSV, in the dialects that spreadsheets save."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.repository.describing.card import Card, Field
from izvod.repository.describing.profile import Profile
from izvod.repository.describing.sketch import Item, Sketch, at_line, heading_named, kind_named, without_controls

SEPARATOR = "||"
_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 12
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_WHOLE_NUMBER = re.compile(r"(\d{1,3}(?:[ \xa0\u202f]\d{3})+|\d+)(?:[.,]0{1,2})?")
_MONTHS = "янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|дек|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# What a spreadsheet leaves of an ISBN, of the pages "3-12", of a column too narrow or of a failed formula.
_SPOILT = re.compile(
    rf"\d[.,]\d+E\+\d+|\d\d?[.-](?:{_MONTHS})|(?:{_MONTHS})[.-]\d\d|#{{3,}}|#[A-ZА-Я/0]+[!?]|#N/A|#Н/Д", re.IGNORECASE
)
_NUMERIC_FIELDS = ("year", "volume", "issue", "pages")

Heading = tuple[str, str] | None


def csv_bytes(rows: Iterable[Sequence[object]], delimiter: str = ",") -> bytes:
    """CSV that a spreadsheet opens in the right encoding, and in which no text can run as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    for row in rows:
        writer.writerow([f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row])
    return text.getvalue().encode("utf-8-sig")


def cell_for(values: Iterable[str]) -> str:
    """Several values in one cell."""
    return SEPARATOR.join(re.sub(r"\|(?=\||$)|(?<=\|)\||^\|", r"\\|", value) for value in values)


def has_header(text: str, profile: Profile) -> bool:
    """Whether the text opens like a table of cards."""
    return _find_header(text[:20_000], profile)[0] > 1


def parse_csv(text: str, source: str, profile: Profile) -> Sketch:
    text = without_controls(text, source)
    known, delimiter, header_line = _find_header(text[:100_000], profile)
    if not known:
        raise InputError(tr("{file} has no header row with a column “title” or “path”. Add one.", file=source))
    sketch = Sketch(source)
    headings: list[Heading] = []
    for line, cells in _rows(text, delimiter, source):
        if line < header_line:
            if not cells[0].lower().startswith("sep="):
                sketch.warnings.append(at_line(source, line, tr("it stands above the header and is left out.")))
        elif line == header_line:
            headings = _headings(cells, line, sketch, profile)
            titles = cells
        elif cells != titles:
            sketch.items.append(_item(line, cells, headings, titles, sketch))
    return sketch


def _find_header(text: str, profile: Profile) -> tuple[int, str, int]:
    """How many columns the likeliest header names, its delimiter and its line."""
    best = (0, ",", 0)
    for line, content in enumerate(islice(io.StringIO(text, newline=None), _HEADER_WITHIN), 1):
        for delimiter in _DELIMITERS:
            names = [heading_named(cell.strip().strip("\"'"), profile) for cell in content.split(delimiter)]
            found = [name[0] for name in names if name]
            if len(found) > best[0] and {"title", "@path", "citation"}.intersection(found):
                best = (len(found), delimiter, line)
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


def _item(line: int, cells: list[str], headings: list[Heading], titles: list[str], sketch: Sketch) -> Item:
    def refuse(message: str) -> InputError:
        return InputError(at_line(sketch.source, line, message))

    if stray := [cell for index, cell in enumerate(cells) if cell and not "".join(titles[index : index + 1])]:
        raise refuse(tr("“{value}” is in no named column. Name the column, or put the cell in quotes.", value=stray[0]))
    if any(titles[len(cells) :]):
        sketch.warnings.append(at_line(sketch.source, line, tr("it has fewer cells than the header. Check it.")))
    about: dict[str, str] = {}
    fields: list[Field] = []
    blanks = []
    for heading, cell in zip(headings, cells, strict=False):
        if heading is None:
            continue
        name, language = heading
        if _SPOILT.fullmatch(cell):
            raise refuse(
                tr("the spreadsheet has spoilt “{value}”. Format the column as text and retype it.", value=cell)
            )
        cell = cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
        if name.startswith("@"):
            about[name] = cell
        elif cell:
            fields += [Field(name, value, language) for value in _values(name, cell)]
        else:
            blanks.append(heading)
    kind, depth = about.get("@kind", ""), about.get("@depth")
    if kind and not kind_named(kind):
        raise refuse(tr("“{value}” is not a kind of node. Write section, book, bibliography or work.", value=kind))
    if depth is not None and not re.fullmatch(r"\d{1,3}(?:[.,]0+)?", depth):
        raise refuse(tr("the depth “{value}” is not a whole number. Write 0 for the top level.", value=depth))
    level = None if depth is None else int(re.split("[.,]", depth)[0])
    name, path = about.get("@name", ""), about.get("@path", "")
    return Item(line, Card(fields), level, kind_named(kind), name, path, about.get("@description"), tuple(blanks))


def _values(name: str, cell: str) -> list[str]:
    if name in _NUMERIC_FIELDS and (number := _WHOLE_NUMBER.fullmatch(cell)):
        return [re.sub(r"\D", "", number[1])]
    return [value.strip().replace("\\|", "|") for value in re.split(r"(?<!\\)\|\|", cell)]
