"""Cuts marked-up text into the pieces of its reading text, each with its place in the source.

This runs over every tag of a large text at each search, which is why the commonest cases have short cuts.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

from izvod.dtd.text.edits import Data, decoded, is_continuation
from izvod.dtd.text.elements import PROTECTED, TYPED, ElementRole, local, main_form, role_of
from izvod.dtd.text.tokens import ENTITY, Token, TokenKind, character_of, declared_entities, scan, value_of
from izvod.dtd.text.views import ASIDE_MARK, OBJECT_MARK, Placement, ReadingView

_LONGEST_PIECE = 4096
"""Finding a place within a piece takes time in proportion to its length."""
_LOOKAHEAD = 50_000
"""How far the forms of a `choice` are looked for, since it may never be closed."""
_WITNESS_LOOKAHEAD = 5_000_000
"""A witness's reading stands after the lemma, which may be a whole chapter."""
_DEEPEST_CLOSED = 20
"""An end tag closes at most so many elements that were left open inside its own."""
_SPACE = " \t\r\n"
# A bare line feed between two words is as long as the space that it reads as, so it needs no piece of its own.
_SPECIAL = re.compile(rb"\r[ \t\r\n]*+|\n(?!(?<=[^\s>]\n)[^\s<])[ \t\r\n]*+|" + ENTITY.pattern)
_LINE_FEED, _RETURN, _AMPERSAND = b"\n\r&"
_CDATA_START, _CDATA_END = len("<![CDATA["), len("]]>")


class PieceOrigin(Enum):
    """The kind of source that a piece comes from."""

    TEXT = auto()
    CDATA = auto()
    ENTITY = auto()
    LAYOUT = auto()
    """White space that lays the source out. It reads as one space, or as nothing after another space."""
    JOINT = auto()
    """A tag with `break="no"`, which has no text."""
    MARKUP = auto()
    """Tags: the end of a block, an object, the edge of a note. No replacement changes it."""


_TEXT, _LAYOUT, _MARKUP = PieceOrigin.TEXT, PieceOrigin.LAYOUT, PieceOrigin.MARKUP


class ElementContext:
    """An open element, with those around it."""

    __slots__ = ("ends_line", "flow", "inner", "main", "name", "outer", "protected", "role")

    def __init__(self, name: str, outer: "ElementContext | None", role: ElementRole, flow: "_TextFlow") -> None:
        self.name, self.outer, self.role, self.flow = name, outer, role, flow
        self.ends_line = role is ElementRole.BLOCK
        self.protected: tuple[str, ...] = outer.protected if outer else ()
        """Which of "header", `sic`, `orig` and `rdg` it is, or stands in."""
        if role is ElementRole.HEADER or local(name) in PROTECTED:
            self.protected += ("header" if role is ElementRole.HEADER else local(name),)
        self.main: int | None = None
        """In a `choice` or an `app`: where the form that is read starts, or -1."""
        self.inner: dict[str, ElementContext] = {}
        """Its plain blocks and phrases by name: all of one name share a context."""

    def outwards(self) -> Iterator["ElementContext"]:
        context = self
        while context.outer:
            yield context
            context = context.outer

    def names(self) -> Iterator[str]:
        return (local(context.name) for context in self.outwards())


class TextPiece(NamedTuple):
    text: str
    start: int
    end: int
    origin: PieceOrigin
    context: ElementContext


_new = tuple.__new__
"""Makes a `TextPiece` twice as fast as its own constructor."""


