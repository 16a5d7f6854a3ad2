"""The dictionaries of a book's languages, and the language cost of a reading."""

import math
import re
import threading
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from izvod.core.programs import find_dictionary
from izvod.core.spelling import WORD, fold, is_known, modernise, morphology
from izvod.pipelines.ocr.correction.old_spelling import (
    RUSSIAN_WORD,
    broken_rules,
    misplaced_letters,
    missing_letters,
    old_words,
)
from izvod.pipelines.ocr.options import Spelling

TAGS = {"rus": "ru", "eng": "en", "fra": "fr", "deu": "de", "lat": "la", "ita": "it", "ukr": "uk", "pol": "pl"}
"""BCP 47 tags by the engine's language codes."""
CYRILLIC = re.compile("[\u0400-\u052f]")
LATIN = re.compile("[a-zA-ZÀ-ÖØ-öø-ž]")
ROMAN = re.compile("(?=[MDCLXVI])M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")

UNKNOWN = 5.0
"""The surprise of a well-formed word that no dictionary has. A surprise is a negative natural logarithm."""
_IMPOSSIBLE = 7.0
# The dictionary takes almost any two letters for an abbreviation, so the short words are listed.
_SHORT = """
а б в ж и к о с у я ад ай ан ах аж бы во вы да до ее ей ел ем ею же за из ил им их ко ли ль мы на не ни но ну об ой он
от ох по се си со та те то ту ты уж ум ус ух эй эх юг яд ея
"""
_SHORT_WORDS = frozenset(_SHORT.split())
_TELLTALES = {
    "fr": "le la les de des du un une et est je vous il elle que qui ne pas mon ma ce dans pour avec au",
    "de": "der die das und ist ich sie nicht ein eine zu mit von den dem auf mein wie auch im",
    "la": "et est in non ad cum ut sed quod qui quae sunt ab ex nec sic ego atque enim per",
}
_NAMES = frozenset({"Name", "Surn", "Patr", "Geox", "Orgn", "Trad"})
_NUMBER = re.compile(r"\d+(?:[а-яѣъ]{1,3}|st|nd|rd|th|d|er|e)?")
_ARCHAIC_ENDINGS = (("ою", "ой"), ("ию", "ью"), ("ти", "ть"), ("ся", "сь"), ("ье", "ие"), ("ья", "ия"), ("ий", "ый"))
_DATED_O = re.compile("(?<=[жчшщ])о")
_MARK_INSIDE = re.compile(r"""(?<=[^\W\d]{2})[^\w\s\u0301'’/—–-]+(?=[^\W\d])|^[бзЗ]\.\d""")
_STRESS = re.compile("[\u0300\u0301]")
_PARTICLE = re.compile("(?<=...)(?:же?|бы?|л[иь])$")
_loading = threading.Lock()


