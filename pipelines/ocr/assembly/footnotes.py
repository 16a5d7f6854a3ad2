"""Parts a page's footnotes, and finds the place in the text that calls each."""

import bisect
import itertools
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from izvod.pipelines.ocr.assembly.paragraphs import CALL
from izvod.pipelines.ocr.layout.line_roles import NOTE_MARK, SENTENCE_END
from izvod.pipelines.ocr.record import RecordedLine, RecordedWord

_ANY_CALL = re.compile(r"[(\[] ?(?:\S ?)?[)\]]|[*†]+ ?\)?")
_UNREAD = "()"
"""A mark of which only the brackets were read."""


@dataclass
class Footnote:
    mark: str
    """Empty where it continues from the page before."""
    lines: list[RecordedLine]
    """Without the mark."""


class Call(NamedTuple):
    word: RecordedWord
    is_sure: bool


def footnotes_in(lines: list[RecordedLine]) -> list[Footnote]:
    notes: list[Footnote] = []
    for line in lines:
        found = NOTE_MARK.match(line.text)
        if found and (not notes or not found[3] or SENTENCE_END.search(notes[-1].lines[-1].text)):
            notes.append(Footnote(found[found.lastindex or 0], []))
            line = replace(line, words=_after(line.words, found.end()))
        elif line.text.startswith("() "):
            notes.append(Footnote(_UNREAD, []))
            line = replace(line, words=line.words[1:])
        elif not notes:
            notes.append(Footnote("", []))
        notes[-1].lines.append(line)
    for before, note in itertools.pairwise(notes):
        # An opening bracket is easily read as a one.
        if before.mark.isdecimal() and note.mark == f"1{int(before.mark) + 1}":
            note.mark = note.mark[1:]
    first = next((int(note.mark) - place for place, note in enumerate(notes) if note.mark.isdecimal()), None)
    for place, note in enumerate(notes):
        if note.mark == _UNREAD:
            note.mark = "*" if first is None else str(first + place)
    return notes


def _after(words: list[RecordedWord], length: int) -> list[RecordedWord]:
    """The words of a line without its first characters."""
    kept = []
    for word in words:
        if length < len(word.text):
            kept.append(replace(word, text=word.text[max(0, length) :]))
        length -= len(word.text) + 1
    return kept


def cut_calls(lines: list[RecordedLine], marks: list[str]) -> list[Call | None]:
    """The word that calls each note. Where the note's own mark was read there, `CALL` takes the mark's place.

    Anything else that may be a call is left as it is: it could as well be a quote or an exclamation mark.
    """
    page = _PageText(lines)
    spans: list[tuple[int, int] | None] = []
    seen = [found.span() for found in _ANY_CALL.finditer(page.text)]
    # Small raised figures are easily mistaken for each other, so with a call for each note their order decides.
    in_order = iter(seen if len(seen) == sum(map(bool, marks)) > 1 else ())
    for mark in marks:
        own = next(in_order, None) if mark else None
        span = page.printed_mark(mark, own[0] if own else max((span[1] for span in spans if span), default=0))
        spans.append(None if own and span and span[0] >= own[1] else span)
    calls: list[Call | None] = []
    start = 0
    for place, (mark, span) in enumerate(zip(marks, spans, strict=True)):
        limit = next((later[0] for later in spans[place + 1 :] if later), len(page.text))
        if found := span or (page.likely_mark(start, limit) if mark else None):
            start = found[1]
        calls.append(Call(page.word_at(found[0] if span else found[1] - 1), bool(span)) if found else None)
    for span in reversed([span for span in spans if span]):
        page.cut(*span)
    for line in lines:
        line.words = [word for word in line.words if word.text]
    return calls


class _PageText:
    """The words as one text, since a mark may have been read as several: `( 1 )`."""

    def __init__(self, lines: list[RecordedLine]) -> None:
        self.text = "\n".join(line.text for line in lines)
        self._words = [word for line in lines for word in line.words]
        self._starts = [0, *itertools.accumulate(len(word.text) + 1 for word in self._words)]

    def word_at(self, offset: int) -> RecordedWord:
        return self._words[bisect.bisect(self._starts, offset) - 1]

    def printed_mark(self, mark: str, start: int) -> tuple[int, int] | None:
        if not mark:
            return None
        sign = re.escape(mark)
        patterns = [rf"[(\[] ?{sign} ?[)\]]", rf"(?<![*\d({'а-яa-z' if mark.isalpha() else ''}]){sign} ?\)"]
        if mark.isdecimal():
            patterns += [rf"(?:(?<=[^\W\d]{{2}})|(?<=[^\W\d][.,;!?»])){sign}", rf"\({sign}(?![^()]*\))"]
        elif not mark.isalpha():
            patterns.append(rf"(?<![*\d]){sign}(?![*\d])")
        found = list(re.compile(rf"(?:{'|'.join(patterns)})(?![^\s—]*\w)").finditer(self.text, start))
        # The same figure and bracket may number an item of a list.
        raised = (one for one in found if self.word_at(one.end() - 1).raised or one[0][0] in "([")
        best = next(raised, found[0] if found else None)
        if best is None and mark.isdecimal():
            alone = re.compile(rf"(?<!\S){sign}(?![^\s—]*\w)").finditer(self.text, start)
            best = next((one for one in alone if self.word_at(one.start()).raised), None)
        return best.span() if best else None

    def likely_mark(self, start: int, limit: int) -> tuple[int, int] | None:
        if found := _ANY_CALL.search(self.text, start, limit):
            return found.span()
        words = zip(self._starts, self._words, strict=False)
        raised = [(word.text[-1] in "!?", at, at + len(word.text)) for at, word in words if word.raised]
        within = [one for one in raised if start <= one[1] and one[2] <= limit]
        return min(within)[1:] if within else None

    def cut(self, start: int, end: int) -> None:
        """From the last to the first, so that offsets hold. What follows the mark joins the word that holds `CALL`."""
        first, last = (bisect.bisect(self._starts, offset) - 1 for offset in (start, end - 1))
        rest = self._words[last].text[end - self._starts[last] :]
        self._words[first].text = self._words[first].text[: start - self._starts[first]] + CALL + rest
        for word in self._words[first + 1 : last + 1]:
            word.text = ""
