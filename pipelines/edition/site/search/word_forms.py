"""The dictionary that lets a browser find every form of a word: the stems that occur in the edition, with endings."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from izvod.core.spelling import modernise, morphology
from izvod.pipelines.edition.site.templates import TemplateRenderer

COMMON = "и в во не на с со а но к ко о об обо у из изо за по от ото до же ли бы что как то".split()  # noqa: SIM905
ENDINGS = (  # noqa: SIM905
    "ами ями ого его ому ему ыми ими ах ях ам ям ов ев ой ей ою ею ом ем ым им ых их ый ий ая яя ую юю ое ее ые ие ью "
    "а я у ю ы и е о ь й"
).split()
"""Those of nouns and adjectives, the longest first."""

KEY_LENGTH = 4
PARADIGMS_PER_FILE = 16
_STEMS_PER_FILE = 500
_LONGEST_TERM = 64
_RUSSIAN = re.compile("[а-я]+")
_ENDINGS = frozenset(ENDINGS)


@lru_cache(maxsize=500_000)
def term_of(word: str) -> str:
    """What every spelling of a word is indexed under. A word of a card comes after its field's name and a colon.

    A space comes before the likely ending, so that a word's forms sort together.
    """
    field, colon, word = word.rpartition(":")
    form = modernise(word)[:_LONGEST_TERM]
    for cut in (-3, -2, -1):
        if form[cut:] in _ENDINGS and len(root := form[:cut]) > 1:
            return f"{field}{colon}{root} {form[cut:]}"
    return f"{field}{colon}{form} "


@cache
def _forms(paradigm: int) -> tuple[str | None, ...]:
    """Each form's ending. None for one with a prefix, and for an abbreviation: "век" must not find every "в"."""
    info = morphology().dictionary.build_paradigm_info(paradigm)
    return tuple(
        None if prefix or "Abbr" in tag.grammemes else ending.replace("ё", "е") for prefix, tag, ending in info
    )


@cache
def endings(paradigm: int) -> tuple[str, ...]:
    return tuple(sorted({ending.removesuffix("ъ") for ending in _forms(paradigm) if ending is not None}))


@lru_cache(maxsize=500_000)
def stems_of(term: str) -> str:
    """Each word that a term can be a form of, as "stem.paradigm", with spaces between them."""
    form = term.rpartition(":")[2].replace(" ", "")
    if not _RUSSIAN.fullmatch(form):
        return ""
    analyser = morphology()
    found = set()
    for _, parses in analyser.dictionary.words.similar_items(form, analyser.char_substitutes):
        for paradigm, number in parses:
            if (ending := _forms(paradigm)[number]) is not None:
                found.add(f"{form[: len(form) - len(ending)]}.{paradigm}")
    return " ".join(found)


def bucket_of(key: str, count: int) -> int:
    number = 0
    for letter in key:
        number = (number * 37 + ord(letter)) % 1_000_003
    return number % count


def write_dictionary(stems: Sequence[str], renderer: TemplateRenderer) -> int:
    """File each stem under the first letters of its forms. Returns the number of files."""
    count = 1 << (len(stems) // _STEMS_PER_FILE).bit_length()
    by_key: dict[str, list[str]] = {}
    paradigms = set()
    for entry in stems:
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
        renderer.data(f"search/forms/s{place}", bucket)
    files: dict[int, dict[int, str]] = {}
    for paradigm in sorted(paradigms):
        files.setdefault(paradigm // PARADIGMS_PER_FILE, {})[paradigm] = " ".join(endings(paradigm))
    for place, file in files.items():
        renderer.data(f"search/forms/e{place}", file)
    return count
