"""Tells dirt and ornaments from print."""

import re
import statistics
from dataclasses import dataclass

from izvod.core.spelling import WORD
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.layout.line_roles import SHEET_MARK
from izvod.pipelines.ocr.layout.reading_order import NUMERAL, in_one_row, usual_size
from izvod.pipelines.ocr.recogniser.line_reader import legibility
from izvod.pipelines.ocr.record import Box, RecordedLine, around

_LEGIBLE = 0.8
_JUMBLE = re.compile(r"\w[«»„“()*]+\w|^[а-я]{8}")
_NUMBER = re.compile(r"\W?\d+\W?")


@dataclass(frozen=True)
class _TextBlock:
    """What the lines that are surely text show of a page."""

    solid: list[RecordedLine]
    box: Box
    size: float

    def is_outside(self, box: Box) -> bool:
        return box.right < self.box.left or box.left > self.box.right

    def is_far(self, box: Box) -> bool:
        return max(self.box.left - box.right, box.left - self.box.right) > 5 * self.size

    def is_level(self, box: Box) -> bool:
        return self.box.top < box.middle < self.box.bottom

    def continues_row(self, line: RecordedLine) -> bool:
        return any(line.box.gap_to(other.box) < 3 * self.size and in_one_row(line, other) for other in self.solid)


def mark_noise(lines: list[RecordedLine], lexicon: Lexicon, width: int, pictures: list[Box], is_own: bool) -> None:
    """Ornaments, stains and the edge of the facing page all read as something; tell them from print.

    The own recogniser's confidence is a probability, which tells them more simply than another engine's.
    """
    solid = [line for line in lines if real_letters(line, lexicon) >= 10]
    numbers = [line.box for line in lines if line.text.isdigit() and line.words[0].confidence > 0.8]
    extent = around(line.box for line in solid) if solid else Box(0, 0, width, 0)
    block = _TextBlock(solid, extent, usual_size(solid or lines))
    for line in list(lines):
        box, real = line.box, real_letters(line, lexicon)
        letters = sum(map(str.isalnum, line.text))
        # A misread number in a column of numbers.
        tabular = (
            sum(abs(other.right - box.right) < block.size / 2 for other in numbers) > 1 and box.height > block.size
        )
        drawn = real < 4 and any(picture.holds(box) for picture in pictures)
        if real >= 10 or (tabular and letters and not drawn):
            continue
        if is_own and real < 4 and not block.is_level(box):
            lines += _ornaments_around_number(line)
        at_edge = block.is_outside(box) and min(box.left, width - box.right) < block.size
        # A lone letter on an empty page is a stain.
        stain = letters == 1 and not solid and not line.text.isdigit() and len(lines) < 3
        if drawn or at_edge or stain or not (_is_legible if is_own else _is_plausible)(line, real, block):
            line.role = "noise"


def _ornaments_around_number(line: RecordedLine) -> list[RecordedLine]:
    """Take them out of a line that holds a page's number."""
    numbers = [word for word in line.words if _NUMBER.fullmatch(word.text)]
    number = max(numbers, key=lambda word: word.confidence * len(word.text) ** 2, default=None)
    if number is None or legibility([word for word in line.words if word is not number]) > _LEGIBLE:
        return []
    ornaments = [RecordedLine([word], line.size, "noise") for word in line.words if word is not number]
    line.words = [number]
    return ornaments


def _is_legible(line: RecordedLine, real: int, block: _TextBlock) -> bool:
    box, letters, clearness = line.box, sum(map(str.isalnum, line.text)), legibility(line.words)
    if block.is_outside(box):
        if NUMERAL.fullmatch(line.text):
            return (
                clearness > (0.95 if block.is_far(box) or letters == 1 else _LEGIBLE) and box.height > 0.7 * block.size
            )
        return real >= 4 or (letters >= 3 and clearness > (_LEGIBLE if letters < 5 else 0.6))
    if not letters:
        return clearness > _LEGIBLE and ("*" in line.text or block.continues_row(line))
    if box.height > 0.9 * block.size and block.continues_row(line):
        return clearness > 0.35
    if line.text.isdecimal() and box.height > block.size and block.is_level(box):
        return clearness > 0.5
    if box.height < 0.65 * block.size or letters == 1:
        return clearness > (_LEGIBLE if box.height > block.size else 0.9)
    numbered = _NUMBER.fullmatch(line.text) or (SHEET_MARK.fullmatch(line.text) and box.top > block.box.bottom)
    if not (real or numbered) and _JUMBLE.search(line.text) and box.bottom < block.box.top:
        # A headpiece reads as letters among quotes, or as a long run of small letters.
        return clearness > 0.85
    return clearness > (0.4 if real >= 4 or numbered else 0.7 if letters < 6 else 0.6)


def _is_plausible(line: RecordedLine, real: int, block: _TextBlock) -> bool:
    box, size, letters = line.box, block.size, sum(map(str.isalnum, line.text))
    confidence = statistics.fmean(word.confidence for word in line.words)
    if len(line.words) > 4 and letters < 2 * len(line.words) and confidence < 0.6:
        return False
    if NUMERAL.fullmatch(line.text):
        # A lone figure beside the text is dirt, unless it counts verses by fives.
        if (
            block.is_level(box)
            and block.is_outside(box)
            and len(line.text) == 1
            and line.text != "5"
            and confidence < 0.9
        ):
            return False
        shaped = (box.height > 0.7 * size or "*" in line.text) and box.width > 0.25 * box.height
        return shaped and confidence > (0.6 if block.is_far(box) or len(line.text) == 1 else 0.15)
    if block.is_outside(box):
        return real >= 4 or (letters >= 4 and confidence > 0.3)
    # Losing a heading or its numeral is worse than keeping an ornament.
    central = abs(box.centre - block.box.centre) < 3 * size
    return (
        real >= 4
        or (letters > 0 and confidence > (0.4 if letters > 1 or block.continues_row(line) else 0.8))
        or (letters >= 3 and letters > 0.6 * len(line.text) and confidence > 0.04)
        or (letters > (1 if central else 4) and size < box.height < 2.2 * size)
    )


def real_letters(line: RecordedLine, lexicon: Lexicon) -> int:
    """How many letters stand in words that are surely words."""
    return sum(
        len(part)
        for word in line.words
        for part in WORD.findall(word.text)
        if len(part) > 2 and (word.confidence > 0.6 or lexicon.language_cost(part) < 3)
    )
