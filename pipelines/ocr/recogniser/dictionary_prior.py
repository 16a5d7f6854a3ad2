"""Weighs each word's readings by the dictionary, gently, and says how sure the result is.

The weights are in resources/recogniser/weights.json, which `python -m training.recogniser` writes.
"""

import itertools
import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from izvod.core.spelling import WORD
from izvod.pipelines.ocr.correction.lexicon import UNKNOWN, Lexicon
from izvod.pipelines.ocr.recogniser.decoding import DecodedWord
from izvod.pipelines.ocr.recogniser.line_reader import RecognisedLine
from izvod.pipelines.ocr.recogniser.model import RESOURCES
from izvod.pipelines.ocr.record import RecordedWord

WELL_SEEN = math.log(30)
"""A reading that the model finds thirty times likelier than another is never given up for it."""
_BROKEN = re.compile(r"[^\W\d]-$")
_LETTERS = re.compile(r"(?:[^\W\d]|[\u0300\u0301])+")
_MOST_RIVALS = 4
_RIVAL_MARGIN = 3
_NEGLIGIBLE = 5
"""A reading that costs this much more than the best is not looked up."""


class Evidence(NamedTuple):
    """What speaks against a chosen reading."""

    hesitation: float
    """The log-odds of the other readings against it, the dictionary counted."""
    image_cost: float
    language_cost: float
    space_doubt: float
    few_letters: float


@dataclass(frozen=True)
class Weights:
    language: float
    """How much of the dictionary's cost counts beside the model's."""
    doubt: Sequence[float]
    """A logistic regression from Evidence to the word's being wrong, with its constant last."""

    def confidence(self, evidence: Evidence) -> float:
        odds = sum(weight * value for weight, value in zip(self.doubt, (*evidence, 1), strict=True))
        return 1 / (1 + math.exp(min(odds, 30)))


class RankedReading(NamedTuple):
    cost: float
    image_cost: float
    language_cost: float
    parts: tuple[str, ...]
    """Two where the word is broken across lines."""


@cache
def fitted_weights() -> Weights:
    return Weights(**json.loads((RESOURCES / "weights.json").read_text("utf-8")))


def apply_dictionary(lines: Sequence[RecognisedLine], lexicon: Lexicon) -> None:
    """Sets the text, confidence and rivals of each word. The lines must be in reading order."""
    weights = fitted_weights()
    for pieces in whole_words(lines):
        decoded = [one for _, one in pieces]
        ranked = rank_readings(decoded, lexicon, weights.language)
        confidence = weights.confidence(evidence_against(ranked, decoded))
        for place, (word, _) in enumerate(pieces):
            word.correct(ranked[0].parts[place], "dictionary")
            word.confidence = confidence
            rivals = (other.parts[place] for other in ranked if other.cost < ranked[0].cost + _RIVAL_MARGIN)
            word.rivals = [rival for rival in dict.fromkeys(rivals) if rival != word.text][:_MOST_RIVALS]


def whole_words(lines: Sequence[RecognisedLine]) -> Iterator[list[tuple[RecordedWord, DecodedWord]]]:
    """Words one by one, but the halves of a broken word together."""
    rows = [list(zip(one.line.words, one.decoded, strict=True)) for one in lines if one.decoded]
    for row, following in itertools.pairwise([*rows, []]):
        for piece in row:
            is_broken = piece is row[-1] and following and _BROKEN.search(piece[0].text)
            yield [piece, following.pop(0)] if is_broken else [piece]


def rank_readings(pieces: Sequence[DecodedWord], lexicon: Lexicon, language_weight: float) -> list[RankedReading]:
    """The chosen reading first. The dictionary changes no digit, no punctuation and no well-seen letter."""
    seen = tuple(piece.text for piece in pieces)
    least = sum(piece.readings[piece.text] for piece in pieces)
    choices = itertools.product(*(piece.readings.items() for piece in pieces))
    ranked: list[RankedReading] = []
    for image_cost, parts in sorted((sum(cost for _, cost in one), tuple(text for text, _ in one)) for one in choices):
        if ranked and image_cost > min(ranked).cost + _NEGLIGIBLE:
            break
        language_cost = _language_cost(parts, lexicon)
        ranked.append(RankedReading(image_cost + language_weight * language_cost, image_cost, language_cost, parts))
    ranked.sort()
    best = next(one for one in ranked if one.image_cost < least + WELL_SEEN and _may_replace(one.parts, seen))
    return [best, *(one for one in ranked if one is not best)]


def _may_replace(parts: tuple[str, ...], seen: tuple[str, ...]) -> bool:
    """Letters may change, and may turn out to be old-style figures, as бо is 60."""
    new, old = (_LETTERS.sub("a", " ".join(texts)) for texts in (parts, seen))
    return new == old or re.sub(r"\d+", "a", new) == old


def _language_cost(parts: tuple[str, ...], lexicon: Lexicon) -> float:
    if len(parts) == 2:
        return min(
            lexicon.language_cost(parts[0].removesuffix("-") + parts[1]), lexicon.language_cost("".join(parts)) + 2
        )
    # Half a word is in no dictionary.
    return UNKNOWN if _BROKEN.search(parts[0]) else lexicon.language_cost(parts[0])


def evidence_against(ranked: Sequence[RankedReading], pieces: Sequence[DecodedWord]) -> Evidence:
    best = ranked[0]
    others = sum(math.exp(min(best.cost - one.cost, 5)) for one in ranked[1:])
    letters = len("".join(WORD.findall("".join(best.parts))))
    return Evidence(
        math.log(others + 3e-3),
        math.log(best.image_cost + 1e-2),
        min(best.language_cost, 2 * UNKNOWN),
        math.log(max(piece.space_doubt for piece in pieces) + 1e-2),
        letters < 3,
    )
