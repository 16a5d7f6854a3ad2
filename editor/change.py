"""One step of editing: its edits, and what is selected afterwards."""

from collections.abc import Sequence
from dataclasses import dataclass

from izvod.dtd.text.edits import Edit, size


@dataclass(frozen=True, slots=True)
class Change:
    """One undo step. The edits refer to the text before it, the selection to the text after."""

    edits: Sequence[Edit]
    selection: tuple[int, int] | None = None

    @classmethod
    def insertion(cls, start: int, end: int, before: str, selected: str = "", after: str = "") -> "Change":
        """Replace one range, and select the middle part of what replaces it."""
        first = start + size(before)
        return cls([Edit(start, end, before + selected + after)], (first, first + size(selected)))
