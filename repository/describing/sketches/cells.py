"""Encodes and decodes the values in a spreadsheet's cells, none of which may run as a formula."""

import re
from collections.abc import Iterable

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.repository.describing.card import CONTROL_CHARACTER

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_WHOLE_NUMBER = re.compile(r"(\d{1,3}(?:[ \xa0\u202f]\d{3})+|\d+)(?:[.,]0{1,2})?")
_GROUPED = re.compile(r"\d[.,]\d{3}(?:[.,]0{1,2})?")
_MONTHS = "янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|дек|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# What a spreadsheet leaves of an ISBN, of the pages "3-12", of a column too narrow or of a failed formula.
_SPOILT = re.compile(
    rf"\d[.,]\d+E\+\d+|\d\d?[.-](?:{_MONTHS})|(?:{_MONTHS})[.-]\d\d|#{{3,}}|#[A-ZА-Я/0]+[!?]|#N/A|#Н/Д", re.IGNORECASE
)
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")
_NEEDS_ESCAPE = re.compile(rf"{CONTROL_CHARACTER.pattern}|\r|(?={_ESCAPE.pattern})_")
_NUMERIC_FIELDS = ("year", "volume", "issue", "pages")


def escaped(text: str) -> str:
    """With control characters spelt as workbooks spell them, `_x000B_`, so that they come back from any table."""
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(cell: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), cell)


def guarded(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    if _SPOILT.fullmatch(cell):
        raise spoilt_value_error(cell)
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def cell_for(values: Iterable[str]) -> str:
    return " || ".join(value.replace("|", "\\|") for value in values)


def values_in(cell: str, name: str, is_date: bool) -> list[str]:
    if is_date or name in _NUMERIC_FIELDS:
        if _GROUPED.fullmatch(cell) and name != "year" and not is_date:
            raise InputError(tr("“{value}” may be one number or two. Write 1200, or 1, 200.", value=cell))
        if number := _WHOLE_NUMBER.fullmatch(cell):
            cell = re.sub(r"\D", "", number[1])
        elif _GROUPED.fullmatch(cell):
            cell = cell[0] + cell[2:5]
    values = [value.strip().replace("\\|", "|") for value in re.split(r"(?<!\\)\|\|", cell)]
    return [_date(value) for value in values] if is_date else values


def _date(text: str) -> str:
    """A full date in figures as 1837-01-29, which is how it was before a spreadsheet saved it. Others stay as typed."""
    if re.fullmatch(r"\d{4,5}", text) and int(text) > 2200:
        raise spoilt_value_error(text)
    if found := re.fullmatch(r"(\d{4})[/.](\d\d?)[/.](\d\d?)", text):
        year, month, day = map(int, found.groups())
    elif found := re.fullmatch(r"(\d\d?)([/.])(\d\d?)\2(\d{4})(?: 0?0:00(?::00)?)?", text):
        day, month, year = int(found[1]), int(found[3]), int(found[4])
        if found[2] == "/" and day != month and max(day, month) <= 12:
            raise InputError(
                tr("in “{value}” the day cannot be told from the month. Write it as 1837-01-29.", value=text)
            )
        if found[2] == "/" and month > 12:
            day, month = month, day
    else:
        return text
    return f"{year:04}-{month:02}-{day:02}" if 1 <= month <= 12 and 1 <= day <= 31 else text


def spoilt_value_error(value: str) -> InputError:
    return InputError(tr("the spreadsheet has spoilt “{value}”. Format the column as text and retype it.", value=value))
