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


@dataclass(frozen=True)
class LineGeometry:
    """Where a line's small letters run on the page."""

    left: int
    right: int
    middle: tuple[float, ...]
    """The coefficients of a polynomial from the distance past `left` to the row of the letters' middle."""
    x_height: float


def measure_line(page: Grey, left: int, top: int, right: int, bottom: int) -> LineGeometry:
    """Follows the band of upright strokes through a box, which may be loose, sloping or bent."""
    crop = page[top:bottom, left:right]
    height, width = crop.shape
    if height < 4 or width < 4:
        return LineGeometry(left, right, ((top + bottom) / 2,), max(height, 4))
    strokes = np.abs(cv2.Sobel(crop, cv2.CV_32F, 1, 0))
    strokes = np.maximum(strokes - 0.15 * strokes.max(), 0)
    count = max(1, min(16, width // (2 * height)))
    profiles = cv2.resize(strokes, (count, height), interpolation=cv2.INTER_AREA).T
    places = (np.arange(count) + 0.5) * width / count
    rows = np.arange(height)

    def aligned(shifts: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.array([np.interp(rows + by, rows, row, 0, 0) for by, row in zip(shifts, profiles, strict=True)])

    rises = sorted(np.linspace(-0.6, 0.6, 13) * height, key=abs) if count > 2 else [0.0]
    shifts = max((rise * (places / width - 0.5) for rise in rises), key=lambda by: (aligned(by).sum(0) ** 2).sum())
    curve = np.zeros(1)
    if count > 2:
        whole, reach = aligned(shifts).sum(0), np.linspace(-0.15, 0.15, 13) * height
        shifts = shifts + reach[np.argmax([aligned(shifts + by) @ whole for by in reach], axis=0)]
        curve = np.polyfit(places, shifts, 1 + (count > 5) + (count > 9), w=np.sqrt(profiles.sum(1)) + 1e-3)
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
    rows = (np.polyval(line.middle, across)[None] + down[:, None] - 0.5).astype(np.float32)
    columns = np.tile((across + line.left - 0.5).astype(np.float32), (len(down), 1))
    grey = cv2.remap(page, columns, rows, cv2.INTER_CUBIC, borderMode=cv2.BORDER_CONSTANT, borderValue=255)
    grey = cv2.resize(grey, (width * zoom, HEIGHT * zoom), interpolation=cv2.INTER_AREA)
    band = grey[(MIDDLE - 6) * zoom : (MIDDLE + 6) * zoom, MARGIN * zoom : -MARGIN * zoom]
    ink, paper = np.percentile(band, (3, 80)) if band.size else (0, 255)
    return np.clip((paper - grey) / max(paper - ink, 40), 0, 1).astype(np.float32), scale / zoom
