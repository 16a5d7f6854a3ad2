"""A page as Izvod's own recogniser reads it."""

import itertools
import statistics
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.image.ink import Pixels
from izvod.pipelines.ocr.layout.line_boxes import line_boxes
from izvod.pipelines.ocr.layout.segmentation import SegmentedPage
from izvod.pipelines.ocr.options import OWN_ENGINE
from izvod.pipelines.ocr.recogniser.dictionary_prior import apply_dictionary
from izvod.pipelines.ocr.recogniser.line_reader import RecognisedLine, read_lines
from izvod.pipelines.ocr.recogniser.model import LineModel
from izvod.pipelines.ocr.record import Box, RecordedLine, RecordedWord
from izvod.pipelines.ocr.spelling_signs import SpellingSigns

_SAMPLE_LINES = 3
_LONG_LINE = 15
_LEGIBLE = 0.9
"""Below this a page may be upside down."""


class OwnReading:
    """The lines are read when first asked for. A few of them tell the way up and the spelling."""

    engine = OWN_ENGINE

    def __init__(self, grey: Pixels, page: SegmentedPage, model: LineModel) -> None:
        self._grey, self._page, self._model = grey, page, model
        self._boxes = line_boxes(page)
        fullest = sorted(range(len(page.lines)), key=lambda place: -len(page.lines[place]))
        self._sample_boxes = [self._boxes[place] for place in fullest[:_SAMPLE_LINES]]
        self._is_full = sum(len(line) > _LONG_LINE for line in page.lines) > 3 * _SAMPLE_LINES
        self._sample = read_lines(grey, self._sample_boxes, model)

    def spelling_signs(self) -> SpellingSigns:
        signs = SpellingSigns.of("\n".join(one.line.text for one in self._sample))
        return signs if signs.is_clear else SpellingSigns.of("\n".join(line.text for line in self.lines))

    @cached_property
    def _read(self) -> dict[Box, RecognisedLine]:
        # Short lines are sized by the long ones read with them, so a page of few such reads its sample again.
        known = dict(zip(self._sample_boxes, self._sample, strict=True)) if self._is_full else {}
        rest = [box for box in self._boxes if box not in known]
        known.update(zip(rest, read_lines(self._grey, rest, self._model), strict=True))
        return {box: known[box] for box in self._boxes}

    @cached_property
    def lines(self) -> list[RecordedLine]:
        return [replace(one.line, words=list(one.line.words)) for one in self._read.values() if one.decoded]

    def part_with(self, is_wanted: Callable[[RecordedWord], bool]) -> SegmentedPage:
        """The page with only those lines in which such a word was read."""
        wanted = (any(map(is_wanted, self._read[box].line.words)) for box in self._boxes)
        return replace(self._page, lines=list(itertools.compress(self._page.lines, wanted)))

    def is_upside_down(self) -> bool:
        upright = _legibility(self._sample)
        if not self._sample or upright > _LEGIBLE:
            return False
        height, width = self._grey.shape
        boxes = [Box(width - b.right, height - b.bottom, width - b.left, height - b.top) for b in self._sample_boxes]
        flipped = _legibility(read_lines(np.ascontiguousarray(self._grey[::-1, ::-1]), boxes, self._model))
        return flipped > max(0.75, upright + 0.05)

    def correct(self, lines: list[RecordedLine], lexicon: Lexicon) -> None:
        """Settle the words of `self.lines`, which are now in reading order."""
        pairs = (zip(one.line.words, one.decoded, strict=True) for one in self._read.values())
        decoded = {id(word): seen for word, seen in itertools.chain(*pairs)}
        for word in (word for line in lines for word in line.words):
            seen = decoded[id(word)]
            if initial := word.text.removesuffix(seen.text):
                # A dropped capital, read on its own, has joined the word.
                decoded[id(word)] = replace(
                    seen, readings={initial + text: cost for text, cost in seen.readings.items()}
                )
        apply_dictionary([RecognisedLine(line, [decoded[id(word)] for word in line.words]) for line in lines], lexicon)


def _legibility(lines: list[RecognisedLine]) -> float:
    return statistics.fmean([one.legibility for one in lines] or [0])
