"""Fits the weight of the dictionary and the weights of doubt to the shipped model, on lines that it never saw."""

import json
import random
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from izvod.core.spelling import WORD
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.recogniser.decoding import DecodedWord, decode
from izvod.pipelines.ocr.recogniser.dictionary_prior import evidence_against, rank_readings
from izvod.pipelines.ocr.recogniser.model import RESOURCES, load_model
from izvod.pipelines.ocr.record import DOUBTFUL
from training.recogniser.drawing import Sample, draw_line
from training.recogniser.real_lines import HELD_OUT_EVERY, RealLine
from training.recogniser.texts import Texts

_DRAWN_LINES = 900
_COPIES_OF_REAL_LINES = 8
_WORTH_A_LOOK = 0.055
"""A word is to be doubtful when it is at least this likely to be wrong."""


def _words(samples: list[Sample]) -> Iterator[tuple[DecodedWord, str]]:
    """Each word as read, with the true one; "" where it stands for none."""
    model = load_model()
    for sample in samples:
        decoded = decode(model.layers.scores(model.features(sample.image)), model.alphabet)
        true = sample.text.split()
        for step in Levenshtein.opcodes([word.text for word in decoded], true):
            for place in range(step.src_start, step.src_end):
                yield decoded[place], "" if step.tag == "delete" else true[step.dest_start + place - step.src_start]


def _logistic(rows: NDArray[np.float64], wrong: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Newton's method, with a slight ridge."""
    weights = np.zeros(rows.shape[1])
    for _ in range(25):
        chances = 1 / (1 + np.exp(-rows @ weights))
        curvature = (rows.T * (chances * (1 - chances))) @ rows + np.eye(len(weights))
        weights -= np.linalg.solve(curvature, rows.T @ (chances - wrong) + weights)
    return weights


def fit_weights(texts: Texts, real: list[RealLine]) -> None:
    # Training seeds itself with the number of its step, so these drawings are new to the model.
    random.seed(10**9)
    np.random.seed(10**9)
    drawn = [line for _ in range(_DRAWN_LINES) if "ъ" in (line := draw_line(texts, 640)).text]
    held_out = [line for line in real[::HELD_OUT_EVERY] if not line.has_typos]
    worn = [line.worn(4 * (line.width // 4)) for line in held_out for _ in range(_COPIES_OF_REAL_LINES)]
    words = [(word, WORD.findall(true)) for word, true in _words(drawn + worn) if WORD.search(word.text)]
    lexicon = Lexicon(("rus",), "old")

    def mistakes(weight: float) -> list[bool]:
        return [WORD.findall(rank_readings([word], lexicon, weight)[0].parts[0]) != true for word, true in words]

    language = min((step / 10 for step in range(11)), key=lambda weight: sum(mistakes(weight)))
    wrong = np.array(mistakes(language))
    rows = np.array([(*evidence_against(rank_readings([word], lexicon, language), [word]), 1) for word, _ in words])
    doubt = _logistic(rows, wrong)
    limit = np.log(_WORTH_A_LOOK / (1 - _WORTH_A_LOOK))
    flagged = rows @ doubt > limit
    print(f"Wrong words of {len(words)}: {sum(mistakes(0))} as seen, {wrong.sum()} with the dictionary.")
    print(f"Flagged: {flagged[wrong].mean():.0%} of them, and {flagged[~wrong].mean():.0%} of the rest.")
    doubt[-1] += np.log((1 - DOUBTFUL) / DOUBTFUL) - limit
    fitted = {"language": language, "doubt": doubt.round(3).tolist()}
    (RESOURCES / "weights.json").write_text(json.dumps(fitted) + "\n", "utf-8")
