"""The text being edited, with an index of its elements that an edit barely disturbs.

The text is cut into chunks. Each remembers only its outermost tokens, relative to its own start, so an edit spoils one
chunk, and the elements open at any place are found by stepping over whole chunks.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from izvod.dtd.text.tokens import Token, TokenKind, scan

CHUNK = 4096
MAX_DEPTH = 1000
"""Start tags nested deeper than this are overlooked, so that a runaway file costs no more than a sane one."""

Ancestors = tuple[Token, ...]


@dataclass(frozen=True, slots=True)
class _Chunk:
    outermost: list[Token]
    unpaired: list[Token]


class EditorDocument:
    def __init__(self, data: bytes = b"", newline: str = "\n", chunk: int = CHUNK) -> None:
        self.data = bytearray(data)
        self.newline = newline
        self.witness = ""
        """The id of the witness whose readings are seen while the tags are hidden; empty for the base text."""
        self._size = chunk
        self._starts = [0]
        self._chunks: list[_Chunk | None] = [None]
        # The elements open where each chunk starts, as far as they are known. Those chunks start at a true token.
        self._open: list[Ancestors] = [()]
        self._recent: tuple[int, list[Token]] | None = None

    def text(self, start: int, end: int) -> str:
        return self.data[start:end].decode(errors="replace")

    def with_own_line_ends(self, text: str) -> str:
        return re.sub("\r\n?|\n", self.newline, text)

    def replace(self, start: int, end: int, new: bytes) -> None:
        self.data[start:end] = new
        first = max(0, bisect_right(self._starts, start - 1) - 1)
        following = bisect_right(self._starts, end)
        shift = len(new) - (end - start)
        self._starts[first + 1 :] = [offset + shift for offset in self._starts[following:]]
        self._chunks[first:following] = [None]
        del self._open[first + 1 :]
        self._recent = None

    def token_at(self, offset: int) -> Token | None:
        """The token that holds the byte at `offset`."""
        tokens = self._tokens(self._locate(offset))
        index = bisect_right(tokens, offset, key=lambda token: token.start) - 1
        return tokens[index] if index >= 0 and offset < tokens[index].end else None

    def token_around(self, offset: int) -> Token | None:
        """The token that `offset` lies strictly inside."""
        token = self.token_at(offset)
        return token if token and token.start < offset else None

    def ancestors(self, offset: int) -> Ancestors:
        """The start tags still open at `offset`, outermost first. A tag counts from its last byte."""
        index = self._locate(offset)
        return _follow(self._open[index], (token for token in self._tokens(index) if token.end <= offset))

    def outermost(self, start: int, end: int) -> list[Token]:
        """The tokens of a range, with each element that lies whole in it as one."""
        return _outermost(scan(self.data, start, end))

    def closing(self, opening: Token) -> Token | None:
        """The end tag of a start tag, if it has one."""
        for token in self._inside(opening, with_children=False):
            if token.kind is TokenKind.CLOSE:
                return token
        return None

    def children(self, opening: Token) -> list[Token]:
        """The child elements, each as one token."""
        return [token for token in self._inside(opening, with_children=True) if token.is_element]

    def _inside(self, opening: Token, with_children: bool) -> Iterator[Token]:
        """An element's children, and then its end tag."""
        outer = {tag.name for tag in self.ancestors(opening.start)}
        inner: list[Token] = []
        for token in self._onward(opening.end, with_children):
            if token.kind is TokenKind.OPEN:
                if len(inner) < MAX_DEPTH:
                    inner.append(token)
            elif token.kind is not TokenKind.CLOSE:
                if not inner:
                    yield token
            elif (depth := _depth_of(inner, token.name)) >= 0:
                if depth == 0:
                    yield Token(TokenKind.WHOLE, token.name, inner[0].start, token.end)
                del inner[depth:]
            elif token.name == opening.name:
                yield token
                return
            elif token.name in outer:
                return

    def _onward(self, offset: int, with_children: bool) -> Iterator[Token]:
        index = self._locate(offset)
        yield from (token for token in self._tokens(index) if token.start >= offset)
        while index + 1 < len(self._starts):
            index += 1
            chunk, start = self._chunk(index), self._starts[index]
            for token in chunk.outermost if with_children else chunk.unpaired:
                yield token.shifted(start)

    def _locate(self, offset: int) -> int:
        """The chunk that holds `offset`, with all before it brought up to date."""
        index = min(len(self._open), bisect_right(self._starts, max(offset, 0))) - 1
        while True:
            chunk = self._chunk(index)
            if index + 1 == len(self._starts) or offset < self._starts[index + 1]:
                return index
            if index + 1 == len(self._open):
                start = self._starts[index]
                self._open.append(_follow(self._open[index], (token.shifted(start) for token in chunk.unpaired)))
            index += 1

    def _tokens(self, index: int) -> list[Token]:
        if self._recent is None or self._recent[0] != self._starts[index]:
            end = self._starts[index + 1] if index + 1 < len(self._starts) else None
            self._recent = self._starts[index], list(scan(self.data, self._starts[index], end))
        return self._recent[1]

    def _chunk(self, index: int) -> _Chunk:
        return self._chunks[index] or self._read(index)

    def _read(self, index: int) -> _Chunk:
        """Index one chunk anew, up to where it meets the next known one or has grown large enough."""
        starts, start = self._starts, self._starts[index]
        tokens: list[Token] = []
        following = index + 1
        for token in scan(self.data, start):
            while following < len(starts) and starts[following] < token.start:
                following += 1
            known = following < len(starts) and starts[following] == token.start
            # A known chunk nearby is worth waiting for; otherwise typing would leave crumbs of chunks behind.
            near = following < len(starts) and starts[following] - start < 2 * self._size
            if known or (tokens and token.start - start >= self._size and not near):
                starts[index + 1 : following] = [] if known else [token.start]
                self._chunks[index + 1 : following] = [] if known else [None]
                break
            tokens.append(token)
        else:
            del starts[index + 1 :], self._chunks[index + 1 :]
        self._recent = start, tokens
        outermost = [token.shifted(-start) for token in _outermost(tokens)]
        chunk = self._chunks[index] = _Chunk(outermost, [token for token in outermost if token.kind <= TokenKind.CLOSE])
        return chunk


def _outermost(tokens: Iterable[Token]) -> list[Token]:
    result: list[Token] = []
    opened: list[int] = []
    for token in tokens:
        if token.kind is TokenKind.OPEN:
            opened.append(len(result))
        elif token.kind is TokenKind.CLOSE:
            if opened and result[opened[-1]].name == token.name:
                first = opened.pop()
                result[first:] = [Token(TokenKind.WHOLE, token.name, result[first].start, token.end)]
                continue
            opened.clear()
        result.append(token)
    return result


def _follow(ancestors: Ancestors, tokens: Iterable[Token]) -> Ancestors:
    """An end tag closes the nearest open element of its name, with all inside it; a stray one is overlooked."""
    stack = list(ancestors)
    for token in tokens:
        if token.kind is TokenKind.OPEN:
            if len(stack) < MAX_DEPTH:
                stack.append(token)
        elif token.kind is TokenKind.CLOSE and (depth := _depth_of(stack, token.name)) >= 0:
            del stack[depth:]
    return tuple(stack)


def _depth_of(stack: list[Token], name: str) -> int:
    for depth in range(len(stack) - 1, -1, -1):
        if stack[depth].name == name:
            return depth
    return -1
