"""The straight edges of a block of type, and what stands beyond them."""

from dataclasses import dataclass

import numpy as np

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers
from izvod.pipelines.ocr.record import Box

_FEWEST_LINES = 5


@dataclass(frozen=True)
class BlockEdge:
    outward: int
    """-1 for a left edge, 1 for a right one."""
    slope: float
    offset: float
    share: float
    """Of the long lines, how many end on it."""

    def beyond(self, x: Numbers, y: Numbers) -> Numbers:
        """How far outside the block points lie."""
        return np.asarray(self.outward * (x - self.offset - self.slope * y))


def block_edges(boxes: list[Box], size: float) -> list[BlockEdge]:
    """The left edge and the right one, where enough of the long lines agree on them."""
    long = np.array([box for box in boxes if box.width > 12 * size], float).reshape(-1, 4)
    middles = (long[:, 1] + long[:, 3]) / 2
    edges = []
    for outward, ends in ((-1, long[:, 0]), (1, long[:, 2])) if len(long) >= _FEWEST_LINES else ():
        slopes = np.linspace(-0.03, 0.03, 25)
        offsets = ends - slopes[:, None] * middles
        likeness = np.clip(1 - (np.abs(offsets[:, :, None] - offsets[:, None]) / (0.6 * size)) ** 2, 0, 1)
        best, line = np.unravel_index(likeness.sum(2).argmax(), offsets.shape)
        flush = likeness[best, line] > 0
        if flush.sum() >= max(_FEWEST_LINES, 0.4 * len(long)):
            edges.append(BlockEdge(outward, float(slopes[best]), np.median(offsets[best, flush]), flush.mean()))
    return edges


def outside_marks(marks: InkMarks, lines: list[Numbers], edge: BlockEdge, size: float) -> Numbers:
    """The letters beyond an edge that do not belong to the lines inside: marginal notes, and the facing page."""
    beyond = edge.beyond(marks.centre, marks.middle)
    inner, outer = beyond - marks.width / 2, beyond + marks.width / 2
    found, overhangs = [np.zeros(0, int)], []
    for line in lines:
        outside, inside = line[beyond[line] > 0], line[beyond[line] <= 0]
        if not len(outside):
            continue
        if len(inside) > 3 and outer[inside].max() > -1.2 * size and inner[outside].min() > 1.5 * size:
            found.append(outside)
        elif outer[outside].max() > 2.5 * size:
            overhangs.append((outside, inside))
    overhangs.sort(key=lambda parts: np.median(marks.middle[parts[0]]))
    middles = [np.median(marks.middle[outside]) for outside, _ in overhangs]
    for stack in np.split(np.arange(len(overhangs)), np.flatnonzero(np.diff(middles) > 3.5 * size) + 1):
        rows = [overhangs[place] for place in stack]
        joined = [(outside, inside) for outside, inside in rows if len(inside) > 3]
        straddling = sum(
            inner[outside].min() < -0.2 * size or outer[inside].max() > 0.5 * size for outside, inside in joined
        )
        if len(rows) > 1 and joined and straddling <= len(joined) / 3 and _set_apart(marks, joined, len(rows), size):
            found += [outside for outside, _ in rows]
    return np.concatenate(found)


def _set_apart(marks: InkMarks, joined: list[tuple[Numbers, Numbers]], rows: int, size: float) -> bool:
    """A marginal note has its own lines or smaller type, unlike prose that is wider than a quotation below it."""
    heights = [np.percentile(marks.height[np.concatenate(side)], 30) for side in zip(*joined, strict=True)]
    bottom, centre = marks.bottom, marks.centre

    def baseline(part: Numbers, towards: Numbers) -> float:
        return float(np.percentile(bottom[part[np.argsort(np.abs(centre[part] - centre[towards[0]]))[:7]]], 35))

    level = sum(abs(baseline(outside, inside) - baseline(inside, outside)) < 0.25 * size for outside, inside in joined)
    return bool(heights[0] < 0.85 * heights[1] or level <= 0.6 * rows)
