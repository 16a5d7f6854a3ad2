"""The generated indexes: by author, title, date, subject, name and place, and of the works that are mentioned.

The build cache keeps each work's rows. Pages end where a row's own stamp says so, so that a new row changes few of
them.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from izvod.core.phrasing import shorten
from izvod.core.spelling import sort_key
from izvod.dtd.registers import RegisterKind
from izvod.pipelines.edition.cache.database import stamp
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.registers import ListedEntry, Registers
from izvod.pipelines.edition.site.phrases import words_in
from izvod.pipelines.edition.site.templates import TemplateRenderer
from izvod.pipelines.render.links import ResolvedLink

INDEXES = ("author", "title", "date", "subject", "name", "place", "work")
INDEX_OF_KIND = {RegisterKind.PERSON: "name", RegisterKind.PLACE: "place", RegisterKind.WORK: "work"}

_ROWS_PER_PAGE = 500
"""At least; on average an eighth more."""
_REMARK_LENGTH = 90
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")


class IndexRow(NamedTuple):
    name: str
    key: str
    """Rows with one key stand under one heading."""
    within: str
    heading: str
    href: str
    label: str
    remark: str = ""


_COLUMNS = ", ".join(IndexRow._fields)
_INSERT = f"INSERT INTO index_rows (work, position, stamp, {_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"


def index_link(edition: Edition, name: str) -> ResolvedLink:
    return ResolvedLink(f"indexes/{name}.html", words_in(edition.settings.language)[f"index_{name}"])


class Indexes:
    def __init__(self, edition: Edition, renderer: TemplateRenderer, afresh: bool) -> None:
        self._edition, self._renderer = edition, renderer
        self._build_cache, self._database = edition.links.build_cache, edition.links.build_cache.database
        self._afresh = afresh
        if afresh:
            self._database.execute("DELETE FROM index_rows")

    def enter(self, works: Iterable[EditionEntry], is_reordered: bool) -> set[str]:
        """Bring the rows of these works up to date. Returns the indexes that must be written."""
        database, changed = self._database, set(INDEXES if is_reordered else ())
        if is_reordered:
            database.execute("DELETE FROM index_rows WHERE work NOT IN (SELECT key FROM entries)")
        for work in works:
            rows = [(work.key, at, stamp("\n".join(row)), *row) for at, row in enumerate(self._rows_of(work))]
            if not self._afresh:
                before = database.execute("DELETE FROM index_rows WHERE work = ? RETURNING name, stamp", (work.key,))
                changed.update(name for name, _ in set(before) ^ {(row[3], row[2]) for row in rows})
            database.executemany(_INSERT, rows)
        return changed

    def write(self, name: str) -> list[str]:
        """Write the pages that are not as they were, and return the names of all. An empty index has none."""
        query = "SELECT rowid, stamp FROM index_rows WHERE name = ? ORDER BY key, within, in_order(work), position"
        rows = self._database.execute(query, (name,)).fetchall()
        pages = [rows[start:stop] for start, stop in pairwise(_cuts([row_stamp for _, row_stamp in rows]))]
        top = index_link(self._edition, name)
        addresses = [f"indexes/{name}/{number + 1}.html" for number in range(len(pages))] if pages[1:] else [top.href]
        directory = [
            ResolvedLink(addresses[at], self._span(name, page[0][0], page[-1][0])) for at, page in enumerate(pages)
        ]
        written = set(() if self._afresh else self._build_cache.get(f"index {name}"))
        stamps = []
        for number, page in enumerate(pages):
            previous, following = (directory[at] if 0 <= at < len(pages) else None for at in (number - 1, number + 1))
            stamps.append(stamp(repr([addresses[number], previous, following, [row_stamp for _, row_stamp in page]])))
            if stamps[-1] not in written:
                by_key = groupby((self._row(rowid) for rowid, _ in page), key=lambda row: row.key)
                groups = [list(group) for _, group in by_key]
                self._renderer.page(
                    addresses[number],
                    "index.html",
                    name=name,
                    top=top,
                    groups=groups,
                    previous=previous,
                    next=following,
                )
        self._build_cache.put(f"index {name}", stamps)
        if pages[1:]:
            self._renderer.page(top.href, "directory.html", title=top.label, links=directory)
        self._renderer.take_names()
        return list(dict.fromkeys([top.href, *addresses])) if pages else []

    def _row(self, rowid: int) -> IndexRow:
        return IndexRow(
            *self._database.execute(f"SELECT {_COLUMNS} FROM index_rows WHERE rowid = ?", (rowid,)).fetchone()
        )

    def _span(self, name: str, first: int, last: int) -> str:
        ends = (row.label if name == "title" else row.heading for row in map(self._row, (first, last)))
        return " — ".join(dict.fromkeys(shorten(end, 28) for end in ends))

    def _rows_of(self, work: EditionEntry) -> Iterable[IndexRow]:
        """No place is listed twice under one heading."""
        from_text = (
            IndexRow(name, sort_key(heading), "", heading, place.address, place.label)
            for name, heading, place in self._edition.links.terms(work)
        )
        entries = (_of_entry(one) for one in Registers(self._edition).held_by(work) if one.is_indexed)
        distinct: dict[tuple[str, str, str], IndexRow] = {}
        for row in (*_from_card(work), *from_text):
            distinct.setdefault((row.name, row.key, row.label), row)
        return [*entries, *distinct.values()]


def _of_entry(listed: ListedEntry) -> IndexRow:
    entry = listed.entry
    remark = ", ".join(filter(None, (entry.about, shorten(entry.note, _REMARK_LENGTH))))
    name, key = INDEX_OF_KIND[entry.kind], sort_key(entry.headword)
    return IndexRow(name, key, "", entry.headword, listed.address(), listed.work.title, remark)


def _from_card(work: EditionEntry) -> Iterator[IndexRow]:
    card, address, authors = work.card, work.address, work.authors
    for author in card.values("author"):
        yield IndexRow(
            "author", sort_key(author), sort_key(work.title), author, address, work.title, card.first("date")
        )
    for title in (work.title, *card.values("other_title"), *card.values("first_line")):
        key = sort_key(title)
        letter = key[1:2].upper() if key[0] != "3" else "0–9"
        yield IndexRow("title", key[0] + letter, key, letter, address, title, authors)
    date = card.first("date") or card.first("year")
    if found := _YEAR.search(date):
        year = found[0]
        remark = ", ".join(filter(None, [authors, date if date != year else ""]))
        yield IndexRow(
            "date", sort_key(year), date if date.startswith(year) else year, year, address, work.title, remark
        )
    for subject in card.values("subject"):
        yield IndexRow("subject", sort_key(subject), "", subject, address, work.title, authors)


def _cuts(stamps: Sequence[int]) -> list[int]:
    cuts, rarity = [0], _ROWS_PER_PAGE // 8 + 1
    while cuts[-1] < len(stamps):
        # Leave no stub of a page at the end.
        possible = range(cuts[-1] + _ROWS_PER_PAGE, len(stamps) - _ROWS_PER_PAGE // 5)
        cuts.append(next((at for at in possible if stamps[at] % rarity == 0), len(stamps)))
    return cuts
