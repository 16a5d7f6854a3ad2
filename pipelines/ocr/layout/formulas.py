"""Finds displayed formulas, which are kept as pictures."""

import numpy as np

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers
from izvod.pipelines.ocr.record import Box, around

_MOST_BARS = 400


def find_formulas(marks: InkMarks, printed: Numbers, size: float) -> list[Box]:
    """All that stands around each equals sign and fraction bar. Whether that is prose shows only once it is read."""
    thin = (marks.height < 0.3 * size) & (marks.width > 0.8 * size) & (marks.width < 15 * size)
    solid = printed & (marks.area > 0.03 * size * size) & (marks.height < 6 * size) & (marks.width < 15 * size)
    regions: list[Box] = []
    for bar in np.flatnonzero(printed & thin)[:_MOST_BARS]:
        box = marks.box(bar)
        if not any(region.holds(box) for region in regions) and _is_sign(marks, box, solid, thin, size):
            regions.append(_grown(marks, box, solid, size))
    return regions


def _is_sign(marks: InkMarks, bar: Box, solid: Numbers, thin: Numbers, size: float) -> bool:
    drops = marks.middle - bar.middle
    twin = thin & (np.abs(marks.left - bar.left) < 0.2 * size) & (np.abs(marks.width - bar.width) < 0.2 * size)
    if bar.width < 2.2 * size and (twin & (drops > 0.15 * size) & (drops < 0.7 * size)).any():
        return True
    over = solid & (marks.left > bar.left - 0.2 * size) & (marks.right < bar.right + 0.2 * size)
    over &= marks.height > 0.7 * size
    above, below = bar.top - marks.bottom, marks.top - bar.bottom
    return all((over & (gaps >= 0) & (gaps < 0.95 * size)).any() for gaps in (above, below))


def _grown(marks: InkMarks, box: Box, solid: Numbers, size: float) -> Box:
    """With the marks beside it, and those close above and below."""
    for step in range(40):
        across = np.maximum(marks.left - box.right, box.left - marks.right)
        down = np.maximum(marks.top - box.bottom, box.top - marks.bottom)
        near = ((across < 3 * size) & (down < 0)) | ((across < 0) & (down < (0.25 if step else 0.95) * size))
        grown = around([box, *map(marks.box, np.flatnonzero(solid & near).tolist())])
        if grown == box or grown.height > 12 * size:
            return grown
        box = grown
    return box
