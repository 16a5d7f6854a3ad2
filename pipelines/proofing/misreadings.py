"""An engine's habitual misreadings (п for н, ъ for ѣ, II for И), found by comparing all the words of a book.

A doubtful word is read again with a few known confusions undone. The book itself tells which of the resulting
words is likeliest, and how often its engine makes each mistake.
"""

import itertools
import math
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.pipelines.ocr.correction.lexicon import CYRILLIC
from izvod.pipelines.ocr.correction.old_spelling import broken_rules, misplaced_letters
from izvod.pipelines.proofing.doubts import Speller
from izvod.resources import resource_path

# Some misreadings of a letter are not letters: «п.іюнулъ», «себ®», «дТ.ло». A final sign may stand apart.
_WORD = re.compile(r"(?:\.і|(?<=[а-я])Т\.(?=[а-я])|[^\W_]|[\u0300-\u036f\u00ad®])+(?:(?<=[б-щ]) [ъь](?![\w.]))?")
_WELL_FORMED = re.compile("[А-ЯЁѢІѲ]?[а-яёѣіѳѵ\u0301]*")
_OLD_LETTERS = re.compile("[ѣіѳ]|ъ$")
# «Ужь», «шопотъ» and «отцевъ» were so printed.
_DATED_SPELLING = re.compile("(?<=[жчшщ])[ьъ]$|(?<=[жчшщц])[ое]")
_CUT_BEFORE = re.compile(r"\w[-¬\u00ad]\s+\Z")
_CUT_AFTER = re.compile(r"[-¬\u00ad]\s|\.?[\d\ufffc]|['’]\w")
_OPENS_SENTENCE = re.compile(r"(?:\A|[\0\n,;:!?…—«]|[а-яѣіъ]{4}\.|\.\.)[\s»]*\Z")
_FOLLOWS_PLAIN_WORD = re.compile(r"(?<!\w)[а-яѣі]+\s+\Z")
_RUSSIAN_FOLLOWS = re.compile(r",?\s+[а-яѣі]")
_NUMBERED = re.compile(r"(?:том|част|глав|книг|класс|отдѣл|отдел|стать|вѣк|век|столѣт|столет|степен|разряд)\w*", re.I)
_CONTEXT = 24
_LONGEST_WORD = 30
_MOST_CONFUSIONS = 3
_WINDOW = 4
"""Longer than any confusion."""
_CLEAR_LEAD = 10
"""How many times likelier than any other a correction must be to be ticked."""
_LEAST_EXPECTED = 0.003
_FAR_COMMONER = 25
"""How many times commoner than a rare dictionary word its look-alike must be to be offered."""


class Confusion(NamedTuple):
    read: str
    printed: str

    @property
    def label(self) -> str:
        return tr("{read} for {printed}", read=self.read.replace(" ", "␣"), printed=self.printed)


@dataclass(frozen=True)
class Misreading:
    """One misread word form, and what was probably printed."""

    old: str
    new: str
    confusions: tuple[Confusion, ...]
    is_sure: bool

    @property
    def why(self) -> str:
        return ", ".join(one.label for one in dict.fromkeys(self.confusions))


class _CorrectionCandidate(NamedTuple):
    word: str
    confusions: tuple[Confusion, ...]


def word_forms(text: str) -> Counter[str]:
    return Counter(_WORD.findall(text))


def find_misreadings(forms: Counter[str], speller: Speller, progress: Progress = SILENT) -> dict[str, Misreading]:
    """By the misread form. `forms` are the `word_forms` of the whole book."""
    if not speller.lexicon.russian:
        return {}
    book = _BookVocabulary(forms, speller)
    words = [word for word in forms if 1 < len(word) < _LONGEST_WORD and CYRILLIC.search(word)]
    candidates = {
        word: found
        for word in track(words, tr("Looking for misreadings"), progress)
        if (found := book.candidates(word))
    }
    rates = book.rates(candidates)
    chosen = (book.choose(word, found, rates) for word, found in candidates.items())
    whole = (
        Misreading(old, new, (Confusion(old, new),), is_sure=True)
        for old, new in _table()["words"].items()
        if old in forms and not speller.is_own(old)
    )
    return {one.old: one for one in itertools.chain(filter(None, chosen), whole)}


