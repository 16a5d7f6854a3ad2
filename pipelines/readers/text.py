"""The plain-text reader. A line is a paragraph, except where the text was wrapped to a fixed width."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median

from izvod.core.decoding import decode_text
from izvod.core.files import read_input
from izvod.core.i18n import tr, tr_plural
from izvod.core.progress import Progress, track
from izvod.pipelines.formatted.model import FLUSH, PLAIN, Document, Layout, Look, PageBreak
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.builder import DocumentBuilder, StoryBuilder
from izvod.pipelines.readers.formats import builtin_reader

_LINE_END = re.compile("\r*\n|[\r\v\x85\u2028\u2029]")
# A page number, a rule or a row of stars; with the next pattern, what no line of a paragraph runs on into.
_APART = re.compile(r"\s*(?:[-–—\[<{(]*\s*\d{1,4}\s*[-–—\]>})]*|[_=*–—-][\s_=*–—-]{2,})")
_OPENING = re.compile(r"\s*(?:[—–-]+ |\f|(?:[*†‡•]+\)?|[⁰¹²³⁴-⁹]+|\d{1,2}\)) )")
# Between l e t t e r - s p a c e d  w o r d s, the second space is no padding.
_PADDING = re.compile(r"(?<=\S)(?<! \w) {2,}|(?<= \w) {2,}(?! |\w \w\b)")
_UNDERSCORED = re.compile(r"(?<![\w/\\=])_(?=[^\s_])([^_]{1,2000})(?<=\S)_(?![\w/\\])")
# Words of one letter are tied to the next by no-break spaces too, so at least one letter must be no such word.
_SPACED = re.compile(
    r"(?<![\w\xa0])(?!(?>[АВИКОСУЯавикосуяжб]\xa0?)++(?!\w))"
    r"([^\W\d_](?>\xa0[^\W\d_]\b| [^\W\d_](?=\xa0\w\b)){2,}+)(?!\xa0\w)"
)
_WIDTHS = range(50, 133)
_SHORTEST_TURNED = 45
_LONG_WORD = 18
_ITALIC = Look(italic=True)
_HANGING = Layout(left_indent=16, first_indent=-16)
_Line = tuple[str, Layout]


def read_text(path: Path, encoding: str | None, progress: Progress) -> Document:
    decoded = decode_text(read_input(path, limits.TEXT_SIZE), str(path), encoding)
    story = StoryBuilder(DocumentBuilder(str(path)))
    if decoded.guessed:
        story.draft.warn_of_file("encoding", decoded.warning)
    # DOS ended a file with Ctrl+Z; files joined end to end keep their byte-order marks.
    text = decoded.text.rstrip("\x1a\0").replace("\n\ufeff", "\n").rstrip()
    typed = [line.rstrip(" \t") for line in _LINE_END.split(text)]
    width = _wrapping_width(typed)
    lines = _with_turnovers_joined(_unwrapped(typed, width) if width else typed)
    if width:
        story.draft.warn_of_file(
            "wrapped",
            tr_plural(
                "Lines wrapped at {count} letter were joined.",
                "Lines wrapped at {count} letters were joined.",
                count=width,
            ),
        )
    elif len(lines) < len(typed):
        story.draft.warn_of_file("wrapped", tr("Long lines that were turned over with an indent were joined."))
    for line, layout in track(lines, tr("Reading {file}", file=path.name), progress):
        for at, part in enumerate(line.split("\f")):
            if at:
                story.inlines.append(PageBreak())
            for words, look in _typed_looks(part):
                story.add_text(words, look)
        if line.strip() or not story.inlines:
            story.end_paragraph(layout)
    if _UNDERSCORED.search(text):
        story.draft.warn_of_file("underscores", tr("Words between underscores, _like these_, were made italic."))
    if "\u00a0" in text and _SPACED.search(text):
        message = tr(
            "Words typed with no-break spaces between their letters were closed up and marked as letter-spaced."
        )
        story.draft.warn_of_file("letter-spacing", message)
    return story.draft.finish(story.finish())


def _typed_looks(line: str) -> Iterator[tuple[str, Look]]:
    """Plain text shows italic by underscores, and letter-spacing by no-break spaces."""
    for number, stretch in enumerate(_UNDERSCORED.split(line) if "_" in line else [line]):
        look = _ITALIC if number % 2 else PLAIN
        for spaced, words in enumerate(_SPACED.split(stretch) if "\u00a0" in stretch else [stretch]):
            yield (_closed_up(words), replace(look, spaced=True)) if spaced % 2 else (words, look)


def _closed_up(spaced: str) -> str:
    """A capital after a small letter starts the next word."""
    return re.sub(r"(\w)\xa0(?=(\w))", lambda gap: gap[1] + " " * (gap[1].islower() and gap[2].isupper()), spaced)


def _wrapping_width(lines: list[str]) -> int:
    """The width of the column if prose was wrapped, or else 0. Verse has full lines only by chance."""
    lengths = sorted(len(line) for line in lines if line)
    width = lengths[len(lengths) * 98 // 100] if lengths else 0
    if width not in _WIDTHS:
        return 0
    runs_on = [
        (line, following)
        for line, following in pairwise(lines)
        if line and following.lstrip()[:1].islower() and not (_APART.fullmatch(line) or _hangs(line, following))
    ]
    full = sum(_is_full(line, following, width) for line, following in runs_on)
    return width if full >= max(2, 0.7 * len(runs_on)) else 0


def _is_full(line: str, following: str, width: int) -> bool:
    """Whether the next word would hardly have fitted."""
    return len(line) + 1 + len(following.lstrip().partition(" ")[0]) > 0.88 * width


def _unwrapped(lines: list[str], width: int) -> list[str]:
    margin = min(_indent(line) for line in lines if line)
    paragraphs = [[lines[0]]]
    for previous, line in pairwise(lines):
        continues = line and _indent(line) == margin and not (_OPENING.match(line) or _APART.fullmatch(line))
        # A line in capitals after a full stop is a heading.
        continues = continues and not (line.isupper() and previous.endswith((".", "!", "?")) and not previous.isupper())
        small = line.lstrip()[:1].islower() and not _hangs(paragraphs[-1][0], line)
        # The rest of a paragraph that is under way may follow a line that is not quite full.
        ragged = small and len(paragraphs[-1]) > 1 and _indent(line) == _indent(previous)
        if previous and (ragged or ((small or continues) and _is_full(previous, line, width))):
            paragraphs[-1].append(line)
        else:
            paragraphs.append([line])
    return [_joined(parts) for parts in paragraphs]


def _hangs(first: str, line: str) -> bool:
    return len(first) >= _SHORTEST_TURNED and _indent(line) > _indent(first) + 1


def _with_turnovers_joined(lines: list[str]) -> list[_Line]:
    """A verse that is too long for the page goes on with an indent, and mostly with a small letter."""
    turned_at = [len(first) for first, line in pairwise(lines) if _hangs(first, line) and line.lstrip()[:1].islower()]
    full = median(turned_at) - _LONG_WORD if len(turned_at) > 1 else _WIDTHS.stop
    groups: list[list[str]] = []
    for line in lines:
        first, last = (groups[-1][0], groups[-1][-1]) if groups else ("", "")
        turned = line and _hangs(first, line) and _SHORTEST_TURNED <= len(last) <= _WIDTHS.stop
        small = line.lstrip()[:1].islower() and not first.lstrip()[:1].islower()
        if turned and (small or (len(last) > full and not (_OPENING.match(line) or _APART.fullmatch(line)))):
            groups[-1].append(line)
        else:
            groups.append([line])
    return [(_joined(group), _HANGING if len(group) > 1 else FLUSH) for group in groups]


def _joined(lines: list[str]) -> str:
    if len(lines) == 1:
        return lines[0]
    # Only a reader can tell a hyphen of the word from one of the line's end, so it stays.
    rest = (
        (line.lstrip() if re.search(r"\w[-\xad]$", before) else f" {line.lstrip()}") for before, line in pairwise(lines)
    )
    return _PADDING.sub(" ", lines[0] + "".join(rest))


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


READER = builtin_reader(read_text, "text")
