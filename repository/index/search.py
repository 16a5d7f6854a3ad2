"""Full-text search, in any form and spelling of a word."""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import zstandard
from sqlalchemy import ColumnElement, false, select

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.repository.index.passages import Finder, Passage, cut
from izvod.repository.index.pending import WORDS, Indexer, catch_up, count_pending, mark_unindexed
from izvod.repository.index.words import TeamWordIndex, WordIndex, phrases
from izvod.repository.model import Hit
from izvod.repository.nodes import LIVE, LIVE_WORK, parents
from izvod.repository.part import Part
from izvod.repository.query import Term, parse
from izvod.repository.storage.database import AnySelect, Values
from izvod.repository.storage.schema import nodes, passage_texts, passages, state

_CANDIDATES = 5000
"""A word that is found in more passages than this is shown from those indexed first."""
_FEW_WORKS = 2000


class _Prepared(NamedTuple):
    digest: str
    packed: bytes
    entry: Values | None
    """None where the index has this very passage already."""


def _prepare(index: type[WordIndex], texts: dict[int, bytes], known: set[str]) -> dict[int, list[_Prepared]]:
    compressor = zstandard.ZstdCompressor()

    def prepared(passage: Passage) -> _Prepared:
        data = passage.dumps()
        digest = hashlib.blake2b(data, digest_size=10).hexdigest()
        return _Prepared(digest, compressor.compress(data), None if digest in known else index.entry(passage.text))

    return {node_id: list(map(prepared, cut(data))) for node_id, data in texts.items()}


def _unpacked(packed: bytes) -> Passage:
    return Passage.loads(zstandard.decompress(packed))


def _in_order(index: WordIndex, wanted: ColumnElement[bool], few: bool, limit: int) -> AnySelect:
    # Adding 0 makes the database start from the word index. It cannot tell in advance how rare a word is.
    passage_id, work_id = (one if few else one + 0 for one in (index.id, passages.c.node_id))
    found = (
        select(passages, nodes.c.path, nodes.c.title, nodes.c.parent_id, nodes.c.position)
        .join_from(index.table, passages, passages.c.id == passage_id)
        .join(nodes, nodes.c.id == work_id)
        .where(wanted, LIVE)
        .limit(max(limit, _CANDIDATES))
        .subquery()
    )
    return (
        select(found.c.id, found.c.node_id, found.c.path, found.c.title)
        .join(parents, parents.c.id == found.c.parent_id)
        .order_by(parents.c.rank + found.c.position, found.c.number)
        .limit(limit)
    )


class Search(Part):
    """The index of words."""

    @cached_property
    def _index(self) -> WordIndex:
        return (TeamWordIndex if self._db.is_team else WordIndex)(self._db)

    def find(self, query: str, *, where: str = "", limit: int = 200) -> list[Hit]:
        """The fragments that answer `query`, within the works that answer `where`, in the order of the tree."""
        parsed = parse(query, attributes=False)
        matching, chosen = self._index.matching(parsed), self._project.selections._condition(where)
        self.refresh()
        with self._db.snapshot():
            few = bool(where) and self._are_few(chosen)
            rows = self._db.rows(_in_order(self._index, matching & chosen, few, limit))
            stored = dict(self._db.rows_among(select(passage_texts), passage_texts.c.id, [row.id for row in rows]))
        finder, hits = Finder(phrases(parsed)), []
        for row in rows:
            passage = _unpacked(stored[row.id])
            offset, snippet, spans = finder.snippet(passage)
            place = (passage.fragment, passage.heading, passage.page_at(offset))
            hits.append(Hit(row.node_id, row.path, row.title, *place, snippet, spans, snippet[slice(*spans[0])]))
        return hits

    def _are_few(self, chosen: ColumnElement[bool]) -> bool:
        """Whether to look in each chosen work. SQLite's index cannot be asked about one passage."""
        beyond = select(nodes.c.id).where(LIVE_WORK, chosen).offset(_FEW_WORKS).limit(1)
        return self._db.is_team and self._db.row(beyond) is None

    def _condition(self, term: Term) -> ColumnElement[bool]:
        """Picks the works that have this word or phrase."""
        if not phrases(term):
            return false()
        self.refresh()
        found = select(self._index.id).where(self._index.matching(term))
        return nodes.c.id.in_(select(passages.c.node_id).where(passages.c.id.in_(found)))

    def pending(self) -> int:
        """How many works the index has yet to read."""
        return count_pending(self._db, WORDS)

    def refresh(self, *, progress: Progress = SILENT, jobs: int = 1) -> None:
        """Index what has been saved since the last time. A search does this first. `jobs` is as for the links."""
        catch_up(self._db, Indexer(WORDS, tr("Indexing words"), self._plan, self._store), progress, jobs)

    def forget(self) -> None:
        """Empty the index, and put every text down to be read again, for its links too."""
        with self._db.writing(counted=False):
            self._index.clear()
            self._db.run(passages.delete())
            self._db.run(passage_texts.delete())
            mark_unindexed(self._db, self._db.column(select(nodes.c.id).where(nodes.c.stage > 0)))

    def _plan(self, texts: dict[int, bytes]) -> Callable[[], dict[int, list[_Prepared]]]:
        known = {digest for (digest,) in self._db.rows_among(select(passages.c.digest), passages.c.node_id, texts)}
        return partial(_prepare, type(self._index), texts, known)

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
                entries[last] = entry or self._index.entry(_unpacked(packed).text)
        gone = [row.id for rows in old.values() for row in rows]
        self._index.remove(gone)
        for table in (passages, passage_texts):
            db.run_among(table.delete(), table.c.id, gone)
        db.update(passages, renumbered)
        db.insert(passages, added)
        db.insert(passage_texts, texts)
        self._index.add(entries)
        db.run(state.update().values(last_passage=last))
