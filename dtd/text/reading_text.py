"""The reading text: the words without their tags, and the way back from them to the source."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from izvod.core.workers import collector_paused
from izvod.dtd.markup import escape_as_typed
from izvod.dtd.text.edits import Data, Edit, decoded, guarded, size
from izvod.dtd.text.pieces import PieceOrigin, TextPiece, pieces_of
from izvod.dtd.text.tokens import Token, TokenKind, attributes, scan
from izvod.dtd.text.views import ASIDE_MARK, EVERYTHING, MAIN_TEXT, ReadingView

_LONGEST_COMPARED = 2000
_WORD_OR_SIGN = re.compile(r"[\w\u0300-\u036f\u00ad]+|.", re.DOTALL)
_START = attrgetter("start")
_FIXED = (PieceOrigin.MARKUP, PieceOrigin.JOINT)
_LITERAL = (PieceOrigin.TEXT, PieceOrigin.CDATA)


class _PieceSlice(NamedTuple):
    """The bytes of a piece that lie within a stretch of the reading text."""

    piece: TextPiece
    start: int
    end: int
    before: str = ""
    after: str = ""
    """The letters of an entity that lie outside the stretch."""


class ReadingText:
    """The words of `data`, which need not be well-formed, from `start` to `end`, which must lie outside tags.

    In `text`, words run on across the tags of phrases, each block is a line, and white space that lays out the source
    is one space. `first` and `last` are always indexes in `text`; `start` and `end` are offsets in `data`.
    """

    def __init__(self, data: Data, start: int = 0, end: int | None = None, view: ReadingView = EVERYTHING) -> None:
        self._data, self._start, self._end = data, start, len(data) if end is None else end
        with collector_paused():
            self._pieces = pieces_of(data, start, self._end, view)
        texts = [piece.text for piece in self._pieces]
        self._starts = [0, *accumulate(map(len, texts))]
        self.text = "".join(texts)

    def span(self, first: int, last: int) -> tuple[int, int]:
        """The source of `text[first:last]`, with any tags inside it."""
        if parts := [part for part in self._parts(first, last) if part.piece.text]:
            return min(part.start for part in parts), max(part.end for part in parts)
        following = next(self._parts(first, first + 1), None)
        return (following.start if following else self._pieces[-1].end if self._pieces else self._start,) * 2

    def index_at(self, offset: int) -> int:
        """The index in `text` of the character at an offset of the source, or of the end of the words before it."""
        numbers, starts = self._in_source_order
        if not (place := bisect_right(starts, offset)):
            return 0
        piece = self._pieces[number := numbers[place - 1]]
        if offset < piece.end and piece.origin in _LITERAL:
            return self._starts[number] + len(decoded(self._data[piece.start : offset]))
        return self._starts[number + (offset >= piece.end)]

    def elements_around(self, first: int, last: int) -> set[str]:
        """The names of the elements that hold any of `text[first:last]`."""
        return {name for part in self._parts(first, last) if part.piece.text for name in part.piece.context.names()}

    def replace(self, first: int, last: int, new: str) -> list[Edit]:
        """The edits that put `new` for `text[first:last]`. Tags stay, and so do the letters that do not change."""
        return guarded(self._data, self.replacements(first, last, new))

    def replacements(self, first: int, last: int, new: str) -> list[Edit]:
        """As `replace`, for a caller that gathers many and passes them to `guarded` together."""
        number = bisect_right(self._starts, first) - 1
        if (
            self._starts[number] < first < last < self._starts[number + 1]
            and self._pieces[number].origin is PieceOrigin.TEXT
        ):
            # The commonest case: it lies well inside one stretch of text.
            piece, old = self._pieces[number], self.text[first:last]
            start = piece.start + size(piece.text[: first - self._starts[number]])
            if self._data.find(b"\n", start, end := start + size(old)) < 0:
                return [] if old == new else [Edit(start, end, escape_as_typed(new))]
        changes = list(self._differences(first, last, new))
        edits = [edit for low, high, text in changes for edit in self._overwritten(low, high, text, high == first)]
        return [*edits, *self._unjoined(first, last, new, changes)]

    def _differences(self, first: int, last: int, new: str) -> Iterator[tuple[int, int, str]]:
        old = self.text[first:last]
        if old == new:
            return
        if self._is_one_piece(first, last) or len(old + new) > _LONGEST_COMPARED or self._has_long_entity(first, last):
            yield first, last, new
            return
        # Words are compared before letters, so that a new word lands within the tags of the one that it replaces.
        for low, high, words in _changes(_WORD_OR_SIGN.findall(old), _WORD_OR_SIGN.findall(new), first):
            is_whole = low == high or self._is_one_piece(low, high)
            yield from [(low, high, words)] if is_whole else _changes(self.text[low:high], words, low)

    def _unjoined(self, first: int, last: int, new: str, changes: list[tuple[int, int, str]]) -> Iterator[Edit]:
        """A break that is no longer inside a word loses `break="no"`, or it would glue two words together."""
        for number in range(bisect_left(self._starts, first), min(bisect_right(self._starts, last), len(self._pieces))):
            piece, at = self._pieces[number], self._starts[number]
            if changes and piece.origin is PieceOrigin.JOINT:
                before = [(low, high, text) for low, high, text in changes if low < at or high == at > first]
                place = max([at, *(high for _, high, _ in before)]) - first
                place += sum(len(text) - (high - low) for low, high, text in before)
                around = (self.text[first - 1 : first] or "\n") + new + self.text[last : last + 1]
                if " " in around[place : place + 2]:
                    written = attributes(self._data, Token(TokenKind.EMPTY, "", piece.start, piece.end))["break"]
                    yield Edit(written.start, written.end)

    def enclosures(self, first: int, last: int) -> list[tuple[int, int]]:
        """The source of `text[first:last]` as ranges that an element can be put around: one, if the tags allow it."""
        parts = [part for part in self._parts(first, last) if part.piece.text]
        ranges = [
            (part.start, part.end) for part in parts if part.piece.origin in (PieceOrigin.TEXT, PieceOrigin.ENTITY)
        ]
        if not parts or any(part.piece.origin is PieceOrigin.CDATA for part in parts):
            return ranges
        start, end = self.span(first, last)
        closed, opened = _unpaired(self._data, start, end)
        # The range may grow over tags, but over no more words.
        if closed:
            before = _unpaired(self._data, self.span(first - 1, first)[1] if first else self._start, start)[1]
            start = before[-len(closed)].start if len(before) >= len(closed) else -1
        if opened:
            following = self.span(last, last + 1)[0] if self.text[last : last + 1].strip(ASIDE_MARK) else self._end
            after = _unpaired(self._data, end, following)[0][: len(opened)]
            end = after[-1].end if len(after) == len(opened) else -1
        return [(start, end)] if min(start, end) >= 0 and "\n" not in self.text[first:last] else ranges

    def protected(self, edits: Iterable[Edit]) -> set[str]:
        """Which of "header", `sic`, `orig` and `rdg` the edits from `replace` would change."""
        pieces, names = self._protected_pieces, set[str]()
        for edit in edits:
            if (place := bisect_right(pieces, edit.start, key=_START)) and edit.start <= pieces[place - 1].end:
                names.update(pieces[place - 1].context.protected)
        return names

    def _is_one_piece(self, first: int, last: int) -> bool:
        """A line end of the source parts it too, so that a replacement leaves that where it is."""
        is_within = last <= self._starts[min(bisect_right(self._starts, first), len(self._pieces))]
        return is_within and self._data.find(b"\n", *self.span(first, last)) < 0

    def _has_long_entity(self, first: int, last: int) -> bool:
        return any(piece.origin is PieceOrigin.ENTITY and len(piece.text) > 1 for piece, *_ in self._parts(first, last))

    def _overwritten(self, first: int, last: int, new: str, joins_next: bool = False) -> list[Edit]:
        if parts := [part for part in self._parts(first, last) if part.piece.origin not in _FIXED]:
            head, *rest = parts
            # An entity goes as a whole, so the letters of it that stay are written out.
            new = head.before + new + parts[-1].after
            return [Edit(head.start, head.end, _written(new, head.piece)), *(Edit(one.start, one.end) for one in rest)]
        # New letters join the word before them, or else the one after.
        for index in (last, first - 1) if joins_next else (first - 1, last):
            part = next(self._parts(max(index, 0), index + 1), None)
            if new and part and part.piece.origin is not PieceOrigin.MARKUP:
                offset = part.end if index < first else part.start
                return [Edit(offset, offset, _written(new, part.piece))]
        return []

    def _parts(self, first: int, last: int) -> Iterator[_PieceSlice]:
        """A space brings with it the layout that follows it unread."""
        number = bisect_right(self._starts, first) - 1
        while first < last and number < len(self._pieces):
            piece, origin = self._pieces[number], self._starts[number]
            if origin > last or (origin == last and piece.text):
                return
            if piece.origin in _LITERAL:
                skipped = max(first - origin, 0)
                start = piece.start + size(piece.text[:skipped])
                yield _PieceSlice(piece, start, start + size(piece.text[skipped : last - origin]))
            else:
                yield _PieceSlice(
                    piece, piece.start, piece.end, piece.text[: max(first - origin, 0)], piece.text[last - origin :]
                )
            number += 1

    @cached_property
    def _protected_pieces(self) -> list[TextPiece]:
        return sorted((one for one in self._pieces if one.context.protected and one.start < one.end), key=_START)

    @cached_property
    def _in_source_order(self) -> tuple[list[int], list[int]]:
        """The numbers of the pieces that have a source, and their starts."""
        starts = [piece.start for piece in self._pieces]
        numbers = sorted((n for n, piece in enumerate(self._pieces) if piece.end > piece.start), key=starts.__getitem__)
        return numbers, [starts[number] for number in numbers]


def one_line(data: Data, start: int = 0, end: int | None = None, view: ReadingView = MAIN_TEXT) -> str:
    """The running text with one space between words, as for a title or a label."""
    end = len(data) if end is None else end
    if data.find(b"<", start, end) < 0 and data.find(b"&", start, end) < 0:
        return " ".join(decoded(data[start:end]).split())
    return " ".join("".join([piece.text for piece in pieces_of(data, start, end, view)]).split())


def _unpaired(data: Data, start: int, end: int) -> tuple[list[Token], list[Token]]:
    """The end tags in a range whose elements start before it, and the start tags of those that end after it."""
    closed: list[Token] = []
    opened: list[Token] = []
    for token in scan(data, start, end):
        if token.kind is TokenKind.OPEN:
            opened.append(token)
        elif token.kind is TokenKind.CLOSE and opened:
            opened.pop()
        elif token.kind is TokenKind.CLOSE:
            closed.append(token)
    return closed, opened


def _changes(old: list[str] | str, new: list[str] | str, first: int) -> Iterator[tuple[int, int, str]]:
    """Each stretch of `old`, which begins at `first`, and what replaces it. The end of a block equals a space."""
    starts = list(accumulate(map(len, old), initial=first))
    spaced = ([" " if item == "\n" else item for item in items] for items in (old, new))
    for action, low, high, new_low, new_high in SequenceMatcher(None, next(spaced), next(spaced), False).get_opcodes():
        if action != "equal":
            yield starts[low], starts[high], "".join(new[new_low:new_high])


def _written(text: str, piece: TextPiece) -> str:
    return text.replace("]]>", "]]]]><![CDATA[>") if piece.origin is PieceOrigin.CDATA else escape_as_typed(text)
