"""Queries over many works at once: their words, and where a word occurs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.dtd.encoding import as_utf8
from izvod.dtd.text.snapshot import Snapshot
from izvod.pipelines.proofing.sheets import printed_text
from izvod.pipelines.proofing.tokens import frequencies

if TYPE_CHECKING:
    from izvod.repository import Node, Project

_CONTEXT = 50
_BEFORE_WORD = r"(?<![^\W_])(?<![\u0300-\u036f\u00ad])"
_AFTER_WORD = r"(?![^\W_]|[\u0300-\u036f\u00ad])"


@dataclass(frozen=True)
class WordOccurrence:
    path: str
    line: int
    column: int
    before: str
    word: str
    after: str


def book_of(project: Project, node: Node) -> Node:
    """The book whose code opens the node's path; a node outside any book stands for itself."""
    return project.tree.get(node.book_id) if node.book_id else node


def texts_of(
    project: Project, works: Sequence[Node], unsaved: Mapping[int, bytes] | None = None, progress: Progress = SILENT
) -> Iterator[tuple[Node, bytes]]:
    """Each work's text as UTF-8; `unsaved` has, by the work's id, those that are being edited."""
    progress.start(tr("Looking through works"), len(works))
    for work, data in project.texts.read_many(works):
        yield work, (unsaved or {}).get(work.id) or as_utf8(data, work.path).decode(errors="replace").encode()
        progress.advance()


def word_counts(texts: Iterable[bytes]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for data in texts:
        counts.update(frequencies(printed_text(data).text))
    return counts


def whole_word(word: str, flags: int = 0) -> re.Pattern[str]:
    return re.compile(_BEFORE_WORD + re.escape(word) + _AFTER_WORD, flags)


def surroundings(text: str, start: int, end: int) -> tuple[str, str]:
    """A few words on either side, within the paragraph or note."""
    before = re.split("[\0\n]", text[max(0, start - _CONTEXT) : start])[-1]
    return before, re.split("[\0\r\n]", text[end : end + _CONTEXT])[0]


def occurrences(word: str, path: str, data: bytes) -> Iterator[WordOccurrence]:
    """A lower-case word is found with capitals too."""
    prose, snapshot = printed_text(data), Snapshot(data)
    for match in whole_word(word, re.IGNORECASE if word.islower() else 0).finditer(prose.text):
        before, after = surroundings(prose.text, *match.span())
        yield WordOccurrence(path, *snapshot.position(prose.span(*match.span())[0]), before, match[0], after)
