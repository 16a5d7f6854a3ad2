"""Finding a level page's lines of type, pictures and rules.

A line here never crosses a gutter or a wide gap; `arrange` joins such pieces into rows once they have been read.
"""

from dataclasses import dataclass
from statistics import median

import cv2
import numpy as np

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers, Pixels, find_marks, flatten, resized
from izvod.pipelines.ocr.layout.block_edges import block_edges, outside_marks
from izvod.pipelines.ocr.layout.figures import find_pictures, find_rules
from izvod.pipelines.ocr.layout.formulas import find_formulas
from izvod.pipelines.ocr.layout.lone_marks import find_dashes, find_dittos
from izvod.pipelines.ocr.record import Box

SIZE = 22
"""Every page is scaled until its small letters are this many pixels high."""
_MOST_PIXELS = 24_000_000
_CELL = 3
"""Lines and gutters are traced on a grid this coarse."""
_WALL = 2
"""Among the gutters, a rule or a ditto mark."""


@dataclass(frozen=True)
class SegmentedPage:
    """A page scaled to the working size and laid out."""

    flat: Pixels
    scale: float
    marks: InkMarks
    lines: list[Numbers]
    """Each line's marks, from left to right, without the dots, commas and dashes among them."""
    pictures: list[Box]
    rules: list[Box]
    formulas: list[Box]
    dittos: list[Box]
    dashes: list[Box]

    def on_page(self, boxes: list[Box]) -> list[Box]:
        """The same boxes in the pixels of the page image."""
        return [box.scaled(1 / self.scale) for box in boxes]


