"""Trees and cards as an Excel workbook (.xlsx). Every cell is written as text, so none is ever a formula."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from datetime import date, time, timedelta
from typing import Any, NamedTuple

from openpyxl import Workbook, load_workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from izvod.core import InputError, IzvodError
from izvod.core.archives import unpacked_size
from izvod.core.files import MEGABYTE, check_unpacked_size
from izvod.core.i18n import tr, tr_plural
from izvod.repository.describing.profile import Profile
from izvod.repository.describing.sketches.cells import guarded, spoilt_value_error
from izvod.repository.describing.sketches.sketch import Sketch, at_line, naming_line
from izvod.repository.describing.sketches.spreadsheet import HEADER_WITHIN, known_columns, no_header, parse_rows

LONGEST_CELL = 32_767
"""Excel's limit, in characters."""
LARGEST_UNPACKED = 256 * MEGABYTE

_TEXT_FORMAT = "@"
_COLUMN_WIDTH = 24


class _WorkbookCell(NamedTuple):
    value: object
    number_format: str = ""
    is_formula: bool = False


_Sheet = dict[int, list[_WorkbookCell]]
"""The rows that are not blank, by number."""


def xlsx_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """A workbook of one sheet, whose first row is the header."""
    table = [[str(value) for value in row] for row in rows]
    for row in table:
        # openpyxl would cut the value short without a word.
        if max(map(len, row)) > LONGEST_CELL:
            raise InputError(
                tr_plural(
                    "{path} has a value of more than {count} character, which is Excel's limit. Write CSV instead.",
                    "{path} has a value of more than {count} characters, which is Excel's limit. Write CSV instead.",
                    path=row[0],
                    count=LONGEST_CELL,
                )
            )
    book = Workbook(write_only=True)
    sheet = book.create_sheet(tr("Cards"))
    sheet.freeze_panes = "B2"
    for number in range(1, len(table[0]) + 1):
        column = sheet.column_dimensions[get_column_letter(number)]
        # What is typed later stays text too: the pages 3-12 do not become a date.
        column.width, column.number_format = _COLUMN_WIDTH, _TEXT_FORMAT
    for row in table:
        sheet.append([_text_cell(sheet, text) if text else None for text in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _text_cell(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.data_type, cell.number_format = "s", _TEXT_FORMAT
    return cell


def parse_xlsx(data: bytes, source: str, profile: Profile) -> Sketch:
    """The nodes on the first sheet that has a header. A formula gives the result that was saved with it."""
    sheets = _read_sheets(data, source, results=False)
    headers = {name: line for name, sheet in sheets.items() if (line := _header_line(sheet, profile))}
    if not headers:
        raise no_header(source)
    name, header_line = next(iter(headers.items()))
    sheet = sheets[name]
    if any(cell.is_formula for row in sheet.values() for cell in row):
        _put_results(sheet, _read_sheets(data, source, results=True).get(name, {}), source)
    sketch = parse_rows(_text_rows(sheet, len(sheet[header_line]), source), header_line, source, profile)
    for other in sheets:
        if other != name and sheets[other]:
            sketch.warnings.append(
                tr(
                    "{file}: only the sheet “{name}” is read; “{other}” is left out.",
                    file=source,
                    name=name,
                    other=other,
                )
            )
    return sketch


def _read_sheets(data: bytes, source: str, results: bool) -> dict[str, _Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked_size(unpacked_size(archive), LARGEST_UNPACKED, source)
        # openpyxl warns of each feature that it would lose in saving the workbook, which we never do.
        with (
            warnings.catch_warnings(action="ignore"),
            closing(load_workbook(io.BytesIO(data), read_only=True, data_only=results)) as book,
        ):
            return {sheet.title: _read_rows(sheet) for sheet in book.worksheets}
    except (IzvodError, MemoryError):
        raise
    except Exception as error:
        # The library has no error class of its own for a damaged file.
        raise InputError(
            tr(
                "{file} cannot be read as a workbook. Open it in a spreadsheet, and save it as .xlsx or CSV.",
                file=source,
            )
        ) from error


def _read_rows(sheet: Any) -> _Sheet:
    # Some programs state a wrong size, which would hide rows.
    sheet.reset_dimensions()
    return {
        # A formula whose result is empty text has the type "str" and no value.
        line: [
            _WorkbookCell(
                "" if cell.data_type == "str" else cell.value, cell.number_format or "", cell.data_type == "f"
            )
            for cell in row
        ]
        for line, row in enumerate(sheet.iter_rows(), 1)
        if any(cell.value is not None or cell.data_type == "str" for cell in row)
    }


def _header_line(sheet: _Sheet, profile: Profile) -> int:
    """The number of the likeliest header row; 0 if there is none."""
    known = {
        line: known_columns((str(cell.value or "") for cell in row), profile)
        for line, row in sheet.items()
        if line <= HEADER_WITHIN
    }
    return max(known, key=known.__getitem__) if any(known.values()) else 0


def _put_results(sheet: _Sheet, results: _Sheet, source: str) -> None:
    for line, row in sheet.items():
        for column in (column for column, cell in enumerate(row) if cell.is_formula):
            if line not in results or results[line][column].value is None:
                message = tr("a formula has no saved result. Open the file in a spreadsheet and save it again.")
                raise InputError(at_line(source, line, message))
            row[column] = results[line][column]


def _text_rows(sheet: _Sheet, width: int, source: str) -> Iterator[tuple[int, list[str]]]:
    for line, row in sheet.items():
        with naming_line(source, line):
            cells = [_as_text(cell) for cell in row]
        if any(cells):
            yield line, cells + [""] * (width - len(cells))


def _as_text(cell: _WorkbookCell) -> str:
    """The cell as a CSV file would have it."""
    match cell.value:
        case None:
            return ""
        case float(number) if number.is_integer():
            return str(int(number))
        case date() as day:
            # Shown without its day or its year, it was typed as something else: the pages 3-12, say.
            if not {"d", "y"} <= set(re.sub(r'\[.*?\]|".*?"', "", cell.number_format).lower()):
                raise spoilt_value_error(day.isoformat()[:10])
            return day.isoformat()[:10]
        case time() | timedelta():
            raise spoilt_value_error(str(cell.value))
    return guarded(str(cell.value).strip())
