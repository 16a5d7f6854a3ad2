"""Cuts marked-up text into the pieces of its reading text, each with its place in the source."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from izvod.dtd.text.edits import Data, decoded, is_continuation
from izvod.dtd.text.elements import TYPED, Role, local, main_form, role_of
from izvod.dtd.text.tokens import ENTITY, Kind, Token, character_of, scan, value_of
from izvod.dtd.text.views import ASIDE_MARK, OBJECT_MARK, Placement, View

_LONGEST_PIECE = 4096
"""Finding a place within a piece takes time in proportion to its length."""
_LOOKAHEAD = 50_000
"""How far the forms of a `choice` are looked for, since it may never be closed."""
_DEEPEST_MENDED = 20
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
    MARKUP = auto()
    """Tags: the end of a block, an object, the edge of a note. No replacement changes it."""


class Context(NamedTuple):
    """An open element, and those around it."""

    name: str
    outer: "Context | None"

    def names(self) -> Iterator[str]:
        context: Context | None = self
        while context and context.name:
            yield local(context.name)
            context = context.outer


class Piece(NamedTuple):
    text: str
    start: int
    end: int
    origin: Origin
    context: Context


class _Flow:
    """One run of text: the main one, a note, or another form."""

    def __init__(self, placement: Placement | None = None) -> None:
        self.placement = placement
        self.pieces: list[Piece] = []
        self.last = "\n"
        """The last character read."""
        self.ends_word = self.joins = False

    def add(self, piece: Piece) -> None:
        text = piece.text
        if text[0] in " \t" and (self.last in _SPACE or self.joins) and piece.origin is not Origin.ENTITY:
            rest = text.lstrip(" \t")
            cut = piece.start + len(text) - len(rest) if rest else piece.end
            if self.last == " ":
                self.pieces.append(Piece("", piece.start, cut, Origin.LAYOUT, piece.context))
            if not rest:
                return
            piece = piece._replace(text=rest, start=cut)
        elif self.ends_word and self.last.isalnum() and text[0].isalnum():
            self.pieces.append(Piece(" ", piece.start, piece.start, Origin.MARKUP, piece.context))
        self.pieces.append(piece)
        self.last, self.ends_word, self.joins = text[-1], False, False

    def end_line(self, offset: int, context: Context) -> None:
        if self.last != "\n":
            self.drop_layout()
            self.pieces.append(Piece("\n", offset, offset, Origin.MARKUP, context))
            self.last, self.ends_word = "\n", False

    def drop_layout(self) -> None:
        while self.pieces and self.pieces[-1].origin is Origin.LAYOUT:
            self.pieces.pop()

    def join(self) -> None:
        """Take away the white space on both sides of a break inside a word."""
        pieces = self.pieces
        while pieces and pieces[-1].origin is not Origin.MARKUP and not pieces[-1].text.strip(_SPACE):
            pieces.pop()
        if pieces and (last := pieces[-1]).origin is Origin.TEXT:
            text = last.text.rstrip(_SPACE)
            pieces[-1] = last._replace(text=text, end=last.end - len(last.text) + len(text))
        self.last, self.joins = pieces[-1].text[-1] if pieces else "\n", True


class _Open(NamedTuple):
    context: Context
    role: Role
    flow: _Flow
    main: int = -1
    """In a `choice` or an `app`: where the form that is read starts."""


class _Cutter:
    def __init__(self, data: Data, end: int, view: View) -> None:
        self._data, self._end, self._view = data, end, view
        self._stack = [_Open(Context("", None), Role.BLOCK, _Flow())]
        self._after: list[Piece] = []
        self._inset_end = -1
        self._placements = {
            Role.NOTE: view.notes,
            Role.COMMENT: view.comments,
            Role.EXTRA: view.extras,
            Role.OBJECT: (view.extras if view.inside_objects else Placement.OMITTED) if view.objects else None,
            Role.HEADER: None if view.header else Placement.OMITTED,
        }

    def cut(self, start: int) -> list[Piece]:
        for token in scan(self._data, start, self._end):
            if token.start > start:
                self._text(start, token.start)
            kind, start = token.kind, token.end
            if kind is Kind.CLOSE:
                self._close(token)
            elif kind is Kind.OPEN:
                self._open(token)
            elif kind is Kind.EMPTY:
                self._open(token)
                self._pop(token.end)
            elif kind is Kind.CDATA and (first := token.start + _CDATA_START) < (last := token.end - _CDATA_END):
                top = self._stack[-1]
                top.flow.add(Piece(decoded(self._data[first:last]), first, last, Origin.CDATA, top.context))
        if start < self._end:
            self._text(start, self._end)
        while len(self._stack) > 1:
            self._pop(self._end)
        return _trimmed(self._stack[0].flow) + self._after

    def _open(self, tag: Token) -> None:
        data, view, outer = self._data, self._view, self._stack[-1]
        name, flow = tag.name, outer.flow
        has_attributes = tag.end - tag.start > len(name) + 3
        role = role_of(name)
        if has_attributes and local(name) in TYPED:
            role = role_of(name, value_of(data, tag, "type"))
        context, placement, main = Context(name, outer.context), None, -1
        if outer.role is Role.ALTERNATIVES and role not in (Role.NOTE, Role.COMMENT):
            placement = None if tag.start == outer.main else view.variants
        elif role is Role.BLOCK:
            flow.end_line(tag.start, outer.context)
        elif role is Role.PHRASE:
            placement = view.variants if name == "rdg" else None
        elif role is Role.INSET:
            if self._inset_end >= 0 and not data[self._inset_end : min(tag.start, self._inset_end + 200)].strip():
                flow.end_line(tag.start, outer.context)
            flow.ends_word = True
        elif role is Role.LINE_BREAK or role is Role.MILESTONE:
            if has_attributes and value_of(data, tag, "break") == "no":
                flow.join()
            elif role is Role.LINE_BREAK:
                flow.end_line(tag.start, outer.context)
        else:
            placement = self._placements.get(role)
            if role is Role.OBJECT and view.objects:
                flow.add(Piece(OBJECT_MARK, tag.start, tag.end, Origin.MARKUP, outer.context))
        if role is Role.ALTERNATIVES and tag.kind is Kind.OPEN:
            main = self._main_start(tag)
        if placement:
            flow = _Flow(Placement.OMITTED if flow.placement is Placement.OMITTED else placement)
        self._stack.append(_Open(context, role, flow, main))

    def _main_start(self, holder: Token) -> int:
        forms, depth = [], 0
        for token in scan(self._data, holder.end, min(self._end, holder.end + _LOOKAHEAD)):
            if not depth and token.is_element:
                forms.append(token)
            depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
            if depth < 0:
                break
        witness = self._view.witness
        named = [(local(form.name), witness and value_of(self._data, form, "wit")) for form in forms]
        index = main_form(named, self._view.sides, witness)
        return -1 if index is None else forms[index].start

    def _close(self, tag: Token) -> None:
        stack = self._stack
        for depth in range(1, min(len(stack), _DEEPEST_MENDED)):
            if stack[-depth].context.name == tag.name:
                for _ in range(depth):
                    self._pop(tag.start, tag.end)
                return
        if role_of(tag.name) is Role.BLOCK:
            stack[-1].flow.end_line(tag.start, stack[-1].context)

    def _pop(self, offset: int, tag_end: int = -1) -> None:
        context, role, flow, _ = self._stack.pop()
        outer = self._stack[-1].flow
        if flow is outer:
            if role is Role.BLOCK:
                flow.end_line(offset, context)
            elif role is Role.INSET:
                flow.ends_word, self._inset_end = True, tag_end
        elif flow.placement is not Placement.OMITTED and (pieces := _trimmed(flow)):
            start = pieces[0].start
            if flow.placement is Placement.AFTER:
                self._after += [Piece(ASIDE_MARK, start, start, Origin.MARKUP, context), *pieces]
            else:
                bracket = "[" if outer.last in _SPACE else " ["
                outer.add(Piece(bracket, start, start, Origin.MARKUP, context))
                outer.pieces += pieces
                outer.add(Piece("]", offset, offset, Origin.MARKUP, context))

    def _text(self, start: int, end: int) -> None:
        context, role, flow, _ = self._stack[-1]
        raw = self._data[start:end]
        if flow.placement is Placement.OMITTED or ((flow.last == "\n" or role is Role.ALTERNATIVES) and raw.isspace()):
            return
        if b"\n" in raw or b"&" in raw or b"\r" in raw:
            for match in _SPECIAL.finditer(self._data, start, end):
                first = match.start()
                if not match[1]:
                    first = start + len(self._data[start:first].rstrip(b" \t"))
                self._plain(start, first, flow, context)
                start = match.end()
                if match[1]:
                    character = character_of(decoded(match[1])) or OBJECT_MARK
                    flow.add(Piece(character, first, start, Origin.ENTITY, context))
                else:
                    flow.add(Piece(" ", first, start, Origin.LAYOUT, context))
        elif end - start <= _LONGEST_PIECE:
            flow.add(Piece(decoded(raw), start, end, Origin.TEXT, context))
            return
        self._plain(start, end, flow, context)

    def _plain(self, start: int, end: int, flow: _Flow, context: Context) -> None:
        data = self._data
        while start < end:
            stop = min(end, start + _LONGEST_PIECE)
            # Two spaces are not parted, or the second would be taken for layout.
            while stop < end and (is_continuation(data, stop) or data[stop] in b" \t"):
                stop += 1
            flow.add(Piece(decoded(data[start:stop]), start, stop, Origin.TEXT, context))
            start = stop


def _trimmed(flow: _Flow) -> list[Piece]:
    flow.drop_layout()
    if flow.pieces and flow.last == "\n" and flow.pieces[-1].origin is Origin.MARKUP:
        flow.pieces.pop()
    return flow.pieces


def pieces_of(data: Data, start: int, end: int, view: View) -> list[Piece]:
    """The main text's pieces, and then those of whatever the view sets after it."""
    return _Cutter(data, end, view).cut(start)
