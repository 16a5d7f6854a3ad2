"""Puts the pieces of a page's lines in reading order, with marginal notes and captions set apart."""

import itertools
import re
import statistics
from collections.abc import Iterator, Sequence

from izvod.pipelines.ocr.correction.lexicon import ROMAN
from izvod.pipelines.ocr.layout.tables import ruled_tables
from izvod.pipelines.ocr.record import Box, RecordedLine

NUMERAL = re.compile(rf"\W*(?:\d+|{ROMAN.pattern})\W*|[*\s]+")


def usual_size(lines: list[RecordedLine]) -> float:
    """The size of the type that most words are set in."""
    return statistics.median([line.size for line in lines for _ in line.words] or [1]) or 1


def in_one_row(one: RecordedLine, other: RecordedLine) -> bool:
    """Whether two pieces stand in one row, judged by their nearest ends, since lines bend."""
    first, second = sorted((one, other), key=lambda line: line.words[0].box.left)
    end, start = first.words[-1].box, second.words[0].box
    shared = min(end.bottom, start.bottom) - max(end.top, start.top)
    return shared > 0.5 * min(end.height, start.height) and start.left > end.right - 2 * max(one.size, other.size)


def arrange(lines: list[RecordedLine], pictures: Sequence[Box] = (), rules: Sequence[Box] = ()) -> list[RecordedLine]:
    """The page's rows, column by column; then its marginal notes and captions; then the noise."""
    noise = [line for line in lines if line.role == "noise"]
    printed = [line for line in lines if line.role != "noise"]
    size = usual_size(printed)
    for cells in ruled_tables(printed, rules, size):
        for cell in cells:
            cell.role = "table"
        printed = [line for line in printed if all(line is not cell for cell in cells)] + _rows(cells)
    for picture in pictures:
        _mark_caption(printed, picture, size)
    captions = [line for line in printed if line.role == "caption"]
    printed = [line for line in printed if line.role != "caption"]
    mark_margins([line for line in printed if line.role != "table"], size)
    margins = [line for line in printed if line.role == "margin"]
    body = _with_initials([line for line in printed if line.role != "margin"], size)
    middle = statistics.fmean([line.box.centre for line in body] or [0])
    sides = [[line for line in margins if (line.box.centre > middle) == right] for right in (False, True)]
    ordered = []
    for number, column in enumerate(filter(None, [*_columns(body, size), *sides, captions])):
        for row in _rows(column):
            row.column = number
            ordered.append(row)
    return ordered + noise


def _mark_caption(lines: list[RecordedLine], picture: Box, size: float) -> None:
    """A line centred just below a picture, in type smaller than a heading's."""
    for line in lines:
        box = line.box
        below = -size < box.top - picture.bottom < 3 * size and abs(box.centre - picture.centre) < 2 * size
        small = line.size < (1.25 if line.text.isupper() else 0.95) * size
        if below and small and box.width < picture.width and sum(map(str.isalpha, line.text)) > 2:
            line.role = "caption"


def mark_margins(lines: list[RecordedLine], size: float) -> None:
    """Words beside a block of long lines are marginal notes; numbers there belong to their rows."""
    widest = max((line.box.width for line in lines), default=0)
    long = [line.box for line in lines if line.box.width > 0.6 * widest]
    if len(long) < 5:
        return
    lefts, rights = sorted(box.left for box in long), sorted(box.right for box in long)
    left, right = lefts[len(long) // 5], rights[-1 - len(long) // 5]
    top, bottom = min(box.top for box in long), max(box.bottom for box in long)
    for before in (True, False):
        side = [
            line
            for line in lines
            if (line.box.right < left + 1.5 * size if before else line.box.left > right - 1.5 * size)
            and not left < line.box.centre < right
            and top - size < line.box.middle < bottom + size
            # The page's number, in a corner.
            and not (line.text.isdigit() and not top + size < line.box.middle < bottom - size)
            # The end of a long line of verse, turned over.
            and not any(
                box.right > line.box.centre > box.left and 0 < line.box.top - box.top < 4 * size for box in long
            )
        ]
        wordy = [line for line in side if sum(map(str.isalpha, line.text)) >= 3]
        if len(wordy) > len(side) / 2 and max(line.box.width for line in side) < 0.55 * (right - left):
            for line in side:
                line.role = "margin"


def _with_initials(lines: list[RecordedLine], size: float) -> list[RecordedLine]:
    """Give each dropped capital to the first line beside it."""
    kept = []
    for line in lines:
        box = line.box
        # The first letter beside a capital is often read with it, as a stop or a hyphen.
        if re.fullmatch(r"[^\W\d][-.,]?", line.text) and box.height > 2 * size:
            beside = [
                other
                for other in lines
                if -size < other.box.left - box.right < 2 * size and box.top < other.box.middle < box.bottom
            ]
            if beside:
                word = min(beside, key=lambda other: other.box.top).words[0]
                word.correct(line.text[0].upper() + word.text, "spacing")
                word.box = word.box._replace(left=box.left)
                continue
        kept.append(line)
    return kept


def _columns(lines: list[RecordedLine], size: float) -> Iterator[list[RecordedLine]]:
    """Split at the gutter with most text on both sides; lines that cross it divide the page into bands."""
    long = [line.box for line in lines if line.box.width > 9 * size and sum(map(str.isalpha, line.text)) > 5]

    def pairs(x: float) -> int:
        left = [box for box in long if box.right <= x]
        return sum(any(abs(box.middle - other.middle) < 2 * size for other in left) for box in long if box.left >= x)

    gutter = max({box.left // 4 * 4 - size / 4 for box in long}, key=pairs, default=0)
    if pairs(gutter) < 4:
        yield lines
        return
    plain: list[RecordedLine] = []
    ordered = sorted(lines, key=lambda line: line.box.middle)
    for crosses, group in itertools.groupby(
        ordered, lambda line: line.box.left + size < gutter < line.box.right - size
    ):
        band = list(group)
        sides = [[line for line in band if (line.box.centre > gutter) == right] for right in (False, True)]
        if crosses or min(map(len, sides)) < 2:
            plain += band
            continue
        yield plain + _head_row(band, sides, size)
        plain = []
        for side in sides:
            yield from _columns(side, size)
    yield plain


def _head_row(band: list[RecordedLine], sides: list[list[RecordedLine]], size: float) -> list[RecordedLine]:
    """Take out of the columns a running head that stands above them with its page number."""
    row = [line for line in band if line.box.middle < band[0].box.bottom]
    rest = [line.box.top for line in band[len(row) :]]
    if not (rest and min(rest) - band[0].box.bottom > size and any(NUMERAL.fullmatch(line.text) for line in row)):
        return []
    for side in sides:
        side[:] = [line for line in side if not any(line is taken for taken in row)]
    return row


def _rows(lines: list[RecordedLine]) -> list[RecordedLine]:
    rows: list[RecordedLine] = []
    for line in sorted(lines, key=lambda line: line.box.left):
        level = [row for row in rows if in_one_row(row, line)]
        if not level:
            rows.append(line)
            continue
        row = min(level, key=lambda row: abs(row.words[-1].box.middle - line.words[0].box.middle))
        row.size = max(row, line, key=lambda piece: len(piece.text)).size
        row.words += line.words
    return sorted(rows, key=lambda row: statistics.median(word.box.middle for word in row.words))
