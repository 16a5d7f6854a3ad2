"""Finding tags in a text that may be half typed. Nothing here fails on bad markup."""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from izvod.dtd.markup import FORBIDDEN, escape_attribute
from izvod.dtd.text.edits import Data, decoded, encoded

NAME = rb"[A-Za-z_:\x80-\xff][\w:.\-\x80-\xff]*+"
TAG_REST = rb"""(?>[^<>"']++|"[^<"]*+"|'[^<']*+')*+>"""
"""What follows a tag's name."""
VALUE = rb"""(?:"[^"<]*+"|'[^'<]*+')"""
ATTRIBUTES = rb"(?:\s++%b\s*+=\s*+%b)*" % (NAME, VALUE)
"""All of a start tag's attributes, where they are well-formed."""
CLOSED_OPAQUE = rb"!--.*?-->|!\[CDATA\[.*?\]\]>|\?[A-Za-z_:\x80-\xff].*?\?>"
"""What follows `<` in a whole comment, CDATA section or processing instruction, in which nothing is markup."""
OPAQUE = (
    rb"!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|\?.*?(?:\?>|\Z)"
    rb"""|!DOCTYPE(?>[^\[>"']++|"[^"]*+"?|'[^']*+'?"""
    rb"""|\[(?><!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|"[^"]*+"?|'[^']*+'?|[^\]])*+\]?)*+>?"""
)
"""The same for one that may be left open, and for a DOCTYPE."""
MISCELLANY = rb"(?>\s+|<\?.*?\?>|<!--.*?-->)*+"
"""Any white space, comments and processing instructions."""
TOKEN = re.compile(rb"<(?:(/?)(?P<name>" + NAME + rb")(" + TAG_REST + rb")?|(" + OPAQUE + rb")|)", re.DOTALL)
ATTRIBUTE = re.compile(rb"(\s++)(?P<name>" + NAME + rb""")\s*=\s*(?:"([^"]*)"|'([^']*)')""")
ENTITY = re.compile(rb"&(#[0-9]{1,8}|#x[0-9A-Fa-f]{1,8}|" + NAME + rb");")
_PLAIN_ENTITY = re.compile(rb"<!--.*?-->|<!ENTITY\s+(%b)\s+(%b)" % (NAME, VALUE), re.DOTALL)
PREDEFINED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


class TokenKind(IntEnum):
    OPEN = 0
    CLOSE = 1
    EMPTY = 2
    WHOLE = 3
    """An element from its start tag to its end tag, where the inside is of no interest."""
    CDATA = 4
    COMMENT = 5
    """Also a processing instruction or a DOCTYPE."""
    BROKEN = 6
    """A `<` with any name after it, of a tag not yet finished."""


class Token(NamedTuple):
    kind: TokenKind
    name: str
    start: int
    end: int

    @property
    def is_element(self) -> bool:
        return self.kind in (TokenKind.OPEN, TokenKind.EMPTY, TokenKind.WHOLE)

    @property
    def name_span(self) -> tuple[int, int]:
        start = self.start + (2 if self.kind is TokenKind.CLOSE else 1)
        return start, start + len(self.name.encode())

    def shifted(self, distance: int) -> "Token":
        return Token(self.kind, self.name, self.start + distance, self.end + distance)


class WrittenAttribute(NamedTuple):
    """An attribute as it stands in a tag. `start` takes in the space before it; `value` is not unescaped."""

    name: str
    value: str
    start: int
    value_start: int
    value_end: int

    @property
    def end(self) -> int:
        return self.value_end + 1


@lru_cache(maxsize=4096)
def _name(raw: bytes) -> str:
    return raw.decode(errors="replace")


