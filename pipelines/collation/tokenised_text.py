"""A marked-up text as collation sees it: a row of words and punctuation marks, grouped in blocks."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from izvod.core.spelling import WORD, fold
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.elements import ElementRole, main_form
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.dtd.text.views import MAIN_TEXT
from izvod.pipelines.collation.equivalence import Ignored, comparison_key

_TOKEN = re.compile(rf"{WORD.pattern}(?:[-‐‑'’]{WORD.pattern})*|\.+|-+|\S")
_UNREAD = (ElementRole.NOTE, ElementRole.COMMENT, ElementRole.EXTRA, ElementRole.HEADER)


@dataclass(frozen=True, slots=True)
class TextBlock:
    """A line, a paragraph or the like, or any element that holds some. It has the tokens from `first` up to `last`."""

    element: ElementNode
    first: int
    last: int
    children: "list[TextBlock]"


class TokenisedText:
    """The running text, without notes. `first` and `last` count tokens; `start` and `end` are offsets in `data`."""

    def __init__(self, data: bytes, grammar: Grammar, ignored: Ignored) -> None:
        self.data, self.grammar, self.ignored = data, grammar, ignored
        self.reading = ReadingText(data, view=MAIN_TEXT)
        text = self.reading.text
        self.starts: list[int] = []
        self.ends: list[int] = []
        self.keys: list[str] = []
        """What must be equal for two tokens to be the same."""
        self.words: list[int] = []
        """The tokens that are words."""
        self.folded: list[str] = []
        """For each of `words`, a looser key by which it is aligned."""
        self._cut(text)
        gaps = [text[end:start] for end, start in zip(self.ends, self.starts[1:], strict=False)]
        self.spaced = [True, *map(bool, gaps), True]
        """Whether white space stands before each token, and after the last."""
        self.line_starts = [0, *(index for index, gap in enumerate(gaps, 1) if "\n" in gap), len(self)]
        self.entries: list[ElementNode] = []
        """The `app` elements that the running text passes through."""
        self.tree = parse_tree(data)
        self.root = TextBlock(self.tree, 0, len(self), self._blocks_in(self.tree))
        edges = {edge for block in self.blocks() for edge in (block.first, block.last) if self.spaced[edge]}
        self.passages = list(pairwise(sorted({0, len(self), *edges})))
        """The stretches between the edges of blocks. An entry within a line never leaves its passage."""

    def __len__(self) -> int:
        return len(self.starts)

    def text(self, first: int, last: int) -> str:
        return self.reading.text[self.starts[first] : self.ends[last - 1]] if first < last else ""

    def key(self, first: int, last: int) -> str:
        return comparison_key(self.text(first, last), self.ignored)

    def word_range(self, first: int, last: int) -> range:
        """The indexes in `words` and `folded` of the words among these tokens."""
        return range(bisect_left(self.words, first), bisect_left(self.words, last))

    def folded_in(self, first: int, last: int) -> list[str]:
        words = self.word_range(first, last)
        return self.folded[words.start : words.stop]

    def trimmed(self, first: int, last: int) -> tuple[int, int]:
        """These tokens from their first word to their last."""
        words = self.word_range(first, last)
        return (self.words[words[0]], self.words[words[-1]] + 1) if words else (first, first)

    def lines(self, first: int, last: int) -> list[tuple[int, int]]:
        inner = self.line_starts[bisect_right(self.line_starts, first) : bisect_left(self.line_starts, last)]
        return list(pairwise([first, *inner, last]))

    def tokens_in(self, start: int, end: int) -> tuple[int, int]:
        """The tokens that lie in a range of the source, even in part."""
        first = bisect_right(self.ends, self.reading.index_at(start))
        return first, max(first, bisect_left(self.starts, self.reading.index_at(end)))

    def blocks(self) -> Iterator[TextBlock]:
        waiting = list(self.root.children)
        while waiting:
            yield (block := waiting.pop())
            waiting += block.children

    def blocks_at(self, token: int) -> list[TextBlock]:
        """The blocks that hold a token, from the outermost inwards."""
        found, children = [], self.root.children
        while (index := bisect_right(children, token, key=lambda block: block.last)) < len(children):
            if children[index].first > token:
                break
            found.append(children[index])
            children = children[index].children
        return found

    def _cut(self, text: str) -> None:
        known: dict[str, tuple[str, str]] = {}
        for match in _TOKEN.finditer(text):
            if (token := match[0]) not in known:
                key = comparison_key(token, self.ignored)
                known[token] = key, "-".join(map(fold, WORD.findall(key))) if WORD.match(token) else ""
            key, folded = known[token]
            if folded:
                self.words.append(len(self.starts))
                self.folded.append(folded)
            self.starts.append(match.start())
            self.ends.append(match.end())
            self.keys.append(key)

    def _blocks_in(self, parent: ElementNode) -> list[TextBlock]:
        found = []
        holds_only_elements = parent.name in self.grammar.elements and not self.grammar.allows_text(parent.name)
        for child in _read_children(parent):
            if child.name == "app":
                self.entries.append(child)
            inner = self._blocks_in(child)
            if inner or child.role is ElementRole.BLOCK or (child.role is ElementRole.INSET and holds_only_elements):
                found.append(TextBlock(child, *self.tokens_in(child.start, child.end), inner))
        return found


def _read_children(parent: ElementNode) -> Iterable[ElementNode]:
    children = parent.elements()
    if parent.role is ElementRole.ALTERNATIVES:
        index = main_form([(child.name, "") for child in children])
        return [] if index is None else [children[index]]
    return (child for child in children if child.role not in _UNREAD and child.name != "rdg")
