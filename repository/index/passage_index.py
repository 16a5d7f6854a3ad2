"""Keeping the index of words up to date, a passage at a time."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import zstandard
from sqlalchemy import ColumnElement, false, select

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.repository.index.passages import IndexedPassage, TermFinder, cut
from izvod.repository.index.pending import WORDS, Indexer, catch_up
from izvod.repository.index.phrases import needs_the_text, phrase_of
from izvod.repository.index.words import TeamWordIndex, WordIndex
from izvod.repository.part import ProjectPart
from izvod.repository.selection.query import Query, QueryTerm
from izvod.repository.storage.database import Values
from izvod.repository.storage.schema import nodes, passage_texts, passages, state
from izvod.repository.tree.nodes import among

_READ_AT_ONCE = 200


class _Prepared(NamedTuple):
    digest: str
    packed: bytes
    entry: Values | None
    """None where the index has this very passage already."""


def _prepare(index: type[WordIndex], texts: dict[int, bytes], known: set[str]) -> dict[int, list[_Prepared]]:
    compressor = zstandard.ZstdCompressor()

    def prepared(passage: IndexedPassage) -> _Prepared:
        data = passage.dumps()
        digest = hashlib.blake2b(data, digest_size=10).hexdigest()
        return _Prepared(digest, compressor.compress(data), None if digest in known else index.entry(passage))

    return {node_id: list(map(prepared, cut(data))) for node_id, data in texts.items()}


def _unpacked(packed: bytes) -> IndexedPassage:
    return IndexedPassage.loads(zstandard.decompress(packed))


class PassageIndex(ProjectPart):
    """The indexed passages and the index of their `words`, which searches and selections share."""

    @cached_property
    def words(self) -> WordIndex:
        return (TeamWordIndex if self._db.is_team else WordIndex)(self._db)

    def condition(self, term: QueryTerm) -> ColumnElement[bool]:
        """Picks the works that have this word or phrase."""
        if not phrase_of(term):
            return false()
        self.refresh()
        if not needs_the_text(term):
            return nodes.c.id.in_(select(passages.c.node_id).where(self.picking(term)))
        works = self._db.mapping(select(passages.c.id, passages.c.node_id).where(self.picking(term)))
        finder, found = TermFinder([term]), set()
        for number, passage in self.read(list(works)):
            if works[number] not in found and finder.first(passage):
                found.add(works[number])
        return among(nodes.c.id, sorted(found))

    def picking(self, query: Query) -> ColumnElement[bool]:
        """Picks the passages that the index of words gives for a query."""
        return passages.c.id.in_(select(self.words.id).where(self.words.matching(query)))

    def read(self, ids: Sequence[int]) -> Iterator[tuple[int, IndexedPassage]]:
        """These passages in this order, fetched a few at a time."""
        for start in range(0, len(ids), _READ_AT_ONCE):
            some = list(ids[start : start + _READ_AT_ONCE])
            stored = dict(self._db.rows_among(select(passage_texts), passage_texts.c.id, some))
            yield from ((number, _unpacked(stored[number])) for number in some if number in stored)

    def refresh(self, progress: Progress = SILENT, jobs: int = 1) -> None:
        catch_up(self._db, Indexer(WORDS, tr("Indexing words"), self._plan, self._store), progress, jobs)

    def _plan(self, texts: dict[int, bytes]) -> Callable[[], dict[int, list[_Prepared]]]:
        known = {digest for (digest,) in self._db.rows_among(select(passages.c.digest), passages.c.node_id, texts)}
        return partial(_prepare, type(self.words), texts, known)

    def _store(self, works: dict[int, list[_Prepared]]) -> None:
        """Only the passages that changed are indexed again."""
        db = self._db
        old = defaultdict(list)
        for row in db.rows_among(select(passages), passages.c.node_id, works):
            old[row.node_id, row.digest].append(row)
        last = db.value(select(state.c.last_passage))
        added, texts, renumbered, entries = [], [], {}, {}
        for node_id, prepared in works.items():
            for number, (digest, packed, entry) in enumerate(prepared):
                if same := old[node_id, digest]:
                    if (row := same.pop(0)).number != number:
                        renumbered[row.id] = {"number": number}
                    continue
                last += 1
                added.append({"id": last, "node_id": node_id, "number": number, "digest": digest})
                texts.append({"id": last, "data": packed})
                entries[last] = entry or self.words.entry(_unpacked(packed))
        gone = [row.id for rows in old.values() for row in rows]
        self.words.remove(gone)
        for table in (passages, passage_texts):
            db.run_among(table.delete(), table.c.id, gone)
        db.update(passages, renumbered)
        db.insert(passages, added)
        db.insert(passage_texts, texts)
        self.words.add(entries)
        db.run(state.update().values(last_passage=last))
