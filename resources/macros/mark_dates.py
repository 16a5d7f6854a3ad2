"""Puts dates such as "12 марта 1911" into <date when="1911-03-12">, in old spelling or new."""

import re

from izvod.pipelines.macros import Text

TITLE = "Mark dates"
TITLE_RU = "Пометить даты"

MONTHS = "января|февраля|марта|апр[еѣ]ля|мая|[иі]юня|[иі]юля|августа|сентября|октября|ноября|декабря"


def when(date: re.Match[str]) -> dict[str, str]:
    day, month, year = date.groups()
    number = next(number for number, name in enumerate(MONTHS.split("|"), 1) if re.fullmatch(name, month.lower()))
    return {"when": f"{year}-{number:02}-{int(day):02}"}


def run(text: Text) -> None:
    text.wrap(rf"(?i)\b([1-9]|[12]\d|3[01])(?:-го)?\s({MONTHS})\s(\d{{4}})\b", "date", attributes=when)
