"""Which words of a page are doubtful: those likeliest to be wrong, as many as a proofreader can bear."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from izvod.pipelines.ocr.record import DOUBTFUL

_NEEDLESS_FLAGS = 0.07
"""The share of a page's words that may be flagged though they are right."""
_NEVER, _ALWAYS = 0.004, 0.15
"""A word less likely to be wrong than the first is never flagged, and one likelier than the second always is."""


class Evidence(NamedTuple):
    """What speaks against a chosen reading."""

    letter_hesitation: float
    """The log-odds of readings with other letters against it, the dictionary counted."""
    mark_hesitation: float
    """Likewise of those that differ only in punctuation."""
    image_cost: float
    dictionary_cost: float
    rarity: float
    accents: float
    capitals: float
    figures: float
    few_letters: float
    space_doubt: float
    cost_beside: float
    """The image cost of the worse of its neighbours."""


def confidences(page: Sequence[Evidence], weights: Sequence[float]) -> list[float]:
    """For each word, from 0 to 1, and scaled so that the page's flagged words are those below DOUBTFUL."""
    if not page:
        return []
    odds = np.exp(np.minimum(np.array(page) @ weights[:-1] + weights[-1], 30))
    wrong = np.sort(odds / (1 + odds))[::-1]
    first_spared = np.searchsorted(np.cumsum(1 - wrong), max(1, _NEEDLESS_FLAGS * len(page)))
    limit = np.clip(1.05 * wrong[first_spared] if first_spared < len(page) else 0, _NEVER, _ALWAYS)
    scale = (1 - DOUBTFUL) / DOUBTFUL * (1 - limit) / limit
    return [float(sure) for sure in 1 / (1 + scale * odds)]
