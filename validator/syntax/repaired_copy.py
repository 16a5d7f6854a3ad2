"""A repaired copy of an ill-formed text, on which the other layers can run while the user is typing."""

from bisect import bisect_left, bisect_right
from dataclasses import replace

from izvod.dtd.text.edits import Edit, applied
from izvod.validator.problems import Finding, Fix


class RepairedCopy:
    """A repaired text, which maps findings in it back to the original."""

    def __init__(self, original: bytes, edits: list[Edit]) -> None:
        self.data = applied(original, edits)
        self._edits = edits
        self._starts: list[int] = []
        self._ends: list[int] = []
        shift = 0
        for edit in edits:
            self._starts.append(edit.start + shift)
            shift += edit.growth
            self._ends.append(edit.end + shift)

    def lead_back(self, finding: Finding) -> Finding:
        """The finding in the original's offsets, without fixes that touch what was fixed."""
        fixes = tuple(
            Fix(fix.title, tuple(Edit(self._back(edit.start), self._back(edit.end), edit.new) for edit in fix.edits))
            for fix in finding.fixes
            if not any(map(self._touches_mending, fix.edits))
        )
        return replace(finding, start=self._back(finding.start), end=self._back(finding.end), fixes=fixes)

    def _back(self, offset: int) -> int:
        index = bisect_right(self._starts, offset) - 1
        if index < 0:
            return offset
        edit, end = self._edits[index], self._ends[index]
        return edit.start if offset < end else edit.end + offset - end

    def _touches_mending(self, edit: Edit) -> bool:
        index = bisect_left(self._ends, edit.start)
        return index < len(self._starts) and self._starts[index] <= edit.end
