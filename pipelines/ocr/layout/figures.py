"""Finds the pictures and rules on a page."""

import cv2
import numpy as np

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers, Pixels
from izvod.pipelines.ocr.record import Box, around


def find_rules(marks: InkMarks, size: float) -> list[Box]:
    """The straight lines, whether they stand alone or meet in a grid."""
    level = (marks.width > 5 * size) & (marks.height < np.maximum(0.5 * size, 0.03 * marks.width))
    rules = [marks.box(row) for row in np.flatnonzero(level).tolist()]
    sparse = (marks.area < 0.2 * marks.width * marks.height) | (marks.width < 0.5 * size)
    for row in np.flatnonzero((marks.height > 4.5 * size) & sparse & ~level).tolist():
        box = marks.box(row)
        if not _at_edge(box, marks):
            ink = np.equal(marks.labels[box.top : box.bottom, box.left : box.right], row).view(np.uint8)
            thick = cv2.dilate(np.pad(ink, 2), np.ones((3, 3), np.uint8))
            for shape in ((1, 4 * round(size) + 1), (3 * round(size) + 1, 1)):
                straight = cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
                for x, y, width, height, _ in cv2.connectedComponentsWithStats(straight)[2][1:].tolist():
                    left, top = box.left + x - 2, box.top + y - 2
                    rules.append(Box(left, top, left + width, top + height))
    return rules


def _at_edge(box: Box, marks: InkMarks) -> bool:
    height, width = marks.labels.shape
    return bool(min(box.left, box.top, width - box.right, height - box.bottom) <= 0.012 * max(width, height))


def find_pictures(marks: InkMarks, printed: Numbers, dark: Pixels, size: float) -> list[Box]:
    """Large blots, drawings and dark areas, unless they are the scan's edges or frames around text."""
    width = marks.labels.shape[1]
    large = (marks.height > 4.5 * size) & (marks.width > 4.5 * size) & (marks.width + marks.height > 13 * size)
    seeds = [
        marks.box(row)
        for row in np.flatnonzero(large & printed & (marks.area > 0.012 * marks.width * marks.height)).tolist()
    ]
    for left, top, across, down, _ in cv2.connectedComponentsWithStats(dark)[2][1:].tolist():
        box = Box(left, top, left + across, top + down).scaled(width / dark.shape[1])
        if min(box.width, box.height) > 6 * size:
            seeds.append(box)
    return _merged([box for box in seeds if not (_at_edge(box, marks) or _holds_text(marks, box, size))], size)


def _holds_text(marks: InkMarks, box: Box, size: float) -> bool:
    """Whether most letter-sized marks inside have a neighbour standing on the same baseline."""
    rows = marks.letters(size)
    x, y = marks.centre[rows], marks.bottom[rows]
    inside = (x > box.left) & (x < box.right) & (y > box.top) & (y < box.bottom)
    x, y = x[inside][:600], y[inside][:600]
    beside = (np.abs(x[:, None] - x) < 2.5 * size) & (np.abs(y[:, None] - y) < 0.15 * size)
    aligned = int((beside.sum(axis=1) > 2).sum())
    return aligned >= 8 and aligned > 0.5 * len(x)


def _merged(boxes: list[Box], reach: float) -> list[Box]:
    merged: list[Box] = []
    for box in boxes:
        while touching := [other for other in merged if box.gap_to(other) < 2 * reach]:
            merged = [other for other in merged if other not in touching]
            box = around([box, *touching])
        merged.append(box)
    return sorted(merged, key=lambda box: box.top)
