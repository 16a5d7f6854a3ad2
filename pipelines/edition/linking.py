"""Links in both directions across an edition, kept up to date by reading only the works that changed."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from izvod.core import Progress
from izvod.core.i18n import later, tr
from izvod.core.workers import process_count, spread
from izvod.dtd.markup import Target
from izvod.pipelines.edition.entries import Entry, address_of
from izvod.pipelines.edition.ledger import Ledger, maker
from izvod.pipelines.edition.surveying import Reading, Survey, survey_batch
from izvod.pipelines.edition.workers import batches
from izvod.pipelines.render.links import hash_of
from izvod.pipelines.render.writing import phrase

if TYPE_CHECKING:
    from izvod.pipelines.edition.model import Edition

Row = tuple[Any, ...]
_PLACE = "work, part, anchor, fragment, page, block, words, is_note"
_END = "to_entry, to_part, to_anchor, to_fragment, to_page, to_block, to_words, to_note"
_START = "source, part, anchor, fragment, page, block"
_NOWHERE = (None,) * 8


class Place(NamedTuple):
    """Either end of a link."""

    entry: Entry
    anchor: str
    """The id in the rendered text; "" for the start of the entry."""
    label: str
    part: int
    block: int
    gloss: str = ""
    """The text of a note."""

    @property
    def address(self) -> str:
        """In the site."""
        return (address_of(self.entry.uid, self.part) if self.part else self.entry.address) + hash_of(self.anchor)


def _stamp(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), signed=True)


def _name(target: Target) -> str:
    return f"page={target.page}" if target.page else target.id


class LinkIndex:
    """Each time that works change is a generation; the ledger says in which one each entry's pages last changed."""

    def __init__(self, edition: "Edition", progress: Progress) -> None:
        self._edition = edition
        self.ledger = Ledger(edition.store.cache, edition.selection, _shape(edition))
        self._database = self.ledger.database
        self.generation: int = self.ledger.get("generation", 0)
        try:
            with self._database:
                self._refresh(progress)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._database.close()

    def resolve(self, work: Entry, target: Target) -> Place | None:
        """Where a link in `work` leads; None if that is not in this edition."""
        named = self._edition.find(target.path) if target.path else work
        row = self._land(named.number, _name(target)) if named and not target.url else None
        return self.place(*row) if row else None

    def outgoing(self, work: Entry) -> dict[str, Place]:
        """The links of `work` that lead somewhere, by `str(target)`."""
        query = f"SELECT written, {_END} FROM links WHERE source = ? AND to_entry IS NOT NULL"
        return {row[0]: self.place(*row[1:]) for row in self._database.execute(query, (work.number,))}

    def backlinks(self, entry: Entry) -> dict[str, list[Place]]:
        """What links to each anchor of `entry`, in reading order; under "", to the entry as a whole."""
        found: dict[str, dict[object, Place]] = {}
        query = f"SELECT to_anchor, {_START} FROM links WHERE to_entry = ? ORDER BY source, position"
        for anchor, *start in self._database.execute(query, (entry.number,)):
            place = self.place(*start)
            found.setdefault(anchor, {}).setdefault((place.entry, place.label), place)
        return {anchor: list(places.values()) for anchor, places in found.items()}

    def pages(self, book: Entry) -> list[tuple[str, Place]]:
        """The printed pages of a book, in order, by label."""
        rows = self._database.execute(f"SELECT {_PLACE} FROM places WHERE book = ?", (book.number,)).fetchall()
        rows.sort(key=lambda row: (row[0], row[5], len(row[4]), row[4]))
        return [(row[4], self.place(*row)) for row in rows]

    def paged_books(self) -> list[Entry]:
        query = "SELECT 1 FROM places WHERE book = ? LIMIT 1"
        books = (entry for entry in self._edition.everything if not entry.is_work)
        return [book for book in books if self._database.execute(query, (book.number,)).fetchone()]

    def terms(self, listed_in: str) -> Iterator[tuple[str, Place]]:
        """The headings and places that the texts put in the index of names or of subjects."""
        query = f"""
            SELECT heading, work, part, anchor, fragment, page, 0 FROM terms WHERE listed_in = :name UNION ALL
            SELECT to_words, {_START} FROM links WHERE listed_in = :name AND to_words != '' AND NOT to_note"""
        for heading, *start in self._database.execute(query, {"name": listed_in}):
            yield heading, self.place(*start)

    def broken(self) -> Iterator[tuple[Entry, str, int]]:
        """Each link that leads nowhere: its work, its target and its line."""
        query = "SELECT source, written, line FROM links WHERE to_entry IS NULL ORDER BY source, position"
        for source, written, line in self._database.execute(query):
            yield self._edition.everything[source], written, line

    def faults(self) -> Iterator[tuple[Entry, str, str, int, int]]:
        for work, *fault in self._database.execute("SELECT work, kind, subject, line, place FROM faults"):
            yield self._edition.everything[work], *fault

    def since(self, generation: int) -> tuple[list[Entry], list[Entry]]:
        """The entries that changed after `generation`, and all whose pages did."""
        query = "SELECT entry, surveyed FROM stamps WHERE touched > ? ORDER BY entry"
        rows = self._database.execute(query, (generation,)).fetchall()
        entries = self._edition.everything
        return [entries[n] for n, surveyed in rows if surveyed > generation], [entries[n] for n, _ in rows]

    def place(
        self, entry: int, part: int, anchor: str, fragment: str, page: str, block: int, words: str = "", note: int = 0
    ) -> Place:
        found = self._edition.everything[entry]
        on_page = phrase(self._edition.settings.language, later("p. {page}"), page=page) if page else ""
        within = "" if fragment.rstrip(".").casefold() == found.title.rstrip(".").casefold() else fragment
        label = ", ".join(filter(None, (found.title, within, "" if note else words, on_page)))
        return Place(found, anchor, label, part, block, words if note else "")

    def _land(self, named: int, name: str) -> Row | None:
        edition = self._edition
        entry = edition.everything[named]
        if not name:
            # An alternative tree has no page for a book, so a link to one opens its first work.
            shown = named if named < len(edition.entries) else self._first_works.get(entry)
            return None if shown is None else (shown, 0, "", "", "", 0, "", 0)
        column = "work" if entry.is_work else "book"
        query = f"SELECT {_PLACE} FROM places WHERE {column} = ? AND name = ? ORDER BY work LIMIT 1"
        if row := self._database.execute(query, (named, name)).fetchone():
            return tuple(row)
        former = (edition.by_uid.get(uid) for uid in edition.moved_out.get(entry.uid, ()))
        return next(filter(None, (self._land(work.number, name) for work in former if work)), None)

    @cached_property
    def _first_works(self) -> dict[Entry | None, int]:
        return {work.book: work.number for work in reversed(self._edition.works)}

    def _refresh(self, progress: Progress) -> None:
        edition, database = self._edition, self._database
        known = dict(database.execute("SELECT entry, stamp FROM stamps"))
        stamps = list(map(_stamp, edition.records))
        changed = [
            entry for entry, stamp in zip(edition.everything, stamps, strict=True) if known.get(entry.number) != stamp
        ]
        if not changed:
            return
        self.generation += 1
        self.ledger.put("generation", self.generation)
        works = [entry for entry in changed if entry.is_work]
        if known:
            self._replace(works, progress)
        else:
            self._read(works, progress)
            progress.start(tr("Following the links"))
            self._follow("1", [()], progress)
        database.executemany(
            "INSERT OR REPLACE INTO stamps VALUES (?1, ?2, ?3, ?4, ?4)",
            ((one.number, stamps[one.number], _stamp(one.described()), self.generation) for one in changed),
        )

    def _replace(self, works: list[Entry], progress: Progress) -> None:
        edition, database = self._edition, self._database
        numbers = [(work.number,) for work in works]
        links, terms = self._links_of(numbers), self._terms_of(numbers)
        for table, column in (("places", "work"), ("terms", "work"), ("faults", "work"), ("links", "source")):
            database.executemany(f"DELETE FROM {table} WHERE {column} = ?", numbers)
        self._read(works, progress)
        uids = {work.uid for work in works}
        books = {work.book for work in works if work.book}
        books |= {edition.by_uid[uid] for uid, moved in edition.moved_out.items() if uids.intersection(moved)}
        self._follow("source = ?", numbers, progress)
        self._follow("named = ?", [*numbers, *((book.number,) for book in books)], progress)
        differing = links ^ self._links_of(numbers)
        if terms != self._terms_of(numbers) or any(row[2] for row in differing):
            self.ledger.put("terms", self.generation)

        query = "SELECT 1 FROM stamps WHERE entry = ? AND described != ?"
        described = [one for one in works if database.execute(query, (one.number, _stamp(one.described()))).fetchone()]
        if described:
            self.ledger.put("cards", self.generation)
        touched = {end for row in differing | self._links_of([(one.number,) for one in described]) for end in row[:2]}
        touched |= {near.number for one in described for near in edition.works[max(0, one.order - 1) : one.order + 2]}
        database.executemany("UPDATE stamps SET touched = ? WHERE entry = ?", ((self.generation, n) for n in touched))

    def _links_of(self, numbers: Sequence[Row]) -> set[Row]:
        query = """SELECT source, to_entry, listed_in, position, written, part, anchor, fragment, page,
            to_part, to_anchor, to_fragment, to_page, to_words, to_note FROM links WHERE source = ?1 OR to_entry = ?1"""
        return {row for number in numbers for row in self._database.execute(query, number)}

    def _terms_of(self, numbers: Sequence[Row]) -> list[Row]:
        return [row for one in numbers for row in self._database.execute("SELECT * FROM terms WHERE work = ?", one)]

    def _follow(self, condition: str, values: Sequence[Row], progress: Progress) -> None:
        """Find the far ends of the links that meet a condition."""
        database = self._database
        select = f"SELECT source, position, named, name FROM links WHERE named IS NOT NULL AND {condition}"
        update = f"UPDATE links SET ({_END}) = (?, ?, ?, ?, ?, ?, ?, ?) WHERE source = ? AND position = ?"
        for value in values:
            rows = database.execute(select, value).fetchall()
            for start in range(0, len(rows), 5000):
                ends = [(*(self._land(*row[2:]) or _NOWHERE), *row[:2]) for row in rows[start : start + 5000]]
                database.executemany(update, ends)
                progress.advance(0)

    def _read(self, works: list[Entry], progress: Progress) -> None:
        edition = self._edition
        progress.start(tr("Reading the works"), len(works))
        readings = (Reading(one.number, one.path, data, frozenset(one.files)) for one, data in edition.sources(works))
        processes = process_count(edition.jobs, sum(work.size for work in works) if len(works) > 1 else 0)
        work = partial(survey_batch, edition.store.sources)
        for batch in spread(work, batches(readings, lambda reading: len(reading.data)), processes, progress):
            for number, survey in batch:
                self._keep(edition.everything[number], survey)
            progress.advance(len(batch))

    def _keep(self, work: Entry, survey: Survey) -> None:
        number, book = work.number, work.book and work.book.number
        insert = self._database.executemany
        self._database.execute("INSERT OR REPLACE INTO passages VALUES (?, ?)", (number, survey.passages))
        insert(
            "INSERT OR IGNORE INTO places VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                (number, name, book if name.startswith("page=") else None, *spot, *rest)
                for name, spot, *rest in survey.landings
            ),
        )
        links = []
        for position, (target, spot, block, line, listed_in) in enumerate(survey.mentions):
            named = self._edition.find(target.path) if target.path else work
            row = (number, position, str(target), named and named.number, _name(target), line, listed_in, *spot, block)
            links.append((*row, *_NOWHERE))
        insert(f"INSERT INTO links VALUES ({', '.join('?' * 20)})", links)
        insert(
            "INSERT INTO terms VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            ((number, position, *term[:2], *term.spot) for position, term in enumerate(survey.terms)),
        )
        insert(
            "INSERT INTO faults VALUES (?, ?, ?, ?, ?, ?)",
            ((number, position, *fault) for position, fault in enumerate(survey.faults)),
        )


def _shape(edition: "Edition") -> str:
    """A digest of what no single work's change affects: the code, the settings, the containers and the order."""
    lines = [maker(), json.dumps(edition.head)]
    for entry in edition.everything:
        lines.append(f"{entry.uid} {entry.path} {entry.home and entry.home.number}")
        if not entry.is_work:
            lines.append(f"{entry.described()} {[child.number for child in entry.children]}")
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()
