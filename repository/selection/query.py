"""The syntax of selections and searches: terms joined by AND, OR, NOT and brackets."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.core.spelling import WORD
from izvod.repository.describing.profile import Profile, lookup_key

DEEPEST = 20
MOST_TERMS = 200

_SELECTION_TOKEN = re.compile(
    r"""\s*(?:(?P<bracket>[()])|(?P<minus>-(?=[\w"«“„(]))"""
    r"|(?:(?P<attribute>[^\W\d][\w.]*)(?::|\s*(?P<sign><=|>=|!=|=|<|>|~)\s*))?"
    r"""(?:"(?P<quoted>(?:[^"]|"")*)"|«(?P<angled>[^»]*)»|[“„](?P<curly>[^“”]*)[“”]|(?P<bare>[^\s()"«“„]+)))"""
)
# The site's `query.js` has the same pattern, and reads its tokens in the same steps as `_SearchParser`.
_SEARCH_TOKEN = re.compile(
    r"(?P<minus>[-−](?=\S))?(?:(?P<attribute>[\w.]+):(?=\S))?"
    r"""(?:(?P<exact>=?)(?:"(?P<quoted>(?:[^"]|"")*)"?|«(?P<angled>[^»]*)»?|[“„](?P<curly>[^“”]*)[“”]?)"""
    r"""|(?P<bracket>[()])|(?P<bare>[^\s()"«»“”„]+))"""
)
_KEYWORDS = {"AND": "and", "И": "and", "OR": "or", "ИЛИ": "or", "NOT": "not", "НЕ": "not"}
_SEARCH_KEYWORDS = _KEYWORDS | {"|": "or"}
YEARS = re.compile(r"(\d{4})(?:\.\.|[-–—])(\d{4})")
"""A range of years, as the value of a field in a search."""
SPEAKER = "sp/who"
"""The attribute of a term that names who speaks in a play. No field of a card can be called so."""
SPEAKER_WORDS = ("speaker", "говорит")


@dataclass(frozen=True)
class QueryTerm:
    value: str
    attribute: str = ""
    sign: str = ":"
    quoted: bool = False
    speakers: tuple["QueryTerm", ...] = ()
    """If there are any, its words count only in the speeches of one of these."""

    @property
    def is_of_card(self) -> bool:
        return self.attribute not in ("", SPEAKER)

    @property
    def is_of_speeches(self) -> bool:
        return self.attribute == SPEAKER or bool(self.speakers)


@dataclass(frozen=True)
class QueryGroup:
    operator: str
    """"and", "or", or "not" with one item."""
    items: tuple["Query", ...]


Query = QueryTerm | QueryGroup


def quote(value: str) -> str:
    """`value` as it is written in a query."""
    return '"' + value.replace('"', '""') + '"'


def parse(text: str) -> Query:
    """A selection. Its English operators may be in any case."""
    parser = _SelectionParser(text, _selection_tokens(text))
    query = parser.alternatives(0)
    if parser.tokens:
        raise _wrong(text, tr("a closing bracket has no opening one"))
    return query


def parse_search(text: str, profile: Profile) -> Query:
    """A search. Stray brackets, quotation marks and operators are passed over.

    Its operators are capitals, and a term's attribute is a searchable field of the card, or `SPEAKER`.
    """
    tokens = [found.groupdict("") for found in islice(_SEARCH_TOKEN.finditer(text), MOST_TERMS + 1)]
    if len(tokens) > MOST_TERMS:
        raise _wrong(text, tr("it is too long"))
    if query := _SearchParser(text, tokens, profile).alternatives("", 0):
        return _with_speakers(query, ())
    raise InputError(tr("There is no word to look for. Type at least one that the text should have."))


def _with_speakers(query: Query, speakers: tuple[QueryTerm, ...]) -> Query:
    """A speaker confines the words that stand beside it, so that `speaker:A word` is a word that A says."""
    if isinstance(query, QueryTerm):
        return query if query.attribute else replace(query, speakers=speakers)
    if query.operator == "and":
        speakers = tuple(speaker for item in query.items for speaker in _speakers_in(item)) or speakers
    return replace(query, items=tuple(_with_speakers(item, speakers) for item in query.items))


def _speakers_in(query: Query) -> list[QueryTerm]:
    """Those that it names, if it does nothing else."""
    if isinstance(query, QueryTerm):
        return [query] if query.attribute == SPEAKER else []
    named = [_speakers_in(item) for item in query.items]
    return [speaker for some in named for speaker in some] if all(named) and query.operator != "not" else []


def _value(parts: dict[str, str]) -> str:
    return parts["bare"] or parts["quoted"].replace('""', '"') or parts["angled"] or parts["curly"]


def _group(operator: str, items: Iterable[Query | None]) -> Query | None:
    present = tuple(filter(None, items))
    return QueryGroup(operator, present) if len(present) > (operator != "not") else next(iter(present), None)


@dataclass
class _SearchParser:
    text: str
    tokens: list[dict[str, str]]
    profile: Profile

    def sign(self) -> str | None:
        """The bracket or operator that comes next; empty for words, and None at the end."""
        if not self.tokens:
            return None
        token = self.tokens[0]
        return token["bracket"] or ("" if token["attribute"] else _SEARCH_KEYWORDS.get(token["bare"], ""))

    def field_named(self, name: str) -> str:
        if (known := self.profile.resolve(name)) and self.profile.spec(known).searchable:
            return known
        return SPEAKER if lookup_key(name) in SPEAKER_WORDS else ""

    def alternatives(self, field: str, depth: int) -> Query | None:
        rows: list[list[Query | None]] = [[]]
        while self.tokens and not (depth and self.sign() == ")"):
            rows += [[]] if self.sign() == "or" else []
            rows[-1].append(self.single(field, depth))
        return _group("or", (_group("and", row) for row in rows))

    def single(self, field: str, depth: int) -> Query | None:
        if depth > DEEPEST:
            raise _wrong(self.text, tr("it is too long"))
        sign, token, query = self.sign(), self.tokens.pop(0), None
        words = WORD.sub(r"=\g<0>", _value(token)) if token["exact"] else _value(token)
        if name := token["attribute"]:
            field, words = (known, words) if (known := self.field_named(name)) else (field, f"{name} {words}")
        if sign == "(":
            query = self.alternatives(field, depth + 1)
            del self.tokens[:1]
        elif sign == "not" and self.sign() not in (None, ")"):
            query = _group("not", [self.single(field, depth + 1)])
        elif not sign and WORD.search(words):
            query = QueryTerm(words, field, ":", not token["bare"])
        return _group("not", [query]) if token["minus"] else query


def _selection_tokens(text: str) -> list[QueryTerm | str]:
    tokens: list[QueryTerm | str] = []
    position, end = 0, len(text.rstrip())
    while position < end:
        found = _SELECTION_TOKEN.match(text, position)
        if found is None:
            raise _wrong(text, tr("a quotation mark is not closed"))
        if len(tokens) > MOST_TERMS:
            raise _wrong(text, tr("it is too long"))
        position, parts = found.end(), found.groupdict("")
        bare, attribute = parts["bare"], parts["attribute"]
        word = bare.upper() if bare.isascii() else bare
        if parts["bracket"] or parts["minus"]:
            tokens.append(parts["bracket"] or "not")
        elif word in _KEYWORDS and not attribute:
            tokens.append(_KEYWORDS[word])
        elif bare and not attribute and re.fullmatch(r"[\w.]*[:=<>!~]+", bare):
            raise _wrong(text, tr("“{term}” needs a value right after it", term=bare))
        else:
            tokens.append(QueryTerm(_value(parts), attribute, (parts["sign"] or ":").replace("~", ":"), not bare))
    return tokens


@dataclass
class _SelectionParser:
    text: str
    tokens: list[QueryTerm | str]

    def take(self, token: str) -> bool:
        found = self.tokens[:1] == [token]
        if found:
            del self.tokens[0]
        return found

    def alternatives(self, depth: int) -> Query:
        items = [self.conditions(depth)]
        while self.take("or"):
            items.append(self.conditions(depth))
        return items[0] if len(items) == 1 else QueryGroup("or", tuple(items))

    def conditions(self, depth: int) -> Query:
        items = [self.condition(depth)]
        while self.tokens and self.tokens[0] not in ("or", ")"):
            self.take("and")
            items.append(self.condition(depth))
        return items[0] if len(items) == 1 else QueryGroup("and", tuple(items))

    def condition(self, depth: int) -> Query:
        if depth > DEEPEST:
            raise _wrong(self.text, tr("it is too long"))
        if self.take("not"):
            return QueryGroup("not", (self.condition(depth + 1),))
        if self.take("("):
            inner = self.alternatives(depth + 1)
            if not self.take(")"):
                raise _wrong(self.text, tr("a bracket is not closed"))
            return inner
        if not self.tokens or isinstance(term := self.tokens.pop(0), str):
            raise _wrong(self.text, tr("a word or a condition is missing"))
        return term


def _wrong(text: str, cause: str) -> InputError:
    return InputError(tr("The query “{query}” is not understood: {cause}.", query=text[:200], cause=cause))
