"""Takes from Tesseract the words of a language that the user named and Izvod's own recogniser cannot write."""

from collections.abc import Sequence

from izvod.core.spelling import WORD
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.correction.old_spelling import RUSSIAN_WORD
from izvod.pipelines.ocr.record import Box, Correction, RecordedLine, RecordedWord

_LEGIBLE = 0.5
_CLEAR = 0.8
_BENEFIT = 0.9
"""A word with a letter that the model lacks is taken even from a reading that is a little less sure."""


def is_surely_russian(word: RecordedWord, lexicon: Lexicon) -> bool:
    """Greek, too, may be read with confidence, but as a very short word, one with a stress mark, or none."""
    parts = WORD.findall(word.text.lower())
    is_russian = all(part.isalpha() and RUSSIAN_WORD.fullmatch(part) and lexicon.knows(part) for part in parts)
    return is_russian and word.confidence > (_CLEAR if len("".join(parts)) < 5 else _LEGIBLE)


def adopt_foreign_words(
    lines: Sequence[RecordedLine], others: Sequence[RecordedLine], alphabet: str, lexicon: Lexicon
) -> list[RecordedWord]:
    """Puts the foreign words of the other reading in place of those that they cover, and returns them."""
    adopted: list[RecordedWord] = []
    for word in (word for line in others for word in line.words):
        letters = [sign for sign in word.text if sign.isalpha()]
        line = next((line for line in lines if any(_overlap(word.box, one.box) for one in line.words)), None)
        if line is None or not letters or RUSSIAN_WORD.fullmatch("".join(letters).lower()):
            continue
        covered = [one for one in line.words if _overlap(word.box, one.box) and one not in adopted]
        own = min((one.confidence for one in covered), default=0)
        least = max(own, _LEGIBLE) if set(letters) <= set(alphabet) else _BENEFIT * own
        if word.confidence < least or (covered and all(is_surely_russian(one, lexicon) for one in covered)):
            continue
        if covered:
            word.corrections = [Correction(" ".join(one.text for one in covered), word.text, "second-reading")]
        kept = [one for one in line.words if one not in covered]
        line.words = sorted([*kept, word], key=lambda one: one.box.left)
        adopted.append(word)
    return adopted


def _overlap(one: Box, other: Box) -> bool:
    return one.holds(other) or other.holds(one)
