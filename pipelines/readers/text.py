"""The plain-text reader. A line is a paragraph, except in prose that was wrapped to a fixed width."""

import re
from itertools import pairwise
from pathlib import Path

from izvod.core.decoding import decode_text
from izvod.core.files import read_input
from izvod.core.i18n import tr
from izvod.core.progress import Progress, track
from izvod.pipelines.formatted.model import PLAIN, Document, PageBreak
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.draft import Draft, Story
from izvod.pipelines.readers.formats import builtin_reader

_LINE_END = re.compile("\r*\n|[\r\v\x85\u2028\u2029]")
# A page number, a rule or a row of stars; with the next pattern, what no line of a paragraph runs on into.
_APART = re.compile(r"\s*(?:[-–—\[<{(]*\s*\d{1,4}\s*[-–—\]>})]*|[_=*–—-][\s_=*–—-]{2,})")
_OPENING = re.compile(r"\s*(?:[—–-]+ |\f|(?:[*†‡•]+\)?|[⁰¹²³⁴-⁹]+|\d{1,2}\)) )")
_WIDTHS = range(50, 133)


def read_text(path: Path, encoding: str | None, progress: Progress) -> Document:
    decoded = decode_text(read_input(path, limits.TEXT_SIZE), str(path), encoding)
    story = Story(Draft(str(path)))
    if decoded.guessed:
        story.draft.warn_of_file("encoding", decoded.warning)
    # DOS ended a file with Ctrl+Z; files joined end to end keep their byte-order marks.
    text = decoded.text.rstrip("\x1a\0").replace("\n\ufeff", "\n").rstrip()
    lines = [line.rstrip(" \t") for line in _LINE_END.split(text)]
    if width := _wrapping_width(lines):
        lines = _unwrapped(lines, width)
        story.draft.warn_of_file("wrapped", tr("Lines wrapped at {width} letters were joined.", width=width))
    for line in track(lines, tr("Reading {file}", file=path.name), progress):
        for at, part in enumerate(line.split("\f")):
            if at:
                story.inlines.append(PageBreak())
            story.add_text(part, PLAIN)
        if line.strip() or not story.inlines:
            story.end_paragraph()
    return story.draft.finish(story.finish())


def _wrapping_width(lines: list[str]) -> int:
    """The width of the column if the text was wrapped, or else 0. Verse has full lines only by chance."""
    lengths = sorted(len(line) for line in lines if line)
    width = lengths[len(lengths) * 98 // 100] if lengths else 0
    if width not in _WIDTHS:
        return 0
    runs_on = [
        at
        for at in range(len(lines) - 1)
        if lines[at] and lines[at + 1].lstrip()[:1].islower() and not _APART.fullmatch(lines[at])
    ]
    full = sum(_is_full(lines[at], lines[at + 1], width) for at in runs_on)
    return width if full >= max(2, 0.7 * len(runs_on)) else 0


def _is_full(line: str, following: str, width: int) -> bool:
    """Whether the next word would hardly have fitted."""
    return len(line) + 1 + len(following.lstrip().partition(" ")[0]) > 0.92 * width


def _unwrapped(lines: list[str], width: int) -> list[str]:
    margin = min(_indent(line) for line in lines if line)
    paragraphs = [[lines[0]]]
    for previous, line in pairwise(lines):
        continues = line and _indent(line) == margin and not (_OPENING.match(line) or _APART.fullmatch(line))
        # A line in capitals after a full stop is a heading.
        continues = continues and not (line.isupper() and previous.endswith((".", "!", "?")) and not previous.isupper())
        if previous and (line.lstrip()[:1].islower() or continues) and _is_full(previous, line, width):
            # Only a reader can tell a hyphen of the word from one of the line's end, so it stays.
            paragraphs[-1] += ["" if re.search(r"\w[-\xad]$", previous) else " ", line.lstrip()]
        else:
            paragraphs.append([line])
    return ["".join(parts) for parts in paragraphs]


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


READER = builtin_reader(read_text, "text")
