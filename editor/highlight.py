"""Which style each byte has. The styles are the same in every view; a view only draws them differently."""

import re
from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from izvod.dtd.text.tokens import ATTRIBUTE, ENTITY, PREDEFINED, Kind, Token, attributes, scan
from izvod.editor import vocabulary
from izvod.editor.document import MAX_DEPTH, Document


class Markup(IntEnum):
    """Styles of markup. From `PARAGRAPH` on, each is the first byte of something that leaves a mark when hidden."""

    TAG = 1
    ATTRIBUTE = 2
    VALUE = 3
    COMMENT = 4
    ESCAPE = 5
    ENTITY = 6
    CDATA = 7
    BROKEN = 8
    PAGE_LABEL = 9
    NOTE_LABEL = 10
    PARAGRAPH = 11
    VERSE = 12
    ITEM = 13
    CELL = 14
    NOTE_START = 15
    NOTE_END = 16
    PAGE_START = 17
    PAGE_END = 18
    LINE_BREAK = 19
    PICTURE = 20
    GAP = 21
    POINT = 22
    REMARK = 23
    LT = 24
    GT = 25
    AMP = 26
    QUOT = 27
    APOS = 28
    NOTE_GAP = 29
    NO_LABEL = 30


class Role(IntEnum):
    PLAIN = 0
    HEADING = 1
    VERSE = 2
    NOTE = 3
    MARGINAL = 4
    LINK = 5
    NAME = 6
    DELETED = 7
    RAISED = 8
    SPACED = 9


class Look(NamedTuple):
    """How text is set."""

    role: Role = Role.PLAIN
    italic: bool = False
    bold: bool = False
    underline: bool = False

    @property
    def style(self) -> int:
        # Scintilla keeps styles 32 to 39 for itself, and its binding passes no style above 127.
        return 40 + self.role * 8 + self.italic + self.bold * 2 + self.underline * 4


class LineStart(NamedTuple):
    """`state` sums up all that the styles from here on depend on; it is 0 inside a tag or a comment."""

    offset: int
    depth: int
    state: int


class _Open(NamedTuple):
    name: str
    look: Look
    text_style: bytes
    state: int


_OUTSIDE = _Open("", Look(), bytes([Look().style]), 1)
_LINE_END = re.compile(rb"\r\n|\r|\n")
_ROLES = {
    name: role
    for names, role in (
        (vocabulary.HEADINGS, Role.HEADING),
        (vocabulary.VERSE_LINES, Role.VERSE),
        (vocabulary.ASIDES | vocabulary.HEADERS | {"figDesc"}, Role.MARGINAL),
        (vocabulary.NOTES, Role.NOTE),
        (vocabulary.LINKS, Role.LINK),
        (vocabulary.NAMES, Role.NAME),
        (vocabulary.DELETIONS, Role.DELETED),
        (vocabulary.RAISED, Role.RAISED),
    )
    for name in names
}
_RENDERED_ROLES = {"sup": Role.RAISED, "sub": Role.RAISED, "strike": Role.DELETED, "spaced": Role.SPACED}
_OPENING_MARKS = {
    name: mark
    for names, mark in (
        (vocabulary.PARAGRAPHS, Markup.PARAGRAPH),
        (vocabulary.VERSE_LINES, Markup.VERSE),
        (("item", "li", "castItem"), Markup.ITEM),
        (vocabulary.CELLS, Markup.CELL),
        (vocabulary.NOTES, Markup.NOTE_START),
    )
    for name in names
}
_EMPTY_MARKS = {
    **dict.fromkeys(vocabulary.LINE_BREAKS, Markup.LINE_BREAK),
    **dict.fromkeys(vocabulary.PICTURES, Markup.PICTURE),
    **dict.fromkeys(vocabulary.PARAGRAPHS, Markup.PARAGRAPH),
    "gap": Markup.GAP,
    "pb": Markup.PAGE_START,
}


