"""Finds ruled and aligned tables, and the cells of their rows."""

import bisect
import itertools
import statistics
from collections.abc import Sequence

from izvod.pipelines.ocr.record import Box, RecordedLine, RecordedWord, around

_CHANNEL = 2
"""The least width of the white between two columns, in heights of a small letter."""
_FEWEST_ROWS = 3
_SHORT_CELL = 13


def ruled_tables(pieces: list[RecordedLine], rules: Sequence[Box], size: float) -> list[list[RecordedLine]]:
    """The pieces of lines in each grid of rules. A rule between columns of prose makes no table."""
    groups: list[list[Box]] = []
    for rule in sorted(_upright(rules), key=lambda rule: rule.top):
        if not groups or rule.top > around(groups[-1]).bottom + size:
            groups.append([])
        groups[-1].append(rule)
    tables = []
    for uprights in groups:
        span = around(uprights)
        across = [rule for rule in _level(rules) if _touch(rule, span, size)]
        region = around([span, *across])
        inside = [piece for piece in pieces if region.holds(piece.box)]
        columns: dict[int, list[int]] = {}
        for piece in inside:
            columns.setdefault(sum(rule.centre < piece.box.centre for rule in uprights), []).append(len(piece.text))
        fullest = max(map(len, columns.values()), default=0)
        terse = any(statistics.median(one) < _SHORT_CELL and len(one) > 0.4 * fullest for one in columns.values())
        if len(columns) > 1 and fullest > 1 and (len(across) > 3 or (across and terse)):
            tables.append(inside)
    return tables


def mark_aligned_tables(column: list[RecordedLine], size: float) -> None:
    """Rows with wide gaps at the same places."""
    spread = [len(_channels([line], 1.5 * size)) > 0 for line in column]
    start = 0
    while start < len(column):
        end = start + 1
        for last in range(start + 1, len(column)) if spread[start] else ():
            if not (spread[last] or spread[last - 1]) or not _channels(column[start : last + 1], size):
                break
            if spread[last] and _is_table(column[start : last + 1], size):
                end = last + 1
        for line in column[start:end] if end - start > 1 else ():
            line.role = "table"
        start = end


def cells_of(lines: list[RecordedLine], rules: Sequence[Box], size: float) -> list[list[list[RecordedLine]]]:
    """A table's rows, each row's cells, and the lines in each cell."""
    region = around(line.box for line in lines)
    uprights = [rule.centre for rule in _upright(rules) if _touch(rule, region, 0)]
    cuts = sorted(uprights) or _channels(lines, size)
    across = sorted(rule.middle for rule in _level(rules) if _touch(rule, region, 0))
    bands = [list(band) for _, band in itertools.groupby(lines, lambda line: bisect.bisect(across, line.box.middle))]
    rows = []
    for band in bands:
        # Many tables rule off only their heading.
        is_one_row = uprights and (len(band) <= len(lines) / 2 or (len(band) < _FEWEST_ROWS and len(bands) > 2))
        rows += [_cells(row, cuts) for row in ([band] if is_one_row else [[line] for line in band])]
    used = [place for place in range(len(cuts) + 1) if any(row[place] for row in rows)]
    return [[row[place] for place in used] for row in rows]


def _cells(lines: list[RecordedLine], cuts: list[float]) -> list[list[RecordedLine]]:
    def column(word: RecordedWord) -> int:
        return bisect.bisect(cuts, word.box.centre)

    cells: list[list[RecordedLine]] = [[] for _ in range(len(cuts) + 1)]
    for line in lines:
        for place, words in itertools.groupby(line.words, column):
            cells[place].append(RecordedLine(list(words), line.size))
    return cells


def _is_table(lines: list[RecordedLine], size: float) -> bool:
    if len(lines) < _FEWEST_ROWS:
        return False
    cuts = _channels(lines, size)
    rows = [[cell[0].text for cell in _cells([line], cuts) if cell] for line in lines]
    if sum(len(row) > 2 for row in rows) >= max(_FEWEST_ROWS, 0.6 * len(rows)):
        return True
    # Of two columns the second must hold amounts; rising numbers alone are the pages in a table of contents.
    amounts = [row[1] for row in rows if len(row) == 2 and any(map(str.isdigit, row[1]))]
    pages = [int(amount.rstrip(".")) for amount in amounts if amount.rstrip(".").isdecimal()]
    rising = sum(one <= other for one, other in itertools.pairwise(pages)) >= 0.6 * (len(amounts) - 1)
    return len(amounts) >= max(_FEWEST_ROWS, 0.8 * len(rows)) and not rising


def _channels(lines: list[RecordedLine], size: float) -> list[float]:
    """The middles of the white channels that run through all the lines."""
    boxes = sorted(word.box for line in lines for word in line.words)
    ends = itertools.accumulate((box.right for box in boxes), max)
    return [(end + box.left) / 2 for end, box in zip(ends, boxes[1:], strict=False) if box.left - end > _CHANNEL * size]


def _upright(rules: Sequence[Box]) -> list[Box]:
    return [rule for rule in rules if rule.height > rule.width]


def _level(rules: Sequence[Box]) -> list[Box]:
    return [rule for rule in rules if rule.height <= rule.width]


def _touch(one: Box, other: Box, reach: float) -> bool:
    return one.gap_to(other) <= reach
