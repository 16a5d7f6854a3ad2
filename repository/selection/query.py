"""The syntax of selections and searches: terms joined by AND, OR, NOT and brackets."""

import re
from dataclasses import dataclass

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.core.spelling import WORD
from izvod.repository.describing.profile import Profile

DEEPEST = 20
MOST_TERMS = 200

_VALUE = r"""(?:"(?P<quoted>(?:[^"]|"")*)"|«(?P<angled>[^»]*)»|[“„](?P<curly>[^“”]*)[“”]|(?P<bare>[^\s()"«“„]+))"""
_ATTRIBUTE = r"(?P<attribute>[^\W\d][\w.]*)(?:(?P<colon>:)|\s*(?P<sign><=|>=|!=|=|<|>|~)\s*)"
_SELECTION_TOKEN = re.compile(rf"\s*(?:(?P<bracket>[()])|(?P<minus>-(?=[\w\"«“„(]))|(?:{_ATTRIBUTE})?{_VALUE})")
# The site's `query.js` reads the same language.
_SEARCH_TOKEN = re.compile(
    r"\s*(?:(?P<minus>[-−](?=[^\s)]))|(?:(?P<attribute>[\w.]+):(?=[^\s)]))?"
    rf"(?:(?P<bracket>[()])|(?P<exact>=(?=[\"«“„]))?{_VALUE}))"
)
_KEYWORDS = {"AND": "and", "И": "and", "OR": "or", "ИЛИ": "or", "NOT": "not", "НЕ": "not"}
YEARS = re.compile(r"(\d{4})(?:\.\.|[-–—])(\d{4})")
"""A range of years, as the value of a field in a search."""


@dataclass(frozen=True)
class QueryTerm:
    value: str
    attribute: str = ""
    sign: str = ":"
    quoted: bool = False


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
    return _parsed(text, _tokens(text, None))


def parse_search(text: str, profile: Profile) -> Query:
    """A search. Its operators are capitals, and a term's attribute is a searchable field of the card."""
    return _parsed(text, _tokens(text, profile))


def _parsed(text: str, tokens: list[QueryTerm | str]) -> Query:
    parser = _Parser(text, tokens)
    query = parser.alternatives(0)
    if parser.tokens:
        raise _wrong(text, tr("a closing bracket has no opening one"))
    return query


def _tokens(text: str, profile: Profile | None) -> list[QueryTerm | str]:
    """With a profile it is a search, and else a selection."""
    attributes = profile is None
    tokens: list[QueryTerm | str] = []
    fields = [""]
    position, end = 0, len(text.rstrip())
    while position < end:
        found = (_SELECTION_TOKEN if attributes else _SEARCH_TOKEN).match(text, position)
        if found is None:
            raise _wrong(text, tr("a quotation mark is not closed"))
        if len(tokens) > MOST_TERMS:
            raise _wrong(text, tr("it is too long"))
        position, parts = found.end(), found.groupdict("")
        bare, name = parts["bare"], parts["attribute"]
        word = bare.upper() if attributes and bare.isascii() else bare
        value = bare or parts["quoted"].replace('""', '"') or parts["angled"] or parts["curly"]
        attribute = _searchable(profile, name) if profile and name else name
        if bracket := parts["bracket"]:
            # In a search, `title:(…)` gives its field to all the words inside.
            fields = [*fields, attribute or fields[-1]] if bracket == "(" else fields[:-1] or [""]
            tokens += [QueryTerm(name), bracket] if name and not attribute else [bracket]
        elif parts["minus"]:
            tokens.append("not")
        elif word in _KEYWORDS and not name:
            tokens.append(_KEYWORDS[word])
        elif not attributes:
            value = WORD.sub(r"=\g<0>", value) if parts["exact"] else value
            tokens.append(
                QueryTerm(
                    f"{name} {value}" if name and not attribute else value, attribute or fields[-1], ":", not bare
                )
            )
        elif bare and not attribute and re.fullmatch(r"[\w.]*[:=<>!~]+", bare):
            raise _wrong(text, tr("“{term}” needs a value right after it", term=bare))
        else:
            tokens.append(QueryTerm(value, attribute, (parts["sign"] or ":").replace("~", ":"), not bare))
    return tokens


def _searchable(profile: Profile, word: str) -> str:
    """The field that a word before a colon names; empty if it is only a word."""
    name = profile.resolve(word)
    return name if name and profile.spec(name).searchable else ""


@dataclass
class _Parser:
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
