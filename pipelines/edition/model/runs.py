"""Cuts an edition's works into runs that stay as they are when works are added, moved or withdrawn elsewhere."""

import zlib
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from izvod.pipelines.edition.model.entries import EditionEntry


class RunCutter:
    """A run starts at each work whose identifier has the least checksum of all within some reach of it."""

    def __init__(self, works: Sequence[EditionEntry], weights: Sequence[int]) -> None:
        self._works = works
        self._checksums = np.array([zlib.crc32(work.uid.encode()) for work in works])
        self._totals = np.cumsum([0, *weights])

    def weight(self, run: range) -> int:
        return int(self._totals[run.stop] - self._totals[run.start])

    def runs(self, reach: int) -> dict[str, range]:
        """By name. A run weighs at least `reach`, and twice that on average. A shorter reach cuts here too."""
        cuts, waiting = [], [range(len(self._works))]
        while waiting:
            around = waiting.pop()
            if len(around) > 1 and self.weight(around) >= 2 * reach:
                cut = around.start + 1 + int(self._checksums[around.start + 1 : around.stop].argmin())
                waiting += (sides := [range(around.start, cut), range(cut, around.stop)])
                if min(map(self.weight, sides)) >= reach:
                    cuts.append(cut)
        bounds = pairwise([0, *sorted(cuts), len(self._works)])
        return {self._works[start].uid if start else "0": range(start, stop) for start, stop in bounds if stop}
