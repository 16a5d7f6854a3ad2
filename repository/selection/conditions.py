"""A selection's query as an SQL condition on `nodes`."""

import glob
import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import count

from sqlalchemy import ColumnElement, and_, exists, false, func, or_, select, true

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.core.spelling import WORD
from izvod.repository.cards import Cards
from izvod.repository.describing.profile import Profile
from izvod.repository.errors import NotFound
from izvod.repository.index.fields import NUMBER, SIGNS, folded, matching
from izvod.repository.index.passage_index import PassageIndex
from izvod.repository.index.passages import SnippetFinder
from izvod.repository.index.phrases import phrase_of
from izvod.repository.model import Node
from izvod.repository.part import ProjectPart
from izvod.repository.records import Records
from izvod.repository.selection.query import (
    SPEAKER,
    SPEAKER_WORDS,
    YEARS,
    Query,
    QueryGroup,
    QueryTerm,
    parse,
    parse_search,
)
from izvod.repository.settings import ProjectSettings
from izvod.repository.storage.schema import attachments, drafts, fields, log, nodes, versions
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.nodes import LIVE, LIVE_WORK, MAIN_TREE, among, below, overdue

Condition = ColumnElement[bool]

ATTRIBUTES = {
    "text": "текст",
    SPEAKER_WORDS[0]: SPEAKER_WORDS[1],
    "stage": "этап",
    "book": "книга",
    "in": "в",
    "path": "путь",
    "name": "имя",
    "description": "описание",
    "assignee": "исполнитель",
    "holder": "держатель",
    "due": "срок",
    "created": "создано",
    "modified": "изменено",
    "by": "кем",
    "version": "версия",
    "size": "размер",
    "uid": "идентификатор",
    "id": "id",
    "is": "состояние",
    "has": "есть",
}
"""A work's own attributes, with their Russian names."""

_NAMES = {word: name for name, russian in ATTRIBUTES.items() for word in (name, russian)}
_MOST_PROJECTIONS = 50
PROJECTION = "projection"
"""The kind of record in which a saved query is kept."""


def projection_query(records: Records, name: str) -> str:
    where = records.get(PROJECTION, name)
    if where is None:
        raise NotFound(
            tr(
                "There is no projection “{name}”. Project › Find works and `izvod projections` list them.",
                name=name,
            )
        )
    return str(where)