class Lexicon:
    def __init__(self, languages: Sequence[str] = ("rus",), spelling: Spelling = "modern") -> None:
        # A user's own Russian model is called `orus`, `rus_old` or the like.
        self.russian = any("rus" in code for code in languages)
        self.old = self.russian and spelling == "old"
        self._others = [TAGS.get(code, code) for code in languages if "rus" not in code]
        self.language_cost = lru_cache(maxsize=30_000)(self._language_cost)
        """How unlikely a word is, with any punctuation; 0 for an everyday one."""

    def knows(self, word: str) -> bool:
        """Whether every part of the word is in a dictionary, old spelling understood, or is a number."""
        parts = WORD.findall(word)
        return bool(parts) and all(self._knows_part(part) for part in parts)

    def can_judge(self, word: str) -> bool:
        """Whether there is a dictionary for the word's alphabet."""
        if self.russian and CYRILLIC.search(word):
            return True
        return bool(self._others) and all(hunspell(tag) for tag in self._others)

    def knows_compound(self, word: str) -> bool:
        """Whether a dictionary has the hyphenated word as a whole."""
        return self.russian and is_known(word)

    def language_of(self, words: list[str]) -> str:
        """The tag of the book's other language that these words belong to; "" where that is not clear."""
        if len(self._others) == 1 or not words:
            return "".join(self._others[:1])
        parts = WORD.findall(" ".join(words).lower())
        votes = Counter(
            tag
            for tag in self._others
            for part in parts
            if part in _TELLTALES.get(tag, "").split() or _spelt_right(tag, part)
        ).most_common(2)
        return votes[0][0] if len(votes) == 1 or (votes and votes[0][1] > votes[1][1]) else ""

    def _knows_part(self, part: str) -> bool:
        if _NUMBER.fullmatch(part) or ROMAN.fullmatch(part):
            return True
        if self.russian and CYRILLIC.search(part):
            key = fold(part)
            return key in _SHORT_WORDS if len(key) < 3 else is_known(part) or (self.old and key in old_words())
        return any(_spelt_right(tag, part) for tag in self._others)

    def _language_cost(self, word: str) -> float:
        cost = sum(self._part_surprise(part, word.endswith(".")) for part in WORD.findall(word))
        return cost + 3 * len(_MARK_INSIDE.findall(word)) + 2 * len(_STRESS.findall(word))

    def _part_surprise(self, part: str, abbreviated: bool) -> float:
        if _NUMBER.fullmatch(part):
            return 0.5 if part.isdigit() else 3
        if ROMAN.fullmatch(part):
            return 1.5 if self._others or len(part) > 1 else 2.5
        lower = part.lower()
        cost = 0 if part in (lower, part.upper(), part.capitalize()) else 4.0 if self.russian else 1.5
        if self.russian and RUSSIAN_WORD.fullmatch(lower):
            return cost + self._russian_surprise(part, lower, abbreviated)
        if any(letter.isdigit() for letter in part) or (CYRILLIC.search(part) and LATIN.search(part)):
            return cost + UNKNOWN + _IMPOSSIBLE
        if self.russian and CYRILLIC.search(part) and not {"uk", "bel", "srp"} & set(self._others):
            return cost + UNKNOWN + _IMPOSSIBLE
        if self._knows_part(part):
            return cost + (2 if self.russian and len(part) < 4 else 0)
        return cost + (UNKNOWN if self.can_judge(part) or not self._others else 2.5)

    def _russian_surprise(self, part: str, lower: str, abbreviated: bool) -> float:
        key = fold(lower)
        if len(lower) == 1 and (abbreviated or part.isupper()):
            return 0 if lower in "аиоуя" else 2
        cost = _word_surprise(key, part[0].isupper(), self.old)
        if self.old:
            broken = broken_rules(lower)
            return (
                cost + (2 if abbreviated else 3.5) * broken + 2.5 * (misplaced_letters(lower) + missing_letters(lower))
            )
        return cost + (2 if re.search("ъ$|[ѣіїѳѵ]", lower) else 0)


@lru_cache(maxsize=100_000)
def _word_surprise(key: str, capital: bool, old: bool) -> float:
    if len(key) < 3:
        return 0 if key in _SHORT_WORDS else UNKNOWN - 1
    form = modernise(key)
    with _loading:
        common, letters = _usage()
    oddness = letters.oddness(form)
    if morphology().word_is_known(form):
        tags = [tag.grammemes for tag in morphology().tag(form)]
        if all("Abbr" in tag or (tag & _NAMES and not capital) for tag in tags):
            return UNKNOWN - 1
        return (0 if form in common else 1) + min(1.5, max(0, 0.15 * oddness))
    if (dated := _DATED_O.sub("е", key)) != key and is_known(dated):
        return 2
    if old and key in old_words():
        return 2
    if old:
        forms = [key.removesuffix(ending) + new for ending, new in _ARCHAIC_ENDINGS if key.endswith(ending)]
        forms += [_PARTICLE.sub("", key), key.replace("ь", "", 1), key.removeprefix("не")]
        if any(len(form) > 3 and form != key and is_known(form) for form in forms):
            return UNKNOWN - 1.5
    return UNKNOWN + max(-0.5, 0.5 * oddness)


class _LetterModel:
    """The probability of a letter after the two before it."""

    def __init__(self, words: frozenset[str]) -> None:
        text = "  ".join(["", *words, ""])
        self._triples = Counter(zip(text, text[1:], text[2:], strict=False))
        self._pairs: Counter[tuple[str, str]] = Counter()
        for (first, second, _), count in self._triples.items():
            self._pairs[first, second] += count

    def oddness(self, word: str) -> float:
        """The word's surprise, less that of an average word of its length."""
        text = f"  {word} "
        triples = zip(text, text[1:], text[2:], strict=False)
        return sum(math.log((self._pairs[t[:2]] + 10) / (self._triples[t] + 0.1)) - 2.2 for t in triples)


@cache
def _usage() -> tuple[frozenset[str], _LetterModel]:
    """Word forms that the analyser has met in running text, and their letters' statistics."""
    keys = morphology().prob_estimator.p_t_given_w.keys()
    words = frozenset(key.partition(":")[0].replace("ё", "е") for key in keys)
    return words, _LetterModel(words)


def _spelt_right(tag: str, word: str) -> bool:
    return (dictionary := hunspell(tag)) is not None and bool(dictionary.lookup(word))


def hunspell(tag: str) -> Any:
    """The spylls dictionary of a language, by its BCP 47 tag; None if there is none."""
    with _loading:
        return _load_hunspell(tag)


@cache
def _load_hunspell(tag: str) -> Any:
    from spylls.hunspell import Dictionary

    path = find_dictionary(tag)
    return Dictionary.from_files(str(path)) if path else None
