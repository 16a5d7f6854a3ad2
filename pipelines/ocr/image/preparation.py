"""Putting a page straight: quarter turns, skew, and the two halves of a spread."""

from dataclasses import dataclass, replace
from typing import Literal

import cv2
import numpy as np

from izvod.pipelines.ocr.image.ink import InkMarks, Numbers, Pixels, find_marks, flatten, resized
from izvod.pipelines.ocr.record import Box

_SURVEY_SIZE = 1600
_FEWEST_LETTERS = 25
_LEAST_SKEW = 0.3
_TURNS = {90: cv2.ROTATE_90_CLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_COUNTERCLOCKWISE}


@dataclass(frozen=True)
class PreparedPage:
    """A page image, grey or RGB, and what was done to the original to get it."""

    image: Pixels
    letter_height: float = 0
    turned: int = 0
    skew: float = 0
    half: Literal["", "left", "right"] = ""

    @property
    def untouched(self) -> bool:
        return not (self.turned or self.skew or self.half)

    def turn(self, degrees: int) -> "PreparedPage":
        return replace(self, image=cv2.rotate(self.image, _TURNS[degrees]), turned=(self.turned + degrees) % 360)


def grey_of(image: Pixels) -> Pixels:
    return image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)


@dataclass(frozen=True)
class _LetterPositions:
    """The positions of the letters, in the pixels of the full image."""

    x: Numbers
    y: Numbers
    size: float
    sideways: bool


def _survey(image: Pixels) -> _LetterPositions:
    scale = min(1, _SURVEY_SIZE / max(image.shape))
    grey = grey_of(image)
    marks = find_marks(flatten(resized(grey, scale))[0])
    if scale < 1 and 0 < marks.letter_height() < 7:
        scale = min(1, 2 * scale)
        marks = find_marks(flatten(resized(grey, scale))[0])
    size = marks.letter_height()
    letters = marks.letters(size) if size else np.zeros(0, int)
    return _LetterPositions(
        marks.centre[letters] / scale, marks.middle[letters] / scale, size / scale, _sideways(marks, size)
    )


def letter_height(image: Pixels, zone: Box | None = None) -> float:
    """The height of the small letters on a page, or in one zone of it."""
    if zone is None:
        return _survey(image).size
    return find_marks(flatten(grey_of(image))[0][zone.top : zone.bottom, zone.left : zone.right]).letter_height()


def _sideways(marks: InkMarks, size: float) -> bool:
    """Letters stand closer along a line than across lines, so smearing along it leaves fewer blots."""
    extent = np.maximum(marks.width, marks.height)
    letters = (extent >= 0.6 * size) & (extent <= 4 * size) & (marks.area > 0)
    if letters.sum() < _FEWEST_LETTERS:
        return False
    inked = letters.view(np.uint8)[marks.labels]
    reach = max(2, round(0.6 * size))
    across, down = (
        cv2.connectedComponents(cv2.dilate(inked, np.ones(shape, np.uint8)))[0] for shape in ((1, reach), (reach, 1))
    )
    return bool(down < 0.7 * across)


def _skew(survey: _LetterPositions) -> float:
    """The angle, in degrees, at which the letters gather into the sharpest rows."""
    if len(survey.x) < _FEWEST_LETTERS:
        return 0

    def sharpness(degrees: float) -> float:
        angle = np.radians(degrees)
        rows = (survey.y * np.cos(angle) - survey.x * np.sin(angle)) * 8 / survey.size
        profile = np.convolve(np.bincount((rows - rows.min()).astype(int)), [1, 2, 3, 2, 1])
        return float(np.square(profile).sum())

    rough = max(np.arange(-30, 30.1, 0.5), key=sharpness)
    best = float(max(np.arange(rough - 0.5, rough + 0.5, 0.05), key=sharpness))
    return round(best, 2) if abs(best) >= _LEAST_SKEW and sharpness(best) > 1.03 * sharpness(0) else 0


def _rotated(image: Pixels, degrees: float) -> Pixels:
    height, width = image.shape[:2]
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    cosine, sine = abs(matrix[0, 0]), abs(matrix[0, 1])
    size = (round(width * cosine + height * sine), round(height * cosine + width * sine))
    matrix[:, 2] += ((size[0] - width) / 2, (size[1] - height) / 2)
    paper = np.atleast_1d(np.median(image[::16, ::16], axis=(0, 1))).tolist()
    return cv2.warpAffine(image, matrix, size, flags=cv2.INTER_CUBIC, borderValue=paper)


def _fold(survey: _LetterPositions, width: int, height: int) -> int:
    """Where two facing pages meet; 0 unless the image is wide and has an empty band down its middle."""
    if width < 1.1 * height or len(survey.x) < 4 * _FEWEST_LETTERS:
        return 0
    counts = np.histogram(survey.x, bins=100, range=(0, width))[0]
    full = np.percentile(counts[counts > 0], 75)
    middle = np.convolve(counts, [1, 1, 1], "same")[40:61]
    empty = np.flatnonzero(middle <= 0.15 * full)
    # A short line or two across the top of a wide image is no spread.
    if not len(empty) or np.ptp(survey.y) < 8 * survey.size or width < 50 * survey.size:
        return 0
    return int((40.5 + empty[np.abs(empty - np.median(empty)).argmin()]) * width / 100)


def _level(leaf: PreparedPage, survey: _LetterPositions) -> PreparedPage:
    skew = _skew(survey)
    return replace(leaf, image=_rotated(leaf.image, skew) if skew else leaf.image, skew=skew, letter_height=survey.size)


def straighten(image: Pixels, split_spreads: bool) -> list[PreparedPage]:
    """The one or two pages on an image, with level lines. They may still be upside down: only reading tells."""
    leaf, survey = PreparedPage(image), _survey(image)
    if survey.sideways:
        leaf = leaf.turn(90)
        survey = _survey(leaf.image)
    height, width = leaf.image.shape[:2]
    fold = _fold(survey, width, height) if split_spreads else 0
    if not fold:
        return [_level(leaf, survey)]
    halves = [
        replace(leaf, image=leaf.image[:, :fold].copy(), half="left"),
        replace(leaf, image=leaf.image[:, fold:].copy(), half="right"),
    ]
    return [_level(half, _survey(half.image)) for half in halves]


def turn_over(leaves: list[PreparedPage]) -> list[PreparedPage]:
    """The same pages, had the image been turned by half a circle first."""
    return [replace(leaf.turn(180), half=place.half) for leaf, place in zip(reversed(leaves), leaves, strict=True)]