@dataclass(eq=False)
class Conditions(ProjectPart):
    """Turns queries into conditions."""

    _tree: TreeBrowser
    _cards: Cards
    _records: Records
    _passages: PassageIndex
    _settings: ProjectSettings
    _profile: Callable[[], Profile]

    def of(self, where: str) -> Condition:
        return self._parsed(where, (), count(1))

    def of_card_words(self, term: QueryTerm) -> Condition:
        """Picks the works whose field has a search's words, in any form, or a year within its range."""
        if years := YEARS.fullmatch(term.value):
            return self._field(term.attribute, QueryTerm(""), fields.c.year.between(int(years[1]), int(years[2])))
        finder = SnippetFinder([phrase_of(term)])
        values = self._db.column(select(fields.c.value).where(fields.c.name == term.attribute).distinct())
        return self._field(term.attribute, term, among(fields.c.value, [one for one in values if finder.first(one)]))

    def of_title_words(self, term: QueryTerm) -> Condition:
        """Picks the works that have a search's words in the title or in an author's name."""
        if term.is_of_speeches:
            return false()
        phrase = phrase_of(term)
        longest = max(phrase, key=lambda one: len(one.word))
        stems, fits = longest.stems(), cache(longest.fits)
        likely = or_(*(fields.c.folded.contains(stem, autoescape=True) for stem in stems))
        finder, found = SnippetFinder([phrase]), []
        candidates = re.compile(rf"(?<!\w)(?={'|'.join(map(re.escape, stems))})(?:{WORD.pattern})").findall
        for name in ("title", "author"):
            rows = self._db.rows(
                select(fields.c.value, fields.c.folded).where(fields.c.name == name, likely).distinct()
            )
            if values := [value for value, words in rows if any(map(fits, candidates(words))) and finder.first(value)]:
                found.append(self._field(name, QueryTerm(""), among(fields.c.value, values)))
        return or_(false(), *found)

    def search_query(self, text: str) -> Query:
        return parse_search(text, self._profile())

    def _parsed(self, where: str, inside: tuple[str, ...], met: Iterator[int]) -> Condition:
        """`inside` names the projections that led here, and `met` counts all those of the whole query."""
        return self._query(parse(where), inside, met) if where.strip() else true()

    def _query(self, query: Query, inside: tuple[str, ...], met: Iterator[int]) -> Condition:
        if isinstance(query, QueryGroup):
            items = [self._query(item, inside, met) for item in query.items]
            return ~items[0] if query.operator == "not" else (and_ if query.operator == "and" else or_)(*items)
        if query.sign == "!=":
            return ~self._query(QueryTerm(query.value, query.attribute, "="), inside, met)
        name = _NAMES.get(query.attribute.lower())
        if query.value.startswith("@") and (name == "in" or not query.attribute):
            return self._projection(query.value[1:], inside, met)
        if not query.attribute:
            return or_(self._field("title", query), self._passages.condition(query))
        return self._own(name, query) if name else self._field(self._cards.field_name(query.attribute), query)

    def _projection(self, name: str, inside: tuple[str, ...], met: Iterator[int]) -> Condition:
        if name in inside or next(met) > _MOST_PROJECTIONS:
            raise InputError(tr("The projection “{name}” leads back to itself, or through too many others.", name=name))
        return self._parsed(projection_query(self._records, name), (*inside, name), met)

    def _own(self, name: str, term: QueryTerm) -> Condition:
        compare = SIGNS[term.sign]
        match name:
            case "stage":
                return compare(nodes.c.stage, self._stage(term))
            case "size":
                return compare(nodes.c.size, _number(term))
            case "due" | "created" | "modified":
                day = _day(term)
                return and_(nodes.c[name].is_not(None), compare(func.substr(nodes.c[name], 1, len(day)), day))
        if term.sign not in ":=":
            raise _wrong(term, tr("“:” or “=”"))
        match name:
            case "text":
                return self._passages.condition(term)
            case "speaker":
                return self._passages.condition(QueryTerm(term.value, SPEAKER))
            case "book" | "in":
                return self._branch(self._tree.get(term.value))
            case "assignee" | "holder" | "by":
                return self._person(name, self._user if term.value in ("me", "я") else term.value)
            case "id":
                return self._listed(term)
            case "version" | "uid":
                return nodes.c[name] == term.value
            case "is":
                return self._state(term)
            case "has":
                return self._has(term.value)
        return self._wording(nodes.c[name], term)

    def _stage(self, term: QueryTerm) -> int:
        stages = self._settings.stages
        named = {folded(word): stage.number for stage in stages for word in (stage.name, stage.label)}
        if folded(term.value) in named:
            return named[folded(term.value)]
        if not NUMBER.fullmatch(term.value):
            raise _wrong(term, ", ".join([f"0–{len(stages)}", *(stage.label for stage in stages)]))
        return int(term.value)

    def _branch(self, top: Node) -> Condition:
        if top.is_work:
            return nodes.c.id == top.id
        if top.tree_id == MAIN_TREE:
            return below(self._db, top.id)
        leaves = select(nodes.c.work_id).where(below(self._db, top.id), LIVE, nodes.c.work_id.is_not(None))
        return nodes.c.id.in_(leaves.correlate(None))

    def _listed(self, term: QueryTerm) -> Condition:
        """The works at or below any of the nodes with these ids, in whichever tree."""
        ids = [_number(QueryTerm(one, term.attribute)) for one in term.value.split(",") if one]
        rows = self._db.rows_among(select(nodes.c.work_id, nodes.c.rank), nodes.c.id, ids)
        works = [row.work_id for row in rows if row.work_id]
        if tops := tuple(row.rank for row in rows if row.rank):
            inner = self._db.mapping(select(nodes.c.id, nodes.c.rank).where(nodes.c.rank > ""))
            inside = among(nodes.c.parent_id, [one for one, rank in inner.items() if rank.startswith(tops)])
            leaves = select(nodes.c.work_id).where(inside, LIVE, nodes.c.work_id.is_not(None)).correlate(None)
            return or_(among(nodes.c.id, works), nodes.c.id.in_(leaves))
        return among(nodes.c.id, works)

    def _person(self, name: str, login: str) -> Condition:
        if name == "by":
            return nodes.c.id.in_(select(versions.c.node_id).where(versions.c.author == login))
        return nodes.c[name] == login

    def _state(self, term: QueryTerm) -> Condition:
        last = len(self._settings.stages)
        newest = select(func.max(log.c.id)).where(log.c.action.in_(("advance", "send-back"))).group_by(log.c.node_id)
        states = {
            "overdue": overdue(last),
            "empty": nodes.c.stage == 0,
            "ready": nodes.c.stage >= last,
            "held": nodes.c.holder != "",
            "assigned": nodes.c.assignee != "",
            "sent-back": nodes.c.id.in_(select(log.c.node_id).where(log.c.id.in_(newest), log.c.action == "send-back")),
            "conflicted": nodes.c.id.in_(select(drafts.c.node_id).where(~drafts.c.dismissed)),
        }
        if term.value not in states:
            raise _wrong(term, ", ".join(states))
        return states[term.value]

    def _has(self, what: str) -> Condition:
        if what in ("text", "текст"):
            return nodes.c.stage > 0
        if what in ("original", "picture", "scan"):
            return nodes.c.id.in_(select(attachments.c.node_id).where(attachments.c.role == what))
        return self._field(self._cards.field_name(what), QueryTerm(""))

    def _wording(self, column: ColumnElement[str], term: QueryTerm) -> Condition:
        whole = term.sign == "=" or "*" in term.value
        parts = re.split(r"\*+", term.value, maxsplit=4) if whole else ["", term.value, ""]
        if self._db.is_team:
            pattern = ".*".join(_in_any_case(part, re.escape) for part in parts)
            return column.regexp_match(f"^{pattern}$")
        return column.bool_op("GLOB")("*".join(_in_any_case(part, glob.escape) for part in parts))

    def _field(self, name: str, term: QueryTerm, fits: Condition | None = None) -> Condition:
        """A card's own field, or failing that the nearest one that it inherits."""
        fits = matching(term.sign, term.value) if fits is None else fits
        found: Condition = nodes.c.id.in_(select(fields.c.node_id).where(fields.c.name == name, fits))
        if name == "title" and term.value and term.sign in ":=":
            untitled = select(nodes.c.id, nodes.c.name).where(LIVE_WORK, nodes.c.card == 0)
            test = operator.contains if term.sign == ":" else operator.eq
            wanted = folded(term.value)
            return or_(found, among(nodes.c.id, [n for n, own in self._db.rows(untitled) if test(folded(own), wanted)]))
        if not self._profile().spec(name).inherited:
            return found
        stated = exists().where(fields.c.node_id == nodes.c.id, fields.c.name == name)
        inner = select(nodes.c.id, nodes.c.parent_id, stated, stated.where(fits))
        passing: set[int] = set()
        for node_id, parent_id, has_own, matches in self._db.rows(
            inner.where(nodes.c.rank > "").order_by(nodes.c.rank)
        ):
            if matches or (not has_own and parent_id in passing):
                passing.add(node_id)
        return or_(found, and_(among(nodes.c.parent_id, sorted(passing)), ~stated))


def _in_any_case(text: str, escape: Callable[[str], str]) -> str:
    """A pattern that lists both cases of each letter, since neither database is sure to know Russian's."""
    cases = ({one for one in (letter, letter.lower(), letter.upper()) if len(one) == 1} for letter in text)
    return "".join(f"[{''.join(sorted(both))}]" if len(both) > 1 else escape(*both) for both in cases)


def _number(term: QueryTerm) -> int:
    if not NUMBER.fullmatch(term.value):
        raise _wrong(term, tr("a whole number"))
    return int(term.value)


def _day(term: QueryTerm) -> str:
    if term.value in ("today", "сегодня"):
        return date.today().isoformat()
    if russian := re.fullmatch(r"(\d\d)\.(\d\d)\.(\d{4})", term.value):
        return "-".join(reversed(russian.groups()))
    if not re.fullmatch(r"\d{4}(-\d\d){0,2}", term.value):
        raise _wrong(term, "2030, 2030-01, 2030-01-29, 29.01.2030, today")
    return term.value


def _wrong(term: QueryTerm, expected: str) -> InputError:
    written = f"{term.attribute}{term.sign}{term.value}"
    return InputError(tr("“{term}” is not understood. Expected: {expected}.", term=written, expected=expected))