class _TextFlow:
    """One run of text: the main one, a note, or another form."""

    __slots__ = ("ends_word", "is_read", "joins", "last", "pieces", "placement")

    def __init__(self, placement: Placement | None = None) -> None:
        self.placement, self.is_read = placement, placement is not Placement.OMITTED
        self.pieces: list[TextPiece] = []
        self.last = "\n"
        """The last character read."""
        self.ends_word = self.joins = False

    def add(self, text: str, start: int, end: int, origin: PieceOrigin, context: ElementContext) -> None:
        if text[0] in " \t" and (self.last in _SPACE or self.joins) and origin is not PieceOrigin.ENTITY:
            rest = text.lstrip(" \t")
            cut = start + len(text) - len(rest) if rest else end
            if self.last == " ":
                self.pieces.append(_new(TextPiece, ("", start, cut, _LAYOUT, context)))
            if not rest:
                return
            text, start = rest, cut
        elif self.ends_word and self.last.isalnum() and text[0].isalnum():
            self.pieces.append(TextPiece(" ", start, start, _MARKUP, context))
        self.pieces.append(_new(TextPiece, (text, start, end, origin, context)))
        self.last, self.ends_word, self.joins = text[-1], False, False

    def end_line(self, offset: int, context: ElementContext) -> None:
        if self.last != "\n":
            if self.last == " ":
                self._drop_layout()
            self.pieces.append(_new(TextPiece, ("\n", offset, offset, _MARKUP, context)))
            self.last, self.ends_word = "\n", False

    def join(self, tag: Token, context: ElementContext) -> None:
        """Take away the white space on both sides of a break inside a word."""
        pieces = self.pieces
        if not self.joins:
            while pieces and pieces[-1].origin is not _MARKUP and not pieces[-1].text.strip(_SPACE):
                pieces.pop()
            if pieces and (last := pieces[-1]).origin is _TEXT:
                text = last.text.rstrip(_SPACE)
                pieces[-1] = last._replace(text=text, end=last.end - len(last.text) + len(text))
            self.last, self.joins = pieces[-1].text[-1] if pieces else "\n", True
        pieces.append(TextPiece("", tag.start, tag.end, PieceOrigin.JOINT, context))

    def finished(self) -> list[TextPiece]:
        self._drop_layout()
        if self.pieces and self.last == "\n" and self.pieces[-1].origin is _MARKUP:
            self.pieces.pop()
        return self.pieces

    def _drop_layout(self) -> None:
        while self.pieces and self.pieces[-1].origin is _LAYOUT:
            self.pieces.pop()