def highlight(document: Document, start: int, end: int) -> tuple[bytes, list[LineStart]]:
    """The styles of whole lines, and the start of each of those lines and of the next."""
    data = document.data
    token = document.token_around(start)
    origin = token.start if token else start
    stack = [_OUTSIDE]
    for tag in document.ancestors(origin):
        stack.append(_enter(stack[-1], tag.name, bytes(data[tag.start : tag.end])))
    upcoming = iter([start, *(match.end() for match in _LINE_END.finditer(data, start, end))])
    line = next(upcoming)
    lines: list[LineStart] = []
    styles = bytearray()
    reached = origin
    for token in _with_end(scan(data, origin, end), end):
        while line < token.end or line <= token.start:
            lines.append(LineStart(line, len(stack) - 1, stack[-1].state if line <= token.start else 0))
            line = next(upcoming, len(data) + 1)
        if token.start > reached:
            styles += stack[-1].text_style * (token.start - reached)
            if data.find(b"&", reached, token.start) >= 0:
                for entity in ENTITY.finditer(data, reached, token.start):
                    styles[entity.start() - origin : entity.end() - origin] = _entity_styles(entity[1])
        reached = token.end
        if token.kind > Kind.EMPTY:
            styles += _opaque_styles(token, max(0, min(token.end, end) - token.start))
            continue
        source = bytes(data[token.start : token.end])
        styles += _tag_styles(source, token.name, token.kind)
        if token.kind is Kind.OPEN:
            if len(stack) <= MAX_DEPTH:
                stack.append(_enter(stack[-1], token.name, source))
        elif token.kind is Kind.CLOSE:
            _leave(stack, token.name)
    return bytes(styles[start - origin : end - origin]), lines


def _with_end(tokens: Iterator[Token], end: int) -> Iterator[Token]:
    yield from tokens
    yield Token(Kind.BROKEN, "", end, end)


def _leave(stack: list[_Open], name: str) -> None:
    for depth in range(len(stack) - 1, 0, -1):
        if stack[depth].name == name:
            del stack[depth:]
            return


@lru_cache(maxsize=2048)
def _enter(outer: _Open, name: str, source: bytes) -> _Open:
    written = attributes(source, Token(Kind.OPEN, name, 0, len(source))) if b"=" in source else {}
    rend = [word for key in ("rend", "role") if key in written for word in written[key].value.split()]
    role = next((_RENDERED_ROLES[word] for word in rend if word in _RENDERED_ROLES), _ROLES.get(name))
    if name == "title" and (outer.name in vocabulary.DIVISIONS or outer.name in ("article", "book")):
        role = Role.HEADING
    if name == "head" and outer.name == "html":
        role = Role.MARGINAL
    around = Look() if name in vocabulary.ASIDES else outer.look
    if role is None or (around.role in (Role.HEADING, Role.NOTE, Role.MARGINAL) and role is not Role.LINK):
        role = around.role
    bold = name in vocabulary.BOLDS or "bold" in rend or "strong" in rend
    italic = "italic" in rend or (name in vocabulary.ITALICS and not bold)
    underline = name == "underline" or "underline" in rend
    look = Look(role, around.italic or italic, around.bold or bold, around.underline or underline)
    return _Open(name, look, bytes([look.style]), hash((outer.state, name, look.style)) % 0x7FFFFFFE + 1)


@lru_cache(maxsize=2048)
def _tag_styles(source: bytes, name: str, kind: Kind) -> bytes:
    styles = bytearray([Markup.TAG]) * len(source)
    label = Markup.PAGE_LABEL if name == "pb" else Markup.NOTE_LABEL if name in vocabulary.NOTES else Markup.VALUE
    for match in ATTRIBUTE.finditer(source):
        value_start, value_end = match.span(match.lastindex or 0)
        styles[match.start(2) : value_start - 1] = [Markup.ATTRIBUTE] * (value_start - 1 - match.start(2))
        styles[value_start - 1 : value_end + 1] = [Markup.VALUE] * (value_end - value_start + 2)
        if match[2] == b"n":
            styles[value_start:value_end] = [label] * (value_end - value_start)
    if kind is Kind.EMPTY or name == "pb":
        styles[0] = _EMPTY_MARKS.get(name, Markup.POINT) if kind is not Kind.CLOSE else Markup.TAG
        if name == "pb" and kind is not Kind.CLOSE:
            styles[-1] = Markup.PAGE_END
            styles[1] = styles[1] if Markup.PAGE_LABEL in styles else Markup.NO_LABEL
    elif kind is Kind.OPEN:
        styles[0] = _OPENING_MARKS.get(name, Markup.TAG)
        if Markup.NOTE_LABEL in styles:
            styles[-1] = Markup.NOTE_GAP
    elif name in vocabulary.NOTES:
        styles[0] = Markup.NOTE_END
    return bytes(styles)


def _opaque_styles(token: Token, length: int) -> bytes:
    if token.kind is Kind.COMMENT:
        return bytes([Markup.REMARK if token.start else Markup.COMMENT]) + bytes([Markup.COMMENT]) * (length - 1)
    return bytes([Markup.CDATA if token.kind is Kind.CDATA else Markup.BROKEN]) * length


def _entity_styles(name: bytes) -> bytes:
    if name.isascii() and name.decode() in PREDEFINED:
        return bytes([Markup[name.decode().upper()]]) + bytes([Markup.ESCAPE]) * (len(name) + 1)
    return bytes([Markup.ENTITY]) * (len(name) + 2)
