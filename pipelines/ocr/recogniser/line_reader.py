"""Reads the lines of a page with the model: from boxes on a grey image to words with boxes and type."""

import itertools
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from izvod.core.library_threads import one_library_thread
from izvod.pipelines.ocr.recogniser.decoding import DecodedWord, decode, has_one_legged_te
from izvod.pipelines.ocr.recogniser.line_images import (
    HEIGHT,
    MARGIN,
    MIDDLE,
    STEP,
    X_HEIGHT,
    Floats,
    Grey,
    LineGeometry,
    cut_line,
    measure_line,
)
from izvod.pipelines.ocr.recogniser.model import STYLES, LineModel, load_model, log_softmax
from izvod.pipelines.ocr.recogniser.second_look import looked_at_again
from izvod.pipelines.ocr.recogniser.word_type import mark_bold, mark_type, stroke_width
from izvod.pipelines.ocr.record import Box, RecordedLine, RecordedWord

_LIKE_SIZE = 0.12
_SURE = 0.03
"""A line read with less hesitation is not tried at another size, and another size must gain as much."""
_WIDE_GAP = 1.8
_SHORT = 10
"""In x-heights. A shorter line has too few letters to be measured alone."""


@dataclass(frozen=True)
class LineView:
    """A line as the model saw it."""

    geometry: LineGeometry
    image: Floats
    scale: float
    features: Floats
    scores: Floats

    @property
    def hesitation(self) -> float:
        """The cost of the likeliest path, for each of its characters."""
        costs = -log_softmax(self.scores[:, : -len(STYLES)])
        return (float(costs.min(1).sum()) + 0.05) / (np.count_nonzero(costs.argmin(1) > 1) + 0.1)


@dataclass(frozen=True)
class RecognisedLine:
    line: RecordedLine
    """With no words where nothing was read."""
    decoded: list[DecodedWord]
    """One for each word of `line`, as it was read."""

    @property
    def legibility(self) -> float:
        """From 0 to 1: the mean probability of a character. Print that is upside down, or no text, scores low."""
        return legibility(self.line.words) if self.decoded else 0


def legibility(words: Sequence[RecordedWord]) -> float:
    """The mean probability of a character, in words that the dictionary has not weighed yet."""
    characters = sum(len(word.text) for word in words)
    return float(math.prod(word.confidence for word in words) ** (1 / max(1, characters)))


@one_library_thread()
def read_lines(page: Grey, boxes: Sequence[Box], model: LineModel | None = None) -> list[RecognisedLine]:
    """One result for each box. The words are as seen: `apply_dictionary` then weighs their other readings."""
    model = model or load_model()
    lines, strokes = [], []
    views = view_lines(page, boxes, model)
    one_legged = has_one_legged_te([view.scores for view in views], model.alphabet)
    for view in views:
        first = decode(_with_wide_spaces(view, model.alphabet.index(" ") + 1), model.alphabet, one_legged)
        decoded = looked_at_again(first, view.image, model, one_legged)
        columns = _word_columns(view.image, decoded)
        words = [
            RecordedWord(one.text, _page_box(view, left, right, page.shape), math.exp(-seen.readings[seen.text]))
            for one, seen, (left, right) in zip(decoded, first, columns, strict=True)
        ]
        mark_type(words, decoded)
        lines.append(RecognisedLine(RecordedLine(words, view.geometry.x_height), decoded))
        strokes.append([stroke_width(view.image[:, left:right]) for left, right in columns])
    mark_bold([one.line for one in lines], strokes)
    return lines


def view_lines(page: Grey, boxes: Sequence[Box], model: LineModel) -> list[LineView]:
    lines = [measure_line(page, *(max(0, side) for side in box)) for box in boxes]
    sizes = [line.x_height for line in lines if line.right - line.left > _SHORT * line.x_height]
    usual = statistics.median(sizes) if sizes else None

    def view(line: LineGeometry) -> LineView:
        image, scale = cut_line(page, line)
        features = model.features(image)
        return LineView(line, image, scale, features, model.layers.scores(features))

    def best(line: LineGeometry) -> LineView:
        first, *others = _guesses(line, usual)
        seen = view(first)
        if not others or seen.hesitation < _SURE:
            return seen
        other = min(map(view, others), key=lambda one: one.hesitation)
        return other if other.hesitation + _SURE < seen.hesitation else seen

    return list(map(best, lines))


