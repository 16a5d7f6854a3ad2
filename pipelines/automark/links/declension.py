"""The forms that a name takes in running text, folded as `core.spelling.fold` folds them."""

import re
from functools import cache

from izvod.core.spelling import fold, morphology

# Dictionaries know few surnames, but surnames decline regularly. The first ending that fits is used.
_ENDINGS = (
    ("(?<=[оеиы][вн])а", "ой у ою"),
    ("(?<=[оеиы][вн])", "а у ым ом е ы ых ыми"),
    ("(?<=[кгхжшчщ])(?:ий|ой)", "ого аго его ому ему им ом ем ие ия их ими"),
    ("(?:ый|ой)", "ого аго ому ым ом ые ых ыми"),
    ("ая", "ой ую ою ей"),
    ("ия", "ии ию ией иею"),
    ("ий", "ия ию ием ии ья ью ьем ье"),
    ("(?<=нк)о", "а и е у ом ой"),
    ("а", "ы и е у ой ою ей"),
    ("я", "и е ю ей ею"),
    ("ь", "я ю ем е и ью"),
    ("й", "я ю ем е"),
    ("ец", "ца цу цом цем це еца ецу ецом еце"),
    ("(?<=[бвгджзклмнпрстфхцчшщ])", "а у ом ем е"),
)


_NOMINATIVE_ENDINGS = ("", "а", "о", "я", "ь", "й", "ий", "ый", "ой", "ая", "ия", "ец")


@cache
def _regular_forms(key: str) -> frozenset[str]:
    for pattern, endings in _ENDINGS:
        if match := re.search(f"{pattern}$", key):
            return frozenset({key, *(key[: match.start()] + ending for ending in endings.split())})
    return frozenset({key})


def regular_nominatives(key: str) -> set[str]:
    """The folded words of which this one can be a case by the rules, itself included."""
    stems = {key[: len(key) - cut] for cut in range(4) if len(key) - cut > 1}
    return {key} | {stem + end for stem in stems for end in _NOMINATIVE_ENDINGS if key in _regular_forms(stem + end)}


@cache
def forms(word: str) -> frozenset[str]:
    """Every case of one word of a name."""
    key = fold(word)
    found = set(_regular_forms(key))
    if re.search("[а-я]", key) and morphology().word_is_known(key):
        # The dictionary supplies what no rule can: Лев and Льва, Павел and Павла.
        for parse in morphology().parse(key):
            if parse.tag.case == "nomn" and (parse.tag.POS == "ADJF" or {"Name", "Geox"} & parse.tag.grammemes):
                kind = parse.tag.number, parse.tag.gender
                same = (one for one in parse.lexeme if (one.tag.number, one.tag.gender) == kind)
                found |= {fold(one.word) for one in same if one.tag.case and one.tag.case != "voct"}
    return frozenset(found)


def is_first_name(word: str) -> bool:
    return any("Name" in parse.tag for parse in morphology().parse(fold(word))[:2])


@cache
def is_common_word(word: str) -> bool:
    """Whether it is also an ordinary word, as "Орёл" and "Толстой" are."""
    proper = {"Name", "Surn", "Patr", "Geox", "Orgn"}
    key = fold(word)
    if not morphology().word_is_known(key):
        return False
    return any(not proper & parse.tag.grammemes and "Poss" not in parse.tag for parse in morphology().parse(key))
