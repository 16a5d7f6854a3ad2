"""Compares a doubtful letter with the letters of sure words on the same page."""

import statistics
from collections.abc import Sequence

import cv2
import numpy as np

from izvod.pipelines.ocr.correction.corrector import WordEvidence
from izvod.pipelines.ocr.engine import Glyph
from izvod.pipelines.ocr.image.ink import Numbers
from izvod.pipelines.ocr.image.line_strips import BASELINE, X_HEIGHT, X_LINE, LineStrip

_HALF_WIDTH = 7
"""Of a letter's window, at half the strip's scale."""
_TAPER = np.hanning(2 * _HALF_WIDTH + 7)[3:-3].astype(np.float32)
"""A window's sides fade out, since the neighbours show there."""
_SHIFTS = np.arange(-2, 3)
_MOST_SAMPLES = 24
_WEIGHT = 18
_MOST_COST = 3
_SAME_IN_BOTH_CASES = "вгджзиклмнопстхцчшщыэюя"


def compare_shapes(tokens: Sequence[WordEvidence]) -> None:
    """Fill in `WordEvidence.shapes` and `WordEvidence.misfit`."""
    if not tokens:
        return
    _weigh_likeness(tokens, [token for token in tokens if not token.letters or token.seen.confidence < 0.88])
    size = statistics.median(token.strip.step for token in tokens)
    texts = {id(token.strip): "" for token in tokens}
    for token in tokens:
        texts[id(token.strip)] += token.seen.text
    widths: dict[str, list[int]] = {}
    for glyph in (glyph for token in tokens for glyph in token.seen.glyphs):
        widths.setdefault(glyph.text, []).append(_width(glyph))
    usual = {letter: statistics.median(found) if len(found) > 3 else 1.3 * X_HEIGHT for letter, found in widths.items()}
    for token in tokens:
        _weigh_stop(token)
        if token.strip.image.shape[1] < 7 * X_HEIGHT and any(map(str.isdigit, token.seen.text)):
            # A number that stands alone is a page's, not a percentage or a price.
            token.shapes |= {place: {g.text: 7} for place, g in enumerate(token.seen.glyphs) if g.text in "%$&"}
        excess = max(_width(glyph) - usual[glyph.text] for glyph in token.seen.glyphs)
        token.misfit = min(1, max(0, 2 * excess / X_HEIGHT - 0.5))
        if abs(token.strip.step / size - 1) < 0.15 and not texts[id(token.strip)].isupper():
            _weigh_case(token)