def _guesses(line: LineGeometry, usual: float | None) -> list[LineGeometry]:
    """The line as measured and, where capitals or too few letters may have misled that, at other sizes."""

    def resized(size: float) -> LineGeometry:
        lowered = line.middle[-1] + (line.x_height - size) / 2
        return replace(line, middle=(*line.middle[:-1], lowered), x_height=size)

    guesses = [line]
    unlike = abs(math.log(line.x_height / usual)) if usual else math.inf
    # Most small letters, enlarged, pass for capitals, so a line of the usual size is not tried so.
    if line.right - line.left < _SHORT * line.x_height and unlike > _LIKE_SIZE:
        guesses.append(resized(0.72 * line.x_height))
    if usual and _LIKE_SIZE < unlike < 0.7:
        guesses.append(resized(usual))
    return guesses


def _with_wide_spaces(view: LineView, space: int) -> Floats:
    """The scores with a space in every very wide gap. The model sees too few such gaps to be sure of them."""
    inked = np.flatnonzero(view.image[MIDDLE - X_HEIGHT // 2 : MIDDLE + X_HEIGHT // 2 + 2].max(0) > 0.4)
    scores = view.scores.copy()
    for gap in np.flatnonzero(np.diff(inked) > _WIDE_GAP * X_HEIGHT):
        frame = (inked[gap] + inked[gap + 1]) // (2 * STEP)
        if scores[frame, : -len(STYLES)].argmax() == 0:
            scores[frame, space] = scores[frame, 0] + 10
    return scores


def _word_columns(image: Floats, words: list[DecodedWord]) -> list[tuple[int, int]]:
    """Each word reaches from its outer letters to the widest white gap on either side."""
    inked = image[MIDDLE - X_HEIGHT // 2 - 3 : MIDDLE + X_HEIGHT // 2 + 2].max(0) > 0.5
    spans = [(STEP * word.peaks[0] + STEP // 2, STEP * word.peaks[-1] + STEP // 2) for word in words]
    if not spans:
        return []
    outside = 2 * X_HEIGHT
    stops = [max(0, spans[0][0] - outside), *itertools.chain(*spans), min(len(inked) - 1, spans[-1][1] + outside)]
    edges = []
    for start, end in zip(stops[::2], stops[1::2], strict=True):
        columns = np.concatenate([[start], np.flatnonzero(inked[start:end]) + start, [end]])
        widest = int(np.diff(columns).argmax())
        edges += [int(columns[widest]) + 1, int(columns[widest + 1])]
    return [(left, max(right, left + 1)) for left, right in zip(edges[1:-1:2], edges[2::2], strict=True)]


def _page_box(view: LineView, left: int, right: int, shape: tuple[int, ...]) -> Box:
    inked = view.image[:, left:right].max(1, initial=0) > 0.5
    top, bottom = MIDDLE - X_HEIGHT // 2, MIDDLE + X_HEIGHT // 2
    while top > 0 and inked[max(0, top - 2) : top].any():
        top -= 1
    while bottom < HEIGHT and inked[bottom]:
        bottom += 1
    start, end = (left - MARGIN) * view.scale, (right - MARGIN) * view.scale
    middles = np.polyval(view.geometry.middle, [start, end])
    x, y = view.geometry.left + start, middles.min() + (top - MIDDLE) * view.scale
    x, y = int(np.clip(x, 0, shape[1] - 1)), int(np.clip(y, 0, shape[0] - 1))
    far, low = view.geometry.left + end, middles.max() + (bottom - MIDDLE) * view.scale
    return Box(x, y, int(np.clip(far + 1, x + 1, shape[1])), int(np.clip(low + 1, y + 1, shape[0])))
