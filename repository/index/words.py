"""The word index, on SQLite's FTS5 or PostgreSQL's tsvector. Both are given dictionary forms that Izvod worked out.

Only a word's likeliest dictionary form keeps its position, for phrases; its other readings still answer single words.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, product
from typing import Any

from sqlalchemy import ColumnElement, Integer, Text, cast, column, literal_column, table
from sqlalchemy.types import UserDefinedType

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.core.spelling import WORD, fold, lemmas, morphology
from izvod.repository.query import Query, Term
from izvod.repository.storage.database import Database, Values

_LONGEST_WORD = 60
_LONGEST_PHRASE = 50
_MOST_READINGS = 64
_NOWHERE = 16383
"""PostgreSQL's last position, which no phrase reaches."""


@lru_cache(maxsize=400_000)
def keys(word: str) -> tuple[str, ...]:
    """What a word is filed under, likeliest first."""
    return tuple(re.sub(r"[\W_]", "", lemma) or "0" for lemma in lemmas(word[:_LONGEST_WORD].lower()))


@dataclass(frozen=True)
class Phrase:
    """One or more words in a row, each as its keys; or, `open`, the beginning of one word."""

    words: tuple[tuple[str, ...], ...]
    open: bool = False

    @classmethod
    def of(cls, term: Term) -> "Phrase":
        words = WORD.findall(term.value)
        if len(words) == 1 and term.value.endswith("*"):
            return cls(((re.sub(r"\W", "", fold(words[0])),),), open=True)
        return cls(tuple(map(keys if len(words) == 1 else _keys_in_phrase, words[:_LONGEST_PHRASE])))


def forms(key: str) -> set[str]:
    """Every form of the words whose dictionary form is `key`."""
    readings = (reading for reading in morphology().parse(key) if fold(reading.normal_form) == key)
    return {key, *(form.word for reading in readings for form in reading.lexeme)}


def _keys_in_phrase(word: str) -> tuple[str, ...]:
    """Some forms of a word are likelier to be another word, and hold their position under that one's key."""
    others = {keys(form)[0] for key in keys(word) for form in forms(key)}
    return tuple(dict.fromkeys([*keys(word), *sorted(others)]))


def phrases(query: Query) -> list[Phrase]:
    """What a passage that answers the query may hold."""
    if isinstance(query, Term):
        return [phrase for phrase in [Phrase.of(query)] if phrase.words]
    return [] if query.operator == "not" else [phrase for item in query.items for phrase in phrases(item)]


class WordIndex:
    _or, _and, _not = " OR ", " AND ", " NOT "

    def __init__(self, db: Database) -> None:
        self._db = db
        self.table = table("words", column("rowid", Integer), column("likeliest"), column("others"))
        self.id: ColumnElement[int] = self.table.c.rowid

    @classmethod
    def entry(cls, text: str) -> Values:
        readings = list(map(keys, WORD.findall(text)))
        others = {key for word in readings if len(word) > 1 for key in word[1:]}
        return cls._entry([word[0] for word in readings], sorted(others))

    def add(self, entries: dict[int, Values]) -> None:
        self._db.run(self.table.insert(), [{"rowid": number, **entry} for number, entry in entries.items()])

    def remove(self, ids: list[int]) -> None:
        """A contentless FTS5 table cannot forget a row. No passage has its number any more, so it is never found."""

    def clear(self) -> None:
        self._db.script("INSERT INTO words (words) VALUES ('delete-all')")

    def matching(self, query: Query) -> ColumnElement[Any]:
        if not (expression := self._expression(query)):
            raise InputError(tr("There is no word to look for. Type at least one that the text should have."))
        return self._matches(expression)

    def _expression(self, query: Query) -> str:
        if isinstance(query, Term):
            phrase = Phrase.of(query)
            return f"({self._phrase(phrase)})" if phrase.words else ""
        if query.operator == "not":
            raise InputError(tr("NOT needs a word to go with, as in: sea NOT storm."))
        wanted, unwanted = [], []
        for item in query.items:
            if query.operator == "and" and not isinstance(item, Term) and item.operator == "not":
                unwanted.append(self._expression(item.items[0]))
            else:
                wanted.append(self._expression(item))
        joined = (self._and if query.operator == "and" else self._or).join(filter(None, wanted))
        return joined and f"({self._not.join([f'({joined})', *filter(None, unwanted)])})"

    @staticmethod
    def _entry(likeliest: list[str], others: list[str]) -> Values:
        return {"likeliest": " ".join(likeliest), "others": " ".join(others)}

    def _phrase(self, phrase: Phrase) -> str:
        readings = islice(product(*phrase.words), _MOST_READINGS)
        where = "likeliest:" if len(phrase.words) > 1 else ""
        return " OR ".join(f'{where}"{" ".join(reading)}"{"*" * phrase.open}' for reading in readings)

    def _matches(self, expression: str) -> ColumnElement[Any]:
        return literal_column("words", Text).bool_op("MATCH")(expression)


class _ServerType(UserDefinedType[str]):
    cache_ok = True

    def __init__(self, name: str) -> None:
        self.name = name

    def get_col_spec(self, **_: Any) -> str:
        return self.name


class TeamWordIndex(WordIndex):
    _or, _and, _not = " | ", " & ", " & !"

    def __init__(self, db: Database) -> None:
        self._db = db
        self.table = table("words", column("id", Integer), column("words", _ServerType("tsvector")))
        self.id = self.table.c.id

    def add(self, entries: dict[int, Values]) -> None:
        self._db.insert(self.table, [{"id": number, **entry} for number, entry in entries.items()])

    def remove(self, ids: list[int]) -> None:
        self._db.run_among(self.table.delete(), self.id, ids)

    def clear(self) -> None:
        self._db.run(self.table.delete())

    @staticmethod
    def _entry(likeliest: list[str], others: list[str]) -> Values:
        positions: dict[str, list[str]] = defaultdict(list)
        for position, key in enumerate(likeliest, 1):
            positions[key].append(str(position))
        for key in others:
            positions.setdefault(key, [str(_NOWHERE)])
        return {"words": " ".join(f"'{key}':{','.join(found)}" for key, found in positions.items())}

    def _phrase(self, phrase: Phrase) -> str:
        words = (" | ".join(f"'{key}'{':*' * phrase.open}" for key in word) for word in phrase.words)
        return " <-> ".join(f"({word})" for word in words)

    def _matches(self, expression: str) -> ColumnElement[Any]:
        return self.table.c.words.bool_op("@@")(cast(expression, _ServerType("tsquery")))
