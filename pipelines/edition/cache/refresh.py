"""Updates the build cache: reads the works that changed, and finds the pages that this affects."""

import json
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from itertools import groupby

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.core.workers import batches, batches_by_weight, process_count, spread
from izvod.dtd.markup import Target
from izvod.pipelines.edition.cache.roster import TreeChanges, enter
from izvod.pipelines.edition.cache.survey import Row, SurveyJob, WorkSurvey, survey_batch
from izvod.pipelines.edition.model.contents import EditionContents
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import END, LinkIndex

_NOWHERE = (None,) * 8
_FOLLOWED_AT_ONCE = 5000
_AMONG = "IN (SELECT value FROM json_each(?1))"
_TABLES_BY_WORK = {
    **dict.fromkeys(("passages", "places", "terms", "faults", "register_entries"), "work"),
    **dict.fromkeys(("links", "mentions"), "source"),
}


def refresh(edition: EditionContents, links: LinkIndex, changes: TreeChanges, progress: Progress) -> None:
    """Enter the changes as a new generation. For an empty build cache, everything has changed."""
    build_cache, run = links.build_cache, _Refresh(edition, links, progress)
    former_paths = {name: edition.head[name] for name in ("aliases", "moved_out")}
    if not build_cache.get("generation"):
        run.fill()
        enter(edition, build_cache, changes, set())
    elif (before := build_cache.get("former paths")) != former_paths or changes:
        enter(edition, build_cache, changes, run.amend(changes, **before))
    build_cache.put("former paths", former_paths)


