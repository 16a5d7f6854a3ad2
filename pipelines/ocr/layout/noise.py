"""Tells dirt and ornaments from print."""

import statistics

from izvod.core.spelling import WORD
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.layout.reading_order import NUMERAL, in_one_row, usual_size
from izvod.pipelines.ocr.record import Box, RecordedLine


def mark_noise(lines: list[RecordedLine], lexicon: Lexicon, width: int, pictures: list[Box]) -> None:
    """Ornaments, stains and the edge of the facing page all read as something; tell them from print."""
    solid = [line for line in lines if _real_letters(line, lexicon) >= 10]
    size = usual_size(solid or lines)
    left = min((line.box.left for line in solid), default=0)
    right = max((line.box.right for line in solid), default=width)
    numbers = [line.box for line in lines if line.text.isdigit() and line.words[0].confidence > 0.8]
    top = min((line.box.top for line in solid), default=0)
    bottom = max((line.box.bottom for line in solid), default=0)
    for line in lines:
        box, real = line.box, _real_letters(line, lexicon)
        outside = box.right < left or box.left > right
        confidence = statistics.fmean(word.confidence for word in line.words)
        letters = sum(map(str.isalnum, line.text))
        # A misread number in a column of numbers.
        tabular = sum(abs(other.right - box.right) < size / 2 for other in numbers) > 1 and box.height > size
        if real >= 10 or (tabular and letters):
            continue
        litter = len(line.words) > 4 and letters < 2 * len(line.words) and confidence < 0.6
        drawn = real < 4 and any(picture.holds(box) for picture in pictures)
        if litter or drawn or (outside and min(box.left, width - box.right) < size):
            printed = False
        elif NUMERAL.fullmatch(line.text):
            far = box.right < left - 5 * size or box.left > right + 5 * size
            tall = box.height > 0.7 * size or "*" in line.text
            printed = (
                tall and confidence > (0.6 if far or len(line.text) == 1 else 0.15) and box.width > 0.25 * box.height
            )
            # A lone figure beside the text is dirt, unless it counts verses by fives.
            beside_text = top < box.middle < bottom and outside
            printed &= not (beside_text and len(line.text) == 1 and line.text != "5" and confidence < 0.9)
        elif outside:
            printed = real >= 4 or (letters >= 4 and confidence > 0.3)
        else:
            beside = any(in_one_row(line, other) and _apart(line, other) < 3 * size for other in solid)
            printed = real >= 4 or (letters > 0 and confidence > (0.4 if beside or letters > 1 else 0.8))
            printed |= letters >= 3 and letters > 0.6 * len(line.text) and confidence > 0.04
            # Losing a heading or its numeral is worse than keeping an ornament.
            central = abs(box.centre - (left + right) / 2) < 3 * size
            printed |= letters > (1 if central else 4) and size < box.height < 2.2 * size
        # A lone letter on an empty page is a stain.
        if not printed or (letters == 1 and not solid and not line.text.isdigit() and len(lines) < 3):
            line.role = "noise"


def _real_letters(line: RecordedLine, lexicon: Lexicon) -> int:
    """How many letters stand in words that are surely words."""
    return sum(
        len(part)
        for word in line.words
        for part in WORD.findall(word.text)
        if len(part) > 2 and (word.confidence > 0.6 or lexicon.language_cost(part) < 3)
    )


def _apart(one: RecordedLine, other: RecordedLine) -> int:
    return max(one.box.left - other.box.right, other.box.left - one.box.right)
