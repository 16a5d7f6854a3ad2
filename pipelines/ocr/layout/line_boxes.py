"""The box of each line on the page image, with the punctuation at its ends."""

import numpy as np

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers
from izvod.pipelines.ocr.layout.segmentation import SIZE, SegmentedPage, box_of
from izvod.pipelines.ocr.record import Box


def line_boxes(page: SegmentedPage) -> list[Box]:
    marks = page.marks
    loose = (marks.area > 0.015 * SIZE * SIZE) & (marks.height < 4 * SIZE) & (marks.width < 5 * SIZE)
    for line in page.lines:
        loose[line] = False
    rows = np.flatnonzero(loose)
    return [_with_ends(marks, line, rows).scaled(1 / page.scale) for line in page.lines]


def _with_ends(marks: InkMarks, line: Numbers, loose: Numbers) -> Box:
    box = box_of(marks, line)
    size = max(float(np.percentile(marks.height[line], 30)), 0.7 * SIZE)
    lefts, middles = marks.left[loose], marks.top[loose] + marks.height[loose] / 2
    rights = lefts + marks.width[loose]
    reached = []
    for end, gaps, far in (
        (line[:5], box.left - rights, box.left - lefts),
        (line[-5:], lefts - box.right, rights - box.right),
    ):
        middle = np.median(marks.top[end] + marks.height[end] / 2)
        near = np.flatnonzero((np.abs(middles - middle) < size) & (far > 0))
        reach, dots = 0, []
        for place in near[np.argsort(gaps[near])]:
            row = loose[place]
            speck = marks.area[row] < 0.03 * size * size or marks.height[row] > 2.1 * size
            if gaps[place] - reach <= (0.4 if speck else 2 if marks.width[row] > 0.8 * size else 1.3) * size:
                reach = max(reach, int(far[place]))
                dots.append(reach)
        # More than any punctuation needs is a row of leader dots, as in a table of contents.
        reached.append(0 if len(dots) > 7 else reach)
    return box._replace(left=box.left - reached[0], right=box.right + reached[1])