def places(text: str, misreadings: Mapping[str, Misreading]) -> Iterator[tuple[int, Misreading]]:
    """Where each stands in a text. Halves of cut words, abbreviations and true numerals are passed over."""
    for match in _WORD.finditer(text):
        if (one := misreadings.get(match[0])) is None:
            continue
        start, end = match.span()
        before, after = text[max(0, start - _CONTEXT) : start], text[end : end + _CONTEXT]
        if _CUT_BEFORE.search(before) or _CUT_AFTER.match(after):
            continue
        if one.old in _table()["words"]:
            is_misread = _stands_for_conjunction(one, before, after)
        else:
            is_abbreviation = after.startswith(".") and (len(one.old) < 4 or one.old[-1] in "вгзклнпстчх")
            is_part = len(one.old) < 4 and (after.startswith("-") or before.endswith("-") or before[-2:-1].isdigit())
            is_misread = not (is_abbreviation or is_part)
        if is_misread:
            yield start, one


def _stands_for_conjunction(one: Misreading, before: str, after: str) -> bool:
    if not _RUSSIAN_FOLLOWS.match(after) or before[-1:] in ("-", "'", "’"):
        return False
    if one.new.islower():
        return before[-1:].isspace() and bool(re.search(r"[а-яѣі]{2}[,;»]?\s+\Z", before))
    beside = [*before.split()[-1:], after.lstrip(",").split()[0]]
    # After a name it is a monarch's number; after a common word it opens a line of verse that was run on.
    is_placed = _OPENS_SENTENCE.search(before) or _FOLLOWS_PLAIN_WORD.search(before)
    return bool(is_placed) and not any(map(_NUMBERED.fullmatch, beside))


@cache
def _table() -> dict[str, dict[str, str]]:
    return tomllib.loads(resource_path("proofing", "misreadings.toml").read_text("utf-8"))


def _key(word: str) -> str:
    return word.lower().replace("\u0301", "")


