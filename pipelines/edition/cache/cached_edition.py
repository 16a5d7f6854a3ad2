"""An edition in the build cache. Entries are loaded on demand, so a rebuild loads only those that it needs."""

import json
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import cached_property
from typing import overload

from izvod.pipelines.edition.cache.database import BuildCache
from izvod.pipelines.edition.gatherer import Gatherer
from izvod.pipelines.edition.model.contents import Bundle
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry, WithdrawnWork, from_record


class _LazyEntries(Sequence[EditionEntry]):
    def __init__(self, length: int, load: Callable[[int], EditionEntry]) -> None:
        self._places, self._load = range(length), load

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, index: int) -> EditionEntry: ...
    @overload
    def __getitem__(self, index: slice) -> list[EditionEntry]: ...
    def __getitem__(self, index: int | slice) -> EditionEntry | list[EditionEntry]:
        if isinstance(index, slice):
            return [self._load(place) for place in self._places[index]]
        return self._load(self._places[index])


class CachedEdition(Edition):
    """The edition of the last build, with `fresh` entries in place of their earlier selves.

    It closes the build cache.
    """

    def __init__(self, gatherer: Gatherer, build_cache: BuildCache, fresh: Iterable[EditionEntry]) -> None:
        self._kept, self._database = build_cache, build_cache.database
        self._fresh = {entry.uid: entry for entry in fresh}
        self._loaded: dict[int, EditionEntry] = {}
        self._numbers: dict[str, int] = {}
        self._facts = build_cache.get("edition")
        self.profile, head = gatherer.profile, self._facts["head"]
        super().__init__(
            head["uid"],
            head["title"],
            self._numbered(0),
            gatherer.settings,
            gatherer.selection,
            gatherer.profile,
            gatherer.store,
            head["aliases"],
            head["moved_out"],
            WithdrawnWork.listed(head["withdrawn"]),
            gatherer.own_files,
            gatherer.jobs,
        )

    @staticmethod
    def keep(edition: Edition) -> None:
        """Add to an edition's build cache what its table of entries does not say."""
        counts = [len(edition.entries), len(edition.everything), len(edition.works)]
        edition.links.build_cache.put("edition", {"head": edition.head, "counts": counts, "bundles": edition.bundles})

    def _arrange(self) -> None:
        shown, every, works = self._facts["counts"]
        self.entries, self.everything = _LazyEntries(shown, self._numbered), _LazyEntries(every, self._numbered)
        self.works = _LazyEntries(works, lambda order: self._where("ordinal", order)[0])

    @cached_property
    def containers(self) -> list[EditionEntry]:
        return self._where("ordinal", -1)

    @cached_property
    def sizes(self) -> list[int]:
        query = "SELECT size FROM entries WHERE ordinal >= 0 ORDER BY ordinal"
        return [size for (size,) in self._database.execute(query)]

    def _newest(self) -> datetime:
        return datetime.fromisoformat(self._database.execute("SELECT max(modified) FROM entries").fetchone()[0])

    def with_uid(self, uid: str) -> EditionEntry | None:
        return self._loaded[self._numbers[uid]] if uid in self._numbers else next(iter(self._where("uid", uid)), None)

    def _at(self, path: str) -> EditionEntry | None:
        return next(reversed(self._where("path", path)), None)

    def _build_cache(self) -> BuildCache:
        return self._kept

    def _unrecorded(self, build_cache: BuildCache) -> list[EditionEntry]:
        entries = sorted(filter(None, map(self.with_uid, self._fresh)), key=lambda entry: entry.number)
        return [one for one in entries if one.record().encode() != self.records(one.number, one.number + 1)]

    def records(self, start: int, stop: int) -> bytes:
        query = "SELECT record FROM entries WHERE number >= ? AND number < ? ORDER BY number"
        return b"\n".join(record for (record,) in self._database.execute(query, (start, stop)))

    @cached_property
    def bundles(self) -> list[Bundle]:
        self.survey()
        fresh = [self._numbers[uid] for uid in self._fresh]
        return [
            self.bundle(start, stop) if any(start <= number < stop for number in fresh) else Bundle(start, stop, sha256)
            for start, stop, sha256 in self._facts["bundles"]
        ]

    def _where(self, column: str, value: object) -> list[EditionEntry]:
        found = self._database.execute(f"SELECT number FROM entries WHERE {column} = ?", (value,))
        return [self._numbered(number) for (number,) in sorted(found)]

    def _numbered(self, number: int) -> EditionEntry:
        if number in self._loaded:
            return self._loaded[number]
        query = "SELECT ordinal, parent, place, runs, record FROM entries WHERE number = ?"
        order, parent, place, runs, line = self._database.execute(query, (number,)).fetchone()
        record = uid, *_, home, book, children = json.loads(line)
        entry = self._loaded[number] = self._fresh.get(uid) or from_record(record, self.profile)
        self._numbers[uid] = number
        entry.number, entry.order, entry.place, entry.runs = number, order, place, json.loads(runs) if runs else ()
        entry.parent = None if parent is None else self._numbered(parent)
        entry.home, entry.book = home and self.with_uid(home), book and self.with_uid(book)
        if children:
            entry.children = _LazyEntries(len(children), lambda place: self._where("uid", children[place])[0])
        return entry
