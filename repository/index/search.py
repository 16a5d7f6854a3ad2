"""Full-text search, in any form and spelling of a word."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from sqlalchemy import ColumnElement, and_, false, or_, select

from izvod.core import SILENT, InputError, Progress
from izvod.core.i18n import tr
from izvod.repository.index.passage_index import PassageIndex
from izvod.repository.index.passages import IndexedPassage, SnippetFinder
from izvod.repository.index.pending import WORDS, count_pending, mark_unindexed
from izvod.repository.index.phrases import is_bounded, needs_the_text, phrase_of, terms, with_words
from izvod.repository.index.words import WordIndex
from izvod.repository.model import Hit
from izvod.repository.part import ProjectPart
from izvod.repository.selection.conditions import Conditions
from izvod.repository.selection.query import Query, QueryGroup, QueryTerm
from izvod.repository.storage.database import AnySelect
from izvod.repository.storage.schema import nodes, passage_texts, passages
from izvod.repository.tree.nodes import LIVE, LIVE_WORK, parents

_CANDIDATES = 5000
"""A word that is found in more passages than this is shown from those indexed first."""
_FEW_WORKS = 2000


def _in_order(index: WordIndex | None, wanted: ColumnElement[bool], few: bool, limit: int | None) -> AnySelect:
    found = select(passages, nodes.c.path, nodes.c.title, nodes.c.parent_id, nodes.c.position)
    if index:
        # Adding 0 makes the database start from the word index. It cannot tell in advance how rare a word is.
        passage_id, work_id = (one if few else one + 0 for one in (index.id, passages.c.node_id))
        found = found.join_from(index.table, passages, passages.c.id == passage_id).join(nodes, nodes.c.id == work_id)
    else:
        found = found.join_from(passages, nodes, nodes.c.id == passages.c.node_id)
    rows = found.where(wanted, LIVE).limit(limit and max(limit, _CANDIDATES)).subquery()
    return (
        select(rows.c.id, rows.c.node_id, rows.c.path, rows.c.title)
        .join(parents, parents.c.id == rows.c.parent_id)
        .order_by(parents.c.rank + rows.c.position, rows.c.number)
        .limit(limit)
    )


def _suits_the_index(query: Query, is_excluded: bool = False) -> bool:
    """Whether the index of words can take it whole, and then gives at least all that it means."""
    if isinstance(query, QueryTerm):
        return not query.attribute and not (is_excluded and needs_the_text(query))
    excluded = [item.items[0] for item in query.items if isinstance(item, QueryGroup) and item.operator == "not"]
    wanted = [item for item in query.items if isinstance(item, QueryTerm) or item.operator != "not"]
    return (
        is_bounded(query)
        and all(_suits_the_index(item, is_excluded) for item in wanted)
        and all(_suits_the_index(item, True) for item in excluded)
    )


class _PassageMatcher:
    """Tells whether a passage answers a query, where the index alone cannot."""

    def __init__(self, query: Query, works: dict[QueryTerm, set[int]]) -> None:
        self._works = works
        self._finders = {term: SnippetFinder([phrase_of(term)]) for term in terms(query) if not term.attribute}

    def holds(self, query: Query, work: int, text: str) -> bool:
        if isinstance(query, QueryTerm):
            return work in self._works[query] if query.attribute else bool(self._finders[query].first(text))
        answers = (self.holds(item, work, text) for item in query.items)
        return all(answers) if query.operator == "and" else any(answers) != (query.operator == "not")


@dataclass(eq=False)
class Search(ProjectPart):
    """The index of words."""

    _passages: PassageIndex
    _conditions: Conditions

    def find(self, query: str, *, where: str = "", limit: int = 200) -> list[Hit]:
        """The fragments that answer `query`, within the works that answer `where`, in the order of the tree."""
        parsed = with_words(self._conditions.search_query(query))
        if parsed is None:
            raise InputError(tr("There is no word to look for. Type at least one that the text should have."))
        if not is_bounded(parsed):
            raise InputError(tr("NOT needs a word to go with, as in: sea NOT storm."))
        chosen = self._conditions.of(where)
        self.refresh()
        finder = SnippetFinder([phrase_of(term) for term in terms(parsed, excluded=False) if not term.attribute])
        hits = []
        with self._db.snapshot():
            few = bool(where) and self._are_few(chosen)
            for row, passage in islice(self._answers(parsed, chosen, few, limit, finder), limit):
                offset, snippet, spans = finder.snippet(passage)
                place = (passage.fragment, passage.heading, passage.page_at(offset))
                hits.append(Hit(row.node_id, row.path, row.title, *place, snippet, spans, snippet[slice(*spans[0])]))
        return hits

    def _answers(
        self, query: Query, chosen: ColumnElement[bool], few: bool, limit: int, finder: SnippetFinder
    ) -> Iterator[tuple[Any, IndexedPassage]]:
        cards = {term: self._conditions.of_card_words(term) for term in terms(query) if term.attribute}
        index = self._passages.words if _suits_the_index(query) else None
        wanted = chosen & (index.matching(query) if index else self._candidates(query, cards, True))
        if not cards and not any(map(needs_the_text, terms(query))) and index:
            yield from self._read(_in_order(index, wanted, few, limit))
            return
        judge = _PassageMatcher(
            query, {term: set(self._db.column(select(nodes.c.id).where(one))) for term, one in cards.items()}
        )
        seen: set[int] = set()
        listed: set[int] = set()
        # Most often the first candidates hold enough answers, and the rest need not be put in order.
        for most in (max(limit, _CANDIDATES), None):
            for row, passage in self._read(_in_order(index, wanted, few, most), seen):
                seen.add(row.id)
                # A work that only its card answers for is listed once.
                if judge.holds(query, row.node_id, passage.text) and (
                    row.node_id not in listed or finder.first(passage.text)
                ):
                    listed.add(row.node_id)
                    yield row, passage
            if len(seen) < _CANDIDATES:
                return

    def _candidates(
        self, query: Query, cards: dict[QueryTerm, ColumnElement[bool]], at_least: bool
    ) -> ColumnElement[bool]:
        """Picks at least the passages that answer the query, or else at most those."""
        if isinstance(query, QueryGroup):
            items = [self._candidates(item, cards, at_least != (query.operator == "not")) for item in query.items]
            return ~items[0] if query.operator == "not" else (and_ if query.operator == "and" else or_)(*items)
        if query.attribute:
            return cards[query]
        return self._passages.picking(query) if at_least or not needs_the_text(query) else false()

    def _read(self, statement: AnySelect, skipped: Container[int] = ()) -> Iterator[tuple[Any, IndexedPassage]]:
        rows = {row.id: row for row in self._db.rows(statement) if row.id not in skipped}
        return ((rows[number], passage) for number, passage in self._passages.read(list(rows)))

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