def segment(grey: Pixels, letter_height: float, zone: Box | None = None) -> SegmentedPage:
    scale = min(SIZE / (letter_height or SIZE), (_MOST_PIXELS / grey.size) ** 0.5)
    flat, dark = flatten(resized(grey, min(scale, 1)))
    flat = resized(flat, max(scale, 1))
    if zone:
        left, top, right, bottom = zone.scaled(scale)
        flat[:top], flat[bottom:], flat[:, :left], flat[:, right:] = 255, 255, 255, 255
    marks = find_marks(flat)
    letters = marks.letters(SIZE)
    black = float(np.median(marks.darkest[letters])) if len(letters) else 0
    # Pencil and show-through never get as dark as print.
    printed = marks.darkest < black + 0.5 * (255 - black)
    pictures = [] if zone else find_pictures(marks, printed, dark, SIZE)
    # A sparse drawing may lie across the text, as a reader's pencil does.
    for box in (box for box in pictures if flat[box.top : box.bottom, box.left : box.right].mean() < 200):
        across = (marks.centre > box.left) & (marks.centre < box.right)
        printed &= ~(across & (marks.middle > box.top) & (marks.middle < box.bottom))
    letters = letters[printed[letters]]
    pairs = find_dittos(marks, letters, SIZE)
    letters = letters[~np.isin(letters, pairs)]
    rules, dittos = find_rules(marks, SIZE), [box_of(marks, pair) for pair in pairs]
    gutters = _gutters(marks, letters)
    for left, top, _, bottom in [*dittos, *(rule for rule in rules if rule.height > rule.width)]:
        gutters[max(0, top - SIZE) // _CELL : bottom // _CELL, min(left // _CELL + 1, gutters.shape[1] - 1)] = _WALL
    pieces = _chain(marks, letters, gutters)
    large = printed & (marks.height > 2.1 * SIZE) & (marks.height < 9 * SIZE) & (marks.width < 3 * marks.height)
    large &= (marks.area > 0.12 * marks.width * marks.height) & (marks.width > 0.15 * marks.height)
    pieces = _add_large(marks, pieces, np.flatnonzero(large), gutters)
    lines = without_strays(marks, _join(marks, pieces, gutters))
    for edge in block_edges([box_of(marks, line) for line in lines], SIZE):
        outside = outside_marks(marks, lines, edge, SIZE)
        if len(outside):
            lines = [rest for line in lines if len(rest := line[~np.isin(line, outside)])]
            lines += without_strays(marks, _join(marks, _chain(marks, outside, gutters), gutters))
    stretched = np.clip((np.arange(256) - black * 0.8) * 255 / (245 - black * 0.8), 0, 255).astype(np.uint8)
    formulas = [] if zone else find_formulas(marks, printed, SIZE)
    dashes = [marks.box(row) for row in find_dashes(marks, SIZE) if printed[row]]
    return SegmentedPage(cv2.LUT(flat, stretched), scale, marks, lines, pictures, rules, formulas, dittos, dashes)


def box_of(marks: InkMarks, rows: Numbers) -> Box:
    left, top = marks.left[rows], marks.top[rows]
    right, bottom = left + marks.width[rows], top + marks.height[rows]
    return Box(int(left.min()), int(top.min()), int(right.max()), int(bottom.max()))


def _grid(marks: InkMarks) -> Pixels:
    return np.zeros((marks.labels.shape[0] // _CELL + 1, marks.labels.shape[1] // _CELL + 1), np.uint8)


def _gutters(marks: InkMarks, letters: Numbers) -> Pixels:
    """The tall white channels along which many lines start or end: the sides of columns."""
    inked, gutters = _grid(marks), _grid(marks)
    dashes = np.flatnonzero((marks.height < 0.55 * SIZE) & (marks.width > 0.35 * SIZE) & (marks.width < 4 * SIZE))
    rows = np.concatenate([letters, dashes])
    left, right = marks.left[rows] // _CELL, marks.right[rows] // _CELL
    top, bottom, middle = marks.top[rows] // _CELL, marks.bottom[rows] // _CELL, marks.middle[rows] / _CELL
    for x0, y0, x1, y1 in np.stack([left, top, right, bottom], 1).tolist():
        inked[y0 : y1 + 1, max(0, x0 - 1) : x1 + 2] = 1
    size = SIZE / _CELL
    # Only a column with several letters starting or ending near it can be a gutter.
    edges = np.bincount(np.concatenate([left, right]), minlength=inked.shape[1])
    crowded = np.convolve(edges, np.ones(2 * round(size) + 1), "same")[: inked.shape[1]] >= 8
    tall = np.ones((int(16 * size) - 2, 1), np.uint8)
    for x in np.flatnonzero(crowded & (cv2.dilate(inked, tall, borderValue=1).min(0) == 0)):
        stops = np.concatenate([[-1], np.flatnonzero(inked[:, x]), [len(inked)]])
        for gap in np.flatnonzero(np.diff(stops) > 16 * size):
            beside = (middle > stops[gap]) & (middle < stops[gap + 1])
            if beside.sum() < 8:
                continue
            for distance in (left - x, x - right):
                edge = np.sort(middle[beside & (distance > 0) & (distance < 0.9 * size)])
                if (np.diff(edge) > size).sum() >= 7:
                    first, last = max(stops[gap] + 1, edge[0] - size), min(stops[gap + 1], edge[-1] + size)
                    gutters[int(first) : int(last), x] = 1
    return gutters


def _chain(marks: InkMarks, rows: Numbers, gutters: Pixels) -> list[Numbers]:
    """Groups of marks that stand side by side: words, roughly."""
    bars = _grid(marks)
    xs, ys = (marks.centre[rows] // _CELL).astype(int), (marks.middle[rows] // _CELL).astype(int)
    heights = marks.height[rows] / _CELL
    reach, half = np.rint(0.5 * heights), np.maximum(1, np.rint(0.15 * heights))
    corners = [marks.left[rows] // _CELL - reach, ys - half, marks.right[rows] // _CELL + reach, ys + half]
    for left, top, right, bottom in np.maximum(0, np.stack(corners, 1)).astype(int).tolist():
        bars[top : bottom + 1, left : right + 1] = 1
    bars[gutters > 0] = 0
    groups = cv2.connectedComponents(bars, connectivity=4)[1][ys, xs]
    order = np.lexsort((xs, groups))
    order = order[groups[order] > 0]
    return np.split(rows[order], np.flatnonzero(np.diff(groups[order])) + 1) if len(order) else []


def _add_large(marks: InkMarks, pieces: list[Numbers], large: Numbers, gutters: Pixels) -> list[Numbers]:
    """Add display type and initials, but not the letters of two lines that happen to touch."""
    if not pieces:
        return _chain(marks, large, gutters)
    rows = np.concatenate(pieces)
    owners = np.repeat(np.arange(len(pieces)), [len(piece) for piece in pieces])
    left, right, middle = marks.left[rows], marks.right[rows], marks.middle[rows]
    pieces, free = list(pieces), []
    for row in large:
        x, y, width, height = marks.left[row], marks.top[row], marks.width[row], marks.height[row]
        level = (middle > y) & (middle < y + height)
        before = level & (left < x) & (right > x - 1.5 * SIZE)
        after = level & (right > x + width) & (left < x + width + 1.5 * SIZE)
        beside = np.flatnonzero(before | after)
        if len(beside) and height < 3.3 * SIZE and np.ptp(middle[beside]) < SIZE:
            grown = np.append(pieces[owners[beside[0]]], row)
            pieces[owners[beside[0]]] = grown[np.argsort(marks.left[grown])]
        elif not (before.any() and (after.any() or np.ptp(middle[before]) > SIZE)):
            free.append(row)
    return pieces + _chain(marks, np.array(free, int), gutters)


def _join(marks: InkMarks, pieces: list[Numbers], gutters: Pixels) -> list[Numbers]:
    """String words into lines, following each line's own drift up or down."""
    lines: list[Numbers] = []
    ends = np.zeros((len(pieces), 3))
    middle, right = marks.middle, marks.right
    for piece in sorted(pieces, key=lambda rows: marks.left[rows[0]]):
        x, y, size = marks.left[piece[0]], median(middle[piece[:5]].tolist()), median(marks.height[piece].tolist())
        end_x, end_y, end_size = ends[: len(lines)].T
        larger, smaller = np.maximum(end_size, size), np.minimum(end_size, size)
        near = (np.abs(end_y - y) < 0.7 * np.maximum(smaller, SIZE)) & (x - end_x < 4.5 * larger)
        candidates = np.flatnonzero(near & ((larger < 2.1 * smaller) | (larger < 2.1 * SIZE)))
        chosen = len(lines)
        for index in sorted(candidates, key=lambda index: abs(end_y[index] - y) + 0.2 * max(0, x - end_x[index])):
            # The first letters of verse, or the numbers of a list, line up like a column of their own.
            stub = len(lines[index]) < 4 and x - end_x[index] < 1.6 * SIZE
            between = gutters[int(y) // _CELL, int(end_x[index]) // _CELL : x // _CELL + 1].max(initial=0)
            if between < (_WALL if stub else 1):
                chosen = int(index)
                break
        if chosen == len(lines):
            lines.append(piece)
        else:
            merged = np.concatenate([lines[chosen], piece])
            lines[chosen] = merged[np.argsort(marks.left[merged])]
        last = lines[chosen][-7:]
        ends[chosen] = right[last].max(), median(middle[last].tolist()), median(marks.height[last].tolist())
    return lines


def without_strays(marks: InkMarks, lines: list[Numbers]) -> list[Numbers]:
    """Drop the commas, quotes and accents that made a line of their own beside a real one."""
    middle, centre = marks.middle, marks.centre
    owner, length = np.full(len(middle), -1), np.full(len(middle), 0)
    for number, line in enumerate(lines):
        owner[line], length[line] = number, len(line)
    kept = []
    for line in lines:
        box = box_of(marks, line)
        near = (np.abs(middle - np.median(middle[line])) < 1.15 * SIZE) & (length > 2 * len(line))
        near &= (centre > box.left - 1.8 * SIZE) & (centre < box.right + 1.8 * SIZE)
        slight = np.median(marks.height[line]) < 0.85 * SIZE
        before, after = owner[near & (centre < box.centre)], owner[near & (centre > box.centre)]
        # A word between two other pieces of its row is read with neither.
        between = np.isin(before, after).any() if len(line) > 2 else len(before) and len(after)
        inside = between and box.height < 2.1 * SIZE
        if not (inside or (slight and len(line) < 3 and near.any())):
            kept.append(line)
    return kept
