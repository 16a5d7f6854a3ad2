"""Telling ink from paper: a flat white background, and the separate marks printed on it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from izvod.pipelines.ocr.record import Box

Pixels: TypeAlias = NDArray[Any]
Numbers: TypeAlias = NDArray[Any]

# Anything paler than this, on paper made white, is show-through or a stain, even on a page with nothing darker.
_PALEST_INK = 195


def resized(image: Pixels, factor: float) -> Pixels:
    if factor == 1:
        return image
    size = (max(1, round(image.shape[1] * factor)), max(1, round(image.shape[0] * factor)))
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC)


def flatten(grey: Pixels) -> tuple[Pixels, Pixels]:
    """The page on white paper without its dark edges, and a small mask of the dark areas that were whitened."""
    small = resized(grey, min(1, 640 / max(grey.shape)))
    paper = cv2.blur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((15, 15), np.uint8)), (3, 3))
    dark = (paper < 0.35 * np.percentile(paper, 90)).astype(np.uint8)
    # Dividing by the darkest value makes any pixel white.
    paper[cv2.dilate(dark, np.ones((3, 3), np.uint8)) > 0] = 0
    paper = cv2.resize(paper, grey.shape[::-1], interpolation=cv2.INTER_LINEAR)
    return cv2.divide(cv2.max(grey, np.ones_like(grey)), cv2.max(paper, np.ones_like(paper)), scale=255), dark


@dataclass(frozen=True)
class InkMarks:
    """The connected blots of ink. Each array has a row per mark; row 0 stands for the paper and has no size."""

    labels: Pixels
    """For each pixel, its mark's row."""
    left: Numbers
    top: Numbers
    width: Numbers
    height: Numbers
    area: Numbers
    darkest: Numbers

    @cached_property
    def right(self) -> Numbers:
        return np.add(self.left, self.width)

    @cached_property
    def bottom(self) -> Numbers:
        return np.add(self.top, self.height)

    @cached_property
    def centre(self) -> Numbers:
        return np.add(self.left, self.width / 2)

    @cached_property
    def middle(self) -> Numbers:
        return np.add(self.top, self.height / 2)

    def box(self, row: int) -> Box:
        return Box(int(self.left[row]), int(self.top[row]), int(self.right[row]), int(self.bottom[row]))

    def letter_height(self) -> float:
        """The height of the page's ordinary small letters; 0 on a page without any."""
        shaped = (self.height >= 4) & (self.width < 4 * self.height) & (self.height < 4 * self.width)
        shaped &= (self.height < max(100, max(self.labels.shape) / 12)) & (self.area > 0.15 * self.width * self.height)
        heights = np.sort(self.height[shaped])
        if not len(heights):
            return 0
        # Weighting by height keeps a multitude of specks from outvoting the letters.
        weights = np.cumsum(heights)
        return float(heights[np.searchsorted(weights, 0.4 * weights[-1])])

    def letters(self, size: float) -> Numbers:
        """The rows of marks that could be letters, or runs of touching letters, of that size."""
        fitting = (self.height >= 0.55 * size) & (self.height <= 2.1 * size) & (self.width <= 12 * size)
        return np.flatnonzero(fitting & (self.area >= 0.06 * size * size))


def find_marks(flat: Pixels) -> InkMarks:
    level = min(cv2.threshold(flat[::2, ::2], 0, 255, cv2.THRESH_OTSU)[0], _PALEST_INK)
    inked = flat <= level
    count, labels, stats, _ = cv2.connectedComponentsWithStats(inked.view(np.uint8), connectivity=8)
    stats[0] = 0
    darkest = np.full(count, 255, np.uint8)
    np.minimum.at(darkest, np.asarray(labels, np.int32)[inked], flat[inked])
    left, top, width, height, area = stats.T
    return InkMarks(labels, left, top, width, height, area, darkest)
