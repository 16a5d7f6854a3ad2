"""The box of each line on the page image, with the punctuation at its ends."""

import numpy as np

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers
from izvod.pipelines.ocr.layout.block_edges import BlockEdge, block_edges
from izvod.pipelines.ocr.layout.segmentation import SIZE, SegmentedPage, box_of
from izvod.pipelines.ocr.record import Box

_MOST_END_MARKS = 7
"""More than this is a row of leader dots, as in a table of contents."""


def line_boxes(page: SegmentedPage) -> list[Box]:
    marks = page.marks
    loose = (marks.area > 0.015 * SIZE * SIZE) & (marks.height < 4 * SIZE) & (marks.width < 5 * SIZE)
    for line in page.lines:
        loose[line] = False
    for box in page.dittos:
        loose &= (np.abs(marks.centre - box.centre) > box.width) | (np.abs(marks.middle - box.middle) > box.height)
    boxes = _with_ends(page, loose.copy())
    edges = block_edges(boxes, SIZE)
    if len(edges) == 2 and min(edge.share for edge in edges) > 0.5:
        # Justified lines stop at the edge, so a small mark past it is dirt.
        dirt = np.max([edge.beyond(marks.centre, marks.middle) for edge in edges], 0) - marks.width / 2 > 0.25 * SIZE
        spared = [box for box in boxes if not _ends_near(box, edges)]
        boxes = [old if old in spared else new for old, new in zip(boxes, _with_ends(page, loose & ~dirt), strict=True)]
    return page.on_page(boxes)


def _ends_near(box: Box, edges: list[BlockEdge]) -> bool:
    """Whether the line lies in the block, and hardly overhangs it."""
    ends = np.array([box.left, box.right])
    return all(edge.beyond(ends, np.array(box.middle)).max() < 2 * SIZE for edge in edges)


def _with_ends(page: SegmentedPage, loose: Numbers) -> list[Box]:
    """A mark between two lines goes to the one that it follows."""
    boxes = [box_of(page.marks, line) for line in page.lines]
    after = [_reach(page.marks, line, box.right, 1, loose) for line, box in zip(page.lines, boxes, strict=True)]
    before = [_reach(page.marks, line, box.left, -1, loose) for line, box in zip(page.lines, boxes, strict=True)]
    return [
        box._replace(left=box.left - left, right=box.right + right)
        for box, left, right in zip(boxes, before, after, strict=True)
    ]


def _reach(marks: InkMarks, line: Numbers, end: int, outward: int, loose: Numbers) -> int:
    """How far the marks trail from one end of a line. They are no longer `loose` afterwards."""
    heights = np.sort(marks.height[line])
    size = max(float(heights[len(heights) * 3 // 10]), 0.7 * SIZE)
    last = line[-5:] if outward > 0 else line[:5]
    middle = np.sort(marks.top[last] + marks.height[last] / 2)[len(last) // 2]
    gaps = marks.left - end if outward > 0 else end - marks.right
    near = np.flatnonzero(loose & (np.abs(marks.middle - middle) < size) & (gaps + marks.width > 0))
    reach, taken = 0, []
    for row in near[np.argsort(gaps[near])]:
        speck = marks.area[row] < 0.03 * size * size or marks.height[row] > 2.6 * size
        if gaps[row] - reach <= (0.4 if speck else 2 if marks.width[row] > 0.8 * size else 1.3) * size:
            reach = max(reach, int(gaps[row] + marks.width[row]))
            taken.append(row)
    loose[taken] = False
    return 0 if len(taken) > _MOST_END_MARKS else reach