def scan(data: Data, start: int = 0, end: int | None = None) -> Iterator[Token]:
    """The tokens that begin from `start`, which lies inside none, and before `end`."""
    limit = len(data) if end is None else end
    opening, closing, empty = TokenKind.OPEN, TokenKind.CLOSE, TokenKind.EMPTY
    # Not finditer: it would lock a bytearray against resizing for as long as this generator lives.
    while (start := data.find(b"<", start, limit)) >= 0:
        match = TOKEN.match(data, start)
        assert match
        slash, name, rest, opaque = match.groups()
        if rest:
            kind = closing if slash else empty if rest.endswith(b"/>") else opening
        elif opaque:
            kind = TokenKind.CDATA if opaque.startswith(b"![") else TokenKind.COMMENT
        else:
            kind = TokenKind.BROKEN
        stop = match.end()
        # Twice as fast as the constructor of a named tuple.
        yield tuple.__new__(Token, (kind, _name(name) if name else "", start, stop))
        start = stop


def scan_for(data: bytes, names: Iterable[str], start: int = 0, end: int | None = None) -> Iterator[Token]:
    """The finished tags of these elements alone. Much quicker than `scan`."""
    for match in _tags_named(frozenset(names)).finditer(data, start, len(data) if end is None else end):
        if match[2]:
            kind = TokenKind.CLOSE if match[1] else TokenKind.EMPTY if match[0].endswith(b"/>") else TokenKind.OPEN
            yield tuple.__new__(Token, (kind, _name(match[2]), *match.span()))


@lru_cache(maxsize=64)
def _tags_named(names: frozenset[str]) -> re.Pattern[bytes]:
    wanted = "|".join(map(re.escape, sorted(names))).encode()
    return re.compile(rb"<(?:(/?)(%b)(?=[\s/>])%b|%b)" % (wanted, TAG_REST, OPAQUE), re.DOTALL)


def cut_at_tags(data: bytes) -> list[bytes]:
    """What stands between the tokens and the tokens themselves, by turns."""
    cuts = [0, *(offset for token in scan(data) for offset in (token.start, token.end)), len(data)]
    return [data[start:end] for start, end in pairwise(cuts)]


def attributes(data: Data, tag: Token | None = None) -> dict[str, WrittenAttribute]:
    """Those of a tag in `data`, or of `data` itself, if that is one tag."""
    found = {}
    for match in ATTRIBUTE.finditer(data, tag.start, tag.end) if tag else ATTRIBUTE.finditer(data):
        group = match.lastindex or 0
        name = _name(match[2])
        found[name] = WrittenAttribute(name, match[group].decode(errors="replace"), match.start(), *match.span(group))
    return found


def value_of(data: Data, tag: Token, name: str) -> str:
    """The unescaped value of an attribute; empty when the tag has none."""
    wanted = name.encode()
    if data.find(wanted, tag.start, tag.end) >= 0:
        for _, found, double, single in ATTRIBUTE.findall(data, tag.start, tag.end):
            if found == wanted:
                return unescape((double or single).decode(errors="replace"))
    return ""


def with_attribute(tag: str, name: str, value: str) -> str:
    """The start tag with the attribute set, or taken away if `value` is empty."""
    data = encoded(tag)
    found = attributes(data).get(name)
    closing = len(data) - (2 if tag.endswith("/>") else 1)
    start, end = (found.start, found.end) if found else (closing, closing)
    return decoded(data[:start]) + (f' {name}="{escape_attribute(value)}"' if value else "") + decoded(data[end:])


def character_of(entity: str) -> str | None:
    """What `&entity;` stands for, where that is known without the DTD."""
    if not entity.startswith("#"):
        return PREDEFINED.get(entity)
    code = int(entity[2:], 16) if entity.startswith("#x") else int(entity[1:])
    return chr(code) if code <= 0x10FFFF and not FORBIDDEN.match(chr(code)) else None


def declared_entities(data: Data, doctype: Token) -> dict[str, str]:
    """The entities that a DOCTYPE itself declares as plain words, with those words."""
    found = [match for match in _PLAIN_ENTITY.finditer(data, doctype.start, doctype.end) if match[1]]
    texts = {_name(match[1]): unescape(decoded(match[2][1:-1])) for match in reversed(found)}
    return {name: text for name, text in texts.items() if text and "&" not in text and "<" not in text}


def unescape(text: str) -> str:
    if "&" not in text:
        return text
    return decoded(ENTITY.sub(lambda match: encoded(character_of(_name(match[1])) or "") or match[0], encoded(text)))
