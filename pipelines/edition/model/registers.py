"""The entries of an edition's registers and their mentions, as the build cache has them."""

import json
import re
from typing import NamedTuple

from izvod.core.spelling import sort_key
from izvod.dtd.registers import RegisterEntry, RegisterKind, is_proper
from izvod.pipelines.edition.cache.database import stamp
from izvod.pipelines.edition.cache.survey import Row
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import LinkEnd

_SAFE_IN_FILE_NAME = re.compile(r"[a-z0-9_][a-z0-9_-]{0,59}")


class ListedEntry(NamedTuple):
    """An entry, and the work that holds its list."""

    entry: RegisterEntry
    work: EditionEntry

    def address(self, part: int = 0) -> str:
        """Its page in the site. Ids that differ only in case must not share a file."""
        uid, name = self.work.uid, self.entry.id
        name = name if _SAFE_IN_FILE_NAME.fullmatch(name) else f"-{stamp(name) % (1 << 64):x}"
        return f"r/{uid[:2]}/{uid}-{name}{f'.{part + 1}' if part else ''}.html"

    @property
    def is_indexed(self) -> bool:
        """Whether an index lists it: a person known only as «барин» stays in its work's own list."""
        return self.entry.kind == RegisterKind.WORK or is_proper(self.entry.headword)


class Mention(NamedTuple):
    """A name in a text, or with no `words`, a fragment in which the person speaks."""

    place: LinkEnd
    fragment: str
    page: str
    line: str
    before: str
    words: str
    after: str


class Registers:
    def __init__(self, edition: Edition) -> None:
        self._edition, self._database = edition, edition.links.build_cache.database

    def in_order(self, kind: str) -> list[ListedEntry]:
        """The entries that an index of this kind lists, by alphabet."""
        listed = (one for one in self._select("kind = ?", kind) if one.is_indexed)
        return sorted(listed, key=lambda one: sort_key(one.entry.headword))

    def all(self) -> list[ListedEntry]:
        return self._select("1")

    def held_by(self, work: EditionEntry) -> list[ListedEntry]:
        return self._select("work = ?", work.key)

    def at(self, place: LinkEnd) -> ListedEntry | None:
        """The entry that a link leads to, if it leads to one."""
        return next(iter(self._select("work = ? AND id = ?", place.entry.key, place.anchor)), None)

    def mentioning(self, listed: ListedEntry) -> list[tuple[EditionEntry, str]]:
        """The works that mention an entry, in reading order, each with the path by which it names the register."""
        edition, query = self._edition, "SELECT DISTINCT source, path FROM mentions WHERE id = ?"
        found = ((edition.by_key[key], path) for key, path in self._database.execute(query, (listed.entry.id,)))
        own = ((work, path) for work, path in found if (edition.find(path) if path else work) is listed.work)
        return sorted(own, key=lambda pair: pair[0].number)

    def mentions(self, listed: ListedEntry) -> list[Mention]:
        """In reading order."""
        query = """SELECT position, source, part, anchor, fragment, page, block, line, before, words, after
            FROM mentions WHERE id = ? AND path = ? AND source = ?"""
        rows: list[Row] = sorted(
            (work.number, *row)
            for work, path in self.mentioning(listed)
            for row in self._database.execute(query, (listed.entry.id, path, work.key))
        )
        return [Mention(self._edition.links.place(*row[:6]), *row[3:5], *row[6:]) for _, _, *row in rows]

    def _select(self, condition: str, *values: object) -> list[ListedEntry]:
        query = f"SELECT work, record FROM register_entries WHERE {condition} ORDER BY in_order(work), id"
        rows = self._database.execute(query, values)
        return [ListedEntry(_entry_of(record), self._edition.by_key[work]) for work, record in rows]


def _entry_of(record: str) -> RegisterEntry:
    entry = RegisterEntry(*json.loads(record))
    identifiers = tuple((kind, value) for kind, value in entry.identifiers)
    return entry._replace(kind=RegisterKind(entry.kind), forms=tuple(entry.forms), identifiers=identifiers)
