"""Byte offsets as lines and columns, exact at any size."""

import re
from collections.abc import Iterable
from itertools import islice

from izvod.dtd.text.edits import Edit
from izvod.validator.problems import Finding, Fix, Problem

_LONE_RETURN = re.compile(rb"\r(?!\n)")


def positions(data: bytes, offsets: Iterable[int]) -> dict[int, tuple[int, int]]:
    """The line and column of each offset, in one pass over the text."""
    found = {}
    line, column, done = 1, 1, 0
    wanted = sorted(set(offsets))
    if wanted and b"\r" in data:
        data = _LONE_RETURN.sub(b"\n", data)
    for offset in wanted:
        if breaks := data.count(b"\n", done, offset):
            line, column, done = line + breaks, 1, data.rfind(b"\n", done, offset) + 1
        column += len(data[done:offset].decode(errors="replace"))
        found[offset], done = (line, column), offset
    return found


def offset_of(data: bytes, line: int, column: int) -> int:
    """The offset of a place that libxml2 names; it counts line feeds only."""
    feed = next(islice(re.finditer(rb"\n", data), line - 2, None), None) if line > 1 else None
    start = feed.end() if feed else 0
    before = data[start : start + 4 * column].partition(b"\n")[0].decode(errors="ignore")[: max(column - 1, 0)]
    return start + len(before.encode())


def place(findings: list[Finding], data: bytes, file: str) -> list[Problem]:
    """The findings as problems, in the order of the text."""
    where = positions(data, (offset for finding in findings for offset in (finding.start, finding.end)))
    return [
        Problem(
            file,
            *where[finding.start],
            *where[finding.end],
            finding.code.severity,
            finding.code.name,
            finding.message,
            finding.code.layer,
            finding.start,
            finding.end,
            finding.subject,
            tuple(_with_old_text(fix, data) for fix in finding.fixes),
        )
        for finding in sorted(findings, key=lambda finding: finding.start)
    ]


def _with_old_text(fix: Fix, data: bytes) -> Fix:
    edits = (
        Edit(edit.start, edit.end, edit.new, data[edit.start : edit.end].decode(errors="replace")) for edit in fix.edits
    )
    return Fix(fix.title, tuple(edits))