def _weigh_likeness(tokens: Sequence[WordEvidence], doubted: Sequence[WordEvidence]) -> None:
    if not doubted:
        return
    reduced = {key: _reduced(strip) for key, strip in {id(token.strip): token.strip for token in tokens}.items()}
    places = [(token, place) for token in doubted for place in range(len(token.seen.glyphs))]
    windows = np.concatenate([_windows(reduced[id(token.strip)], token.seen.glyphs) for token in doubted])
    rows = {id(token.seen.glyphs[place]): row for row, (token, place) in enumerate(places)}
    samples: dict[str, list[tuple[LineStrip, Glyph]]] = {}
    for token in tokens:
        for glyph, letter in zip(token.seen.glyphs, token.letters, strict=False):
            if len(letter) == 1 and letter.islower() and 4 < _width(glyph) < 1.8 * X_HEIGHT:
                samples.setdefault(letter, []).append((token.strip, glyph))
    likeness = {}
    for letter, found in samples.items():
        if len(found) > 2:
            chosen = found[:: len(found) // _MOST_SAMPLES + 1]
            models = np.array([_window(reduced[id(strip)], glyph) for strip, glyph in chosen])
            # NumPy's own product would wake a pool of threads that spin while other pages want the cores.
            products = cv2.gemm(windows.reshape(-1, models.shape[1]), models, 1, np.empty(0), 0, flags=cv2.GEMM_2_T)
            scores = products.reshape(len(places), -1, len(chosen)).max(axis=1)
            for column, (_, glyph) in enumerate(chosen):
                if id(glyph) in rows:
                    # No glyph is evidence for itself.
                    scores[rows[id(glyph)], column] = 0
            likeness[letter] = np.sort(scores, axis=1)[:, -2:].mean(axis=1)
    if likeness:
        table = np.array(list(likeness.values())).T
        best = table.max(axis=1, keepdims=True)
        # A glyph that is like none of them tells nothing.
        costs = np.minimum(_MOST_COST, _WEIGHT * (best - table)) * np.clip((best - 0.6) / 0.2, 0, 1)
        for (token, place), row in zip(places, costs.tolist(), strict=True):
            token.shapes[place] = dict(zip(likeness, row, strict=True)) | {"other": 0.4 * max(row)}


def _width(glyph: Glyph) -> int:
    return glyph.right - glyph.left


def _reduced(strip: LineStrip) -> Numbers:
    ink = cv2.GaussianBlur(255 - strip.image[X_LINE - 18 : BASELINE + 12], (0, 0), 1.2)[::2, ::2]
    return np.pad(ink.astype(np.float32), ((0, 0), (16, 16)))


def _windows(small: Numbers, glyphs: Sequence[Glyph]) -> Numbers:
    """For each glyph and shift, its surroundings as a vector of length 1."""
    centres = np.array([(glyph.left + glyph.right) // 4 + 16 for glyph in glyphs])
    columns = centres[:, None, None] + _SHIFTS[:, None] + np.arange(-_HALF_WIDTH, _HALF_WIDTH + 1)
    cut = small[:, np.clip(columns, 0, small.shape[1] - 1)] * _TAPER
    vectors = cut.transpose(1, 2, 0, 3).reshape(len(glyphs), len(_SHIFTS), -1)
    vectors -= vectors.mean(axis=2, keepdims=True)
    return np.asarray(vectors / (np.linalg.norm(vectors, axis=2, keepdims=True) + 1))


def _window(small: Numbers, glyph: Glyph) -> Numbers:
    """The same for one glyph, unshifted."""
    centre = min((glyph.left + glyph.right) // 4 + 16, small.shape[1] - _HALF_WIDTH - 1)
    vector = (small[:, centre - _HALF_WIDTH : centre + _HALF_WIDTH + 1] * _TAPER).ravel()
    vector -= vector.mean()
    return np.asarray(vector / (np.sqrt(vector @ vector) + 1))


def _weigh_case(token: WordEvidence) -> None:
    """Many Cyrillic capitals differ from their small letters only in height."""
    glyphs = token.seen.glyphs
    first = next((place for place, glyph in enumerate(glyphs) if glyph.text.isalpha()), 0)
    glyph = glyphs[first]
    if glyph.text.lower() not in _SAME_IN_BOTH_CASES or _width(glyph) < 10:
        return
    ink = token.strip.ink(glyph.left + 2, min(glyph.right, glyph.left + X_HEIGHT) - 2)
    tall = bool(ink[X_LINE - 7 : X_LINE].any(axis=1).all())
    if tall or not ink[X_LINE - 8 : X_LINE - 4].any():
        token.shapes[first] = (
            {glyph.text.lower(): 2.5} if tall else token.shapes.get(first, {}) | {glyph.text.upper(): 6}
        )


def _weigh_stop(token: WordEvidence) -> None:
    """A comma hangs below the line, and a full stop does not."""
    place = len(token.seen.glyphs) - 1
    if token.seen.glyphs[place].text not in ".,;:":
        return
    low = [blot for blot in token.strip.blots(token.seen.right - 16, token.seen.right + 3) if blot.top > X_LINE + 10]
    blot = max(low, key=lambda blot: blot.right, default=None)
    if blot and blot.height > max(10, 1.45 * blot.width) and blot.bottom > BASELINE + 3:
        token.shapes[place] = {".": 3, ":": 3}
    elif blot and 4 < blot.height < min(10, 1.3 * blot.width) and blot.bottom < BASELINE + 3:
        token.shapes[place] = {",": 3, ";": 3}
    else:
        token.shapes.pop(place, None)
