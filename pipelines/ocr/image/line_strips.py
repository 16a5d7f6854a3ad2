"""Cutting each line out of its page: unbent, at one size, and free of its neighbours' tails."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers, Pixels
from izvod.pipelines.ocr.layout.segmentation import SIZE, SegmentedPage, box_of
from izvod.pipelines.ocr.record import Box

X_HEIGHT = 24
BASELINE = 48
X_LINE = BASELINE - X_HEIGHT
HEIGHT = 68
"""In a strip, small letters are `X_HEIGHT` high and stand on the row `BASELINE`."""


@dataclass(frozen=True)
class LineStrip:
    image: Pixels
    xs: Numbers
    baseline: Numbers
    """For each column of the image, where its baseline lies on the page."""
    step: float
    """Page pixels per strip pixel."""
    blotted: Numbers
    """For each column, whether ink that is no letter lies across the line there."""

    def ink(self, left: int, right: int) -> Pixels:
        return np.less(self.image[:, max(0, left) : right], 150)

    def part(self, left: int, right: int) -> "LineStrip":
        """The columns between two, with white margins."""
        kept, margin = slice(max(0, left - 2), right + 2), 12
        image = np.pad(self.image[:, kept], ((0, 0), (margin, margin)), constant_values=255)
        xs, baseline, blotted = (np.pad(row[kept], margin, "edge") for row in (self.xs, self.baseline, self.blotted))
        return LineStrip(image, xs, baseline, self.step, blotted)

    def blots(self, left: int, right: int) -> list[Box]:
        """The separate marks between two columns."""
        ink, left = self.ink(left, right), max(0, left)
        if not ink.size:
            return []
        stats = cv2.connectedComponentsWithStats(ink.astype(np.uint8))[2][1:].tolist()
        return [Box(left + x, y, left + x + width, y + height) for x, y, width, height, _ in stats]

    def page_box(self, left: int, right: int) -> Box:
        """Where the ink between two columns lies on the page."""
        left = min(max(0, left), len(self.xs) - 1)
        right = min(max(left + 1, right), len(self.xs))
        rows = np.flatnonzero(self.ink(left, right).any(axis=1))
        top, bottom = (rows[0], rows[-1] + 1) if len(rows) else (BASELINE - X_HEIGHT, BASELINE)
        baseline = self.baseline[left:right]
        return Box(
            max(0, int(self.xs[left])),
            max(0, int(baseline.min() + (top - BASELINE) * self.step)),
            int(self.xs[right - 1]) + 2,
            int(baseline.max() + (bottom - BASELINE) * self.step) + 1,
        )


def cut_strips(sheet: SegmentedPage) -> list[LineStrip]:
    owner = np.full(len(sheet.marks.left), -1)
    for number, line in enumerate(sheet.lines):
        owner[line] = number
    return [_cut(sheet, line, (owner >= 0) & (owner != number)) for number, line in enumerate(sheet.lines)]


def _baseline(marks: InkMarks, line: Numbers) -> tuple[Callable[[Numbers], Numbers], float]:
    """The curve that the letters stand on, and the height of the small ones."""
    size = float(np.median(marks.height[line]))
    # Quotes and commas are too short to show where the line is.
    line = line[marks.height[line] >= 0.75 * size]
    x, y = marks.left[line] + marks.width[line] / 2, (marks.top[line] + marks.height[line]).astype(float)
    local = np.sort(sliding_window_view(np.pad(y, 4, "reflect"), 9))[:, 4]
    standing = np.abs(y - local) < 0.15 * size
    curve = np.array([np.percentile(y, 40)])
    start, end = x.min(), x.max()
    for _ in range(2):
        if standing.sum() < 5:
            break
        start, end = x[standing].min(), x[standing].max()
        degree = 0 if end - start < 5 * size else 1 if standing.sum() < 14 or end - start < 16 * size else 3
        curve = np.polyfit((x[standing] - start) / size, y[standing], degree)
        standing = np.abs(y - np.polyval(curve, (x - start) / size)) < 0.13 * size

    def height_at(xs: Numbers) -> Numbers:
        return np.polyval(curve, (np.clip(xs, start - size, end + size) - start) / size)

    rises = height_at(x) - marks.top[line]
    rises = rises[rises > 0.65 * np.median(rises)]
    return height_at, max(float(np.percentile(rises, 30)) if len(rises) else size, 0.5 * SIZE)


def _cut(sheet: SegmentedPage, line: Numbers, others: Numbers) -> LineStrip:
    marks = sheet.marks
    box = box_of(marks, line)
    height_at, size = _baseline(marks, line)
    step = size / X_HEIGHT
    xs = np.arange(box.left - 5 * size, box.right + 6 * size, step)
    baseline = height_at(xs)
    map_x = np.tile(xs.astype(np.float32), (HEIGHT, 1))
    map_y = (baseline + (np.arange(HEIGHT)[:, None] - BASELINE) * step).astype(np.float32)
    image = cv2.remap(sheet.flat, map_x, map_y, cv2.INTER_CUBIC, borderValue=(255,))
    # Picking the nearest pixel copies its bits, so the labels can pass for the floats that OpenCV wants.
    labels = cv2.remap(marks.labels.view(np.float32), map_x, map_y, cv2.INTER_NEAREST).view(np.int32)
    own = _own_marks(marks, line, others, labels, size).view(np.uint8).take(labels)
    # Letters that a stroke of a pen has joined into one great mark are still worth reading.
    great = ((marks.height >= 4 * size) & ~others).take(labels)
    blotted = np.asarray(great[X_LINE:BASELINE].any(axis=0))
    own |= great & blotted & (xs > box.left) & (xs < box.right)
    near = cv2.dilate(own, np.ones((9, 9), np.uint8)) > 0
    foreign = cv2.dilate(((labels > 0) & (own == 0)).view(np.uint8), np.ones((3, 3), np.uint8)) > own
    image[~near | foreign] = 255
    inked = np.flatnonzero(own.any(axis=0))
    kept = slice(max(0, inked[0] - 12), inked[-1] + 13) if len(inked) else slice(None)
    return LineStrip(
        image[:, kept].copy(), xs[kept] / sheet.scale, baseline[kept] / sheet.scale, step / sheet.scale, blotted[kept]
    )


def _own_marks(marks: InkMarks, line: Numbers, others: Numbers, labels: Pixels, size: float) -> Numbers:
    """The line's letters, with the accents and punctuation that lie among them or trail from its ends."""
    own = np.zeros(len(others), bool)
    own[labels[BASELINE - X_HEIGHT - 12 : BASELINE + 5]] = True
    in_core = np.zeros(len(others), bool)
    in_core[labels[BASELINE - X_HEIGHT + 4 : BASELINE - 2]] = True
    own[labels[[0, -1]]] &= in_core[labels[[0, -1]]]
    own &= ~others & (marks.height < 4 * size) & (marks.area > 0.012 * size * size)
    own &= (marks.width < 5 * size) | in_core
    own[line] = True
    box = box_of(marks, line)
    left, right = box.left, box.right
    rows = np.flatnonzero(own & ((marks.left < left) | (marks.right > right)))
    for row in rows[np.argsort(np.abs(marks.centre[rows] - box.centre))]:
        start, end = marks.left[row], marks.left[row] + marks.width[row]
        gap = max(start - right, left - end)
        speck = marks.area[row] < 0.03 * size * size or marks.height[row] > 2.1 * size
        dash = marks.width[row] > 0.8 * size
        if gap > (0.3 if speck else 2 if dash else 1.3) * size:
            own[row] = False
        else:
            left, right = min(left, start), max(right, end)
    # A row of leader dots, as in a table of contents, makes the engine give up on the number beside it.
    dots = own & (marks.height < 0.4 * size) & (marks.width < 0.4 * size)
    for beyond in (marks.left > box.right, marks.left < box.left):
        if (dots & beyond).sum() > 6:
            own &= ~(dots & beyond)
    return own
