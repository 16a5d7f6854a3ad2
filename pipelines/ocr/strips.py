"""Cutting each line out of its page: unbent, at one size, and free of its neighbours' tails."""

from dataclasses import dataclass

import cv2
import numpy as np

from izvod.pipelines.ocr.ink import Marks, Numbers, Pixels
from izvod.pipelines.ocr.record import Box
from izvod.pipelines.ocr.segment import SIZE, Sheet, box_of

X_HEIGHT = 24
BASELINE = 48
HEIGHT = 68
"""In a strip, small letters are `X_HEIGHT` high and stand on the row `BASELINE`."""


@dataclass(frozen=True)
class Strip:
    image: Pixels
    xs: Numbers
    baseline: Numbers
    """For each column of the image, where its baseline lies on the page."""
    step: float
    """Page pixels per strip pixel."""

    def ink(self, left: int, right: int) -> Pixels:
        return np.less(self.image[:, max(0, left) : right], 150)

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


def cut_strips(sheet: Sheet) -> list[Strip]:
    owner = np.full(len(sheet.marks.left), -1)
    for number, line in enumerate(sheet.lines):
        owner[line] = number
    return [_cut(sheet, line, (owner >= 0) & (owner != number)) for number, line in enumerate(sheet.lines)]


def _baseline(marks: Marks, line: Numbers, xs: Numbers) -> tuple[Numbers, float]:
    """The curve that the letters stand on, and the height of the small ones."""
    x, y = marks.centre[line], marks.bottom[line].astype(float)
    size = float(np.median(marks.height[line]))
    span = np.ptp(x) / size
    degree = 0 if len(line) < 6 or span < 5 else 1 if len(line) < 14 or span < 16 else 3
    curve = np.polynomial.Polynomial([np.percentile(y, 40)])
    standing = np.ones(len(line), bool)
    for tolerance in (0.25, 0.15, 0.12) if degree else ():
        if standing.sum() > 2 * degree and len(np.unique(x[standing])) > degree:
            curve = np.polynomial.Polynomial.fit(x[standing], y[standing], degree)
            standing = np.abs(y - curve(x)) < tolerance * size
    rises = curve(x) - marks.top[line]
    rises = rises[rises > 0.65 * np.median(rises)]
    small = float(np.percentile(rises, 30)) if len(rises) else size
    return curve(np.clip(xs, x.min(), x.max())), max(small, 0.5 * SIZE)


def _cut(sheet: Sheet, line: Numbers, others: Numbers) -> Strip:
    marks = sheet.marks
    box = box_of(marks, line)
    size = _baseline(marks, line, np.zeros(1))[1]
    step = size / X_HEIGHT
    xs = np.arange(box.left - 5 * size, box.right + 6 * size, step)
    baseline = _baseline(marks, line, xs)[0]
    map_x = np.tile(xs.astype(np.float32), (HEIGHT, 1))
    map_y = (baseline + (np.arange(HEIGHT)[:, None] - BASELINE) * step).astype(np.float32)
    image = cv2.remap(sheet.flat, map_x, map_y, cv2.INTER_CUBIC, borderValue=(255,))
    rows, columns = marks.labels.shape
    labels = marks.labels[
        np.clip(map_y.round().astype(int), 0, rows - 1), np.clip(xs.round().astype(int), 0, columns - 1)
    ]
    own = _own_marks(marks, line, others, labels, size).view(np.uint8)[labels]
    near = cv2.dilate(own, np.ones((9, 9), np.uint8)) > 0
    foreign = cv2.dilate(((labels > 0) & (own == 0)).view(np.uint8), np.ones((3, 3), np.uint8)) > own
    image[~near | foreign] = 255
    inked = np.flatnonzero(own.any(axis=0))
    kept = slice(max(0, inked[0] - 12), inked[-1] + 13) if len(inked) else slice(None)
    return Strip(image[:, kept].copy(), xs[kept] / sheet.scale, baseline[kept] / sheet.scale, step / sheet.scale)


def _own_marks(marks: Marks, line: Numbers, others: Numbers, labels: Pixels, size: float) -> Numbers:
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
    rows = np.flatnonzero(own)
    for row in rows[np.argsort(np.abs(marks.centre[rows] - box.centre))]:
        start, end = marks.left[row], marks.left[row] + marks.width[row]
        gap = max(start - right, left - end)
        speck = marks.area[row] < 0.03 * size * size or marks.height[row] > 2.1 * size
        dash = marks.width[row] > 0.8 * size
        if gap > (0.3 if speck else 2 if dash else 1.3) * size:
            own[row] = False
        else:
            left, right = min(left, start), max(right, end)
    return own
