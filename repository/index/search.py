"""Full-text search, in any form and spelling of a word."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from sqlalchemy import ColumnElement, and_, false, or_, select

from izvod.core import SILENT, Progress
from izvod.repository.index.passage_index import PassageIndex
from izvod.repository.index.passages import IndexedPassage, TermFinder
from izvod.repository.index.pending import WORDS, count_pending, mark_unindexed
from izvod.repository.index.phrases import is_bounded, needs_the_text, terms
from izvod.repository.index.words import WordIndex
from izvod.repository.model import Hit
from izvod.repository.part import ProjectPart
from izvod.repository.selection.conditions import Conditions
from izvod.repository.selection.query import Query, QueryGroup, QueryTerm
from izvod.repository.storage.database import AnySelect
from izvod.repository.storage.schema import nodes, passage_texts, passages
from izvod.repository.tree.nodes import LIVE, LIVE_WORK, among, parents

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
    place = (parents.c.rank + rows.c.position).label("place")
    return (
        select(rows.c.id, rows.c.node_id, rows.c.path, rows.c.title, place, rows.c.number)
        .join(parents, parents.c.id == rows.c.parent_id)
        .order_by(place, rows.c.number)
        .limit(limit)
    )


def _among(works: set[int]) -> ColumnElement[bool]:
    return among(nodes.c.id, sorted(works))


def _hit(row: Any, passage: IndexedPassage, finder: TermFinder, thorough: bool) -> Hit:
    first = finder.first(passage, thorough) or (0, 0)
    snippet, spans = finder.anywhere.snippet(passage.text, first)
    place = (passage.fragment, passage.heading, passage.page_at(first[0]))
    return Hit(row.node_id, row.path, row.title, *place, snippet, spans, " ".join(passage.text[slice(*first)].split()))


def _suits_the_index(query: Query, is_excluded: bool = False) -> bool:
    """Whether the index of words can take it whole, and then gives at least all that it means."""
    if isinstance(query, QueryTerm):
        return not (is_excluded and needs_the_text(query))
    excluded = [item.items[0] for item in query.items if isinstance(item, QueryGroup) and item.operator == "not"]
    wanted = [item for item in query.items if isinstance(item, QueryTerm) or item.operator != "not"]
    return (
        is_bounded(query)
        and all(_suits_the_index(item, is_excluded) for item in wanted)
        and all(_suits_the_index(item, True) for item in excluded)
    )


class _PassageMatcher:
    """Tells whether a passage answers a query, where the index alone cannot.

    `works` lists those in which a term holds throughout. The terms in `by_work` hold nowhere else.
    """

    def __init__(self, query: Query, works: dict[QueryTerm, set[int]], by_work: Container[QueryTerm]) -> None:
        self._works = works
        self._finders = {term: TermFinder([term]) for term in terms(query) if term not in by_work}

    def holds(self, query: Query, work: int, passage: IndexedPassage) -> bool:
        if isinstance(query, QueryTerm):
            finder = self._finders.get(query)
            return work in self._works.get(query, ()) or bool(finder and finder.first(passage))
        answers = (self.holds(item, work, passage) for item in query.items)
        return all(answers) if query.operator == "and" else any(answers) != (query.operator == "not")


@dataclass(frozen=True)
class _SearchPlan:
    query: Query
    limit: int
    few: bool
    finder: TermFinder
    by_work: dict[QueryTerm, set[int]]
    """The terms that are asked of a whole work, such as those of its card, with the works that answer."""
    titled: dict[QueryTerm, set[int]]
    """For the other terms, the works that have them in the title or in an author's name."""


@dataclass(eq=False)
class Search(ProjectPart):
    """The index of words."""

    _passages: PassageIndex
    _conditions: Conditions

    def find(self, query: str, *, where: str = "", limit: int = 200) -> list[Hit]:
        """The fragments that answer `query`, within the works that answer `where`, in the order of the tree."""
        parsed = self._conditions.search_query(query)
        chosen = self._conditions.of(where)
        self.refresh()
        cards = {term: self._conditions.of_card_words(term) for term in terms(parsed) if term.is_of_card}
        excluded = [term for term in terms(parsed, excluded=True) if not term.is_of_card]
        if not is_bounded(parsed):
            # Nearly every work has some fragment that lacks a word, so here the whole work must lack it.
            cards |= {term: self._passages.condition(term) | self._conditions.of_title_words(term) for term in excluded}
        finder = TermFinder([term for term in terms(parsed, excluded=False) if not term.is_of_card])
        with self._db.snapshot():
            by_work = {term: self._works(condition) for term, condition in cards.items()}
            plan = _SearchPlan(parsed, limit, bool(where) and self._are_few(chosen), finder, by_work, {})
            doubtful = self._titled(plan, excluded)
            barred = set[int]().union(*doubtful.values())
            found = list(islice(self._answers(plan, chosen & ~_among(barred)), limit))
            # Titles are looked through only if the texts leave room, which keeps a common word quick.
            titled = doubtful | (self._titled(plan, terms(parsed, excluded=False)) if len(found) < limit else {})
            others = set[int]().union(*titled.values()) - {row.node_id for row, _ in found}
            if others:
                found += islice(self._answers(replace(plan, titled=titled), chosen & _among(others)), limit)
                found.sort(key=lambda answer: (answer[0].place, answer[0].number))
        return [_hit(row, passage, finder, row.node_id not in others) for row, passage in found[:limit]]

    def _works(self, condition: ColumnElement[bool]) -> set[int]:
        return set(self._db.column(select(nodes.c.id).where(condition)))

    def _titled(self, plan: _SearchPlan, asked: Iterable[QueryTerm]) -> dict[QueryTerm, set[int]]:
        return {term: self._works(self._conditions.of_title_words(term)) for term in asked if term not in plan.by_work}

    def _answers(self, plan: _SearchPlan, chosen: ColumnElement[bool]) -> Iterator[tuple[Any, IndexedPassage]]:
        query, works = plan.query, plan.by_work | plan.titled
        index = self._passages.words if not works and _suits_the_index(query) else None
        wanted = chosen & (index.matching(query) if index else self._candidates(query, plan, True))
        if index and not any(map(needs_the_text, terms(query))):
            yield from self._read(_in_order(index, wanted, plan.few, plan.limit))
            return
        judge = _PassageMatcher(query, works, plan.by_work)
        seen: set[int] = set()
        listed: set[int] = set()
        # Most often the first candidates hold enough answers, and the rest need not be put in order.
        for most in (max(plan.limit, _CANDIDATES), None):
            for row, passage in self._read(_in_order(index, wanted, plan.few, most), seen):
                seen.add(row.id)
                # A work that only its card answers for is listed once.
                is_news = row.node_id not in listed or plan.finder.first(passage, thorough=not plan.titled)
                if is_news and judge.holds(query, row.node_id, passage):
                    listed.add(row.node_id)
                    yield row, passage
            if len(seen) < _CANDIDATES:
                return

    def _candidates(self, query: Query, plan: _SearchPlan, at_least: bool) -> ColumnElement[bool]:
        """Picks at least the passages that answer the query, or else at most those."""
        if isinstance(query, QueryGroup):
            items = [self._candidates(item, plan, at_least != (query.operator == "not")) for item in query.items]
            return ~items[0] if query.operator == "not" else (and_ if query.operator == "and" else or_)(*items)
        if query in plan.by_work:
            return _among(plan.by_work[query])
        in_text = self._passages.picking(query) if at_least or not needs_the_text(query) else false()
        return _among(plan.titled.get(query, set())) | in_text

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
