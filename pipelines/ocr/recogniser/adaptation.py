"""Fits the model's two dense layers to one book's proofread lines, under CTC, in NumPy."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from izvod.core.i18n import tr
from izvod.core.progress import SILENT, Progress, track
from izvod.pipelines.ocr.recogniser.decoding import decode
from izvod.pipelines.ocr.recogniser.line_images import STEP, Floats, Grey, LineGeometry, cut_line
from izvod.pipelines.ocr.recogniser.model import STYLES, DenseLayers, LineModel, log_softmax, sigmoid

_VIEWS = 4
_LEAST_STEPS, _MOST_STEPS = 120, 600
_LINES_IN_A_STEP = 12
_RATE = 1e-3
_PULL = 0.01
"""The share of its distance from the first layers that a weight loses at each step, which keeps unseen letters."""
_DROPOUT = 0.15
_HELD_OUT_EVERY = 5


@dataclass(frozen=True)
class TrueLine:
    """A proofread line: its text, and the network's features for the line as cut and for a few shifted cuts."""

    text: str
    views: list[NDArray[np.float16]]


@dataclass(frozen=True)
class Adaptation:
    model: LineModel
    lines: int
    held_out_characters: int
    errors_before: int
    errors_after: int
    """Wrong characters in the held-out lines, which the model had not learnt from when it read them."""

    @property
    def is_better(self) -> bool:
        return self.errors_after < self.errors_before


def true_line(page: Grey, line: LineGeometry, text: str, model: LineModel) -> TrueLine | None:
    """None if the model cannot write the text, or the text cannot be that of the line."""
    if not text or not set(text) <= set(model.alphabet):
        return None
    chance, cuts = random.Random(text), [line]
    for _ in range(_VIEWS - 1):
        middle = (*line.middle[:-1], line.middle[-1] + chance.gauss(0, 0.04) * line.x_height)
        left = line.left - round(chance.uniform(0, STEP / 13) * line.x_height)
        cuts.append(LineGeometry(left, line.right, middle, line.x_height * chance.uniform(0.93, 1.07)))
    found = TrueLine(text, [model.features(cut_line(page, cut)[0]).astype(np.float16) for cut in cuts])
    fits = min(map(len, found.views)) > 1.5 * len(text) and _errors(model, [found]) <= 1 + len(text) // 3
    return found if fits else None


