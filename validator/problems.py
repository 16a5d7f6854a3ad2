"""A problem, its place in the text, and the edits that would fix it."""

from bisect import bisect_left, insort
from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.core.phrasing import opening_words
from izvod.dtd.text.edits import Edit, applied
from izvod.validator.codes import Code, Layer, Severity

MOST_PROBLEMS = 10_000
"""For one file; the search stops there."""


@dataclass(frozen=True, slots=True)
class Fix:
    """A one-click fix of a problem.

    Edits in ascending order, whose offsets all refer to the text before any of them.
    """

    title: str
    edits: tuple[Edit, ...]

    def apply(self, text: str) -> str:
        """The fixed text; `Refused` if what the edits replace is no longer there."""
        data = text.encode()
        if any(edit.end > len(data) or data[edit.start : edit.end] != edit.old.encode() for edit in self.edits):
            raise Refused(tr("The text has changed since it was checked. Validate it again."))
        return applied(data, self.edits).decode()


@dataclass(frozen=True, slots=True)
class Finding:
    """A fault as a check reports it. `subject` tells it from others of its code, even after edits elsewhere."""

    code: Code
    message: str
    start: int
    end: int
    subject: str = ""
    fixes: tuple[Fix, ...] = ()


@dataclass(frozen=True, slots=True)
class Problem:
    """A fault that validation found, with its place and its fixes.

    Lines and columns count from 1, in characters; `start` and `end` are offsets in the text as UTF-8.
    """

    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    severity: Severity
    code: str
    message: str
    layer: Layer
    start: int = 0
    end: int = 0
    subject: str = ""
    fixes: tuple[Fix, ...] = ()
    waived: str = ""
    """The reason why this warning is waived, if it is."""

    @property
    def key(self) -> str:
        """What a waiver is filed under."""
        return f"{self.code} {self.subject}".rstrip()

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.severity} {self.code} {self.message}"


def shown(data: bytes, most: int = 40) -> str:
    """A piece of the text, short enough to quote in a message."""
    return opening_words(data[: 4 * most + 4].decode(errors="ignore"), most)


def file_problem(file: str, code: Code, message: str, subject: str = "", line: int = 1, column: int = 1) -> Problem:
    """A problem that belongs to no stretch of the text."""
    return Problem(file, line, column, line, column, code.severity, code.name, message, code.layer, subject=subject)


def replacement(title: str, start: int, end: int, new: str) -> Fix:
    """A fix of one edit."""
    return Fix(title, (Edit(start, end, new),))


def compatible_edits(fixes: Iterable[Fix]) -> list[Edit]:
    """The edits of several fixes for one text, in order, leaving out whole any fix that touches an earlier one."""
    taken: list[Edit] = []
    for fix in dict.fromkeys(fixes):
        slots = [bisect_left(taken, edit.start, key=attrgetter("end")) for edit in fix.edits]
        near = ((edit, other) for edit, slot in zip(fix.edits, slots, strict=True) for other in taken[slot : slot + 2])
        if not any(other.start < edit.end and edit.start < other.end for edit, other in near):
            for edit in fix.edits:
                insort(taken, edit, key=attrgetter("start", "end"))
    return taken
