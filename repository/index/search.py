"""Full-text search, in any form and spelling of a word."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, select

from izvod.core import SILENT, Progress
from izvod.repository.conditions import Conditions
from izvod.repository.index.passage_index import PassageIndex, unpack_passage
from izvod.repository.index.passages import Finder
from izvod.repository.index.pending import WORDS, count_pending, mark_unindexed
from izvod.repository.index.words import WordIndex, phrases
from izvod.repository.model import Hit
from izvod.repository.nodes import LIVE, LIVE_WORK, parents
from izvod.repository.part import Part
from izvod.repository.query import parse
from izvod.repository.storage.database import AnySelect
from izvod.repository.storage.schema import nodes, passage_texts, passages

_CANDIDATES = 5000
"""A word that is found in more passages than this is shown from those indexed first."""
_FEW_WORKS = 2000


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


@dataclass(eq=False)
class Search(Part):
    """The index of words."""

    _passages: PassageIndex
    _conditions: Conditions

    def find(self, query: str, *, where: str = "", limit: int = 200) -> list[Hit]:
        """The fragments that answer `query`, within the works that answer `where`, in the order of the tree."""
        parsed = parse(query, attributes=False)
        matching, chosen = self._passages.words.matching(parsed), self._conditions.of(where)
        self.refresh()
        with self._db.snapshot():
            few = bool(where) and self._are_few(chosen)
            rows = self._db.rows(_in_order(self._passages.words, matching & chosen, few, limit))
            stored = dict(self._db.rows_among(select(passage_texts), passage_texts.c.id, [row.id for row in rows]))
        finder, hits = Finder(phrases(parsed)), []
        for row in rows:
            passage = unpack_passage(stored[row.id])
            offset, snippet, spans = finder.snippet(passage)
            place = (passage.fragment, passage.heading, passage.page_at(offset))
            hits.append(Hit(row.node_id, row.path, row.title, *place, snippet, spans, snippet[slice(*spans[0])]))
        return hits

    def _are_few(self, chosen: ColumnElement[bool]) -> bool:
        """Whether to look in each chosen work. SQLite's index cannot be asked about one passage."""
        beyond = select(nodes.c.id).where(LIVE_WORK, chosen).offset(_FEW_WORKS).limit(1)
        return self._db.is_team and self._db.row(beyond) is None

    def pending(self) -> int:
        """How many works the index has yet to read."""
        return count_pending(self._db, WORDS)

    def refresh(self, *, progress: Progress = SILENT, jobs: int = 1) -> None:
        """Index what has been saved since the last time. A search does this first. `jobs` is as for the links."""
        self._passages.refresh(progress, jobs)

    def forget(self) -> None:
        """Empty the index, and put every text down to be read again, for its links too."""
        with self._db.writing(counted=False):
            self._passages.words.clear()
            self._db.run(passages.delete())
            self._db.run(passage_texts.delete())
            mark_unindexed(self._db, self._db.column(select(nodes.c.id).where(nodes.c.stage > 0)))