def adapt(model: LineModel, lines: Sequence[TrueLine], present: LineModel, progress: Progress = SILENT) -> Adaptation:
    """Learns from most of the lines and is compared with `present` on the rest; if better, learns from them all."""
    held_out = lines[_HELD_OUT_EVERY // 2 :: _HELD_OUT_EVERY]
    used = [line for number, line in enumerate(lines) if number % _HELD_OUT_EVERY != _HELD_OUT_EVERY // 2]
    errors = _errors(present, held_out)
    trial = _fitted(model, used, tr("Learning from the pages read"), progress) if errors else present
    characters = sum(len(line.text) for line in held_out)
    outcome = Adaptation(trial, len(lines), characters, errors, _errors(trial, held_out))
    if not outcome.is_better:
        return outcome
    return replace(outcome, model=_fitted(model, lines, tr("Learning from the held-out lines too"), progress))


def _errors(model: LineModel, lines: Sequence[TrueLine]) -> int:
    readings = (decode(model.layers.scores(line.views[0].astype(np.float32)), model.alphabet) for line in lines)
    texts = (" ".join(word.text for word in words) for words in readings)
    return sum(Levenshtein.distance(text, line.text) for text, line in zip(texts, lines, strict=True))


def _fitted(model: LineModel, lines: Sequence[TrueLine], title: str, progress: Progress) -> LineModel:
    """Adam, with the rate falling to nothing."""
    chance = np.random.default_rng(0)
    layers = DenseLayers(*(array.copy() for array in model.layers))
    means, squares = ([np.zeros_like(array) for array in layers] for _ in range(2))
    steps = min(max(_LEAST_STEPS, 2 * len(lines)), _MOST_STEPS)
    for step in track(range(1, steps + 1), title, progress):
        batch = [lines[number] for number in chance.integers(len(lines), size=_LINES_IN_A_STEP)]
        share = min(step / 20, 1 - step / steps)
        gradients = _gradients(layers, model, batch, chance)
        for array, first, gradient, mean, square in zip(layers, model.layers, gradients, means, squares, strict=True):
            mean += 0.1 * (gradient - mean)
            square += max(0.01, 1 / step) * (gradient * gradient - square)
            array -= share * (_RATE * mean / (np.sqrt(square) + 1e-2) + _PULL * (array - first))
    return replace(model, layers=layers)


def _gradients(
    layers: DenseLayers, model: LineModel, batch: Sequence[TrueLine], chance: np.random.Generator
) -> DenseLayers:
    views = [line.views[chance.integers(len(line.views))] for line in batch]
    whole = np.concatenate(views).astype(np.float32)
    features = whole / np.float32(1 - _DROPOUT)
    features *= chance.random(whole.shape, np.float32) > _DROPOUT
    hidden = layers.activations(features)
    scores = hidden @ layers.output + layers.output_bias
    chances = np.exp(log_softmax(scores[:, : -len(STYLES)]))
    parts = np.split(chances, np.cumsum([len(view) for view in views])[:-1])
    wanted = ctc_targets(parts, [[model.alphabet.index(sign) + 1 for sign in line.text] for line in batch])
    # Proofread lines say nothing of their type, so those outputs are held to what the first model gives.
    styles = sigmoid(scores[:, -len(STYLES) :]) - sigmoid(model.layers.scores(whole)[:, -len(STYLES) :])
    slope = np.hstack([chances - np.concatenate(wanted), 0.05 * styles])
    inner = (slope @ layers.output.T) * (hidden > 0)
    return DenseLayers(features.T @ inner, inner.sum(0), hidden.T @ slope, slope.sum(0))


def ctc_targets(chances: Sequence[Floats], texts: Sequence[Sequence[int]]) -> list[Floats]:
    """For each frame of each line, the probability of each class over all the alignments that spell its text."""
    states = [np.array([0, *(one for number in text for one in (number, 0))]) for text in texts]
    emitted = [np.maximum(line[:, path], 1e-12).astype(np.float64) for line, path in zip(chances, states, strict=True)]
    # The backward pass is the forward one over the reversed line and text.
    passes = _forward([*emitted, *(one[::-1, ::-1] for one in emitted)], [*states, *(path[::-1] for path in states)])
    targets = []
    for number, (line, path) in enumerate(zip(chances, states, strict=True)):
        through = passes[number] * passes[len(states) + number][::-1, ::-1] / emitted[number]
        totals = through.sum(1, keepdims=True)
        target = (through / np.maximum(totals, 1e-300)) @ np.eye(line.shape[1])[path]
        targets.append(np.where(totals > 1e-290, target, line).astype(np.float32))
    return targets


def _forward(emitted: Sequence[NDArray[np.float64]], states: Sequence[NDArray[np.int64]]) -> list[NDArray[np.float64]]:
    """CTC's forward probabilities for all the lines at once, each frame scaled to a sum of one."""
    table = np.zeros((max(map(len, emitted)), len(states), max(map(len, states))))
    may_skip = np.zeros(table.shape[1:])
    for number, (line, path) in enumerate(zip(emitted, states, strict=True)):
        table[: len(line), number, : len(path)] = line
        may_skip[number, 2 : len(path)] = path[2:] != path[:-2]
    last = np.zeros(table.shape[1:])
    last[:, 0] = 1
    for frame in table:
        reached = last.copy()
        reached[:, 1:] += last[:, :-1]
        reached[:, 2:] += last[:, :-2] * may_skip[:, 2:]
        frame *= reached
        frame /= frame.sum(1, keepdims=True) + 1e-300
        last = frame
    return [table[: line.shape[0], number, : line.shape[1]] for number, line in enumerate(emitted)]
