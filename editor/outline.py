"""The divisions, pages and notes of a text, in order, for finding one's way in it."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from izvod.dtd.text.edits import Data
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tokens import TokenKind, scan_for, value_of
from izvod.editor import vocabulary

_LABEL = 90
_HEADINGS = vocabulary.NUMBERED_HEADINGS | {"head", "title"}
_WANTED = frozenset({*vocabulary.DIVISIONS, *_HEADINGS, *vocabulary.NOTES, "pb"})


class OutlineEntry(NamedTuple):
    """A division, a page or a note in the outline.

    `parent` is the index of the enclosing division, or -1.
    """

    label: str
    start: int
    parent: int = -1


@dataclass
class TextOutline:
    divisions: list[OutlineEntry] = field(default_factory=list)
    pages: list[OutlineEntry] = field(default_factory=list)
    notes: list[OutlineEntry] = field(default_factory=list)


def outline_of(data: bytes) -> TextOutline:
    """It needs no well-formed text. A division with no heading goes by its first words."""
    outline = TextOutline()
    # Each open division, with the offset that its heading may not have text before.
    opened: list[tuple[str, int, int]] = []
    headed: set[int] = set()
    levels: list[tuple[str, int]] = []
    is_html = bool(re.search(rb"<html[\s>]", data[:4096]))
    for tag in scan_for(data, _WANTED):
        name = tag.name
        if tag.kind is TokenKind.CLOSE:
            if opened and opened[-1][0] == name:
                opened.pop()
        elif name == "pb":
            label = value_of(data, tag, "n") or "—"
            outline.pages.append(OutlineEntry(f"{label}  {first_words(data, tag.end)}", tag.start))
        elif name in vocabulary.NOTES:
            label = f"{value_of(data, tag, 'n')}  {first_words(data, tag.end, name)}"
            outline.notes.append(OutlineEntry(label.strip(), tag.start))
        elif name in vocabulary.NUMBERED_HEADINGS:
            levels = [level for level in levels if level[0] < name]
            outline.divisions.append(
                OutlineEntry(first_words(data, tag.end, name), tag.start, levels[-1][1] if levels else -1)
            )
            levels.append((name, len(outline.divisions) - 1))
        elif name in _HEADINGS:
            if opened and (index := opened[-1][1]) not in headed and tag.start - opened[-1][2] < 1000:
                headed.add(index)
                is_first = not first_words(data[opened[-1][2] : tag.start], 0).strip("0123456789. ")
                if is_first and (label := first_words(data, tag.end, name)):
                    outline.divisions[index] = outline.divisions[index]._replace(label=label)
        elif not is_html and tag.kind is TokenKind.OPEN:
            label = first_words(data, tag.end, name) or value_of(data, tag, "type") or name
            outline.divisions.append(OutlineEntry(label, tag.start, opened[-1][1] if opened else -1))
            opened.append((name, len(outline.divisions) - 1, tag.end))
    return outline


def first_words(data: Data, start: int, until: str = "") -> str:
    """The opening words from `start`, up to the end tag `until`, with no tags or notes."""
    source = bytes(data[start : start + 6 * _LABEL])
    source = source.partition(f"</{until}>".encode())[0] if until else source
    # Most often the words before the first tag are enough, and they are much quicker to read.
    lead, tag, _ = source.partition(b"<")
    words = "" if tag and len(lead) <= _LABEL else _words_of(lead)
    if tag and len(words) <= _LABEL:
        words = _words_of(source)
    return words if len(words) <= _LABEL else f"{words[:_LABEL]}…"


def last_words(data: Data, end: int) -> str:
    """The words that come before `end` on its line."""
    source = bytes(data[max(0, end - 6 * _LABEL) : end]).rpartition(b"\n")[2]
    rest_of_a_tag = source.partition(b"<")[0].find(b">") + 1
    return _words_of(source[rest_of_a_tag:])[-_LABEL:]


def _words_of(excerpt: bytes) -> str:
    """Its ends may fall inside a character, and its last tag may be cut short."""
    if (last := excerpt.rfind(b"<")) > excerpt.rfind(b">"):
        excerpt = excerpt[:last]
    text = excerpt.decode(errors="ignore")
    return one_line(text.encode()) if last >= 0 or "&" in text else " ".join(text.split())
