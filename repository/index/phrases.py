"""Parses the words of a search: any form of a word, one form (`=верою`), or a beginning (`мор*`)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice

from izvod.core.spelling import WORD, beginnings, fold, lemmas, modernise, morphology
from izvod.repository.selection.query import Query, QueryTerm

_LONGEST_WORD = 60
_LONGEST_PHRASE = 50
_MOST_FORMS = 2000
"""So many of the dictionary's words that begin alike are looked through for those filed under another beginning."""
_MOST_HEADWORDS = 100
_ENDINGS = ("", "а", "е", "и", "й", "м", "у", "х", "ю", "я", "го", "ми", "ся")
_SLOT = re.compile(rf"(=?)({WORD.pattern})(\*?)")


@lru_cache(maxsize=400_000)
def keys(word: str) -> tuple[str, ...]:
    """What a word is filed under, likeliest first."""
    found = lemmas(word[:_LONGEST_WORD].lower())
    return found if all(map(str.isalnum, found)) else tuple(re.sub(r"[\W_]", "", lemma) or "0" for lemma in found)


def forms(key: str) -> set[str]:
    """Every form of the words whose dictionary form is `key`."""
    readings = (reading for reading in morphology().parse(key) if fold(reading.normal_form) == key)
    return {key, *(form.word for reading in readings for form in reading.lexeme)}


@dataclass(frozen=True)
class PhraseWord:
    """One word of a phrase."""

    word: str
    is_exact: bool = False
    is_beginning: bool = False
    in_phrase: bool = False

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """In a phrase, some forms of a word are likelier to be another word, and hold their position under its key."""
        others = {keys(form)[0] for key in keys(self.word) for form in forms(key)} if self.in_phrase else set()
        return tuple(dict.fromkeys([*keys(self.word), *sorted(others)]))

    @cached_property
    def _spellings(self) -> tuple[str, ...]:
        return beginnings(self.word) if self.is_beginning else (fold(self.word), modernise(self.word))

    def fits(self, word: str) -> bool:
        if self.is_beginning:
            return modernise(word).startswith(self._spellings)
        if self.is_exact:
            return modernise(word) in self._spellings
        return any(key in self.keys for key in keys(word))

    def likely_forms(self) -> set[str]:
        if self.is_beginning or self.is_exact:
            return set(self._spellings)
        return {form for key in self.keys for form in forms(key)}

    def stems(self) -> set[str]:
        """Any of its forms, in old spelling or new and folded, holds one of these."""
        stems = {fold(form)[: max(3, len(form) - 3)] for form in (self.word, *self.likely_forms())}
        shortest = {stem for stem in stems if not stem.startswith(tuple(stems - {stem}))}
        # Old spelling may have з for the с that ends a prefix.
        return shortest | {
            f"{one[:at]}з{one[at + 1 :]}" for one in shortest for at in range(1, len(one)) if one[at] == "с"
        }

    def headwords(self) -> list[str]:
        """Dictionary forms that do not start with this beginning, though other forms of those words do."""
        found = set()
        for start in self._spellings:
            # The dictionary spells out ё.
            for spelt in {start, *(f"{start[: one.start()]}ё{start[one.end() :]}" for one in re.finditer("е", start))}:
                known = islice(morphology().iter_known_word_parses(spelt), _MOST_FORMS)
                found |= {fold(parse.normal_form) for parse in known}
            found |= {key for ending in _ENDINGS for key in keys(start + ending)}
            found |= {start[:length] for length in range(3, len(start)) if start.isascii()}
        return sorted(key for key in found if key.isalnum() and not key.startswith(self._spellings))[:_MOST_HEADWORDS]


Phrase = tuple[PhraseWord, ...]


@lru_cache(maxsize=256)
def phrase_of(term: QueryTerm) -> Phrase:
    found = _SLOT.findall(term.value)[:_LONGEST_PHRASE]
    return tuple(PhraseWord(word, bool(exact), bool(star), len(found) > 1) for exact, word, star in found)


def needs_the_text(term: QueryTerm) -> bool:
    """Whether the index, which knows only dictionary forms, may find more than the term means."""
    return term.is_of_speeches or any(slot.is_exact or slot.is_beginning for slot in phrase_of(term))


def terms(query: Query, excluded: bool | None = None) -> Iterator[QueryTerm]:
    """Its terms: all of them, those that stand under a NOT, or those that do not."""
    if isinstance(query, QueryTerm):
        yield from () if excluded else (query,)
    elif query.operator != "not" or excluded is not False:
        for item in query.items:
            yield from terms(item, None if query.operator == "not" else excluded)


def is_bounded(query: Query) -> bool:
    """Whether it asks for something, and not only for the lack of something."""
    if isinstance(query, QueryTerm):
        return True
    return query.operator != "not" and (any if query.operator == "and" else all)(map(is_bounded, query.items))
