"""Syntax highlighting: gives each byte a style. A view changes how the styles are drawn, and which readings show."""

import re
from enum import IntEnum
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from izvod.dtd.text.tokens import ATTRIBUTE, ENTITY, PREDEFINED, Token, TokenKind, attributes, scan
from izvod.editor import vocabulary
from izvod.editor.document import MAX_DEPTH, EditorDocument
from izvod.editor.hidden_tags.readings import unseen_within


class MarkupStyle(IntEnum):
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
    # Scintilla keeps the next few for itself, and the styles of text follow them.
    OTHER_FORMS = 120
    OMISSION = 121
    CHOICE = 122


class TextRole(IntEnum):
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


class TextStyle(NamedTuple):
    """The style of a stretch of text."""

    role: TextRole = TextRole.PLAIN
    italic: bool = False
    bold: bool = False
    underline: bool = False

    @property
    def style(self) -> int:
        # Scintilla keeps styles 32 to 39 for itself, and its binding passes no style above 127.
        return 40 + self.role * 8 + self.italic + self.bold * 2 + self.underline * 4


class LineStart(NamedTuple):
    """The highlighter's state at the start of a line.

    `state` sums up all that the styles from here on depend on; it is 0 inside a tag or a comment.
    """

    offset: int
    depth: int
    state: int


class _StyledElement(NamedTuple):
    name: str
    look: TextStyle
    text_style: bytes
    state: int


_OUTSIDE = _StyledElement("", TextStyle(), bytes([TextStyle().style]), 1)
_LINE_END = re.compile(rb"\r\n|\r|\n")
_ROLES = {
    name: role
    for names, role in (
        (vocabulary.HEADINGS, TextRole.HEADING),
        (vocabulary.VERSE_LINES, TextRole.VERSE),
        (vocabulary.ASIDES | vocabulary.HEADERS | {"figDesc"}, TextRole.MARGINAL),
        (vocabulary.NOTES, TextRole.NOTE),
        (vocabulary.LINKS, TextRole.LINK),
        (vocabulary.NAMES, TextRole.NAME),
        (vocabulary.DELETIONS, TextRole.DELETED),
        (vocabulary.RAISED, TextRole.RAISED),
    )
    for name in names
}
_RENDERED_ROLES = {
    "sup": TextRole.RAISED,
    "sub": TextRole.RAISED,
    "strike": TextRole.DELETED,
    "spaced": TextRole.SPACED,
}
_OPENING_MARKS = {
    name: mark
    for names, mark in (
        (vocabulary.PARAGRAPHS, MarkupStyle.PARAGRAPH),
        (vocabulary.VERSE_LINES, MarkupStyle.VERSE),
        (("item", "li", "castItem"), MarkupStyle.ITEM),
        (vocabulary.CELLS, MarkupStyle.CELL),
        (vocabulary.NOTES, MarkupStyle.NOTE_START),
        (("index",), MarkupStyle.POINT),
    )
    for name in names
}
_EMPTY_MARKS = {
    **dict.fromkeys(vocabulary.LINE_BREAKS, MarkupStyle.LINE_BREAK),
    **dict.fromkeys(vocabulary.PICTURES, MarkupStyle.PICTURE),
    **dict.fromkeys(vocabulary.PARAGRAPHS, MarkupStyle.PARAGRAPH),
    "gap": MarkupStyle.GAP,
    "pb": MarkupStyle.PAGE_START,
}


def highlight(
    document: EditorDocument, start: int, end: int, one_reading: bool = False
) -> tuple[bytes, list[LineStart]]:
    """The styles of whole lines, and the start of each of those lines and of the next.

    With `one_reading`, one form of each `app` and `choice` is styled as the text, and the others as tags.
    """
    data = document.data
    token = document.token_around(start)
    origin = token.start if token else start
    stack = [_OUTSIDE]
    for tag in document.ancestors(origin):
        stack.append(_enter(stack[-1], tag.name, bytes(data[tag.start : tag.end]), one_reading))
    upcoming = iter([start, *(match.end() for match in _LINE_END.finditer(data, start, end))])
    line = next(upcoming)
    lines: list[LineStart] = []
    styles = bytearray()
    reached = origin
    for token in chain(scan(data, origin, end), [Token(TokenKind.BROKEN, "", end, end)]):
        while line < token.end or line <= token.start:
            lines.append(LineStart(line, len(stack) - 1, stack[-1].state if line <= token.start else 0))
            line = next(upcoming, len(data) + 1)
        if token.start > reached:
            styles += stack[-1].text_style * (token.start - reached)
            if data.find(b"&", reached, token.start) >= 0:
                for entity in ENTITY.finditer(data, reached, token.start):
                    styles[entity.start() - origin : entity.end() - origin] = _entity_styles(entity[1])
        reached = token.end
        if token.kind > TokenKind.EMPTY:
            styles += _opaque_styles(data, token, max(0, min(token.end, end) - token.start))
            continue
        source = bytes(data[token.start : token.end])
        styles += _tag_styles(source, token.name, token.kind)
        if token.kind is TokenKind.OPEN:
            if len(stack) <= MAX_DEPTH:
                stack.append(_enter(stack[-1], token.name, source, one_reading))
        elif token.kind is TokenKind.CLOSE:
            _leave(stack, token.name)
    shown = styles[start - origin : end - origin]
    return bytes(_without_other_forms(document, start, shown) if one_reading else shown), lines


