"""The dictionary that lets a browser find every form of a word: the stems that occur in the edition, with endings."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from izvod.core.spelling import modernise, morphology
from izvod.pipelines.edition.site.press import Press

KEY_LENGTH = 4
PARADIGMS_PER_FILE = 16
_STEMS_PER_FILE = 500
_LONGEST_TERM = 64
_REMEMBERED = 300_000
"""One segment's words are mostly those of the segment before."""
_RUSSIAN = re.compile("[а-я]+")


@lru_cache(maxsize=_REMEMBERED)
def term_of(word: str) -> str:
    """What a word is indexed under."""
    return modernise(word)[:_LONGEST_TERM]


@cache
def _forms(paradigm: int) -> tuple[str | None, ...]:
    """Each form's ending. None for one with a prefix, and for an abbreviation: "век" must not find every "в"."""
    info = morphology().dictionary.build_paradigm_info(paradigm)
    return tuple(None if prefix or "Abbr" in tag else ending.replace("ё", "е") for prefix, tag, ending in info)


@cache
def endings(paradigm: int) -> tuple[str, ...]:
    return tuple(sorted({ending.removesuffix("ъ") for ending in _forms(paradigm) if ending is not None}))


@lru_cache(maxsize=_REMEMBERED)
def stems_of(term: str) -> str:
    """Each word that `term` can be a form of, as "stem.paradigm", with spaces between them."""
    if not _RUSSIAN.fullmatch(term):
        return ""
    analyser = morphology()
    found = set()
    for _, parses in analyser.dictionary.words.similar_items(term, analyser.char_substitutes):
        for paradigm, form in parses:
            if (ending := _forms(paradigm)[form]) is not None:
                found.add(f"{term[: len(term) - len(ending)]}.{paradigm}")
    return " ".join(sorted(found))


def bucket_of(key: str, count: int) -> int:
    number = 0
    for letter in key:
        number = (number * 37 + ord(letter)) % 1_000_003
    return number % count


def write_dictionary(stems: Iterable[str], press: Press) -> int:
    """File each stem under the first letters of its forms. Returns the number of files."""
    ordered = sorted(stems)
    count = 1 << (len(ordered) // _STEMS_PER_FILE).bit_length()
    by_key: dict[str, list[str]] = {}
    paradigms = set()
    for entry in ordered:
        stem, _, number = entry.partition(".")
        paradigms.add(int(number))
        if len(stem) >= KEY_LENGTH:
            by_key.setdefault(stem[:KEY_LENGTH], []).append(entry)
        else:
            for key in {(stem + ending)[:KEY_LENGTH] for ending in endings(int(number))}:
                by_key.setdefault(key, []).append(entry)
    buckets: list[dict[str, str]] = [{} for _ in range(count)]
    for key in sorted(by_key):
        buckets[bucket_of(key, count)][key] = " ".join(by_key[key])
    for place, bucket in enumerate(buckets):
        press.data(f"search/forms/s{place}", bucket)
    files: dict[int, dict[int, str]] = {}
    for paradigm in sorted(paradigms):
        files.setdefault(paradigm // PARADIGMS_PER_FILE, {})[paradigm] = " ".join(endings(paradigm))
    for place, file in files.items():
        press.data(f"search/forms/e{place}", file)
    return count
