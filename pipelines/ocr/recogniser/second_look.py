"""Reads a line twice, the second time stretched and shifted. A misreading seldom survives that unshaken."""

import math
from dataclasses import replace

import cv2
import numpy as np

from izvod.pipelines.ocr.recogniser.decoding import DecodedWord, decode
from izvod.pipelines.ocr.recogniser.line_images import HEIGHT, MIDDLE, STEP, Floats
from izvod.pipelines.ocr.recogniser.model import LineModel

_WIDER, _TALLER, _SHIFT = 1.08, 0.94, 2
_CLEAR, _HOPELESS = 0.1, 0.4
"""A line is not worth the time if every word costs less than the first, or a character more than the second."""
_UNSEEN = 8
"""The cost of a reading that one look did not find at all."""
_NEAR = 2
"""In frames."""


def looked_at_again(
    words: list[DecodedWord], image: Floats, model: LineModel, one_legged: bool = False
) -> list[DecodedWord]:
    """The words that were read from the image, each reading now with its mean cost in the two looks."""
    costs = [word.readings[word.text] for word in words]
    if max(costs, default=0) < _CLEAR or sum(costs) > _HOPELESS * sum(len(word.text) for word in words):
        return words
    size = STEP * math.ceil((image.shape[1] * _WIDER + _SHIFT) / STEP), HEIGHT
    change = np.array([[_WIDER, 0, _SHIFT], [0, _TALLER, MIDDLE * (1 - _TALLER)]])
    changed = np.clip(cv2.warpAffine(image, change, size, flags=cv2.INTER_CUBIC), 0, 1).astype(np.float32)
    others = decode(model.layers.scores(model.features(changed)), model.alphabet, one_legged)
    own = [(word.peaks[0], word.peaks[-1]) for word in words]
    spans = [(word.peaks[0] / _WIDER, word.peaks[-1] / _WIDER) for word in others]
    combined = []
    for word, span in zip(words, own, strict=True):
        met = [place for place, other in enumerate(spans) if _meet(span, other)]
        if len(met) == 1 and sum(_meet(one, spans[met[0]]) for one in own) == 1:
            combined.append(_averaged(word, others[met[0]]))
        else:
            combined.append(replace(word, space_doubt=max(word.space_doubt, 0.5)))
    return combined


def _meet(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return one[0] < other[1] + _NEAR and other[0] < one[1] + _NEAR


def _averaged(first: DecodedWord, second: DecodedWord) -> DecodedWord:
    means = {
        text: sum(look.readings.get(text, look.readings[look.text] + _UNSEEN) for look in (first, second)) / 2
        for text in first.readings | second.readings
    }
    ranked = dict(sorted(means.items(), key=lambda reading: reading[1]))
    return replace(first, readings=ranked, space_doubt=(first.space_doubt + second.space_doubt) / 2)
