"""The divisions, pages and notes of a text, in order, for finding one's way in it."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from izvod.editor import vocabulary
from izvod.editor.tokens import OPAQUE, TAG_REST, Kind, Token, unescape, value_of

_LABEL = 90
_HEADINGS = vocabulary.NUMBERED_HEADINGS | {"head", "title"}
_WANTED = "|".join(sorted({*vocabulary.DIVISIONS, *_HEADINGS, *vocabulary.NOTES, "pb"})).encode()
_TAGS = re.compile(rb"<(?:(/?)(" + _WANTED + rb")(?=[\s/>])" + TAG_REST + rb"|" + OPAQUE + rb")", re.DOTALL)
_UNREAD = re.compile(r"<(note|fw|footnote|fn)\b.*?(?:</\1>|\Z)|<!--.*?(?:-->|\Z)", re.DOTALL)
_ANY_TAG = re.compile(r"<[^>]*>?")
_GAP_TAG = re.compile(r"<(?:lb|/l|/p)\b[^>]*>")


class Entry(NamedTuple):
    """`parent` is the index of the enclosing division, or -1."""

    label: str
    start: int
    parent: int = -1


@dataclass
class Outline:
    divisions: list[Entry] = field(default_factory=list)
    pages: list[Entry] = field(default_factory=list)
    notes: list[Entry] = field(default_factory=list)


def outline_of(data: bytes) -> Outline:
    """It needs no well-formed text. A division with no heading goes by its first words."""
    outline = Outline()
    # Each open division, with the offset that its heading may not have text before.
    opened: list[tuple[str, int, int]] = []
    headed: set[int] = set()
    levels: list[tuple[str, int]] = []
    is_html = bool(re.search(rb"<html[\s>]", data[:4096]))
    for match in _TAGS.finditer(data):
        if not match[2]:
            continue
        name, tag = match[2].decode(), Token(Kind.OPEN, "", *match.span())
        if match[1]:
            if opened and opened[-1][0] == name:
                opened.pop()
        elif name == "pb":
            label = value_of(data, tag, "n") or "—"
            outline.pages.append(Entry(f"{label}  {first_words(data, tag.end)}", tag.start))
        elif name in vocabulary.NOTES:
            label = f"{value_of(data, tag, 'n')}  {first_words(data, tag.end, name)}"
            outline.notes.append(Entry(label.strip(), tag.start))
        elif name in vocabulary.NUMBERED_HEADINGS:
            levels = [level for level in levels if level[0] < name]
            outline.divisions.append(
                Entry(first_words(data, tag.end, name), tag.start, levels[-1][1] if levels else -1)
            )
            levels.append((name, len(outline.divisions) - 1))
        elif name in _HEADINGS:
            if opened and (index := opened[-1][1]) not in headed and tag.start - opened[-1][2] < 1000:
                headed.add(index)
                is_first = not first_words(data[opened[-1][2] : tag.start], 0).strip("0123456789. ")
                if is_first and (label := first_words(data, tag.end, name)):
                    outline.divisions[index] = outline.divisions[index]._replace(label=label)
        elif not is_html and not match[0].endswith(b"/>"):
            label = first_words(data, tag.end, name) or value_of(data, tag, "type") or name
            outline.divisions.append(Entry(label, tag.start, opened[-1][1] if opened else -1))
            opened.append((name, len(outline.divisions) - 1, tag.end))
    return outline


def first_words(data: bytes | bytearray, start: int, until: str = "") -> str:
    """The opening words from `start`, up to the end tag `until`, with no tags or notes."""
    source = data[start : start + 6 * _LABEL].decode(errors="ignore")
    if until:
        source = source.partition(f"</{until}>")[0]
    words = " ".join(unescape(_ANY_TAG.sub("", _GAP_TAG.sub(" ", _UNREAD.sub("", source)))).split())
    return words if len(words) <= _LABEL else f"{words[:_LABEL]}…"


def last_words(data: bytes | bytearray, end: int) -> str:
    """The words that come before `end` on its line."""
    source = data[max(0, end - 6 * _LABEL) : end].decode(errors="ignore").rpartition("\n")[2]
    return " ".join(unescape(_ANY_TAG.sub("", re.sub("^[^<>]*>", "", source))).split())[-_LABEL:]
