"""Suggests the names that are closest to a mistyped one."""

from collections.abc import Iterable

from izvod.core.spelling import LATIN_KEYS

# Cyrillic letters that look like Latin ones.
_LOOKALIKES = str.maketrans("аеорсухіАВЕКМНОРСТХ", "aeopcyxiABEKMHOPCTX")


def nearest(word: str, choices: Iterable[str], most: int = 3) -> list[str]:
    """The choices that `word` could be a slip for, likeliest first."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    known = list(choices)
    found: dict[str, int] = {}
    for form in dict.fromkeys((word.translate(_LOOKALIKES), word, word.translate(LATIN_KEYS))):
        slips = 1 if len(form) < 4 else 2 if len(form) < 12 else 3
        matches = process.extract(form, known, scorer=OSA.distance, processor=str.lower, score_cutoff=slips, limit=most)
        for choice, distance, _ in matches:
            if distance < max(len(form), len(choice)):
                found[choice] = min(int(distance), found.get(choice, slips))
    return [choice for choice in sorted(found, key=found.__getitem__) if found[choice] == min(found.values())][:most]
