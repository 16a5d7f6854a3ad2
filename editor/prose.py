"""The reading text without its tags, and the way back from it to the source."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple

from izvod.dtd.markup import escape_as_typed
from izvod.editor import vocabulary
from izvod.editor.edits import Data, Edit, guarded, is_continuation, size
from izvod.editor.tokens import ENTITY, Kind, Token, character_of, scan

_UNKNOWN = "\ufffc"
_LONGEST_COMPARED = 2000
_LONGEST_PIECE = 4096


class _Piece(NamedTuple):
    """A stretch of the reading text. `kind` is "text" or "cdata" as typed, an "entity", or a "break" of no length."""

    text: str
    start: int
    end: int
    kind: str = "text"


class Prose:
    """Words run on across inline tags. A note's text is moved to the end, so that its sentence reads unbroken.

    `start` and `end` must lie outside tags. With `in_order`, notes stay where they are, in brackets.
    """

    def __init__(self, data: Data, start: int = 0, end: int | None = None, in_order: bool = False) -> None:
        self._data = data
        self._pieces = _pieces(data, start, len(data) if end is None else end, in_order)
        self._starts = [0, *accumulate(len(piece.text) for piece in self._pieces)]
        self.text = "".join(piece.text for piece in self._pieces)

    def span(self, first: int, last: int) -> tuple[int, int]:
        """The source of `text[first:last]`, with any tags inside it."""
        parts = list(self._parts(first, last))
        if not parts:
            return (self._offset(first),) * 2
        return min(start for _, start, _ in parts), max(end for _, _, end in parts)

    def replace(self, first: int, last: int, new: str) -> list[Edit]:
        """The edits that put `new` for `text[first:last]`. Tags stay, and so do the letters that do not change."""
        return guarded(self._data, self.replacements(first, last, new))

    def replacements(self, first: int, last: int, new: str) -> list[Edit]:
        """As `replace`, for a caller that gathers many and guards them together."""
        parts = list(self._parts(first, last))
        if len(parts) <= 1 or last - first + len(new) > _LONGEST_COMPARED:
            return self._plain(first, last, new)
        edits = []
        for action, low, high, new_low, new_high in SequenceMatcher(
            None, self.text[first:last], new, False
        ).get_opcodes():
            if action == "insert" and low == 0:
                edits += self._plain(first, first, new[new_low:new_high], after=False)
            elif action != "equal":
                edits += self._plain(first + low, first + high, new[new_low:new_high])
        return edits

    def _plain(self, first: int, last: int, new: str, after: bool = True) -> list[Edit]:
        parts = [part for part in self._parts(first, last) if part[0].kind != "break"]
        if not parts:
            # New letters join the word before them, or else the one after.
            for index in (first - 1, first) if after else (first, first - 1):
                for piece, start, end in self._parts(max(index, 0), index + 1):
                    if piece.kind != "break":
                        offset = end if index < first else start
                        return [Edit(offset, offset, _written(new, piece))] if new else []
            return []
        (piece, start, end), *rest = parts
        return [Edit(start, end, _written(new, piece)), *(Edit(start, end) for _, start, end in rest)]

    def _parts(self, first: int, last: int) -> Iterator[tuple[_Piece, int, int]]:
        index = bisect_right(self._starts, first) - 1
        while first < last and index < len(self._pieces) and self._starts[index] < last:
            piece, origin = self._pieces[index], self._starts[index]
            if piece.kind in ("text", "cdata"):
                start = piece.start + size(piece.text[: max(first - origin, 0)])
                yield piece, start, start + size(piece.text[max(first - origin, 0) : last - origin])
            else:
                yield piece, piece.start, piece.end
            index += 1

    def _offset(self, index: int) -> int:
        found = next(self._parts(index, index + 1), None)
        return found[1] if found else self._pieces[-1].end if self._pieces else 0


def _written(text: str, piece: _Piece) -> str:
    return text.replace("]]>", "]]]]><![CDATA[>") if piece.kind == "cdata" else escape_as_typed(text)


def _pieces(data: Data, start: int, end: int, in_order: bool) -> list[_Piece]:
    flow: list[_Piece] = []
    set_aside: list[_Piece] = []
    interrupted: list[tuple[str, int, list[_Piece]]] = []
    previous = Token(Kind.BROKEN, "", start, start)
    depth = 0
    for token in scan(data, start, end):
        if token.start > previous.end:
            flow += _text_pieces(data, previous.end, token.start)
        follows_end = previous.kind is Kind.CLOSE and previous.end == token.start
        if token.kind is Kind.OPEN:
            depth += 1
            second_form = (
                follows_end and token.name in vocabulary.ALTERNATIVES and previous.name in vocabulary.ALTERNATIVES
            )
            if token.name in vocabulary.ASIDES or second_form:
                interrupted.append((token.name, depth, flow))
                flow = [_Piece(" [" if in_order else "\0", token.end, token.end, "break")]
            elif follows_end and not (
                token.name in vocabulary.PHRASES or previous.name in vocabulary.PHRASES | vocabulary.ASIDES
            ):
                flow.append(_Piece("\n", token.start, token.start, "break"))
        elif token.kind is Kind.CLOSE:
            if interrupted and interrupted[-1][:2] == (token.name, depth):
                aside, flow = flow, interrupted.pop()[2]
                if in_order:
                    flow += [*aside, _Piece("]", token.start, token.start, "break")]
                else:
                    set_aside += aside
            depth -= 1
        elif token.kind is Kind.CDATA and token.end - token.start > len("<![CDATA[]]>"):
            flow.append(
                _Piece(
                    data[token.start + 9 : token.end - 3].decode(errors="ignore"),
                    token.start + 9,
                    token.end - 3,
                    "cdata",
                )
            )
        elif token.name in vocabulary.LINE_BREAKS and not re.search(
            rb"""break\s*=\s*["']no""", data[token.start : token.end]
        ):
            flow.append(_Piece("\n", token.start, token.start, "break"))
        previous = token
    flow += _text_pieces(data, previous.end, end)
    return [*(piece for _, _, outer in interrupted for piece in outer), *flow, *set_aside]


def _text_pieces(data: Data, start: int, end: int) -> Iterator[_Piece]:
    if data.find(b"&", start, end) >= 0:
        for entity in ENTITY.finditer(data, start, end):
            yield from _plain_pieces(data, start, entity.start())
            yield _Piece(character_of(entity[1].decode()) or _UNKNOWN, *entity.span(), "entity")
            start = entity.end()
    yield from _plain_pieces(data, start, end)


def _plain_pieces(data: Data, start: int, end: int) -> Iterator[_Piece]:
    """Long stretches are cut up, since finding a place within a piece takes time in proportion to its length."""
    while start < end:
        stop = min(end, start + _LONGEST_PIECE)
        while stop < end and is_continuation(data, stop):
            stop += 1
        yield _Piece(data[start:stop].decode(), start, stop)
        start = stop