def _without_other_forms(document: EditorDocument, start: int, styles: bytearray) -> bytearray:
    end = start + len(styles)
    for span in unseen_within(document, start, end):
        first, last = max(span.start, start) - start, min(span.end, end) - start
        styles[first:last] = bytes([MarkupStyle.TAG]) * (last - first)
        if span.is_marked and span.start >= start:
            mark = MarkupStyle.OTHER_FORMS if span.holder == "app" else MarkupStyle.CHOICE
            styles[first] = mark if span.follows_words else MarkupStyle.OMISSION
    return styles


def _leave(stack: list[_StyledElement], name: str) -> None:
    for depth in range(len(stack) - 1, 0, -1):
        if stack[depth].name == name:
            del stack[depth:]
            return


@lru_cache(maxsize=2048)
def _enter(outer: _StyledElement, name: str, source: bytes, one_reading: bool) -> _StyledElement:
    if one_reading and name == "rdg":
        return outer._replace(name=name, state=hash((outer.state, name)) % 0x7FFFFFFE + 1)
    written = attributes(source) if b"=" in source else {}
    rend = [word for key in ("rend", "role") if key in written for word in written[key].value.split()]
    role = next((_RENDERED_ROLES[word] for word in rend if word in _RENDERED_ROLES), _ROLES.get(name))
    if name == "title" and (outer.name in vocabulary.DIVISIONS or outer.name in ("article", "book")):
        role = TextRole.HEADING
    if name == "head" and outer.name == "html":
        role = TextRole.MARGINAL
    around = TextStyle() if name in vocabulary.ASIDES else outer.look
    if role is None or (
        around.role in (TextRole.HEADING, TextRole.NOTE, TextRole.MARGINAL) and role is not TextRole.LINK
    ):
        role = around.role
    bold = name in vocabulary.BOLDS or "bold" in rend or "strong" in rend
    italic = "italic" in rend or (name in vocabulary.ITALICS and not bold)
    underline = name == "underline" or "underline" in rend
    look = TextStyle(role, around.italic or italic, around.bold or bold, around.underline or underline)
    return _StyledElement(name, look, bytes([look.style]), hash((outer.state, name, look.style)) % 0x7FFFFFFE + 1)


@lru_cache(maxsize=2048)
def _tag_styles(source: bytes, name: str, kind: TokenKind) -> bytes:
    styles = bytearray([MarkupStyle.TAG]) * len(source)
    label = (
        MarkupStyle.PAGE_LABEL
        if name == "pb"
        else MarkupStyle.NOTE_LABEL
        if name in vocabulary.NOTES
        else MarkupStyle.VALUE
    )
    for match in ATTRIBUTE.finditer(source):
        value_start, value_end = match.span(match.lastindex or 0)
        styles[match.start(2) : value_start - 1] = [MarkupStyle.ATTRIBUTE] * (value_start - 1 - match.start(2))
        styles[value_start - 1 : value_end + 1] = [MarkupStyle.VALUE] * (value_end - value_start + 2)
        if match[2] == b"n":
            styles[value_start:value_end] = [label] * (value_end - value_start)
    if kind is TokenKind.EMPTY or name == "pb":
        styles[0] = _EMPTY_MARKS.get(name, MarkupStyle.POINT) if kind is not TokenKind.CLOSE else MarkupStyle.TAG
        if name == "pb" and kind is not TokenKind.CLOSE:
            styles[-1] = MarkupStyle.PAGE_END
            styles[1] = styles[1] if MarkupStyle.PAGE_LABEL in styles else MarkupStyle.NO_LABEL
    elif kind is TokenKind.OPEN:
        styles[0] = _OPENING_MARKS.get(name, MarkupStyle.TAG)
        if MarkupStyle.NOTE_LABEL in styles:
            styles[-1] = MarkupStyle.NOTE_GAP
    elif name in vocabulary.NOTES:
        styles[0] = MarkupStyle.NOTE_END
    return bytes(styles)


def _opaque_styles(data: bytearray, token: Token, length: int) -> bytes:
    if token.kind is TokenKind.COMMENT:
        # Tags that Import has kept for the TEI export are nobody's remark.
        mark = MarkupStyle.POINT if data.startswith(b"<?tei ", token.start) else MarkupStyle.REMARK
        return bytes([mark if token.start else MarkupStyle.COMMENT]) + bytes([MarkupStyle.COMMENT]) * (length - 1)
    return bytes([MarkupStyle.CDATA if token.kind is TokenKind.CDATA else MarkupStyle.BROKEN]) * length


def _entity_styles(name: bytes) -> bytes:
    if name.isascii() and name.decode() in PREDEFINED:
        return bytes([MarkupStyle[name.decode().upper()]]) + bytes([MarkupStyle.ESCAPE]) * (len(name) + 1)
    return bytes([MarkupStyle.ENTITY]) * (len(name) + 2)
