"""The text as a macro sees it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field

from izvod.dtd.markup import written_attributes
from izvod.dtd.text.edits import Edit, applied, decoded, encoded, guarded, size
from izvod.dtd.text.matches import ComposedText, Occurrence, Replacer, stretch_ends, view_for
from izvod.dtd.text.reading_text import ReadingText

_LEFT_ALONE = frozenset({"formula", "figDesc"})
"""These hold plain text, in which neither tags nor the niceties of print belong."""


@dataclass
class Text:
    """A work or a loose file. A macro changes it with `replace` and `wrap`, or by assigning to `markup`."""

    markup: str
    """The whole file."""
    path: str = ""
    """The work's path; empty for a loose file."""
    selection: tuple[int, int] | None = None
    """Where in `markup` the user's selection starts and ends, if there is one."""
    withheld: Counter[str] = field(default_factory=Counter, init=False, compare=False, repr=False)
    """How many changes `replace` has not made in the header, `sic`, `orig` and `rdg`. The user is told of them."""

    def replace(
        self, pattern: str, replacement: str | Callable[[re.Match[str]], str], *, also: Collection[str] = ()
    ) -> int:
        """Like `re.sub` on the words as they read, within the selection or else everywhere. Gives the count.

        The header, `sic`, `orig` and `rdg` change only if `also` names them.
        """
        data, replacer = encoded(self.markup), Replacer(also, self.withheld)
        reading = ReadingText(data, view=view_for([*also, "header"]))
        text = ComposedText(reading.text)
        edits: list[Edit] = []
        count = 0
        for found in self._occurrences(pattern, reading, text, _LEFT_ALONE):
            if callable(replacement):
                new = replacement(found.match)
            else:
                new = found.match.expand(replacement) if "\\" in replacement else replacement
            own = replacer.edits(reading, found, text.as_stored(found, new))
            count += own is not None
            edits += own or []
        self._apply(data, guarded(data, edits))
        return count

    def wrap(
        self,
        pattern: str,
        element: str,
        *,
        attributes: Mapping[str, str] | Callable[[re.Match[str]], Mapping[str, str]] | None = None,
    ) -> int:
        """Put each match in `element`, unless it is in one already. Gives the count."""
        data = encoded(self.markup)
        reading = ReadingText(data)
        edits: list[Edit] = []
        count = 0
        for found in self._occurrences(pattern, reading, ComposedText(reading.text), _LEFT_ALONE | {element}):
            values = attributes(found.match) if callable(attributes) else attributes or {}
            ranges = reading.enclosures(found.first, found.last)
            count += bool(ranges)
            for start, end in ranges:
                edits += [
                    Edit(start, start, f"<{element}{written_attributes(values)}>"),
                    Edit(end, end, f"</{element}>"),
                ]
        self._apply(data, edits)
        return count

    def _occurrences(
        self, pattern: str, reading: ReadingText, text: ComposedText, skipped: frozenset[str]
    ) -> Iterator[Occurrence]:
        low, high = (size(self.markup[:index]) for index in self.selection or (0, 0))
        compiled = re.compile(unicodedata.normalize("NFC", pattern))
        skipped = frozenset(name for name in skipped if name in self.markup)
        for found in text.occurrences(compiled.finditer, stretch_ends(pattern)):
            start, end = reading.span(found.first, found.last) if self.selection else (low, high)
            around = reading.elements_around(found.first, max(found.last, found.first + 1)) if skipped else set()
            if low <= start and end <= high and not around & skipped:
                yield found

    def _apply(self, data: bytes, edits: list[Edit]) -> None:
        old, self.markup = self.markup, decoded(applied(data, edits))
        if self.selection:
            self.selection = (self.selection[0], self.selection[1] + len(self.markup) - len(old))
