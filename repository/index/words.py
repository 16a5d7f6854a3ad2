"""The word index, on SQLite's FTS5 or PostgreSQL's tsvector. Both are given dictionary forms that Izvod worked out.

Only a word's likeliest dictionary form keeps its position, for phrases; its other readings still answer single words.
"""

from collections import defaultdict
from itertools import islice, product
from typing import Any

from sqlalchemy import ColumnElement, Integer, Text, cast, column, literal_column, table
from sqlalchemy.types import UserDefinedType

from izvod.core.spelling import WORD, beginnings, lower_words
from izvod.repository.index.passages import IndexedPassage
from izvod.repository.index.phrases import Phrase, PhraseWord, keys, phrase_of
from izvod.repository.selection.query import SPEAKER, Query, QueryTerm
from izvod.repository.storage.database import Database, Values

_MOST_READINGS = 64
_MOST_REMEMBERED = 800_000
_NOWHERE = 16383
"""PostgreSQL's last position, which no phrase reaches."""
_SPEAKS = "0speaker"
"""Stands before each key of a speaker's name, so that no word of a text is taken for one."""


class _LikeliestKeys(dict[str, str]):
    """Indexing asks for the keys of every word of every text, and a dictionary answers soonest."""

    def __init__(self) -> None:
        self.others: dict[str, list[str]] = {}

    def __missing__(self, word: str) -> str:
        likeliest, *others = keys(word)
        if others:
            self.others[word] = others
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        self[word] = likeliest
        return likeliest


_LIKELIEST = _LikeliestKeys()


class WordIndex:
    _or, _and, _not = " OR ", " AND ", " NOT "
    _key, _beginning = '"{}"', '"{}"*'

    def __init__(self, db: Database) -> None:
        self._db = db
        self.table = table("words", column("rowid", Integer), column("likeliest"), column("others"))
        self.id: ColumnElement[int] = self.table.c.rowid

    @classmethod
    def entry(cls, passage: IndexedPassage) -> Values:
        words = lower_words(passage.text)
        likeliest = list(map(_LIKELIEST.__getitem__, words))
        others = set[str]().union(*filter(None, map(_LIKELIEST.others.get, words)))
        for speaker in {speaker for _, speaker in passage.speakers if speaker}:
            others |= {_SPEAKS + key for word in WORD.findall(speaker) for key in ("", *keys(word))}
        return cls._entry(likeliest, sorted(others))

    def add(self, entries: dict[int, Values]) -> None:
        self._db.insert(self.table, [{"rowid": number, **entry} for number, entry in entries.items()])

    def remove(self, ids: list[int]) -> None:
        """A contentless FTS5 table cannot forget a row. No passage has its number any more, so it is never found."""

    def clear(self) -> None:
        self._db.script("INSERT INTO words (words) VALUES ('delete-all')")

    def matching(self, query: Query) -> ColumnElement[Any]:
        """`query` is bounded at every level. For an exact form or a beginning, the index finds more than is meant."""
        return self._matches(self._expression(query))

    def _expression(self, query: Query) -> str:
        if isinstance(query, QueryTerm):
            phrase = phrase_of(query)
            if query.attribute == SPEAKER:
                names = ("",) if phrase[0].is_beginning else phrase[0].keys
                return f"({self._or.join(self._key.format(_SPEAKS + name) for name in names)})"
            if not any(slot.is_beginning for slot in phrase):
                return f"({self._phrase(phrase)})"
            return f"({self._and.join(f'({self._anywhere(slot)})' for slot in phrase)})"
        wanted, unwanted = [], []
        for item in query.items:
            if query.operator == "and" and not isinstance(item, QueryTerm) and item.operator == "not":
                unwanted.append(self._expression(item.items[0]))
            else:
                wanted.append(self._expression(item))
        joined = (self._and if query.operator == "and" else self._or).join(wanted)
        return f"({self._not.join([f'({joined})', *unwanted])})"

    def _anywhere(self, slot: PhraseWord) -> str:
        if not slot.is_beginning:
            return self._phrase((slot,))
        starts = ("".join(filter(str.isalnum, start)) for start in beginnings(slot.word))
        return self._or.join([*map(self._beginning.format, starts), *map(self._key.format, slot.headwords())])

    @staticmethod
    def _entry(likeliest: list[str], others: list[str]) -> Values:
        return {"likeliest": " ".join(likeliest), "others": " ".join(others)}

    def _phrase(self, phrase: Phrase) -> str:
        readings = islice(product(*(slot.keys for slot in phrase)), _MOST_READINGS)
        where = "likeliest:" if len(phrase) > 1 else ""
        return " OR ".join(f'{where}"{" ".join(reading)}"' for reading in readings)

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
    _key, _beginning = "'{}'", "'{}':*"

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
        words = (" | ".join(map(self._key.format, slot.keys)) for slot in phrase)
        return " <-> ".join(f"({word})" for word in words)

    def _matches(self, expression: str) -> ColumnElement[Any]:
        return self.table.c.words.bool_op("@@")(cast(expression, _ServerType("tsquery")))
