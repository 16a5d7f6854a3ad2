"""A text's apparatus as a list, and one entry's readings amid their context."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from izvod.core.spelling import WORD
from izvod.dtd.text.elements import ElementRole, role_of
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tokens import TokenKind, scan_for, value_of
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.dtd.text.views import MAIN_TEXT
from izvod.dtd.text.witnesses import Witness, named_ids, witnesses_in
from izvod.editor.document import EditorDocument
from izvod.editor.outline import last_words, outline_of

_CONTEXT = 50
_LONGEST_READ_BLOCK = 50_000
_CUT_WORD_BEFORE, _CUT_WORD_AFTER = re.compile(r"^\S*"), re.compile(r"\S*$")


class ListedReading(NamedTuple):
    witnesses: tuple[str, ...]
    text: str


class ListedEntry(NamedTuple):
    start: int
    end: int
    fragment: str
    """The heading or the first words of the fragment that it is in."""
    line: int
    """The verse line, counted from the start of its fragment; 0 in prose."""
    page: str
    cue: str
    """The word before a lemma that has none of its own."""
    lemma: ListedReading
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
    witnesses: tuple[str, ...]
    before: str
    text: str
    after: str


class _EntryPlace(NamedTuple):
    start: int
    fragment: str
    line: int
    in_line: bool
    page: str


def apparatus_in(data: bytes) -> TextApparatus:
    """It needs no well-formed text. The entries are in the order of their starts."""
    if b"<app" not in data:
        return TextApparatus(witnesses_in(data))
    titles = {division.start: division.label for division in outline_of(data).divisions}
    entries, opened = [], list[_EntryPlace]()
    fragment, line, page, in_line, unread = "", 0, "", False, 0
    for tag in scan_for(data, ("app", "rdg", "note", "div", "l", "pb")):
        step = (tag.kind is TokenKind.OPEN) - (tag.kind is TokenKind.CLOSE)
        if tag.name == "app" and step > 0:
            opened.append(_EntryPlace(tag.start, fragment, line, in_line, page))
        elif tag.name == "app" and step < 0 and opened:
            entries.append(_listed(data, opened.pop(), tag.end))
        elif tag.name in ("rdg", "note"):
            unread = max(0, unread + step)
        elif tag.name == "div" and step > 0 and not unread:
            fragment, line = titles.get(tag.start, ""), 0
        elif tag.name == "pb" and not value_of(data, tag, "ed"):
            page = value_of(data, tag, "n")
        elif tag.name == "l" and not unread:
            in_line, printed = step > 0, value_of(data, tag, "n")
            if step >= 0 and value_of(data, tag, "part") not in ("M", "F"):
                line = int(printed) if printed.isdecimal() and len(printed) < 9 else line + 1
    return TextApparatus(witnesses_in(data), sorted(entries))


def _listed(data: bytes, place: _EntryPlace, end: int) -> ListedEntry:
    entry = parse_tree(data[place.start : end]).elements()[0]
    lemma = next((_form(one) for one in entry.elements("lem")), ListedReading((), ""))
    readings = [_form(one) for one in entry.elements("rdg")]
    line = place.line if place.in_line else place.line + 1 if next(entry.descendants("l"), None) else 0
    cue = "" if WORD.search(lemma.text) else last_words(data, place.start).rpartition(" ")[2]
    is_moved = entry.get("type") == "transposition"
    return ListedEntry(place.start, end, place.fragment, line, place.page, cue, lemma, readings, is_moved)


def _form(element: ElementNode) -> ListedReading:
    return ListedReading(tuple(named_ids(element.get("wit"))), words_of(element))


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
    for number, (witnesses, text) in enumerate([entry.lemma, *entry.readings]):
        view = replace(MAIN_TEXT, witness=witnesses[0] if witnesses and number else "")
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
