"""The syntax of selections and searches: terms joined by AND, OR, NOT and brackets."""

import re
from dataclasses import dataclass

from izvod.core import InputError
from izvod.core.i18n import tr

DEEPEST = 20
MOST_TERMS = 200

_VALUE = r"""(?:"(?P<quoted>(?:[^"]|"")*)"|«(?P<angled>[^»]*)»|“(?P<curly>[^”]*)”|(?P<bare>[^\s()"«“]+))"""
_ATTRIBUTE = r"(?P<attribute>[^\W\d][\w.]*)(?:(?P<colon>:)|\s*(?P<sign><=|>=|!=|=|<|>|~)\s*)"
_TOKENS = {
    True: re.compile(rf"\s*(?:(?P<bracket>[()])|(?P<minus>-(?=[\w\"«“(]))|(?:{_ATTRIBUTE})?{_VALUE})"),
    False: re.compile(rf"\s*(?:(?P<bracket>[()])|(?P<minus>-(?=[\w\"«“(]))|{_VALUE})"),
}
_KEYWORDS = {"AND": "and", "И": "and", "OR": "or", "ИЛИ": "or", "NOT": "not", "НЕ": "not"}


@dataclass(frozen=True)
class Term:
    value: str
    attribute: str = ""
    sign: str = ":"
    quoted: bool = False


@dataclass(frozen=True)
class Group:
    operator: str
    """"and", "or", or "not" with one item."""
    items: tuple["Query", ...]


Query = Term | Group


def quote(value: str) -> str:
    """`value` as it is written in a query."""
    return '"' + value.replace('"', '""') + '"'


def parse(text: str, attributes: bool = True) -> Query:
    """In a selection (`attributes`) the English operators may be in any case; in a search they are capitals."""
    parser = _Parser(text, _tokens(text, attributes))
    query = parser.alternatives(0)
    if parser.tokens:
        raise _wrong(text, tr("a closing bracket has no opening one"))
    return query


def _tokens(text: str, attributes: bool) -> list[Term | str]:
    tokens: list[Term | str] = []
    position, end = 0, len(text.rstrip())
    while position < end:
        found = _TOKENS[attributes].match(text, position)
        if found is None:
            raise _wrong(text, tr("a quotation mark is not closed"))
        if len(tokens) > MOST_TERMS:
            raise _wrong(text, tr("it is too long"))
        position, parts = found.end(), found.groupdict()
        bare, attribute = parts["bare"], parts.get("attribute") or ""
        word = bare.upper() if bare and attributes and bare.isascii() else bare
        if parts["bracket"] or parts["minus"]:
            tokens.append(parts["bracket"] or "not")
        elif word in _KEYWORDS and not attribute:
            tokens.append(_KEYWORDS[word])
        elif attributes and bare and not attribute and re.fullmatch(r"[\w.]*[:=<>!~]+", bare):
            raise _wrong(text, tr("“{term}” needs a value right after it", term=bare))
        else:
            value = bare or (parts["quoted"] or "").replace('""', '"') or parts["angled"] or parts["curly"] or ""
            tokens.append(Term(value, attribute, (parts.get("sign") or ":").replace("~", ":"), bare is None))
    return tokens


@dataclass
class _Parser:
    text: str
    tokens: list[Term | str]

    def take(self, token: str) -> bool:
        found = self.tokens[:1] == [token]
        if found:
            del self.tokens[0]
        return found

    def alternatives(self, depth: int) -> Query:
        items = [self.conditions(depth)]
        while self.take("or"):
            items.append(self.conditions(depth))
        return items[0] if len(items) == 1 else Group("or", tuple(items))

    def conditions(self, depth: int) -> Query:
        items = [self.condition(depth)]
        while self.tokens and self.tokens[0] not in ("or", ")"):
            self.take("and")
            items.append(self.condition(depth))
        return items[0] if len(items) == 1 else Group("and", tuple(items))

    def condition(self, depth: int) -> Query:
        if depth > DEEPEST:
            raise _wrong(self.text, tr("it is too long"))
        if self.take("not"):
            return Group("not", (self.condition(depth + 1),))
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
