"""Finds the pictures and rules on a page."""

import cv2
import numpy as np

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers, Pixels
from izvod.pipelines.ocr.record import Box, around


def find_rules(marks: InkMarks, size: float) -> list[Box]:
    long = (marks.width > 5 * size) & (marks.height < np.maximum(0.5 * size, 0.03 * marks.width))
    return [_box(marks, row) for row in np.flatnonzero(long).tolist()]


def find_pictures(marks: InkMarks, printed: Numbers, dark: Pixels, size: float) -> list[Box]:
    """Large blots and dark areas, unless they are the scan's edges or frames around text."""
    height, width = marks.labels.shape
    large = (marks.height > 4.5 * size) & (marks.width > 4.5 * size) & (marks.width + marks.height > 13 * size)
    seeds = [
        _box(marks, row)
        for row in np.flatnonzero(large & printed & (marks.area > 0.04 * marks.width * marks.height)).tolist()
    ]
    for left, top, across, down, _ in cv2.connectedComponentsWithStats(dark)[2][1:].tolist():
        box = Box(left, top, left + across, top + down).scaled(width / dark.shape[1])
        if min(box.width, box.height) > 6 * size:
            seeds.append(box)
    edge = 0.012 * max(width, height)
    inside = [box for box in seeds if min(box.left, box.top, width - box.right, height - box.bottom) > edge]
    return _merged([box for box in inside if not _holds_text(marks, box, size)], size)


def _box(marks: InkMarks, row: int) -> Box:
    left, top = int(marks.left[row]), int(marks.top[row])
    return Box(left, top, left + int(marks.width[row]), top + int(marks.height[row]))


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
        while touching := [other for other in merged if _gap(box, other) < 2 * reach]:
            merged = [other for other in merged if other not in touching]
            box = around([box, *touching])
        merged.append(box)
    return sorted(merged, key=lambda box: box.top)


def _gap(one: Box, other: Box) -> int:
    return max(one.left - other.right, other.left - one.right, one.top - other.bottom, other.top - one.bottom)
