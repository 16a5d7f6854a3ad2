"""The extent of a column of text, and how a line stands in it."""

import itertools
import statistics
from dataclasses import dataclass

from izvod.pipelines.ocr.layout.reading_order import usual_size
from izvod.pipelines.ocr.record import RecordedLine


@dataclass(frozen=True)
class ColumnExtent:
    left: float
    right: float
    size: float
    pitch: float
    """From one line to the next."""
    display: bool
    """Lines of all lengths hang on one axis, as on a title page."""
    inset: frozenset[int]
    """The `id`s of long lines that start in step with a neighbour, as where text runs round a picture."""

    @classmethod
    def of(cls, lines: list[RecordedLine]) -> "ColumnExtent":
        size = usual_size(lines)
        widest = max(line.box.width for line in lines)
        long = [line.box for line in lines if line.box.width >= 0.6 * widest]
        lefts, rights = sorted(box.left for box in long), sorted(box.right for box in long)
        steps = sorted(step for pair in itertools.pairwise(lines) if (step := _drop(*pair)) > size)
        pitch = steps[len(steps) // 3] if len(steps) > 2 else 2.6 * size
        axis = statistics.median(line.box.centre for line in lines)
        hung = [line.box.left for line in lines if abs(line.box.centre - axis) < 1.5 * size]
        flush = max((sum(abs(left - other) < size for other in hung) for left in hung), default=0)
        display = len(hung) >= max(3, 0.6 * len(lines)) and flush <= 0.4 * len(hung)
        display &= sum(line.box.width > 0.9 * widest for line in lines) <= 0.4 * len(lines)
        inset = frozenset(
            id(line)
            for one, other in itertools.pairwise(lines)
            if abs(one.box.left - other.box.left) < 3 * size and abs(one.box.right - other.box.right) < size
            for line in (one, other)
            if min(len(one.text), len(other.text)) > 20
        )
        return cls(lefts[len(long) // 6], rights[-1 - len(long) // 6], size, pitch, display, inset)

    def indent(self, line: RecordedLine) -> float:
        """In heights of a small letter, as is `shortfall`."""
        return (line.box.left - self.left) / self.size

    def shortfall(self, line: RecordedLine) -> float:
        return (self.right - line.box.right) / self.size

    def full(self, line: RecordedLine) -> bool:
        return self.shortfall(line) < 2

    def centred(self, line: RecordedLine) -> bool:
        before, after = self.indent(line), self.shortfall(line)
        leeway = (4.5 if self.display else 1.5) + 0.15 * (before + after)
        return (self.display or min(before, after) > 2.5) and abs(before - after) < leeway

    def set_right(self, line: RecordedLine) -> bool:
        return self.indent(line) > max(8, 2 * self.shortfall(line)) and id(line) not in self.inset

    def parted(self, above: RecordedLine, below: RecordedLine) -> bool:
        return _drop(above, below) > 1.35 * self.pitch


def _drop(above: RecordedLine, below: RecordedLine) -> float:
    """The distance between two lines' baselines."""
    first, second = (statistics.median_low(word.box.bottom for word in line.words) for line in (above, below))
    return (second - first + below.box.middle - above.box.middle) / 2
