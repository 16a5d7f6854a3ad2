"""The tree file of a TLT edition: a line per node, `depth:title:file.htm`."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from izvod.core import InputError
from izvod.core.decoding import decode_text
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import tr
from izvod.repository.describing.sketches.sketch import DEEPEST, at_line, numbered_lines

_LINE = re.compile(r"\s*(\d{1,4})\s*:(.*)")
_FILE = re.compile(r"(?:[^:]*\.(?:x?html?|xml|txt|pdf)(?:#\S*)?)?", re.IGNORECASE)


class TltLine(NamedTuple):
    depth: int
    title: str
    file: str = ""
    line: int = 0


def parse_tlt(text: str, source: str) -> list[TltLine]:
    """The nodes in order, with depths counted from the first line."""
    nodes: list[TltLine] = []
    top = 0
    for number, line in numbered_lines(text, source):
        found = _LINE.fullmatch(line)
        if not found:
            raise InputError(at_line(source, number, tr("write this line as depth:title:file.htm.")))
        if not nodes:
            top = int(found[1])
        depth = int(found[1]) - top
        if not 0 <= depth <= min(DEEPEST, nodes[-1].depth + 1 if nodes else 0):
            message = tr("depth {depth} does not follow from the lines above. Go one level at a time.", depth=found[1])
            raise InputError(at_line(source, number, message))
        title, colon, file = found[2].rpartition(":")
        # A title may hold colons, and the last colon is often left out with the file.
        if not colon or not _FILE.fullmatch(file.strip()):
            title, file = found[2], ""
        nodes.append(TltLine(depth, title.strip(), file.strip(), number))
    if not nodes:
        raise InputError(tr("{file} has no lines to import.", file=source))
    return nodes


def read_tlt(path: Path) -> list[TltLine]:
    """`parse_tlt` for a file in any encoding."""
    return parse_tlt(decode_text(read_input(path, 64 * MEGABYTE), str(path)).text, str(path))


def format_tlt(lines: Iterable[TltLine]) -> str:
    return "".join(f"{line.depth}:{' '.join(line.title.split())}:{line.file}\n" for line in lines)
