"""The generated indexes: by author, title, date, subject and name."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from izvod.core.spelling import WORD, fold
from izvod.pipelines.edition.entries import Entry
from izvod.pipelines.edition.model import Edition
from izvod.pipelines.edition.site.navigation import in_pages
from izvod.pipelines.edition.site.press import Press
from izvod.pipelines.edition.site.wording import words_in
from izvod.pipelines.render import Link
from izvod.pipelines.render.reading import shorten

_ROWS_PER_PAGE = 600
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_DIGITS = re.compile(r"\d+")


class Row(NamedTuple):
    key: str
    """Rows with one key stand under one heading."""
    within: str
    order: int
    heading: str
    href: str
    label: str
    remark: str = ""


@lru_cache(maxsize=50_000)
def sort_key(text: str) -> str:
    """Old letters file with their modern ones, and numbers by size. Cyrillic comes first, then Latin, then digits."""
    words = " ".join(map(fold, WORD.findall(text)))
    words = _DIGITS.sub(lambda number: number[0].zfill(8), words)
    if not "а" <= words[:1] <= "я":
        return ("2" if words[:1].isalpha() else "3") + unicodedata.normalize("NFD", words)
    return "1" + words


def _work_row(heading: str, work: Entry, within: str, remark: str, key: str = "") -> Row:
    return Row(key or sort_key(heading), within, work.order, heading, work.address, work.title, remark)


def _authors(edition: Edition) -> Iterator[Row]:
    for work in edition.works:
        for author in work.card.values("author"):
            yield _work_row(author, work, sort_key(work.title), work.card.first("date"))


def _titles(edition: Edition) -> Iterator[Row]:
    for work in edition.works:
        for title in dict.fromkeys([work.title, *work.card.values("other_title"), *work.card.values("first_line")]):
            key = sort_key(title)
            letter = key[1:2].upper() if key[0] != "3" else "0–9"
            yield Row(key[0] + letter, key, work.order, letter, work.address, title, work.authors)


def _dates(edition: Edition) -> Iterator[Row]:
    for work in edition.works:
        date = work.card.first("date") or work.card.first("year")
        if year := _YEAR.search(date):
            remark = ", ".join(filter(None, [work.authors, date if date != year[0] else ""]))
            yield _work_row(year[0], work, date if date.startswith(year[0]) else year[0], remark)


def _terms(edition: Edition, name: str) -> Iterator[Row]:
    for heading, place in edition.links.terms(name):
        yield Row(sort_key(heading), "", place.entry.order, heading, place.address, place.label)


def _subjects(edition: Edition) -> Iterator[Row]:
    for work in edition.works:
        for subject in work.card.values("subject"):
            yield _work_row(subject, work, "", work.authors)
    yield from _terms(edition, "subject")


INDEXES: dict[str, Callable[[Edition], Iterator[Row]]] = {
    "author": _authors,
    "title": _titles,
    "date": _dates,
    "subject": _subjects,
    "name": lambda edition: _terms(edition, "name"),
}
FROM_TEXTS = ("subject", "name")


def index_link(edition: Edition, name: str) -> Link:
    return Link(f"indexes/{name}.html", words_in(edition.settings.language)[f"index_{name}"])


def write_index(edition: Edition, name: str, press: Press) -> None:
    """Nothing is written for an empty one. A long one gets a first page that lists its pages."""
    rows = sorted(INDEXES[name](edition), key=lambda row: row[:3])
    rows = list({(row.key, row.order, row.label): row for row in reversed(rows)}.values())[::-1]
    if not rows:
        return
    top, pages = index_link(edition, name), in_pages(rows, _ROWS_PER_PAGE)
    addresses = [f"indexes/{name}/{number + 1}.html" for number in range(len(pages))] if pages[1:] else [top.href]
    ends = [
        (page[0].label, page[-1].label) if name == "title" else (page[0].heading, page[-1].heading) for page in pages
    ]
    directory = [
        Link(address, " — ".join(dict.fromkeys(shorten(end, 28) for end in pair)))
        for address, pair in zip(addresses, ends, strict=True)
    ]
    for number, page in enumerate(pages):
        groups = [list(group) for _, group in groupby(page, key=lambda row: row.key)]
        press.page(
            addresses[number],
            "index.html",
            name=name,
            top=top,
            groups=groups,
            previous=directory[number - 1] if number else None,
            next=directory[number + 1] if number + 1 < len(pages) else None,
        )
    if len(pages) > 1:
        press.page(top.href, "directory.html", title=top.label, links=directory)
