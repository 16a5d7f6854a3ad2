"""A text's apparatus as a list, and one entry's readings amid their context."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from izvod.dtd.text.elements import ElementRole, role_of
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tokens import TokenKind, scan_for, value_of
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.dtd.text.views import MAIN_TEXT
from izvod.dtd.text.witnesses import Witness, named_ids, witnesses_in
from izvod.editor.document import EditorDocument

_CONTEXT = 50
_LONGEST_READ_BLOCK = 50_000
_CUT_WORD_BEFORE, _CUT_WORD_AFTER = re.compile(r"^\S*"), re.compile(r"\S*$")


class ListedReading(NamedTuple):
    witnesses: tuple[str, ...]
    text: str


class ListedEntry(NamedTuple):
    start: int
    end: int
    line: int
    """The verse line, counted from the start of its fragment; 0 in prose."""
    page: str
    lemma: str
    readings: list[ListedReading]
    is_moved: bool


@dataclass
class TextApparatus:
    witnesses: list[Witness] = field(default_factory=list)
    entries: list[ListedEntry] = field(default_factory=list)

    def counts(self) -> Counter[str]:
        """In how many entries each witness differs from the base text."""
        return Counter(name for entry in self.entries for reading in entry.readings for name in reading.witnesses)

    def sigla(self, witnesses: tuple[str, ...]) -> str:
        known = {witness.id: witness.siglum for witness in self.witnesses}
        return ", ".join(known.get(name, name) for name in witnesses) or "?"


class ReadingInContext(NamedTuple):
    witnesses: tuple[str, ...] | None
    """None for the base text."""
    before: str
    text: str
    after: str


def apparatus_in(data: bytes) -> TextApparatus:
    """It needs no well-formed text. The entries are in the order of their starts."""
    entries, opened = [], list[tuple[int, int, str]]()
    line, page, in_line, unread = 0, "", False, 0
    for tag in scan_for(data, ("app", "rdg", "note", "div", "l", "pb")) if b"<app" in data else ():
        step = (tag.kind is TokenKind.OPEN) - (tag.kind is TokenKind.CLOSE)
        if tag.name == "app" and step > 0:
            opened.append((tag.start, line if in_line else -line - 1, page))
        elif tag.name == "app" and step < 0 and opened:
            entries.append(_listed(data, tag.end, *opened.pop()))
        elif tag.name in ("rdg", "note"):
            unread = max(0, unread + step)
        elif tag.name == "div" and step > 0 and not unread:
            line = 0
        elif tag.name == "pb" and not value_of(data, tag, "ed"):
            page = value_of(data, tag, "n")
        elif tag.name == "l" and not unread:
            in_line, printed = step > 0, value_of(data, tag, "n")
            if step >= 0 and value_of(data, tag, "part") not in ("M", "F"):
                line = int(printed) if printed.isdecimal() and len(printed) < 9 else line + 1
    return TextApparatus(witnesses_in(data), sorted(entries))


def _listed(data: bytes, end: int, start: int, line: int, page: str) -> ListedEntry:
    """A negative `line` is that of the next verse, for an entry that stands outside any."""
    entry = parse_tree(data[start:end]).elements()[0]
    lemma = " ".join(map(words_of, entry.elements("lem")))
    readings = [ListedReading(tuple(named_ids(one.get("wit"))), words_of(one)) for one in entry.elements("rdg")]
    if line < 0:
        line = -line if next(entry.descendants("l"), None) else 0
    return ListedEntry(start, end, line, page, lemma, readings, entry.get("type") == "transposition")


def content_of(form: ElementNode) -> str:
    return "".join(node.source() for node in form.children)


def words_of(form: ElementNode, between_lines: str = " / ") -> str:
    """What a lemma or a reading says."""
    lines = ReadingText(content_of(form).encode(), view=MAIN_TEXT).text.split("\n")
    return between_lines.join(" ".join(line.split()) for line in lines if line.strip())


def readings_in_context(document: EditorDocument, entry: ListedEntry) -> list[ReadingInContext]:
    """The lemma and each reading, with the words that the same witness has around it."""
    blocks = (tag for tag in reversed(document.ancestors(entry.start)) if role_of(tag.name) is ElementRole.BLOCK)
    block = next(blocks, None)
    closing = document.closing(block) if block else None
    start, end = (block.end, closing.start) if block and closing else (entry.start, entry.end)
    if end - start > _LONGEST_READ_BLOCK:
        start, end = entry.start, entry.end
    found = []
    for witnesses, text in [(None, entry.lemma), *entry.readings]:
        view = replace(MAIN_TEXT, witness=witnesses[0] if witnesses else "")
        reading = ReadingText(document.data, start, end, view)
        first, last = reading.index_at(entry.start), reading.index_at(entry.end)
        own, before, after = reading.text[first:last], reading.text[:first], reading.text[last:]
        before += " " * own[:1].isspace()
        after = " " * own[-1:].isspace() + after
        if len(before) > _CONTEXT:
            before = _CUT_WORD_BEFORE.sub("…", before[-_CONTEXT:], 1)
        if len(after) > _CONTEXT:
            after = _CUT_WORD_AFTER.sub("…", after[:_CONTEXT], 1)
        found.append(ReadingInContext(witnesses, before.replace("\n", " / "), text, after.replace("\n", " / ")))
    return found
