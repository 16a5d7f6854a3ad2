"""A small neural network that gives each paragraph of a text a probability for every label.

Each layer shows a paragraph its neighbours, the paragraphs set or worded like it, the passage around it and the whole
text. `training/structure` fits the weights.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from izvod.core.library_threads import one_library_thread
from izvod.resources import resource_path

Matrix: TypeAlias = NDArray[np.float32]
"""A row for each paragraph."""
View: TypeAlias = Callable[[Matrix], Matrix]
Weights: TypeAlias = dict[str, Matrix]

WEIGHTS = resource_path("rules", "structure.npz")
_PASSAGE_REACH = 8


def views(groupings: Iterable[Sequence[object]]) -> list[View]:
    """What a paragraph sees of the others. In each grouping, paragraphs with equal keys see their group's mean."""
    return [
        lambda rows: rows,
        partial(shifted, by=1),
        partial(shifted, by=-1),
        _passage_mean,
        *map(_group_mean, groupings),
    ]


def shifted(rows: Matrix, by: int) -> Matrix:
    """Each row's place takes the row that stands `by` places earlier, or zeros."""
    moved = np.zeros_like(rows)
    if by > 0:
        moved[by:] = rows[:-by]
    else:
        moved[:by] = rows[-by:]
    return moved


def _passage_mean(rows: Matrix) -> Matrix:
    sums = np.cumsum(rows, axis=0, dtype=np.float64)
    total = sums[np.minimum(np.arange(len(rows)) + _PASSAGE_REACH, len(rows) - 1)]
    total[_PASSAGE_REACH + 1 :] -= sums[: -_PASSAGE_REACH - 1]
    return (total / (2 * _PASSAGE_REACH + 1)).astype(np.float32)


def _group_mean(keys: Sequence[object]) -> View:
    numbers: dict[object, int] = {}
    groups = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    order, sizes = np.argsort(groups, kind="stable"), np.bincount(groups)
    starts, divisors = np.cumsum(sizes) - sizes, sizes[:, None].astype(np.float32)
    return lambda rows: (np.add.reduceat(rows[order], starts) / divisors)[groups]


def activations(features: Matrix, seen: Sequence[View], weights: Weights) -> list[Matrix]:
    """The state after each layer, and last the labels' scores."""
    states = [np.maximum(features @ weights["input"], 0)]
    for matrices, bias in zip(weights["layers"], weights["biases"], strict=True):
        state = states[-1]
        mixed = sum((view(state) @ matrix for view, matrix in zip(seen, matrices, strict=True)), bias)
        states.append(state + np.maximum(mixed, 0))
    return [*states, states[-1] @ weights["output"]]


def probabilities(scores: Matrix, allowed: NDArray[np.bool_]) -> Matrix:
    scores = np.where(allowed, scores, np.float32(-1e9))
    odds: Matrix = np.exp(scores - scores.max(axis=1, keepdims=True))
    odds /= odds.sum(axis=1, keepdims=True)
    return odds


def mean_probabilities(
    features: Matrix, seen: Sequence[View], allowed: NDArray[np.bool_], networks: Sequence[Weights]
) -> Matrix:
    """Networks that were fitted apart disagree where the text is unlike their examples, which shows as doubt."""
    with one_library_thread():
        each = [probabilities(activations(features, seen, weights)[-1], allowed) for weights in networks]
    mean: Matrix = np.mean(each, axis=0)
    return mean


@cache
def fitted_networks() -> list[Weights]:
    with np.load(WEIGHTS) as stored:
        stacked = {name: stored[name].astype(np.float32) for name in stored.files}
    return [dict(zip(stacked, parts, strict=True)) for parts in zip(*stacked.values(), strict=True)]
