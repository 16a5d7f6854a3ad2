"""Italic, bold, letter-spaced and raised type, which the engine does not report, measured on the image."""

import numpy as np

from izvod.pipelines.ocr.correction.corrector import WordEvidence
from izvod.pipelines.ocr.correction.spacing import ink_gaps
from izvod.pipelines.ocr.image.line_strips import BASELINE, X_HEIGHT

_UPRIGHT = (-0.08, 0, 0.08)
_DIAGONAL = "vwxyzAVWXYZухАУХ"
"""These lean even in upright type."""
_SLANTED = (0.2, 0.28, 0.36, 0.46)


def _letters(token: WordEvidence) -> int:
    return sum(map(str.isalpha, token.word.text))


def _slant(token: WordEvidence) -> float:
    """How much sharper the word's stems stand out along a slope than straight down; above 1 for italic."""
    rows, columns = np.nonzero(token.strip.ink(token.seen.left, token.seen.right)[BASELINE - X_HEIGHT - 8 : BASELINE])
    if not len(rows):
        return 1

    def sharpness(slope: float) -> float:
        profile = np.bincount(np.rint(columns + slope * rows + 4).astype(int))
        return float(np.square(profile[2:] - profile[:-2]).sum()) + 1

    if (first_look := sharpness(_SLANTED[1]) / sharpness(0)) < 0.5:
        return first_look
    return max(map(sharpness, _SLANTED)) / max(map(sharpness, _UPRIGHT))


def _letter_gap(token: WordEvidence) -> float:
    """The usual gap between the word's letters; those that touch count as having none."""
    widths = np.sort(ink_gaps(token.strip, token.seen.left, token.seen.right)[1])[::-1]
    middle = (len(token.word.text) - 1) * 2 // 3
    return float(widths[middle]) if middle < len(widths) else 0


def _ends_raised(token: WordEvidence) -> bool:
    blots = token.strip.blots(max(token.seen.left, token.seen.right - 2 * X_HEIGHT), token.seen.right + 2)
    return any(blot.bottom < BASELINE - 0.35 * X_HEIGHT and blot.height > 0.6 * X_HEIGHT for blot in blots)


def _find_small_capitals(line: list[WordEvidence], size: float) -> None:
    """Capitals no taller than the small letters, after a full-sized first one or among such words."""
    rises = {}
    for place, token in enumerate(line):
        letters = [letter for letter in token.word.text if letter.isalpha()]
        if len(letters) > 1 and sum(map(str.isupper, letters[1:])) >= len(letters) / 2:
            blots = sorted(token.strip.blots(token.seen.left, token.seen.right), key=lambda blot: blot.left)
            heights = [BASELINE - blot.top for blot in blots if blot.height > 0.7 * X_HEIGHT]
            if len(heights) > 1:
                rises[place] = (heights[0], float(np.percentile(heights[1:], 75)))
    led = [rest for place, (first, rest) in rises.items() if first > 1.22 * rest and _letters(line[place]) > 2]
    if not led:
        return
    for place, (first, rest) in rises.items():
        word = line[place].word
        if rest < 1.12 * max(led) and rest * line[place].strip.step < 1.3 * size:
            start = next(index for index, letter in enumerate(word.text) if letter.isalpha()) + (first > 1.18 * rest)
            word.correct(word.text[:start].upper() + word.text[start:].lower(), "small-capitals")
            word.small_caps = True


def _stroke_width(line: list[WordEvidence]) -> float:
    """Twice the area of the ink over the length of its outline."""
    inks = [token.strip.ink(token.seen.left, token.seen.right) for token in line]
    outline = sum(np.count_nonzero(np.diff(ink, axis=axis)) for ink in inks for axis in (0, 1))
    return 2 * int(sum(map(np.count_nonzero, inks))) / max(1, int(outline))


def _find_bold(lines: list[list[WordEvidence]]) -> None:
    """Only whole lines: one word has too few strokes to tell bold type from heavy inking."""
    widths = [_stroke_width(line) for line in lines]
    usual = float(np.median([width for width, line in zip(widths, lines, strict=True) for _ in line] or [0]))
    for width, line in zip(widths, lines, strict=True):
        for token in line:
            token.word.bold = width > 1.3 * usual and sum(map(_letters, line)) > 3


def find_type_styles(lines: list[list[WordEvidence]]) -> None:
    _find_bold(lines)
    gaps = {id(token): _letter_gap(token) for line in lines for token in line if _letters(token) > 2}
    usual = float(np.median(list(gaps.values()))) if len(gaps) > 4 else 0
    size = X_HEIGHT * float(np.median([token.strip.step for line in lines for token in line] or [1]))
    for line in lines:
        _find_small_capitals(line, size)
        slants = [_slant(token) if _letters(token) else 1 for token in line]
        for token, slant in zip(line, slants, strict=True):
            telling = _letters(token) - sum(letter in _DIAGONAL for letter in token.word.text)
            token.word.italic = telling > 2 and slant > (1.1 if telling > 4 else 1.35)
            token.word.spaced = gaps.get(id(token), 0) > max(0.3 * X_HEIGHT, 2 * usual)
            token.word.raised = (token.word.doubtful or not token.word.text.isalpha()) and _ends_raised(token)
        # A short word has too few stems and gaps to be judged alone.
        for place, token in enumerate(line):
            beside = [other.word for other in line[max(0, place - 1) : place + 2] if other is not token]
            if beside and _letters(token) <= 6:
                italics = [word.italic for word in beside]
                token.word.italic |= (slants[place] > 1.1 and any(italics)) or (slants[place] > 0.9 and all(italics))
                token.word.spaced |= _letters(token) < 3 and len(beside) == 2 and all(word.spaced for word in beside)
