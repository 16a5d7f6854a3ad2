"""Where the spelling before 1918 puts ѣ, і, ѳ, ѵ and ъ.

The rules for ъ and і are simple. The places of ѣ, ѳ and ѵ are learnt from real text, by
`python -m training.recogniser.old_spelling`, as a table of the surroundings in which each stands.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from importlib.resources import files

from izvod.core.spelling import fold, modernise, morphology

VOWELS = "аеёиоуыэюяѣіїѵ"
RUSSIAN_WORD = re.compile("[а-яёѣіїѳѵ\u0300\u0301]+")
OLD_LETTERS = {"е": "ѣ", "ф": "ѳ", "и": "ѵ"}
_HARD = "бвгджзклмнпрстфхцчшщѳ"
_BROKEN_RULE = re.compile(
    f"[{_HARD}]$|и[{VOWELS}й]|(?<!м)[ії][^{VOWELS}й]|.[ії]$|ъ[^еѣюяиы]|^[ъьы]|[{VOWELS}ъьй][ъь]|[гкхц]ь$"
)
_STRESS = dict.fromkeys((0x300, 0x301))


def broken_rules(word: str) -> int:
    """How often a lower-case word goes against the rules for ъ, ь, і and и."""
    return len(_BROKEN_RULE.findall(word))


def surroundings(key: str, place: int) -> Iterator[str]:
    """Ever wider views of one letter of a folded word, up to the whole word. The letter is in brackets."""
    before, after = "^" + key[:place], key[place + 1 :] + "$"
    letter = f"[{key[place]}{_grammar(key, place)}]"
    for width in range(2 * max(len(before), len(after)) + 1):
        yield before[max(0, len(before) - (width + 1) // 2) :] + letter + after[: width // 2]


def _grammar(key: str, place: int) -> str:
    """In an ending it is the part of speech and the case that decide between е and ѣ."""
    if key[place] != "е" or place < len(key) - 1:
        return ""
    tags = morphology().tag(modernise(key))
    takes_yat = {tag.POS == "NOUN" and tag.case in ("datv", "loct", "loc2") for tag in tags}
    return " either" if len(takes_yat) > 1 else " oblique" if True in takes_yat else " other"


def letters_at(key: str, place: int, table: Mapping[str, str]) -> str:
    """What may be written at a place of a folded word, likeliest first: the widest view in the table decides."""
    return next((table[view] for view in reversed([*surroundings(key, place)]) if view in table), key[place])


@cache
def _table() -> dict[str, str]:
    rows = files("izvod.resources").joinpath("recogniser/old_letters.tsv").read_text("utf-8").splitlines()
    return {view: letters for view, _, letters in (row.partition("\t") for row in rows)}


@cache
def old_words() -> frozenset[str]:
    """Folded words of old texts that the modern dictionary lacks."""
    return frozenset(files("izvod.resources").joinpath("recogniser/old_words.txt").read_text("utf-8").split())


@lru_cache(maxsize=50_000)
def _allowed(key: str, place: int) -> str:
    return letters_at(key, place, _table()) if place < len(key) else ""


def _unexpected(word: str, letters: str) -> int:
    places = [(place, letter) for place, letter in enumerate(word.translate(_STRESS)) if letter in letters]
    return sum(letter not in _allowed(fold(word), place) for place, letter in places)


def misplaced_letters(word: str) -> int:
    """How many of a lower-case word's ѣ and ѳ stand where old texts do not put them."""
    return _unexpected(word, "ѣѳ")


def missing_letters(word: str) -> int:
    """How many of a lower-case word's е and ф stand where old texts put only ѣ or ѳ."""
    return _unexpected(word, "еф")


def old_forms(word: str) -> list[str]:
    """Ways to write a word in the old spelling, likeliest first."""
    key = fold(word)
    plain = re.sub(f"и(?=[{VOWELS}й])", "і", key) + ("ъ" if key.endswith(tuple(_HARD)) else "")
    allowed = {place: _allowed(key, place) for place, letter in enumerate(plain) if letter in OLD_LETTERS}
    forms = dict.fromkeys(
        "".join(allowed.get(place, letter)[choice] for place, letter in enumerate(plain)) for choice in (0, -1)
    )
    if word.isupper() and len(word) > 1:
        return [form.upper() for form in forms]
    return [form.capitalize() if word[:1].isupper() else form for form in forms]
