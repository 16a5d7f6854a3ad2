"""Cuts marked-up text into the pieces of its reading text, each with its place in the source.

This runs over every tag of a large text at each search, which is why the commonest cases have short cuts.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

from izvod.dtd.text.edits import Data, decoded, is_continuation
from izvod.dtd.text.elements import TYPED, Role, local, main_form, role_of
from izvod.dtd.text.tokens import ENTITY, Kind, Token, character_of, declared_entities, scan, value_of
from izvod.dtd.text.views import ASIDE_MARK, OBJECT_MARK, Placement, View

_LONGEST_PIECE = 4096
"""Finding a place within a piece takes time in proportion to its length."""
_LOOKAHEAD = 50_000
"""How far the forms of a `choice` are looked for, since it may never be closed."""
_DEEPEST_CLOSED = 20
"""An end tag closes at most so many elements that were left open inside its own."""
_SPACE = " \t\r\n"
_SPECIAL = re.compile(rb"[\r\n][ \t\r\n]*+|" + ENTITY.pattern)
_CDATA_START, _CDATA_END = len("<![CDATA["), len("]]>")


class Origin(Enum):
    """What in the source a piece comes from."""

    TEXT = auto()
    CDATA = auto()
    ENTITY = auto()
    LAYOUT = auto()
    """White space that lays the source out. It reads as one space, or as nothing after another space."""
    JOINT = auto()
    """A tag with `break="no"`, which has no text."""
    MARKUP = auto()
    """Tags: the end of a block, an object, the edge of a note. No replacement changes it."""


_TEXT, _LAYOUT, _MARKUP = Origin.TEXT, Origin.LAYOUT, Origin.MARKUP


class Context:
    """An open element, with those around it."""

    __slots__ = ("ends_line", "flow", "inner", "main", "name", "outer", "role")

    def __init__(self, name: str, outer: "Context | None", role: Role, flow: "_Flow") -> None:
        self.name, self.outer, self.role, self.flow = name, outer, role, flow
        self.ends_line = role is Role.BLOCK
        self.main: int | None = None
        """In a `choice` or an `app`: where the form that is read starts, or -1."""
        self.inner: dict[str, Context] = {}
        """Its plain blocks and phrases by name: all of one name share a context."""

    def outwards(self) -> Iterator["Context"]:
        context = self
        while context.outer:
            yield context
            context = context.outer

    def names(self) -> Iterator[str]:
        return (local(context.name) for context in self.outwards())


class Piece(NamedTuple):
    text: str
    start: int
    end: int
    origin: Origin
    context: Context


_new = tuple.__new__
"""Makes a `Piece` twice as fast as its own constructor."""


class _Flow:
    """One run of text: the main one, a note, or another form."""

    __slots__ = ("ends_word", "is_read", "joins", "last", "pieces", "placement")

    def __init__(self, placement: Placement | None = None) -> None:
        self.placement, self.is_read = placement, placement is not Placement.OMITTED
        self.pieces: list[Piece] = []
        self.last = "\n"
        """The last character read."""
        self.ends_word = self.joins = False

    def add(self, text: str, start: int, end: int, origin: Origin, context: Context) -> None:
        if text[0] in " \t" and (self.last in _SPACE or self.joins) and origin is not Origin.ENTITY:
            rest = text.lstrip(" \t")
            cut = start + len(text) - len(rest) if rest else end
            if self.last == " ":
                self.pieces.append(_new(Piece, ("", start, cut, _LAYOUT, context)))
            if not rest:
                return
            text, start = rest, cut
        elif self.ends_word and self.last.isalnum() and text[0].isalnum():
            self.pieces.append(Piece(" ", start, start, _MARKUP, context))
        self.pieces.append(_new(Piece, (text, start, end, origin, context)))
        self.last, self.ends_word, self.joins = text[-1], False, False

    def end_line(self, offset: int, context: Context) -> None:
        if self.last != "\n":
            if self.last == " ":
                self._drop_layout()
            self.pieces.append(_new(Piece, ("\n", offset, offset, _MARKUP, context)))
            self.last, self.ends_word = "\n", False

    def join(self, tag: Token, context: Context) -> None:
        """Take away the white space on both sides of a break inside a word."""
        pieces = self.pieces
        if not self.joins:
            while pieces and pieces[-1].origin is not _MARKUP and not pieces[-1].text.strip(_SPACE):
                pieces.pop()
            if pieces and (last := pieces[-1]).origin is _TEXT:
                text = last.text.rstrip(_SPACE)
                pieces[-1] = last._replace(text=text, end=last.end - len(last.text) + len(text))
            self.last, self.joins = pieces[-1].text[-1] if pieces else "\n", True
        pieces.append(Piece("", tag.start, tag.end, Origin.JOINT, context))

    def finished(self) -> list[Piece]:
        self._drop_layout()
        if self.pieces and self.last == "\n" and self.pieces[-1].origin is _MARKUP:
            self.pieces.pop()
        return self.pieces

    def _drop_layout(self) -> None:
        while self.pieces and self.pieces[-1].origin is _LAYOUT:
            self.pieces.pop()


class _Cutter:
    def __init__(self, data: Data, end: int, view: View) -> None:
        self._data, self._end, self._view = data, end, view
        self._after: list[Piece] = []
        self._inset_end = -1
        self._entities: dict[str, str] = {}
        self._placements = {
            Role.NOTE: view.notes,
            Role.COMMENT: view.comments,
            Role.EXTRA: view.extras,
            Role.OBJECT: (view.extras if view.inside_objects else Placement.OMITTED) if view.objects else None,
            Role.HEADER: None if view.header else Placement.OMITTED,
        }

    def cut(self, reached: int) -> list[Piece]:
        context = Context("", None, Role.BLOCK, _Flow())
        opening, closing = Kind.OPEN, Kind.CLOSE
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
            elif kind is Kind.EMPTY:
                self._leave(self._open(token, context), start, end)
            elif kind is Kind.COMMENT and self._data.startswith(b"<!DOCTYPE", start):
                self._entities = declared_entities(self._data, token)
            elif kind is Kind.CDATA and (first := start + _CDATA_START) < (last := end - _CDATA_END):
                context.flow.add(decoded(self._data[first:last]), first, last, Origin.CDATA, context)
        if reached < self._end and context.flow.is_read:
            self._text(reached, self._end, context)
        while context.outer:
            context = self._leave(context, self._end, self._end)
        return context.flow.finished() + self._after

    def _open(self, tag: Token, outer: Context) -> Context:
        data, view, flow, name = self._data, self._view, outer.flow, tag.name
        is_typed = local(name) in TYPED
        role = role_of(name, value_of(data, tag, "type") if is_typed else "")
        context, placement = Context(name, outer, role, flow), None
        if outer.main is not None and role not in (Role.NOTE, Role.COMMENT):
            placement = None if tag.start == outer.main else view.variants
        elif name == "rdg":
            placement = view.variants
        elif role is Role.BLOCK or role is Role.PHRASE:
            if not is_typed:
                outer.inner[name] = context
        elif role is Role.LINE_BREAK or role is Role.MILESTONE:
            if value_of(data, tag, "break") == "no":
                flow.join(tag, outer)
            elif role is Role.LINE_BREAK:
                flow.end_line(tag.start, outer)
        elif role is Role.INSET:
            if self._inset_end >= 0 and not data[self._inset_end : min(tag.start, self._inset_end + 200)].strip():
                flow.end_line(tag.start, outer)
            flow.ends_word = True
        else:
            placement = self._placements.get(role)
            if role is Role.OBJECT and view.objects:
                flow.add(OBJECT_MARK, tag.start, tag.end, _MARKUP, outer)
        if role is Role.ALTERNATIVES and tag.kind is Kind.OPEN:
            context.main = self._main_start(tag)
        if placement and placement is not Placement.IN_PLACE:
            context.flow = _Flow(placement if flow.is_read else Placement.OMITTED)
        return context

    def _main_start(self, holder: Token) -> int:
        forms, depth = [], 0
        for token in scan(self._data, holder.end, min(self._end, holder.end + _LOOKAHEAD)):
            if not depth and token.is_element:
                if token.name in self._view.sides and not self._view.witness:
                    return token.start
                forms.append(token)
            depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
            if depth < 0:
                break
        witness = self._view.witness
        named = [(local(form.name), witness and value_of(self._data, form, "wit")) for form in forms]
        index = main_form(named, self._view.sides, witness)
        return -1 if index is None else forms[index].start

    def _close(self, tag: Token, context: Context) -> Context:
        if context.name == tag.name:
            return self._leave(context, tag.start, tag.end)
        if closed := next((one for one in islice(context.outwards(), _DEEPEST_CLOSED) if one.name == tag.name), None):
            while context is not closed.outer:
                context = self._leave(context, tag.start, tag.end)
        elif role_of(tag.name) is Role.BLOCK:
            context.flow.end_line(tag.start, context)
        return context

    def _leave(self, context: Context, start: int, end: int) -> Context:
        """End an element at the tag from `start` to `end`, and give the one around it."""
        flow, outer = context.flow, context.outer
        assert outer
        if flow is outer.flow:
            if context.ends_line:
                flow.end_line(start, context)
            elif context.role is Role.INSET:
                flow.ends_word, self._inset_end = True, end
        elif flow.is_read and (pieces := flow.finished()):
            first = pieces[0].start
            if flow.placement is Placement.AFTER:
                self._after += [Piece(ASIDE_MARK, first, first, _MARKUP, context), *pieces]
            else:
                outer.flow.add("[" if outer.flow.last in _SPACE else " [", first, first, _MARKUP, context)
                outer.flow.pieces += pieces
                outer.flow.add("]", start, start, _MARKUP, context)
        return outer

    def _text(self, start: int, end: int, context: Context) -> None:
        raw, flow = self._data[start:end], context.flow
        if (flow.last == "\n" or context.main is not None) and raw.isspace():
            return
        text = raw.decode(errors="surrogateescape")
        if "\n" in text or "&" in text or "\r" in text:
            for match in _SPECIAL.finditer(self._data, start, end):
                first = match.start() if match[1] else start + len(self._data[start : match.start()].rstrip(b" \t"))
                self._plain(start, first, context)
                start = match.end()
                if match[1]:
                    name = decoded(match[1])
                    text = character_of(name) or self._entities.get(name, OBJECT_MARK)
                    flow.add(text, first, start, Origin.ENTITY, context)
                else:
                    flow.add(" ", first, start, _LAYOUT, context)
        elif end - start <= _LONGEST_PIECE:
            flow.add(text, start, end, _TEXT, context)
            return
        self._plain(start, end, context)

    def _plain(self, start: int, end: int, context: Context) -> None:
        data = self._data
        while start < end:
            stop = min(end, start + _LONGEST_PIECE)
            # Two spaces are not parted, or the second would be taken for layout.
            while stop < end and (is_continuation(data, stop) or data[stop] in b" \t"):
                stop += 1
            context.flow.add(decoded(data[start:stop]), start, stop, _TEXT, context)
            start = stop


def pieces_of(data: Data, start: int, end: int, view: View) -> list[Piece]:
    """The main text's pieces, and then those of whatever the view sets after it."""
    return _Cutter(data, end, view).cut(start)
