"""Fixes the typos of careless transcriptions, once the model reads well enough and before it learns them by heart."""

import re
from collections import Counter

from rapidfuzz.distance import Levenshtein

_WORD = re.compile(r"[^\W\d]+")


def without_typos(transcription: str, reading: str, counts: Counter[str]) -> str:
    """Takes a word from the model's reading where that is near the typed one, and far commoner in real text."""
    typed, read = list(_WORD.finditer(transcription)), _WORD.findall(reading)
    steps = Levenshtein.editops([word[0] for word in typed], read)
    for step in reversed(steps.as_list()):
        kind, at, other = step
        if kind != "replace":
            continue
        old, new = typed[at], read[other]
        is_whole = at > 0 and transcription[old.end() :] != "-"
        is_near = Levenshtein.distance(old[0], new) <= 1 + len(new) // 6
        if is_whole and is_near and counts[new.lower()] > 30 * counts[old[0].lower()]:
            transcription = transcription[: old.start()] + new + transcription[old.end() :]
    return transcription