class _PieceCutter:
    def __init__(self, data: Data, end: int, view: ReadingView) -> None:
        self._data, self._end, self._view = data, end, view
        self._after: list[TextPiece] = []
        self._inset_end = -1
        self._entities: dict[str, str] = {}
        self._placements = {
            ElementRole.NOTE: view.notes,
            ElementRole.COMMENT: view.comments,
            ElementRole.EXTRA: view.extras,
            ElementRole.OBJECT: (view.extras if view.inside_objects else Placement.OMITTED) if view.objects else None,
            ElementRole.HEADER: None if view.header else Placement.OMITTED,
        }

    def cut(self, reached: int) -> list[TextPiece]:
        context = ElementContext("", None, ElementRole.BLOCK, _TextFlow())
        opening, closing = TokenKind.OPEN, TokenKind.CLOSE
        for token in scan(self._data, reached, self._end):
            kind, name, start, end = token
            if start > reached and context.flow.is_read:
                self._text(reached, start, context)
            reached = end
            if kind is opening:
                context = context.inner.get(name) or self._open(token, context)
                if context.ends_line:
                    context.flow.end_line(start, context)
            elif kind is closing:
                outer = context.outer
                if outer and name in outer.inner and name == context.name:
                    if context.ends_line:
                        context.flow.end_line(start, context)
                    context = outer
                else:
                    context = self._close(token, context)
            elif kind is TokenKind.EMPTY:
                self._leave(self._open(token, context), start, end)
            elif kind is TokenKind.COMMENT and self._data.startswith(b"<!DOCTYPE", start):
                self._entities = declared_entities(self._data, token)
            elif kind is TokenKind.CDATA and (first := start + _CDATA_START) < (last := end - _CDATA_END):
                context.flow.add(decoded(self._data[first:last]), first, last, PieceOrigin.CDATA, context)
        if reached < self._end and context.flow.is_read:
            self._text(reached, self._end, context)
        while context.outer:
            context = self._leave(context, self._end, self._end)
        return context.flow.finished() + self._after

    def _open(self, tag: Token, outer: ElementContext) -> ElementContext:
        data, view, flow, name = self._data, self._view, outer.flow, tag.name
        is_typed = local(name) in TYPED
        role = role_of(name, value_of(data, tag, "type") if is_typed else "")
        context, placement = ElementContext(name, outer, role, flow), None
        if outer.main is not None and role not in (ElementRole.NOTE, ElementRole.COMMENT):
            placement = None if tag.start == outer.main else view.variants
        elif name == "rdg":
            placement = view.variants
        elif role is ElementRole.BLOCK or role is ElementRole.PHRASE:
            if not is_typed:
                outer.inner[name] = context
        elif role is ElementRole.LINE_BREAK or role is ElementRole.MILESTONE:
            if value_of(data, tag, "break") == "no":
                flow.join(tag, outer)
            elif role is ElementRole.LINE_BREAK:
                flow.end_line(tag.start, outer)
        elif role is ElementRole.INSET:
            if self._inset_end >= 0 and not data[self._inset_end : min(tag.start, self._inset_end + 200)].strip():
                flow.end_line(tag.start, outer)
            flow.ends_word = True
        else:
            placement = self._placements.get(role)
            if role is ElementRole.OBJECT and view.objects:
                flow.add(OBJECT_MARK, tag.start, tag.end, _MARKUP, outer)
        if role is ElementRole.ALTERNATIVES and tag.kind is TokenKind.OPEN:
            context.main = self._main_start(tag)
        if placement and placement is not Placement.IN_PLACE:
            context.flow = _TextFlow(placement if flow.is_read else Placement.OMITTED)
        return context

    def _main_start(self, holder: Token) -> int:
        forms, depth, reach = [], 0, _WITNESS_LOOKAHEAD if self._view.witness else _LOOKAHEAD
        for token in scan(self._data, holder.end, min(self._end, holder.end + reach)):
            if not depth and token.is_element:
                if token.name in self._view.sides and not self._view.witness:
                    return token.start
                forms.append(token)
            depth += (token.kind is TokenKind.OPEN) - (token.kind is TokenKind.CLOSE)
            if depth < 0:
                break
        witness = self._view.witness
        named = [(local(form.name), witness and value_of(self._data, form, "wit")) for form in forms]
        index = main_form(named, self._view.sides, witness)
        return -1 if index is None else forms[index].start

    def _close(self, tag: Token, context: ElementContext) -> ElementContext:
        if context.name == tag.name:
            return self._leave(context, tag.start, tag.end)
        if closed := next((one for one in islice(context.outwards(), _DEEPEST_CLOSED) if one.name == tag.name), None):
            while context is not closed.outer:
                context = self._leave(context, tag.start, tag.end)
        elif role_of(tag.name) is ElementRole.BLOCK:
            context.flow.end_line(tag.start, context)
        return context

    def _leave(self, context: ElementContext, start: int, end: int) -> ElementContext:
        """End an element at the tag from `start` to `end`, and give the one around it."""
        flow, outer = context.flow, context.outer
        assert outer
        if flow is outer.flow:
            if context.ends_line:
                flow.end_line(start, context)
            elif context.role is ElementRole.INSET:
                flow.ends_word, self._inset_end = True, end
        elif flow.is_read and (pieces := flow.finished()):
            first = pieces[0].start
            if flow.placement is Placement.AFTER:
                self._after += [TextPiece(ASIDE_MARK, first, first, _MARKUP, context), *pieces]
            else:
                outer.flow.add("[" if outer.flow.last in _SPACE else " [", first, first, _MARKUP, context)
                outer.flow.pieces += pieces
                outer.flow.add("]", start, start, _MARKUP, context)
        return outer

    def _text(self, start: int, end: int, context: ElementContext) -> None:
        raw, flow = self._data[start:end], context.flow
        if (flow.last == "\n" or context.main is not None) and raw.isspace():
            return
        if _LINE_FEED in raw or _AMPERSAND in raw or _RETURN in raw:
            for match in _SPECIAL.finditer(self._data, start, end):
                first = match.start() if match[1] else start + len(self._data[start : match.start()].rstrip(b" \t"))
                self._plain(start, first, context)
                start = match.end()
                if match[1]:
                    name = decoded(match[1])
                    text = character_of(name) or self._entities.get(name, OBJECT_MARK)
                    flow.add(text, first, start, PieceOrigin.ENTITY, context)
                else:
                    flow.add(" ", first, start, _LAYOUT, context)
        elif end - start <= _LONGEST_PIECE:
            flow.add(raw.decode("utf-8", "surrogateescape"), start, end, _TEXT, context)
            return
        self._plain(start, end, context)

    def _plain(self, start: int, end: int, context: ElementContext) -> None:
        data = self._data
        while start < end:
            stop = min(end, start + _LONGEST_PIECE)
            # Two spaces are not parted, or the second would be taken for layout.
            while stop < end and (is_continuation(data, stop) or data[stop] in b" \t"):
                stop += 1
            context.flow.add(decoded(data[start:stop].replace(b"\n", b" ")), start, stop, _TEXT, context)
            start = stop


def pieces_of(data: Data, start: int, end: int, view: ReadingView) -> list[TextPiece]:
    """The main text's pieces, and then those of whatever the view sets after it."""
    return _PieceCutter(data, end, view).cut(start)
