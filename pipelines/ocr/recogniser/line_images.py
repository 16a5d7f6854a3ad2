"""Cuts a line out of a page, straightens it and scales it to the size that the model reads."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Grey = NDArray[np.uint8]

HEIGHT = 32
X_HEIGHT = 13
MIDDLE = 17
"""The row on which the middle of the small letters lies."""
MARGIN = 8
STEP = 4
"""The model gives one frame of output for this many columns."""
_WIDEST = 6000
_RISES = np.array(sorted(np.linspace(-0.6, 0.6, 13), key=abs))
"""The slopes to try, as the share of a box's height by which a line rises from end to end."""


@dataclass(frozen=True)
class LineGeometry:
    """Where a line's small letters run on the page."""

    left: int
    right: int
    middle: tuple[float, ...]
    """The coefficients of a polynomial from the distance past `left` to the row of the letters' middle."""
    x_height: float


def measure_line(page: Grey, left: int, top: int, right: int, bottom: int) -> LineGeometry:
    """Follows the band of upright strokes through a box, which may be loose, clipped, sloping or bent."""
    line = _measured(page, left, top, right, bottom)
    middle = float(np.polyval(line.middle, (right - left) / 2))
    if min(middle - top, bottom - middle) < line.x_height / 2 + 1:
        room = (bottom - top) // 3
        return _measured(page, left, max(0, top - room), right, bottom + room)
    return line


def _measured(page: Grey, left: int, top: int, right: int, bottom: int) -> LineGeometry:
    crop = page[top:bottom, left:right]
    height, width = crop.shape
    if height < 4 or width < 4:
        return LineGeometry(left, right, ((top + bottom) / 2,), max(height, 4))
    slopes = cv2.convertScaleAbs(cv2.Sobel(crop, cv2.CV_16S, 1, 0), alpha=0.25)
    strokes = cv2.subtract(slopes, np.full_like(slopes, 0.15 * slopes.max()))
    count = max(1, min(16, width // (2 * height)))
    part = width // count
    profiles = strokes[:, : count * part].reshape(height, count, part).sum(2, np.uint32).T.astype(float)
    places = (np.arange(count) + 0.5) * part
    padded = np.pad(profiles, ((0, 0), (1, 2)))

    def aligned(shifts: NDArray[np.float64]) -> NDArray[np.float64]:
        """The parts' profiles, each moved up by its shift; `shifts` may have a row for each of several trials."""
        rows = np.clip(np.arange(1, height + 1) + shifts[..., None], 0, height + 1)
        whole, parts = rows.astype(int), np.arange(count)[:, None]
        return np.asarray(padded[parts, whole] * (1 + whole - rows) + padded[parts, whole + 1] * (rows - whole))

    curve, shifts = np.zeros(1), np.zeros(count)
    if count > 2:
        trials = np.outer(_RISES * height, places / width - 0.5)
        sums = aligned(trials).sum(1)
        best, reach = int((sums**2).sum(1).argmax()), _RISES * height / 4
        shifts = trials[best] + reach[(aligned(trials[best] + reach[:, None]) @ sums[best]).argmax(0)]
        curve = np.polyfit(places, shifts, 1 + (count > 5) + (count > 9), w=np.sqrt(profiles.sum(1) + 1))
        shifts = np.polyval(curve, places)
    upper, lower = _band(aligned(shifts).sum(0))
    curve[-1] += top + (upper + lower) / 2
    return LineGeometry(left, right, tuple(curve), max(lower - upper, 0.2 * height, 4))


def _band(profile: NDArray[np.float64]) -> tuple[float, float]:
    """The upper and lower edges of the run of rows that stands highest above half of the profile's plateau."""
    fine = np.interp(np.arange(4 * len(profile)) / 4 - 0.375, np.arange(len(profile)), profile)
    if not fine.any():
        return 0, len(profile)
    plateau = np.median(fine[fine >= 0.5 * fine.max()])
    sums = np.concatenate([[0], np.cumsum(fine - 0.45 * plateau)])
    lower = int(np.argmax(sums - np.minimum.accumulate(sums)))
    return int(np.argmin(sums[: lower + 1])) / 4, lower / 4


def cut_line(page: Grey, line: LineGeometry, zoom: int = 1) -> tuple[Floats, float]:
    """The straightened line, with paper 0 and ink 1, and how many of the page's pixels one of its columns covers."""
    scale = max(line.x_height / X_HEIGHT, (line.right - line.left) / _WIDEST)
    width = STEP * int(np.ceil(((line.right - line.left) / scale + 2 * MARGIN) / STEP))
    # Sampling finely and then averaging keeps the hairlines of large type.
    fine = zoom * min(4, int(np.ceil(scale / zoom)))
    across = ((np.arange(width * fine) + 0.5) / fine - MARGIN) * scale
    down = ((np.arange(HEIGHT * fine) + 0.5) / fine - MIDDLE) * scale
    rows = np.polyval(line.middle, across).astype(np.float32) + (down[:, None] - 0.5).astype(np.float32)
    columns = np.tile((across + line.left - 0.5).astype(np.float32), (len(down), 1))
    method = cv2.INTER_CUBIC if fine == zoom else cv2.INTER_LINEAR
    grey = cv2.remap(page, columns, rows, method, borderMode=cv2.BORDER_CONSTANT, borderValue=255)
    grey = cv2.resize(grey, (width * zoom, HEIGHT * zoom), interpolation=cv2.INTER_AREA)
    band = grey[(MIDDLE - 6) * zoom : (MIDDLE + 6) * zoom, MARGIN * zoom : -MARGIN * zoom]
    darker = np.bincount(band.ravel(), minlength=256).cumsum()
    ink, paper = np.searchsorted(darker, (0.03 * band.size, 0.8 * band.size)).tolist()
    return np.clip((paper - grey.astype(np.float32)) / max(paper - ink, 40), 0, 1), scale / zoom
