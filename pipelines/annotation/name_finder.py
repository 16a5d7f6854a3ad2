"""Finds the names of persons, places and works in running text."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from izvod.core.spelling import WORD, fold, lemmas
from izvod.dtd.registers import RegisterKind
from izvod.pipelines.annotation.name_words import (
    NamePart,
    Nominatives,
    cases,
    common_parses,
    gender_of,
    has_surname_suffix,
    is_cue,
    is_never_name,
    is_patronymic,
    looks_like_surname,
    parses,
    part_of,
    place_words,
    proper_parses,
    qualifies,
)

_CAPITAL = "[A-ZÀ-ÞА-ЯЁѢІѲѴ]"
_LETTERS = r"(?:[^\W\d_]|[\u0300-\u036f\u00ad])*"
_CAPITALISED = re.compile(rf"(?<![\w\u0300-\u036f\u00ad]){_CAPITAL}{_LETTERS}(?:-{_CAPITAL}{_LETTERS})*(?!\w)")
_IN_SENTENCE = re.compile(r"(?:[^\W\d_]{2}[,;]?|(?<!\w)[^\W\d_][,;]?|(?<!\w)(?:г|гг|кн|гр|св|ген)\.)[ \u00a0]$")
_INITIALS = re.compile(rf"(?<![\w.])(?:{_CAPITAL}\.[ \u00a0]?){{1,2}}$")
_TWO_INITIALS = re.compile(rf"(?<![\w.])(?:{_CAPITAL}\.[ \u00a0]?){{2}}$")
_WORD_BEFORE = re.compile(rf"({WORD.pattern})[ \u00a0]$")
_WORD_AFTER = re.compile(rf"[ \u00a0]({WORD.pattern})")
_QUOTED = re.compile(rf"[«„“\"]({_CAPITAL}[^«»„“”\"\n\0]{{1,80}}?)[,.]?[»“”\"]")
_RUSSIAN = re.compile("[а-я]")
_SAMPLE = 50_000
_LONGEST_NAME = 3
_REACH = 30
_OFTEN = 3
"""An ordinary noun is a nickname if it has a capital this many times as often as not."""
_COMMON = 10


class FoundName(NamedTuple):
    first: int
    last: int
    """Indexes in the text."""
    kind: RegisterKind
    words: tuple[str, ...]
    """Folded and in the nominative; an initial is a letter and a full stop."""
    is_doubtful: bool = False
    """The dictionary knows it only as an ordinary word, or it is not Russian."""


class _Capitalised(NamedTuple):
    first: int
    last: int
    key: str
    in_sentence: bool
    """Nothing but its being a name accounts for its capital."""


def key_of(word: str) -> str:
    """Folded. Old spelling may end a patronymic with a soft sign."""
    return re.sub("(?<=[иы]ч)ь$", "", "-".join(map(fold, word.split("-"))))


def name_keys(name: str) -> tuple[str, ...]:
    """As `FoundName.words`, for a name that is in the nominative already."""
    return tuple(key_of(word) + "." * (len(word) == 1) for word in _CAPITALISED.findall(name))


def title_words(title: str) -> tuple[str, ...]:
    return tuple(lemmas(word.lower())[0] for word in WORD.findall(title))


class NameFinder:
    """`known` are names that the registers have; they are found even where they look like ordinary words."""

    def __init__(self, text: str, known: Sequence[str] = (), titles: Sequence[str] = ()) -> None:
        self._text = text
        self._is_russian = len(_RUSSIAN.findall(text, 0, _SAMPLE)) > min(len(text), _SAMPLE) / 4
        self._words = [self._capitalised(match) for match in _CAPITALISED.finditer(text) if len(match[0]) > 1]
        self._small: Counter[str] = Counter()
        for word, count in Counter(WORD.findall(text)).items():
            self._small[fold(word)] += count * word[0].islower()
        self._known = {key_of(word) for name in known for word in _CAPITALISED.findall(name)}
        self._titles = set(map(title_words, titles))
        self._nominatives = Nominatives([*(word.key for word in self._words), *self._known])
        self._in_sentence = Counter(self._nominatives.of(word.key) for word in self._words if word.in_sentence)
        self._counts = Counter(word.key for word in self._words)
        self._pairs = Counter(self._in_nominative(pair) for pair in pairwise(self._words) if self._adjoins(*pair))

    def names(self) -> list[FoundName]:
        """In the order of the text; none overlaps another."""
        works = list(self._works())
        in_titles = {index for work in works for index in range(work.first, work.last)}
        found, run = list(works), list[_Capitalised]()
        for word, following in zip(self._words, [*self._words[1:], None], strict=False):
            if word.first in in_titles:
                continue
            if run and self._continues(run, word, following):
                run.append(word)
                continue
            found += [self._person_or_place(run)] if run else []
            place = self._place_with_noun(word)
            found += [place] if place else []
            run = [word] if not place and self._is_name(word, following) else []
        return sorted([*found, *([self._person_or_place(run)] if run else [])])

    def _capitalised(self, match: re.Match[str]) -> _Capitalised:
        before = self._before(_IN_SENTENCE, match.start()) or self._before(_TWO_INITIALS, match.start())
        in_sentence = bool(before) and not match[0].isupper()
        return _Capitalised(*match.span(), key_of(match[0]), in_sentence)

    def _before(self, pattern: re.Pattern[str], index: int) -> re.Match[str] | None:
        found = pattern.search(self._text, max(0, index - _REACH), index)
        return found if found and found.end() == index else None

    def _word_before(self, index: int) -> str:
        return found[1] if (found := self._before(_WORD_BEFORE, index)) else ""

    def _word_after(self, index: int) -> str:
        return found[1] if (found := _WORD_AFTER.match(self._text, index)) else ""

    def _adjoins(self, word: _Capitalised, following: _Capitalised) -> bool:
        return self._text[word.last : following.first] in (" ", "\u00a0")

    def _is_name(self, word: _Capitalised, following: _Capitalised | None) -> bool:
        key, proper, common = word.key, proper_parses(word.key), common_parses(word.key)
        nominative = self._nominatives.of(key)
        if self._has_patronymic(word, following) and not is_never_name(key):
            return bool(proper or not common or self._in_sentence[nominative])
        if nominative in self._known and (word.in_sentence or not self._small[key]):
            return True
        if is_never_name(key) or (len(key) < 3 and not proper) or self._is_foreign_word(word):
            return False
        if "ск" in key[-6:] and (noun := self._word_after(word.last)).islower() and qualifies(key, fold(noun)):
            return False
        in_sentence, small = self._in_sentence[nominative], self._small[key]
        if proper and not common:
            return word.in_sentence or in_sentence > small or (not small and len(key) > 3 and "-" not in key)
        if proper or not common:
            is_surname = not common and looks_like_surname(key) and self._counts[key] > 1
            return (
                (word.in_sentence and (bool(proper) or not small)) or in_sentence > small or (is_surname and not small)
            )
        if has_surname_suffix(nominative):
            return in_sentence > small
        # Adjectives and plurals are left out, since old books give a capital to those that name a nation.
        is_nickname = any(one.tag.POS == "NOUN" and one.tag.number == "sing" for one in common)
        return is_nickname and in_sentence >= _OFTEN * max(small, 1)

    def _has_patronymic(self, word: _Capitalised, following: _Capitalised | None) -> bool:
        return bool(following and self._adjoins(word, following) and is_patronymic(following.key))

    def _is_foreign_word(self, word: _Capitalised) -> bool:
        """A Roman numeral, or in a Russian text, a word inside a foreign phrase: German gives every noun a capital."""
        if _RUSSIAN.search(word.key):
            return False
        before = self._word_before(word.first)
        is_in_phrase = self._is_russian and not (_RUSSIAN.search(before.lower()) or is_cue(before, "not_names"))
        return is_in_phrase or self._text[word.first : word.last].isupper()

    def _continues(self, run: list[_Capitalised], word: _Capitalised, following: _Capitalised | None) -> bool:
        """Whether it is the next word of the same name, as against another name that happens to follow."""
        if len(run) >= _LONGEST_NAME or not self._adjoins(run[-1], word) or is_never_name(word.key):
            return False
        before, own = (part_of(self._nominatives.of(one.key)) for one in (run[-1], word))
        if own is NamePart.PATRONYMIC:
            is_apart = self._meet_by_chance(run[-1], word) and not self._agree(run, word)
            return before is not NamePart.PATRONYMIC and not is_apart
        if not (word.in_sentence or self._is_name(word, None)) or before is NamePart.PLACE:
            return False
        if not self._agree(run, word) or (len(run) == 1 and self._meet_by_chance(run[0], word)):
            return False
        if self._has_patronymic(word, following):
            is_listed = all(one.key == self._nominatives.of(one.key) for one in (run[0], word))
            return len(run) == 1 and before is NamePart.SURNAME and is_listed
        if common_parses(word.key) and not self._is_name(word, None):
            return before is NamePart.PATRONYMIC and parses(word.key)[0].tag.POS in ("NOUN", "ADJF")
        if own is NamePart.PLACE:
            return before in (NamePart.GIVEN, NamePart.PATRONYMIC)
        return before is not NamePart.SURNAME and (own is not NamePart.GIVEN or before is NamePart.UNKNOWN)

    def _in_nominative(self, words: Sequence[_Capitalised]) -> tuple[str, ...]:
        return tuple(self._nominatives.of(word.key) for word in words)

    def _meet_by_chance(self, word: _Capitalised, following: _Capitalised) -> bool:
        """Two names that are each common in the text, and stand together only once, are two people."""
        pair = self._in_nominative([word, following])
        return self._pairs[pair] == 1 and min(self._in_sentence[one] for one in pair) >= _COMMON

    def _agree(self, run: list[_Capitalised], word: _Capitalised) -> bool:
        """Whether it can be in the case of the words before it."""
        both = cases(run[-1].key), cases(word.key)
        gender = self._gender([*run, word], "", "")
        is_nominative = {self._nominatives.is_nominative(one.key, gender) for one in (run[-1], word)}
        return not (all(both) and both[0].isdisjoint(both[1])) and is_nominative != {True, False}

    def _person_or_place(self, run: list[_Capitalised]) -> FoundName:
        first, last = run[0].first, run[-1].last
        before, after = self._word_before(first), self._word_after(last)
        words = [self._nominatives.of(word.key, self._gender(run, before, after)) for word in run]
        initials = self._before(_INITIALS, first) if len(run) == 1 else None
        part = part_of(words[0])
        is_place = part is NamePart.PLACE or (part is not NamePart.GIVEN and is_cue(before, "place_kinds"))
        is_place |= part is NamePart.UNKNOWN and is_cue(before, "place_prepositions")
        if initials and not is_place:
            first, words = initials.start(), [*name_keys(initials[0]), *words]
        kind = RegisterKind.PLACE if is_place and len(run) == 1 else RegisterKind.PERSON
        key = run[0].key
        is_ordinary = (
            len(words) == 1 and common_parses(key) and not (proper_parses(key) or has_surname_suffix(words[0]))
        )
        is_doubtful = bool(is_ordinary) or (self._is_russian and not _RUSSIAN.search(key))
        return FoundName(first, last, kind, tuple(words), is_doubtful)

    def _gender(self, run: list[_Capitalised], before: str, after: str) -> str:
        """«Ростова» is a woman after «графиня» or before «сказала», and otherwise most likely a man's genitive."""
        own = [word.key for word in run if is_patronymic(word.key)] + [word.key for word in run[:-1]]
        if gender := next(filter(None, map(gender_of, own)), ""):
            return gender
        is_titled = is_cue(before, "not_names") and gender_of(fold(before)) == "femn"
        is_subject = bool(after) and gender_of(fold(after)) == "femn" and parses(fold(after))[0].tag.POS == "VERB"
        is_object = bool(before) and any(one.tag.POS in ("NOUN", "PREP") for one in parses(fold(before))[:1])
        return "femn" if is_titled or (is_subject and not is_object) else ""

    def _place_with_noun(self, word: _Capitalised) -> FoundName | None:
        """An adjective and a word such as «улица»."""
        noun = self._word_after(word.last)
        if not noun.islower() or not is_cue(noun, "place_nouns"):
            return None
        own = [one.tag for one in parses(word.key)]
        is_adjective = any(tag.POS == "ADJF" and "Apro" not in tag for tag in own) if own else True
        if not is_adjective or not (word.in_sentence or self._in_sentence[self._nominatives.of(word.key)]):
            return None
        last = word.last + 1 + len(noun)
        return FoundName(word.first, last, RegisterKind.PLACE, place_words(word.key, fold(noun)))

    def _works(self) -> Iterator[FoundName]:
        quoted = [(match, title_words(match[1])) for match in _QUOTED.finditer(self._text)]
        named = {words for match, words in quoted if is_cue(self._word_before(match.start()), "work_kinds")}
        for match, words in quoted:
            if words in named or words in self._titles:
                yield FoundName(*match.span(1), RegisterKind.WORK, words)
