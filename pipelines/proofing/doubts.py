"""Finds the doubtful words of a page, with the reason for each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

from izvod.core.i18n import later, tr
from izvod.core.spelling import WORD, fold
from izvod.pipelines.ocr.correction.lexicon import CYRILLIC, LATIN, ROMAN, Lexicon
from izvod.pipelines.ocr.correction.old_spelling import broken_rules, misplaced_letters
from izvod.pipelines.ocr.correction.variants import TWINS
from izvod.pipelines.ocr.record import DOUBTFUL, REASONS, Box
from izvod.pipelines.proofing.alignment import PrintedWord, align, with_overleaf
from izvod.pipelines.proofing.pairs import unpaired
from izvod.pipelines.proofing.tokens import COMPOUND, Proposal, WordToken, bare, tokens_of

Doubt: TypeAlias = Literal["mixed", "digits", "unknown", "old-spelling", "unpaired", "confidence", "rival"]
DOUBTS: dict[Doubt, str] = {
    "mixed": later("Latin and Cyrillic letters are mixed"),
    "digits": later("Digits among letters"),
    "unknown": later("Not in the dictionary"),
    "old-spelling": later("Against the rules of the old spelling"),
    "unpaired": later("A quote or bracket has no pair"),
    "confidence": later("Recognised with low confidence"),
    "rival": later("It could be read as another word"),
}
OF_RECOGNITION = frozenset({"confidence", "rival"})
"""The doubts that concern the reading, not the text itself."""
_SURE_OF_KNOWN_WORDS, _SURE_OF_FIGURES = DOUBTFUL - 0.05, DOUBTFUL + 0.05
TO_CYRILLIC = str.maketrans(TWINS)
_ORDINAL = re.compile(r"\d+(?:[а-яѣі]{0,2}(?:[йяеюомхиыа]|[мх]ъ)|st|nd|rd|th|d|er|e)")
_NUMBER_ENDING = re.compile(r"(?<=[\dIVXL])-[а-яѣіъ]{1,4}\b")
_OLD_LETTER = re.compile(r"[ѣіѳѵ]|ъ\b", re.IGNORECASE)
_OPEN_END = re.compile(r"[^\s\0]*\Z")
_OPEN_START = re.compile(r"[^\s\0]*")


@dataclass(frozen=True)
class PageText:
    """A page's text, with its notes after a NUL, and the running text on either side of it."""

    text: str
    before: str = ""
    """It ends in a space unless a word runs on into the page; `after` likewise starts with one."""
    after: str = ""


@dataclass(frozen=True)
class CheckedWord:
    """One word of the text, with all that is known of it."""

    token: WordToken
    printed: Sequence[PrintedWord]
    doubts: tuple[Doubt, ...]
    whole: str
    """The token with its other half, where a page break cuts it."""
    undoing: Proposal | None = None
    """What takes back the automatic corrections that still stand in it."""

    @property
    def boxes(self) -> list[Box]:
        return [box for word in self.printed for box in word.boxes]

    @property
    def is_overleaf(self) -> bool:
        """Whether its boxes are on the next page's scan."""
        return any(word.is_overleaf for word in self.printed)

    def signature(self, text: str = "") -> str:
        """What an acceptance is remembered by: the word, and its place on the scan if it has one."""
        word = bare(text or self.token.text)
        if self.printed:
            return f"{word} {self.boxes[0].left},{self.boxes[0].top}"
        return (text or self.token.text) if "unpaired" in self.doubts else word


class Speller:
    """Judges words by the dictionaries and the project's own word list."""

    def __init__(self, lexicon: Lexicon, own_words: frozenset[str] = frozenset()) -> None:
        self.lexicon = lexicon
        self._own = frozenset(word.lower() for word in own_words)
        self.doubts = lru_cache(maxsize=50_000)(self._doubts)
        """What is wrong with a token by itself."""

    def is_own(self, word: str) -> bool:
        return word.lower() in self._own

    def strange_words(self, token: str) -> list[str]:
        return [word for word in COMPOUND.findall(token) if self.doubts(word)]

    def _doubts(self, token: str) -> tuple[Doubt, ...]:
        found = []
        for word in COMPOUND.findall(_NUMBER_ENDING.sub("", token)):
            if word.lower() in self._own:
                continue
            parts = [part for part in WORD.findall(word) if part.lower() not in self._own]
            doubts = [doubt for part in parts if (doubt := self._doubt(part, f"{part}." in token))]
            is_compound = "-" in word and set(doubts) == {"unknown"} and self.lexicon.knows_compound(word)
            found += [] if is_compound else doubts
        return tuple(dict.fromkeys(found))

    def _doubt(self, part: str, abbreviated: bool) -> Doubt | None:
        lexicon = self.lexicon
        if part.isnumeric() or ROMAN.fullmatch(part) or _ORDINAL.fullmatch(part):
            return None
        if any(map(str.isdecimal, part)):
            return "digits"
        if CYRILLIC.search(part) and LATIN.search(part):
            return "mixed"
        if abbreviated and len(part) < 4:
            return None
        if not (CYRILLIC.search(part) or LATIN.search(part)) or not lexicon.can_judge(part):
            return None
        if not lexicon.knows(part):
            return "unknown"
        lower = part.lower().replace("\u0301", "")
        breaks_rules = lexicon.old and not abbreviated and (broken_rules(lower) or misplaced_letters(lower))
        return "old-spelling" if breaks_rules else None


