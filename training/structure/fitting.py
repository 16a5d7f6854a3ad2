"""Gradient descent on the network's weights."""

from collections import Counter
from collections.abc import Sequence
from math import cos, pi

import numpy as np

from izvod.pipelines.automark.labelling.labels import LABELS
from izvod.pipelines.automark.labelling.network import (
    Matrix,
    Weights,
    activations,
    mean_probabilities,
    probabilities,
    views,
)
from training.structure.examples import UNKNOWN, Example

_WIDTH, _LAYERS = 48, 4
_RATE, _DECAY = 4e-3, 0.03
_LINES_A_STEP = 700
_DROPPED = 0.04
"""The share of features that are hidden at random, so that no one sign decides."""
_TRANSPOSED = (0, 2, 1)
"""The views of the paragraph before and of the one after are each other's transposes; the rest are their own."""


def fit(examples: Sequence[Example], epochs: int, seed: int) -> Weights:
    chance = np.random.default_rng(seed)
    seen = [views(example.groupings) for example in examples]
    shapes = {"input": (examples[0].features.shape[1], _WIDTH), "layers": (_LAYERS, len(seen[0]), _WIDTH, _WIDTH)}
    shapes |= {"biases": (_LAYERS, _WIDTH), "output": (_WIDTH, len(LABELS))}
    weights = {
        name: chance.normal(0, 0.1 if name == "input" else 0.03, shape).astype(np.float32)
        for name, shape in shapes.items()
    }
    total, momentum, spread = ({name: np.zeros_like(value) for name, value in weights.items()} for _ in range(3))
    lines = step = 0
    for epoch in range(epochs):
        loss = 0.0
        for done, number in enumerate(chance.permutation(len(examples))):
            example = examples[number]
            features = example.features.astype(np.float32) * (chance.random(shapes["input"][0]) > _DROPPED)
            loss += _add_gradient(features, seen[number], example, weights, total)
            lines += len(features)
            if lines >= _LINES_A_STEP:
                lines, step = 0, step + 1
                rate = _RATE * min(step / 100, 1) * (1 + cos(pi * (epoch + done / len(examples)) / epochs)) / 2
                for name, gradient in total.items():
                    momentum[name] += 0.1 * (gradient - momentum[name])
                    spread[name] += max(0.01, 1 / step) * (gradient**2 - spread[name])
                    weights[name] -= rate * (momentum[name] / (np.sqrt(spread[name]) + 1e-6) + _DECAY * weights[name])
                    gradient[...] = 0
        print(f"Epoch {epoch + 1}: loss {loss / len(examples):.3f}", flush=True)
    return weights


def _add_gradient(features: Matrix, seen: list, example: Example, weights: Weights, total: Weights) -> float:
    *states, scores = activations(features, seen, weights)
    error = probabilities(scores, example.allowed)
    rows, known = np.arange(len(error)), example.labels != UNKNOWN
    # A short text counts for more than its few lines.
    weight = np.float32(1 + 20 / (len(rows) + 4))
    loss = -np.log(error[rows, example.labels][known] + 1e-9).sum()
    error[rows, example.labels] -= 1
    error *= known[:, None] * weight
    total["output"] += states[-1].T @ error
    back = error @ weights["output"].T
    for layer in reversed(range(_LAYERS)):
        active = back * (states[layer + 1] > states[layer])
        total["biases"][layer] += active.sum(axis=0)
        for number, matrix in enumerate(weights["layers"][layer]):
            spread = seen[_TRANSPOSED[number] if number < len(_TRANSPOSED) else number](active)
            total["layers"][layer, number] += states[layer].T @ spread
            back = back + spread @ matrix.T
    total["input"] += features.T @ (back * (states[0] > 0))
    return float(loss)


def confusions(examples: Sequence[Example], networks: Sequence[Weights]) -> Counter[tuple[str, str]]:
    """How often each right label got each label."""
    names, found = list(LABELS), Counter[tuple[str, str]]()
    for example in examples:
        features = example.features.astype(np.float32)
        given = mean_probabilities(features, views(example.groupings), example.allowed, networks).argmax(axis=1)
        found.update(
            (names[right], names[own]) for right, own in zip(example.labels, given, strict=True) if right != UNKNOWN
        )
    return found
