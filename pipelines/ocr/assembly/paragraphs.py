"""Running lines together into a paragraph: spaces, type styles, and the hyphens at the ends of lines."""

import re
from collections.abc import Mapping
from dataclasses import replace

from izvod.core.spelling import WORD, fold
from izvod.pipelines.formatted import Inline, Look, Note, PageBreak, Paragraph, Run
from izvod.pipelines.ocr.assembly.book_evidence import word_key
from izvod.pipelines.ocr.correction.lexicon import CYRILLIC, LATIN, ROMAN, Lexicon
from izvod.pipelines.ocr.record import RecordedWord

_HYPHENATED = re.compile(r"(\S*\w)[-¬\u00ad\u2010]$")
_PARTICLES = frozenset({"то", "либо", "нибудь", "таки", "де"})
_PREFIXES = frozenset({"кое", "кой"})
CALL = "\ufffc"
"""Stands in a word's text where a note's mark was printed."""


class ParagraphBuilder:
    def __init__(self, lexicon: Lexicon, vocabulary: Mapping[str, int]) -> None:
        self._lexicon = lexicon
        self._vocabulary = vocabulary
        self.calls: dict[int, list[Note]] = {}
        """The notes to place after a word, by the word's `id`."""

    def extend(self, paragraph: Paragraph, words: list[RecordedWord], breaks: list[PageBreak], size: float = 0) -> None:
        """Add a line, after the page breaks that come before it."""
        inlines = paragraph.inlines
        last = next((inline for inline in reversed(inlines) if isinstance(inline, Run)), None)
        broken = _HYPHENATED.search(last.text[-60:]) if last and words and words[0].text[:1].isalnum() else None
        if last and broken:
            last.text = last.text[:-1] + ("-" if self.keeps_hyphen(broken[1], words[0].text) else "")
            breaks = [replace(page_break, in_word=True) for page_break in breaks]
        looks = [
            Look(italic=word.italic, bold=word.bold, spaced=word.spaced, small_caps=word.small_caps, size=size)
            for word in words
        ]
        looks = [replace(look, language=tag) for look, tag in zip(looks, self._languages(words), strict=True)]
        for place, (word, look) in enumerate(zip(words, looks, strict=True)):
            if not word.text.startswith(CALL) and (place or (last and not broken)):
                before = inlines[-1] if inlines else None
                _append(inlines, " ", look if isinstance(before, Run) and before.look == look else Look(size=size))
            inlines += breaks
            breaks = []
            self._add_word(inlines, word, look)

    def _add_word(self, inlines: list[Inline], word: RecordedWord, look: Look) -> None:
        before, _, after = word.text.partition(CALL)
        _append(inlines, before, look)
        inlines += self.calls.pop(id(word), [])
        _append(inlines, after, look)

    def keeps_hyphen(self, before: str, after: str) -> bool:
        """Whether a hyphen at a line's end belongs to the word, as in кто-то."""
        first, second = WORD.findall(before)[-1:], WORD.findall(after)[:1]
        if not (first and second):
            return True
        start, end = first[0], second[0]
        knows = self._lexicon.knows
        if start[-1].isdigit() or end[0].isdigit() or (start[-1].islower() and end[0].isupper()):
            return True
        with_hyphen, without = (self._vocabulary.get(word_key(start + glue + end), 0) for glue in ("-", ""))
        if knows(start + end):
            return with_hyphen >= 2 and knows(start) and knows(end)
        if with_hyphen != without:
            return with_hyphen > without
        if self._lexicon.knows_compound(f"{start}-{end}") or start.lower().endswith("ъ"):
            return True
        if fold(end) in _PARTICLES:
            return knows(start)
        return (fold(start) in _PREFIXES or min(len(start), len(end)) > 3) and knows(start) and knows(end)

    def _languages(self, words: list[RecordedWord]) -> list[str]:
        """A tag for each run of words in Latin letters inside Russian."""
        if not self._lexicon.russian:
            return [""] * len(words)
        foreign = [
            len(LATIN.findall(word.text)) > 1
            and not CYRILLIC.search(word.text)
            and not ROMAN.fullmatch(word.text.strip(".,"))
            for word in words
        ]
        tag = self._lexicon.language_of([word.text for word, latin in zip(words, foreign, strict=True) if latin])
        return [tag if latin else "" for latin in foreign]


def _append(inlines: list[Inline], text: str, look: Look) -> None:
    if inlines and isinstance(inlines[-1], Run) and inlines[-1].look == look:
        inlines[-1].text += text
    elif text:
        inlines.append(Run(text, look))
