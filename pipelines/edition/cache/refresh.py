"""Updates the build cache: reads the works that changed, and finds the pages that this affects."""

import json
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.core.workers import batches, batches_by_weight, process_count, spread
from izvod.pipelines.edition.cache.database import stamp
from izvod.pipelines.edition.cache.survey import Row, SurveyJob, WorkSurvey, survey_batch
from izvod.pipelines.edition.model.contents import EditionContents
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import END, LinkIndex

_NOWHERE = (None,) * 8
_FOLLOWED_AT_ONCE = 5000


class AffectedEntries(NamedTuple):
    changed: Sequence[EditionEntry]
    redescribed: Sequence[EditionEntry]
    """Those of them whose title or card has changed."""
    touched: Sequence[EditionEntry]
    """All whose own pages may have changed."""


def affected_since(edition: EditionContents, links: LinkIndex, generation: int) -> AffectedEntries:
    query = "SELECT number, surveyed, redescribed, touched FROM entries WHERE touched > ?"
    rows = sorted(links.build_cache.database.execute(query, (generation,)))
    return AffectedEntries(
        *([edition.everything[row[0]] for row in rows if row[column] > generation] for column in (1, 2, 3))
    )


def refresh(edition: EditionContents, links: LinkIndex, changed: Sequence[EditionEntry], progress: Progress) -> None:
    """Enter the changed entries as a new generation. For an empty build cache, that is all of them."""
    if changed:
        _Refresh(edition, links, progress).run(changed)


class _Refresh:
    def __init__(self, edition: EditionContents, links: LinkIndex, progress: Progress) -> None:
        self._edition, self._links, self._progress = edition, links, progress
        self._build_cache, self._database = links.build_cache, links.build_cache.database
        self._generation = self._build_cache.generation + 1

    def run(self, changed: Sequence[EditionEntry]) -> None:
        edition, build_cache = self._edition, self._build_cache
        build_cache.put("generation", self._generation)
        if self._generation == 1:
            self._enter_all()
            build_cache.put(
                "first works", {work.book.uid: work.number for work in reversed(edition.works) if work.book}
            )
            self._read(edition.works)
            self._progress.start(tr("Following the links"))
            self._follow("1", ())
            build_cache.index()
        else:
            redescribed = [entry for entry in changed if self._enter_again(entry)]
            self._replace([entry for entry in changed if entry.is_work], redescribed)

    def _enter_all(self) -> None:
        self._database.executemany(
            "INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 1, 1, 1, ?)",
            (
                (
                    *(one.number, one.uid, one.path, one.order, one.size, one.modified.isoformat()),
                    *(one.parent and one.parent.number, one.place, json.dumps(one.runs) if one.runs else None),
                    *(stamp(one.described()), self._edition.records(one.number, one.number + 1)),
                )
                for one in self._edition.everything
            ),
        )

    def _enter_again(self, entry: EditionEntry) -> bool:
        """Returns whether other pages now say something else about it."""
        update = """
            UPDATE entries SET size = ?, modified = ?, record = ?, redescribed = iif(described = ?4, redescribed, ?5),
                described = ?4, surveyed = ?5, touched = ?5 WHERE number = ?6 RETURNING redescribed = ?5"""
        now = (entry.size, entry.modified.isoformat(), entry.record().encode(), stamp(entry.described()))
        [(differs,)] = self._database.execute(update, (*now, self._generation, entry.number))
        return bool(differs)

    def _replace(self, works: Sequence[EditionEntry], redescribed: Sequence[EditionEntry]) -> None:
        edition, database = self._edition, self._database
        before = self._links_of(works)
        for table, column in (("places", "work"), ("terms", "work"), ("faults", "work"), ("links", "source")):
            database.executemany(f"DELETE FROM {table} WHERE {column} = ?", ((work.number,) for work in works))
        self._read(works)
        uids = {work.uid for work in works}
        former = (edition.with_uid(book) for book, moved in edition.moved_out.items() if uids.intersection(moved))
        for work in works:
            self._follow("source = ?", (work.number,))
        for named in filter(None, {*works, *(work.book for work in works), *former}):
            self._follow("named = ?", (named.number,))

        ends = (before ^ self._links_of(works)) | self._links_of(redescribed)
        touched = {end for row in ends for end in row[:2]}
        touched |= {near.number for one in redescribed for near in edition.works[max(0, one.order - 1) : one.order + 2]}
        database.executemany(
            "UPDATE entries SET touched = ? WHERE number = ?", ((self._generation, n) for n in touched)
        )

    def _links_of(self, works: Sequence[EditionEntry]) -> set[Row]:
        """From and to these works, with all that a page shows of either end."""
        query = """SELECT source, to_entry, listed_in, position, written, part, anchor, fragment, page,
            to_part, to_anchor, to_fragment, to_page, to_words, to_note FROM links WHERE source = ?1 OR to_entry = ?1"""
        return {row for work in works for row in self._database.execute(query, (work.number,))}

    def _follow(self, condition: str, values: Row) -> None:
        """Find the far ends of the links that meet a condition."""
        entries, find_end = self._edition.everything, self._links.find_end
        select = f"SELECT named, name, source, position FROM links WHERE named IS NOT NULL AND {condition}"
        update = f"UPDATE links SET ({END}) = (?, ?, ?, ?, ?, ?, ?, ?) WHERE source = ? AND position = ?"
        for some in batches(self._database.execute(select, values).fetchall(), _FOLLOWED_AT_ONCE):
            ends = [(*(find_end(entries[named], name) or _NOWHERE), *link) for named, name, *link in some]
            self._database.executemany(update, ends)
            self._progress.advance(0)

    def _read(self, works: Sequence[EditionEntry]) -> None:
        edition, progress = self._edition, self._progress
        progress.start(tr("Reading the works"), len(works))
        readings = (SurveyJob(one.number, one.path, data, frozenset(one.files)) for one, data in edition.sources(works))
        processes = process_count(edition.jobs, sum(work.size for work in works)) if len(works) > 1 else 1
        work = partial(survey_batch, edition.store.sources)
        for batch in spread(work, batches_by_weight(readings, lambda reading: len(reading.data)), processes, progress):
            for number, survey in batch:
                self._keep(edition.everything[number], survey)
            progress.advance(len(batch))

    def _keep(self, work: EditionEntry, survey: WorkSurvey) -> None:
        number, book = work.number, work.book and work.book.number
        links = []
        for position, (written, path, *rest) in enumerate(survey.mentions):
            named = self._edition.find(path) if path else work
            links.append((number, position, written, named and named.number, *rest, *_NOWHERE))
        self._insert("passages", [(number, survey.passages)], "OR REPLACE")
        places = [(number, name, book if name.startswith("page=") else None, *rest) for name, *rest in survey.landings]
        self._insert("places", places, "OR IGNORE")
        self._insert("links", links)
        self._insert("terms", [(number, position, *term) for position, term in enumerate(survey.terms)])
        self._insert("faults", [(number, position, *fault) for position, fault in enumerate(survey.faults)])

    def _insert(self, table: str, rows: Sequence[Row], conflict: str = "") -> None:
        if rows:
            self._database.executemany(f"INSERT {conflict} INTO {table} VALUES (?{', ?' * (len(rows[0]) - 1)})", rows)