def examine(
    passage: PageText, printed: Sequence[PrintedWord], speller: Speller, next_page: Sequence[PrintedWord] = ()
) -> list[CheckedWord]:
    """Every token of the passage, in order."""
    tokens = tokens_of(passage.text)
    running_end = len(passage.text.partition("\0")[0])
    lone = _lone_marks(passage, running_end)
    ties, findings = with_overleaf(tokens, align(tokens, printed), running_end, next_page), []
    for number, (token, tied) in enumerate(zip(tokens, ties, strict=True)):
        whole = token.text
        if token.start == 0 and (start := _OPEN_END.search(passage.before[-60:])):
            whole = start[0] + whole
        if token.end == running_end and (end := _OPEN_START.match(passage.after)):
            whole += end[0]
        doubts = list(speller.doubts(whole))
        if "old-spelling" in doubts and _is_amid_modern(passage.text, token):
            doubts.remove("old-spelling")
        if tied and all(word.is_weighed and word.confidence >= DOUBTFUL and word.reads_as(whole) for word in tied):
            # Old books are full of words that no dictionary has, and this one was seen clearly.
            doubts = [doubt for doubt in doubts if doubt not in ("unknown", "old-spelling")]
        if _is_disguised(tokens, number, speller):
            doubts = ["mixed"]
        if lone and not lone.isdisjoint(range(token.start, token.end)):
            doubts.append("unpaired")
        doubts += dict.fromkeys(filter(None, (_reading_doubt(token.text, word, speller) for word in tied)))
        findings.append(CheckedWord(token, tied, tuple(doubts), whole, _undoing(tokens, ties, number)))
    return findings


def _reading_doubt(token: str, printed: PrintedWord, speller: Speller) -> Doubt | None:
    """The less the dictionary can vouch for a word, the surer the engine must have been."""
    if not printed.reads_as(token):
        return None
    if printed.is_weighed:
        return "confidence" if printed.confidence < DOUBTFUL else None
    word, lexicon = bare(token), speller.lexicon
    is_vouched_for = len(word) > 3 and lexicon.can_judge(word) and not speller.doubts(word)
    least = _SURE_OF_FIGURES if word.isdecimal() else _SURE_OF_KNOWN_WORDS if is_vouched_for else DOUBTFUL
    if printed.confidence < least:
        return "confidence"
    rivals = map(bare, printed.rivals(token))
    return "rival" if any(fold(rival) != fold(word) and lexicon.knows(rival) for rival in rivals) else None


def _undoing(tokens: list[WordToken], ties: list[list[PrintedWord]], number: int) -> Proposal | None:
    token, tied = tokens[number], ties[number]
    reasons = [one.why for word in tied for piece in word.pieces for one in piece.corrections]
    if len(tied) != 1 or not reasons or not tied[0].pieces[0].as_read:
        return None
    as_read, last = tied[0].as_read(token.text), number
    if as_read == token.text:
        return None
    # Where one reading was split into several words, the first has all of it and the others nothing.
    while last + 1 < len(tokens) and [word.pieces[0].as_read for word in ties[last + 1]] == [""]:
        last += 1
        if not ties[last][0].reads_as(tokens[last].text):
            return None
    why = "; ".join(tr(REASONS[reason]) for reason in dict.fromkeys(reasons))
    return Proposal(token.start, tokens[last].end, as_read, why, advised=False)


def _lone_marks(passage: PageText, running_end: int) -> set[int]:
    shift = len(passage.before)
    running = unpaired(passage.before + passage.text[:running_end] + passage.after)
    lone = {place - shift for place in running if shift <= place < shift + running_end}
    for note in re.finditer("[^\0]+", passage.text[running_end:]):
        lone.update(running_end + note.start() + place for place in unpaired(note[0]))
    return lone


def _is_amid_modern(text: str, token: WordToken) -> bool:
    """An editor's notes and prefaces are in modern spelling, whatever that of the work."""
    before = re.split("[\0\n]", text[max(0, token.start - 200) : token.start])[-1]
    line = before + re.split("[\0\n]", text[token.start : token.end + 200])[0]
    return len(line.split()) > 2 and not _OLD_LETTER.search(line)


def _is_disguised(tokens: list[WordToken], number: int, speller: Speller) -> bool:
    """A Russian word wholly in Latin look-alikes, with no other Latin beside it."""
    text = tokens[number].text
    if not speller.lexicon.russian or not LATIN.search(text) or CYRILLIC.search(text):
        return False
    word = bare(text)
    beside = "".join(token.text for token in tokens[max(0, number - 1) : number] + tokens[number + 1 : number + 2])
    if LATIN.search(beside) or not CYRILLIC.search(beside) or ROMAN.fullmatch(word):
        return False
    return all(letter in TWINS for letter in word) and speller.lexicon.knows(word.translate(TO_CYRILLIC))
