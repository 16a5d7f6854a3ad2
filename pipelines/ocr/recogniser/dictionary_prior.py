"""Weighs each word's readings by the dictionary, gently, and says how sure the result is.

The weights are in resources/recogniser/weights.json, which `python -m training.recogniser` writes.
"""

import itertools
import json
import math
import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from izvod.core.spelling import WORD
from izvod.pipelines.ocr.correction.lexicon import UNKNOWN, Lexicon
from izvod.pipelines.ocr.recogniser.decoding import DecodedWord
from izvod.pipelines.ocr.recogniser.flagging import Evidence, confidences
from izvod.pipelines.ocr.recogniser.line_reader import RecognisedLine
from izvod.pipelines.ocr.recogniser.model import RESOURCES
from izvod.pipelines.ocr.recogniser.word_costs import WordCosts, word_costs
from izvod.pipelines.ocr.record import RecordedWord

WELL_SEEN = math.log(30)
"""A reading that the model finds thirty times likelier than another is never given up for it."""
_BROKEN = re.compile(r"[^\W\d]-$")
_LETTERS = re.compile(r"(?:[^\W\d]|[\u0300\u0301])+")
_END_MARKS = re.compile(r"(?<=[^\W\d])[-.,\"'“*]*$")
_HALF_A_WORD = WordCosts(UNKNOWN / 2, 0, 0, 0)
_MOST_RIVALS = 4
_RIVAL_MARGIN = 3
_NEGLIGIBLE = 5
"""A reading that costs this much more than the best is not looked up."""


@dataclass(frozen=True)
class Weights:
    language: Sequence[float]
    """How much each of WordCosts counts beside the model's cost."""
    doubt: Sequence[float]
    """A logistic regression from Evidence to the word's being wrong, with its constant last."""


class RankedReading(NamedTuple):
    cost: float
    image_cost: float
    language: WordCosts
    parts: tuple[str, ...]
    """Two where the word is broken across lines."""


class WeighedWord(NamedTuple):
    pieces: list[RecordedWord]
    readings: list[RankedReading]
    """The chosen one first."""
    evidence: Evidence


@cache
def fitted_weights() -> Weights:
    return Weights(**json.loads((RESOURCES / "weights.json").read_text("utf-8")))


def apply_dictionary(lines: Sequence[RecognisedLine], lexicon: Lexicon) -> None:
    """Sets the text, confidence and rivals of each word of a page. The lines must be in reading order."""
    weights = fitted_weights()
    words = list(weigh_words(lines, lexicon, weights.language))
    sure = confidences([word.evidence for word in words], weights.doubt)
    for (pieces, ranked, _), confidence in zip(words, sure, strict=True):
        for place, word in enumerate(pieces):
            word.correct(ranked[0].parts[place], "dictionary")
            word.confidence = confidence
            rivals = (other.parts[place] for other in ranked if other.cost < ranked[0].cost + _RIVAL_MARGIN)
            word.rivals = [rival for rival in dict.fromkeys(rivals) if rival != word.text][:_MOST_RIVALS]


def weigh_words(lines: Sequence[RecognisedLine], lexicon: Lexicon, weights: Sequence[float]) -> Iterator[WeighedWord]:
    """Words one by one, but the halves of a broken word together."""
    rows = [list(zip(one.line.words, one.decoded, strict=True)) for one in lines if one.decoded]
    for row, following in itertools.pairwise([*rows, []]):
        for place, piece in enumerate(row):
            pieces, choices = [piece], [piece[1].readings]
            if piece is row[-1] and following and (first := _first_half(piece[1], following[0][1], lexicon)):
                pieces.append(following.pop(0))
                choices = [first, pieces[1][1].readings]
            ranked = _ranked(choices, lexicon, weights)
            beside = [one for _, one in row[max(0, place - 1) : place + 2] if one is not piece[1]]
            evidence = _evidence_against(ranked, [one for _, one in pieces], beside)
            yield WeighedWord([word for word, _ in pieces], ranked, evidence)


def _first_half(last: DecodedWord, following: DecodedWord, lexicon: Lexicon) -> dict[str, float]:
    """The readings of a line's last word if it runs on into the next line; a faint hyphen is often lost or misread."""
    if _BROKEN.search(last.text):
        return last.readings
    stem = _END_MARKS.sub("", last.text)
    if not (stem[-1:].isalpha() and following.text[0].islower()) or not lexicon.knows(stem + following.text):
        return {}
    if lexicon.language_cost(stem) + lexicon.language_cost(following.text) < UNKNOWN - 1:
        return {}
    return {stem + "-": last.readings[last.text] + WELL_SEEN / 2}


def _ranked(choices: Sequence[dict[str, float]], lexicon: Lexicon, weights: Sequence[float]) -> list[RankedReading]:
    """The chosen reading first. The dictionary changes no digit, no punctuation and no well-seen letter."""
    combined = itertools.product(*(readings.items() for readings in choices))
    seen = sorted((sum(cost for _, cost in one), tuple(text for text, _ in one)) for one in combined)
    ranked: list[RankedReading] = []
    for image_cost, parts in seen:
        if ranked and image_cost > min(ranked).cost + _NEGLIGIBLE:
            break
        costs = _costs(parts, lexicon)
        ranked.append(RankedReading(image_cost + sum(map(operator.mul, weights, costs)), image_cost, costs, parts))
    ranked.sort()
    least, as_seen = seen[0]
    best = next(one for one in ranked if one.image_cost < least + WELL_SEEN and _may_replace(one.parts, as_seen))
    return [best, *(one for one in ranked if one is not best)]


def _may_replace(parts: tuple[str, ...], seen: tuple[str, ...]) -> bool:
    """Letters may change, and may turn out to be old-style figures, as бо is 60."""
    new, old = (_LETTERS.sub("a", " ".join(texts)) for texts in (parts, seen))
    return new == old or re.sub(r"\d+", "a", new) == old


def _costs(parts: tuple[str, ...], lexicon: Lexicon) -> WordCosts:
    if len(parts) == 1:
        return _HALF_A_WORD if _BROKEN.search(parts[0]) else word_costs(parts[0], lexicon)
    joined = word_costs(parts[0].removesuffix("-") + parts[1], lexicon)
    if joined.dictionary < UNKNOWN - 1:
        return joined
    compound = word_costs("".join(parts), lexicon)
    return min(joined, compound._replace(dictionary=compound.dictionary + 2))


def _evidence_against(
    ranked: Sequence[RankedReading], pieces: Sequence[DecodedWord], beside: Sequence[DecodedWord]
) -> Evidence:
    best, odds = ranked[0], [0.0, 0.0]
    letters = WORD.findall("".join(best.parts))
    for other in ranked[1:]:
        odds[WORD.findall("".join(other.parts)) == letters] += math.exp(min(best.cost - other.cost, 5))
    return Evidence(
        letter_hesitation=math.log(odds[0] + 1e-3),
        mark_hesitation=math.log(odds[1] + 0.1),
        image_cost=math.log(best.image_cost + 1e-2),
        dictionary_cost=min(best.language.dictionary, 2 * UNKNOWN),
        rarity=min(best.language.rarity, 7),
        accents=best.language.accents > 0,
        capitals=any(map(str.isupper, "".join(letters))),
        figures=any(map(str.isdigit, "".join(letters))),
        few_letters=len("".join(letters)) < 3,
        space_doubt=math.log(max(piece.space_doubt for piece in pieces) + 1e-2),
        cost_beside=math.log(max((one.readings[one.text] for one in beside), default=0.1) + 0.1),
    )
