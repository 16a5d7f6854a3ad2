"""Suggests corrections for a doubtful word. Each stands for the whole token, punctuation included."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from izvod.core.spelling import fold, modernise
from izvod.pipelines.ocr.correction.lexicon import CYRILLIC, hunspell
from izvod.pipelines.ocr.correction.old_spelling import old_forms
from izvod.pipelines.ocr.correction.variants import LATIN_TWINS
from izvod.pipelines.proofing.doubts import TO_CYRILLIC, CheckedWord, Speller
from izvod.pipelines.proofing.tokens import bare, cased_like, split_punctuation

MOST = 7
_TO_LATIN = str.maketrans(LATIN_TWINS)
_TO_LETTERS = str.maketrans("03641", "озбчі")
_TO_DIGITS = str.maketrans("ОоOoЗзбlIІі", "00003361111")
_SIMILAR = "инпй иц шщ сео эзе ьъы ъѣ ьѣ бв вз зэ гт лд лп ая ао фѳ оѳ чц хж иа вн лж пц"
_LIGATURES = (("ьі", "ы"), ("ь1", "ы"), ("іі", "п"), ("ш", "пі"), ("ш", "ні"), ("ш", "ти"), ("ю", "іо"), ("rn", "m"))
_MISREADINGS = (*(pair for group in _SIMILAR.split() for pair in itertools.permutations(group, 2)), *_LIGATURES)


def near_suggestions(finding: CheckedWord, speller: Speller) -> list[str]:
    """The quick ones: look-alikes, the engine's other readings, the old spelling, and similar letters."""
    text = finding.token.text
    before, word, after = split_punctuation(text)
    rivals = [rival for printed in finding.printed for rival in printed.rivals(text) if _is_cased_alike(rival, text)]
    undoing = finding.undoing
    as_read = undoing.new if undoing and undoing.end == finding.token.end else text
    if finding.whole != text:
        return _distinct([*rivals, as_read], text)

    def sound(words: Iterable[str]) -> list[str]:
        return [before + one + after for one in words if not speller.doubts(one)]

    lexicon = speller.lexicon
    twins = sound(_look_alikes(word)) if {"mixed", "digits"} & set(finding.doubts) else []
    respelt = sound(old_forms(word)) if lexicon.old and word.isalpha() and CYRILLIC.search(word) else []
    similar = [one for one in _misreadings(word, lexicon.old) if lexicon.knows(one) and lexicon.language_cost(one) < 3]
    unquoted = [word + after, before + word + after.strip(')]}»“”"')] if "unpaired" in finding.doubts else []
    real = [rival for rival in rivals if not speller.doubts(rival)]
    # What is no word is worth offering only in place of what is none either.
    is_word = word.isalpha() and not speller.doubts(text)
    others = [] if len(real) > 1 or is_word else rivals[:2]
    last = [] if is_word and speller.doubts(as_read) else [as_read]
    found = [
        *twins,
        *real,
        *respelt,
        *sound(sorted(similar, key=lexicon.language_cost))[:3],
        *unquoted,
        *others,
    ]
    return _distinct([*_distinct(found, text)[: MOST - 1], *last], text)


def all_suggestions(finding: CheckedWord, speller: Speller, book: Mapping[str, int]) -> list[str]:
    """With the book's own words, which go first for an unknown one, and Hunspell's, which may take seconds."""
    text, found = finding.token.text, near_suggestions(finding, speller)
    before, word, after = split_punctuation(text)
    if finding.whole != text or not 2 < len(word) < 40:
        return found
    halves = [two for two in _halves(word) if not speller.doubts(two)] if "unknown" in finding.doubts else []
    found += [before + one + after for one in [*_from_book(word, book), *halves[:1]]]
    if "unknown" in finding.doubts:
        found.sort(key=lambda one: book.get(bare(one), 0) <= book.get(word, 0))
    found = _distinct(found, text)
    if "unknown" in finding.doubts and sum(not speller.doubts(one) for one in found) < 2:
        found += [before + one + after for one in _from_hunspell(word, speller)]
    return _distinct(found, text)


def _is_cased_alike(rival: str, text: str) -> bool:
    """A rival may differ from a lower-case word in its case, or in its letters, but hardly in both."""
    return not text.islower() or rival == rival.lower() or rival.lower() == text


def _distinct(suggestions: Iterable[str], text: str) -> list[str]:
    return [one for one in dict.fromkeys(suggestions) if one and one != text][:MOST]


def _look_alikes(word: str) -> list[str]:
    cyrillic = word.translate(TO_CYRILLIC)
    letters = cyrillic.translate(_TO_LETTERS)
    letters = letters.upper() if word.isupper() else letters
    latin = word.translate(_TO_LATIN)
    forms = [word.translate(_TO_DIGITS)] if word.translate(_TO_DIGITS).isdecimal() else []
    if CYRILLIC.search(letters):
        forms += [cyrillic, letters, letters.capitalize()] if word[0].isdecimal() else [letters]
    return forms + ([] if CYRILLIC.search(latin) else [latin])


def _misreadings(word: str, old: bool) -> Iterator[str]:
    lower = word.lower()
    if 2 < len(word) < 40:
        for seen, meant in _MISREADINGS:
            for match in re.finditer(seen, lower):
                if old or meant not in "ѣѳ":
                    yield cased_like(lower[: match.start()] + meant + lower[match.end() :], word)


def _halves(word: str) -> Iterator[str]:
    """The word as two that lost the space between them, the most even cut first."""
    cuts = sorted(range(1, min(len(word), 40) - 2), key=lambda cut: abs(2 * cut - len(word)))
    return (f"{word[:cut]} {word[cut:]}" for cut in cuts if word.isalpha())


def _from_book(word: str, book: Mapping[str, int]) -> list[str]:
    """Words a letter or two away that the book uses more often."""
    own = max(1, book.get(word, 0))
    near = process.extract(
        word, list(book), scorer=Levenshtein.distance, score_cutoff=1 if len(word) < 7 else 2, limit=50
    )
    ranked = sorted((distance, -book[one], one) for one, distance, _ in near if book[one] > own)
    return [cased_like(one, word) for _, _, one in ranked if one.lower() != word.lower()][:3]


def _from_hunspell(word: str, speller: Speller) -> list[str]:
    lexicon = speller.lexicon
    is_russian = bool(CYRILLIC.search(word))
    dictionary = hunspell("ru" if is_russian else lexicon.language_of([word]))
    if dictionary is None:
        return []
    # spylls would try every mix of the letters that MAP relates, which takes hours for a long French word.
    dictionary.aff.MAP = []
    found = itertools.islice(dictionary.suggest(modernise(word) if is_russian else word), 4)
    words = [one for one in found if bare(one).isalpha() and fold(one) != fold(word)]
    return [cased_like(old_forms(one)[0] if is_russian and lexicon.old else one, word) for one in words]
