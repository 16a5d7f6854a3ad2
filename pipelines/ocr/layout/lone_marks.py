"""Dashes and ditto marks that stand alone in a table's cells, where no engine can read them."""

import cv2
import numpy as np

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers
from izvod.pipelines.ocr.record import Box, RecordedLine, RecordedWord

_MOST_CANDIDATES = 1500
_CELL = 4
_DITTO = "„"


def find_dittos(marks: InkMarks, letters: Numbers, size: float) -> Numbers:
    """Pairs of commas that stand clear of the letters of their row, with another such pair above or below."""
    short = (marks.height > 0.45 * size) & (marks.height < 1.1 * size)
    # A comma's thin tail often breaks off, which leaves a dot.
    narrow = (marks.height > 0.3 * size) & (marks.height < 1.1 * size) & (marks.width < 0.6 * size)
    rows = np.flatnonzero(narrow & (marks.area > 0.04 * size * size))[:_MOST_CANDIDATES]
    gaps = marks.left[rows] - marks.right[rows, None]
    beside = (np.abs(gaps) < 0.35 * size) & (np.abs(marks.top[rows] - marks.top[rows, None]) < 0.15 * size)
    beside &= short[rows] | short[rows, None]
    apart_pairs = rows[np.argwhere(beside & (marks.left[rows] > marks.left[rows, None]))]
    touching = np.flatnonzero(short & (marks.width >= 0.6 * size) & (marks.width < 1.3 * size))
    # Only a mark with white before it is worth a closer look.
    touching = touching[_stand_alone(marks, touching, letters, size)]
    pairs = []
    for pair in [
        *apart_pairs[_stand_alone(marks, apart_pairs[:, 0], letters, size)],
        *np.stack([touching, touching], 1),
    ]:
        others = letters[(letters != pair[0]) & (letters != pair[1])]
        drops = marks.middle[pair[0]] - marks.middle[others]
        apart = np.maximum(marks.left[others] - marks.right[pair[1]], marks.left[pair[0]] - marks.right[others])
        in_row = (drops > -0.3 * size) & (drops < 1.3 * size)
        # The row's other ditto marks do not show where its letters stand.
        below = drops[in_row & ~narrow[others]]
        if len(below) and apart[in_row].min() > 0.9 * size and np.percentile(below, 75) > 0.45 * size:
            pairs.append(pair)
    found = np.array(pairs, int).reshape(-1, 2)
    return np.asarray(found[_in_columns(marks.centre[found[:, 0]], marks.middle[found[:, 0]], size)])


def _stand_alone(marks: InkMarks, rows: Numbers, letters: Numbers, size: float) -> Numbers:
    """Whether no letter ends just before each mark."""
    ends = np.zeros(np.array(marks.labels.shape) // _CELL + 1, np.uint8)
    ends[marks.middle[letters].astype(int) // _CELL, marks.right[letters] // _CELL] = 1
    window = np.ones((int(1.6 * size) // _CELL, int(0.9 * size) // _CELL), np.uint8)
    followed = cv2.dilate(ends, window, anchor=(window.shape[1] - 1, window.shape[0] // 2))
    return np.asarray(followed[marks.middle[rows].astype(int) // _CELL, marks.left[rows] // _CELL] == 0)


def find_dashes(marks: InkMarks, size: float) -> Numbers:
    """Dashes with another above or below."""
    rows = np.flatnonzero((marks.width > size) & (marks.width < 4 * size) & (marks.height < 0.35 * size))
    rows = rows[:_MOST_CANDIDATES]
    return np.asarray(rows[_in_columns(marks.centre[rows], marks.middle[rows], size)])


def _in_columns(xs: Numbers, ys: Numbers, size: float) -> Numbers:
    down = np.abs(ys - ys[:, None])
    return np.asarray(((np.abs(xs - xs[:, None]) < size) & (down > 1.5 * size) & (down < 14 * size)).any(1))


def lone_words(dittos: list[Box], dashes: list[Box], lines: list[RecordedLine]) -> list[RecordedLine]:
    """Those marks that no word holds, and that stand in a row of text within the width of the print."""
    boxes = [line.box for line in lines]
    left, right = min((box.left for box in boxes), default=0), max((box.right for box in boxes), default=0)
    found = []
    for text, mark in [*((_DITTO, box) for box in dittos), *(("—", box) for box in dashes)]:
        row = [
            line
            for line, box in zip(lines, boxes, strict=True)
            if -mark.height / 2 < box.bottom - mark.top < box.height
        ]
        if row and not any(word.box.gap_to(mark) < -1 for line in row for word in line.words):
            near = min(row, key=lambda line: line.box.gap_to(mark))
            if left - 3 * near.size < mark.centre < right + 3 * near.size:
                box = mark._replace(top=min(mark.top, near.box.top), bottom=max(mark.bottom, near.box.bottom))
                found.append(RecordedLine([RecordedWord(text, box, 0.95)], near.size))
    return found