class _BookVocabulary:
    """The book's words, and the dictionary behind them."""

    def __init__(self, forms: Counter[str], speller: Speller) -> None:
        self._speller, self._lexicon = speller, speller.lexicon
        self._counts: Counter[str] = Counter()
        for word, count in forms.items():
            if _WELL_FORMED.fullmatch(word):
                self._counts[_key(word)] += count
        self._forms = forms
        self._prefixes = {key[:end] for key in self._counts for end in range(len(key) + 1)}
        self._is_sound, self._at_start = cache(self._is_known_word), cache(self._beginning)
        self._confusions: dict[str, list[tuple[Confusion, bool]]] = {}
        for section in ("letters", "endings"):
            for read, meant in _table()[section].items():
                self._confusions.setdefault(read[0], []).extend(
                    (Confusion(read, printed), section == "endings")
                    for printed in meant.split()
                    if self._lexicon.old or not _OLD_LETTERS.search(printed)
                )

    def candidates(self, word: str) -> list[_CorrectionCandidate]:
        """The words that the fewest confusions lead to."""
        if self._speller.is_own(word) or (word.isupper() and word.isalpha()) or "\u00ad" in word:
            return []
        if self._is_right(word):
            return self._commoner_look_alikes(word) if len(word) < 7 else []
        near = list(self._with_one_undone(word))
        for group in ([one for one in near if _key(one.word) in self._counts], near):
            if found := [one for one in group if self._may_replace(word, one)]:
                return found
        if len(word) < 4 and _WELL_FORMED.fullmatch(word):
            return []
        return [one for one in self._in_book("", word, ()) if one.confusions and self._may_replace(word, one)]

    def rates(self, candidates: Mapping[str, list[_CorrectionCandidate]]) -> dict[Confusion, float]:
        """How often each confusion happens, by the words that have only one explanation."""
        seen = Counter(
            one
            for word, found in candidates.items()
            if len(found) == 1 and len(word) > 4
            for one in found[0].confusions
        )
        letters = " ".join(self._counts)
        return {
            one: (seen[one] + 0.1) / (letters.count(one.printed[0].lower()) + 10)
            for group in self._confusions.values()
            for one, _ in group
        }

    def choose(
        self, word: str, found: list[_CorrectionCandidate], rates: Mapping[Confusion, float]
    ) -> Misreading | None:
        weights: dict[str, float] = {}
        ranked = sorted(((self._weight(one, rates), one) for one in found), reverse=True)
        for weight, one in ranked:
            weights[one.word] = weights.get(one.word, 0) + weight
        best = ranked[0][1]
        expected = weights.pop(best.word)
        times, own = self._counts[_key(best.word)], self._forms[word]
        if self._is_right(word):
            return Misreading(word, best.word, best.confusions, False) if expected >= own else None
        is_malformed = not _WELL_FORMED.fullmatch(word) or (self._lexicon.old and broken_rules(_key(word)) > 0)
        if own > max(2, 2 * times) and not (is_malformed and len(best.confusions) == 1):
            return None
        is_attested = times >= own or (len(word) > 6 and (is_malformed or word.islower()))
        is_habitual = is_malformed or expected >= _LEAST_EXPECTED * own or len(word) > 8
        is_sure = is_attested and is_habitual and expected >= _CLEAR_LEAD * max(weights.values(), default=0)
        return Misreading(word, best.word, best.confusions, is_sure)

    def _weight(self, one: _CorrectionCandidate, rates: Mapping[Confusion, float]) -> float:
        """How many times the book's engine would be expected to misread this word so."""
        return (self._counts[_key(one.word)] + 0.3) * math.prod(rates[each] for each in one.confusions)

    def _beginning(self, rest: str, is_first: bool) -> list[Confusion]:
        """The confusions that the rest of a word may begin with. A word keeps its capital."""
        return [
            one
            for one, is_ending in self._confusions.get(rest[0], ())
            if (rest == one.read if is_ending else rest.startswith(one.read))
            and not (is_first and rest[0].isupper() and one.printed.islower())
        ]

    def _with_one_undone(self, word: str) -> Iterator[_CorrectionCandidate]:
        for place in range(len(word)):
            for one in self._at_start(word[place : place + _WINDOW], not place):
                yield _CorrectionCandidate(word[:place] + one.printed + word[place + len(one.read) :], (one,))

    def _in_book(self, done: str, rest: str, confusions: tuple[Confusion, ...]) -> Iterator[_CorrectionCandidate]:
        """The book's own words that several confusions lead to."""
        if done.lower() not in self._prefixes:
            return
        if not rest:
            yield _CorrectionCandidate(done, confusions)
            return
        yield from self._in_book(done + rest[0], rest[1:], confusions)
        if len(confusions) < min(_MOST_CONFUSIONS, max(2, len(done + rest) // 3)):
            for one in self._at_start(rest[:_WINDOW], not done):
                yield from self._in_book(done + one.printed, rest[len(one.read) :], (*confusions, one))

    def _commoner_look_alikes(self, word: str) -> list[_CorrectionCandidate]:
        """A misreading may happen to be a rare word: «пасъ» for «насъ»."""
        least = _FAR_COMMONER * self._counts[_key(word)]
        near = self._with_one_undone(word)
        found = [one for one in near if self._counts.get(_key(one.word), 0) >= least and self._is_right(one.word)]
        return [one for one in found if one.word[:-1] != word[:-1]]

    def _may_replace(self, word: str, one: _CorrectionCandidate) -> bool:
        new, key = one.word, _key(one.word)
        times = self._counts.get(key, 0)
        if not times and (len(one.confusions) > 1 or len(new) < 5):
            return False
        if "\u0301" in new and (key != "что" and len(key) > 5):
            return False
        is_name = new[0].isupper() and len(new) > 4
        is_other_case = is_name and word[:-1] == new[:-1] and word[-1] in "аеъѣ"
        is_dated = word.lower() != key and _DATED_SPELLING.sub("_", word.lower()) == _DATED_SPELLING.sub("_", key)
        if is_other_case or is_dated or not _WELL_FORMED.fullmatch(new):
            return False
        if self._is_sound(key):
            return times > 1 or not misplaced_letters(key)
        # A name that no dictionary has, misread now and then.
        return is_name and times >= max(4, 2 * self._forms[word]) and not (self._lexicon.old and broken_rules(key))

    def _is_right(self, word: str) -> bool:
        return bool(_WELL_FORMED.fullmatch(word)) and self._is_sound(_key(word))

    def _is_known_word(self, key: str) -> bool:
        if self._lexicon.old and broken_rules(key):
            return False
        return self._speller.is_own(key) or self._lexicon.knows(key)
