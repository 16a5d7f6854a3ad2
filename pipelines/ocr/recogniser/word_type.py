"""Which words are italic, bold, letter-spaced, in small capitals, or end in a raised mark."""

import operator
import statistics
from collections.abc import Sequence

import numpy as np

from izvod.pipelines.ocr.recogniser.decoding import DecodedWord
from izvod.pipelines.ocr.recogniser.line_images import MIDDLE, Floats
from izvod.pipelines.ocr.recogniser.model import STYLES
from izvod.pipelines.ocr.record import RecordedLine, RecordedWord

_HEAVY, _HEAVY_IF_SEEN_BOLD = 1.33, 1.15
"""How many times wider than the page's usual ones a bold word's strokes are."""


def mark_type(words: list[RecordedWord], decoded: list[DecodedWord]) -> None:
    """A word of few letters shows its type poorly, so its neighbours count as two letters more."""
    letters = [
        one.styles[[place for place, sign in enumerate(one.text[: len(one.styles)]) if sign.isalnum()]]
        for one in decoded
    ]
    for place, (word, one) in enumerate(zip(words, decoded, strict=True)):
        beside = [letters[near] for near in (place - 1, place + 1) if 0 <= near < len(words) and len(letters[near])]
        around = np.mean([styles.mean(0) for styles in beside], 0) if beside else np.full(len(STYLES), 0.25)
        italic, bold, spaced, small_caps, _ = (letters[place].sum(0) + 2 * around) / (len(letters[place]) + 2) > 0.5
        word.italic, word.bold, word.spaced = bool(italic), bool(bold), bool(spaced)
        word.small_caps = bool(small_caps) and any(map(str.islower, word.text))
        ending = zip(word.text[:-4:-1], one.styles[::-1], strict=False)
        word.raised = any(sign in "*†" or (sign.isdigit() and styles[-1] > 0.5) for sign, styles in ending)


def stroke_width(word: Floats) -> float:
    """The mean width of the strokes across the middle of a word's image."""
    band = word[MIDDLE - 4 : MIDDLE + 4]
    edges = np.abs(band[:, 1:] - band[:, :-1]).sum() + band[:, :1].sum() + band[:, -1:].sum()
    return float(2 * band.sum() / (edges + 1e-6))


def mark_bold(lines: Sequence[RecordedLine], strokes: Sequence[Sequence[float]]) -> None:
    """One line cannot tell bold type from heavy inking, so the model's view is checked against the whole page."""
    widths = [width for line in strokes for width in line]
    if not widths:
        return
    usual, size = statistics.median(widths), statistics.median(line.size for line in lines for _ in line.words)
    for line, own in zip(lines, strokes, strict=True):
        counts = [sum(map(str.isalnum, word.text)) for word in line.words]
        for place, word in enumerate(line.words):
            near = slice(max(0, place - 1), place + 2) if counts[place] < 4 else slice(place, place + 1)
            # Small type is enlarged to be read, which widens its strokes.
            width = (
                sum(map(operator.mul, own[near], counts[near])) / max(1, sum(counts[near])) * min(1, line.size / size)
            )
            word.bold = sum(counts[near]) > 2 and bool(width > usual * (_HEAVY_IF_SEEN_BOLD if word.bold else _HEAVY))