class _Refresh:
    def __init__(self, edition: EditionContents, links: LinkIndex, progress: Progress) -> None:
        self._edition, self._links, self._progress = edition, links, progress
        self._database = links.build_cache.database

    def fill(self) -> None:
        self._read(self._edition.works)
        self._progress.start(tr("Following the links"))
        self._follow(self._database.execute("SELECT named, name, source, position FROM links").fetchall())
        self._links.build_cache.index()

    def amend(self, changes: TreeChanges, aliases: dict[str, str], moved_out: dict[str, list[str]]) -> set[int]:
        """Returns the keys at both ends of each link that now reads otherwise. The paths are the last build's."""
        works = [entry for entry in changes.changed if entry.is_work]
        stale = [*(work.key for work in works), *changes.gone]
        suspects = [*changes.gone, *self._may_lead_elsewhere(changes, aliases, moved_out)]
        if changes.former_numbers or aliases != self._edition.aliases:
            suspects += self._name_the_found()
        doubtful = f"named {_AMONG} OR to_entry {_AMONG}"
        sources = {*stale, *(key for (key,) in self._rows(f"SELECT source FROM links WHERE {doubtful}", suspects))}
        before = self._shown(sources)

        for table, column in _TABLES_BY_WORK.items():
            self._rows(f"DELETE FROM {table} WHERE {column} {_AMONG}", stale)
        self._read(works)
        select = "SELECT written, name, source, position FROM links"
        links = {
            *self._rows(f"{select} WHERE {doubtful}", suspects),
            *self._rows(f"{select} WHERE source {_AMONG}", stale),
        }
        self._follow(
            [
                (self._named(Target.parse(written).path, source), name, source, position)
                for written, name, source, position in links
            ]
        )

        redescribed = [entry.key for entry in changes.redescribed]
        ends = self._rows(f"SELECT source, to_entry FROM links WHERE source {_AMONG} OR to_entry {_AMONG}", redescribed)
        touched = {end for row in (*(before ^ self._shown(sources)), *ends) for end in row[:2]}
        return touched | self._with_backlinks_reordered(changes)

    def _may_lead_elsewhere(
        self, changes: TreeChanges, aliases: dict[str, str], moved_out: dict[str, list[str]]
    ) -> set[int]:
        """The entries a link to which must be followed again. A link to a book leads to one of its works."""
        edition, changed = self._edition, {entry.uid for entry in changes.changed}
        uids = [uid for _, uid in aliases.items() ^ edition.aliases.items()]
        uids += (book for book in moved_out if book not in edition.moved_out)
        uids += (
            book for book, works in edition.moved_out.items() if works != moved_out.get(book) or changed & {*works}
        )
        books = (entry.book for entry in (*changes.changed, *changes.moved))
        return {entry.key for entry in (*changes.changed, *books, *map(edition.with_uid, uids)) if entry}

    def _name_the_found(self) -> set[int]:
        """Of the links whose path named nothing, some may now. Returns what they name."""
        lost = self._database.execute("SELECT written, source, position FROM links WHERE named IS NULL").fetchall()
        rows = [(self._named(Target.parse(written).path, source), source, place) for written, source, place in lost]
        found = [(named, *link) for named, *link in rows if named is not None]
        self._database.executemany("UPDATE links SET named = ? WHERE source = ? AND position = ?", found)
        return {row[0] for row in found}

    def _shown(self, sources: Collection[int]) -> set[Row]:
        """The links from these works that lead somewhere, with all that a page shows of either end."""
        query = f"""SELECT source, to_entry, listed_in, position, written, part, anchor, fragment, page,
            to_part, to_anchor, to_fragment, to_page, to_words, to_note
            FROM links WHERE source {_AMONG} AND to_entry IS NOT NULL"""
        return set(self._rows(query, sources))

    def _with_backlinks_reordered(self, changes: TreeChanges) -> set[int]:
        """The entries that list what links to one of their places in another order than before."""
        query = f"""SELECT to_entry, to_anchor, source FROM links
            WHERE to_entry IN (SELECT to_entry FROM links WHERE source {_AMONG})
            ORDER BY to_entry, to_anchor, in_order(source)"""
        found = set()
        for (key, _), rows in groupby(self._rows(query, [one.key for one in changes.moved]), lambda row: row[:2]):
            numbers = [changes.former_numbers.get(row[2], 0) for row in rows]
            if numbers != sorted(numbers):
                found.add(key)
        return found

    def _rows(self, query: str, keys: Iterable[int]) -> list[Row]:
        return self._database.execute(query, (json.dumps(list(keys)),)).fetchall()

    def _named(self, path: str, source: int) -> int | None:
        """The key of the entry that a link's path names."""
        named = self._edition.find(path) if path else self._edition.by_key[source]
        return named.key if named else None

    def _follow(self, links: list[Row]) -> None:
        """Find the far ends of links, each given as the key and the place that it names, its source and position."""
        entries, find_end = self._edition.by_key, self._links.find_end
        update = f"UPDATE links SET ({END}, named) = (?, ?, ?, ?, ?, ?, ?, ?, ?) WHERE source = ? AND position = ?"
        for some in batches(links, _FOLLOWED_AT_ONCE):
            ends = [
                (*((named is not None and find_end(entries[named], name)) or _NOWHERE), named, *link)
                for named, name, *link in some
            ]
            self._database.executemany(update, ends)
            self._progress.advance(0)

    def _read(self, works: Sequence[EditionEntry]) -> None:
        edition, progress = self._edition, self._progress
        progress.start(tr("Reading the works"), len(works))
        readings = (SurveyJob(one.key, one.path, data, frozenset(one.files)) for one, data in edition.sources(works))
        processes = process_count(edition.jobs, sum(work.size for work in works)) if len(works) > 1 else 1
        work = partial(survey_batch, edition.store.sources)
        for batch in spread(work, batches_by_weight(readings, lambda reading: len(reading.data)), processes, progress):
            for key, survey in batch:
                self._keep(edition.by_key[key], survey)
            progress.advance(len(batch))

    def _keep(self, work: EditionEntry, survey: WorkSurvey) -> None:
        key, book = work.key, work.book and work.book.key
        links = [
            (key, position, written, self._named(path, key), *rest, *_NOWHERE)
            for position, (written, path, *rest) in enumerate(survey.links)
        ]
        self._insert("passages", [(key, survey.passages)])
        places = [(key, name, book if name.startswith("page=") else None, *rest) for name, *rest in survey.landings]
        self._insert("places", places, "OR IGNORE")
        self._insert("links", links)
        self._insert("terms", [(key, position, *term) for position, term in enumerate(survey.terms)])
        self._insert("register_entries", [(key, *entry) for entry in survey.entries], "OR IGNORE")
        self._insert("mentions", [(key, position, *mention) for position, mention in enumerate(survey.mentions)])
        self._insert("faults", [(key, position, *fault) for position, fault in enumerate(survey.faults)])

    def _insert(self, table: str, rows: Sequence[Row], conflict: str = "") -> None:
        if rows:
            self._database.executemany(f"INSERT {conflict} INTO {table} VALUES (?{', ?' * (len(rows[0]) - 1)})", rows)
