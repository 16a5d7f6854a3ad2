"""Checks the engine's characters against the ink, and corrects their positions, quotes and dashes."""

import itertools
import re

import numpy as np

from izvod.pipelines.ocr.engine import Glyph, RecognisedWord
from izvod.pipelines.ocr.image.ink import Numbers
from izvod.pipelines.ocr.image.line_strips import BASELINE, X_HEIGHT, X_LINE, LineStrip
from izvod.pipelines.ocr.record import Box

_QUOTES = "'\"‘’“”`"
_PAIRS = {"‘‘": "“", "’’": "”"} | dict.fromkeys((",,", "‚‚", ",‚", "‚,"), "„")
_DASHES = re.compile("[-—–]{2,}")
_NUMBER = re.compile(r"(\(?)([0-9]{1,3})(\)?)[.,]?")
_WIDTHS = (
    dict.fromkeys(".,:;!'‘’|іїijlI", 0.55)
    | dict.fromkeys("()[]-1rtf", 0.7)
    | dict.fromkeys("шщжюыфmw", 1.35)
    | {"—": 2}
)


def fit_to_ink(strip: LineStrip, recognised_words: list[RecognisedWord]) -> None:
    """The engine's boxes run on over their neighbours and lag by up to a letter."""
    profile = strip.ink(0, strip.image.shape[1])[X_LINE - 8 : BASELINE + 4].sum(axis=0)
    inked = np.flatnonzero(profile)
    if not len(inked) or not recognised_words:
        return
    wide = np.flatnonzero(np.diff(inked) > 1)
    ends, starts = inked[wide] + 1, inked[wide + 1]
    recognised_words[0].left, recognised_words[-1].right = int(inked[0]), int(inked[-1]) + 1
    for one, following in itertools.pairwise(recognised_words):
        near = np.flatnonzero((np.abs(starts - following.left) < X_HEIGHT) & (ends > one.left))
        if len(near):
            gap = near[((starts - ends)[near] - 0.4 * np.abs(starts[near] - following.left)).argmax()]
            one.right, following.left = int(ends[gap]), int(starts[gap])
        else:
            one.right = following.left
    for recognised_word in recognised_words:
        recognised_word.left = min(recognised_word.left, len(profile) - 1)
        recognised_word.right = max(recognised_word.right, recognised_word.left + 1)
        mend_quotes(strip, recognised_word)
        mend_dashes(strip, recognised_word)
        _count_ones(strip, recognised_word)
    _find_hyphen(strip, recognised_words[-1])
    for recognised_word in recognised_words:
        _place_glyphs(profile[recognised_word.left : recognised_word.right], recognised_word)


def _place_glyphs(profile: Numbers, recognised_word: RecognisedWord) -> None:
    """Cut the word where there is least ink, into pieces of about the letters' usual widths."""
    glyphs = recognised_word.glyphs
    if len(profile) < 3 * len(glyphs):
        return
    widths = np.array([_WIDTHS.get(glyph.text, 1.25 if glyph.text.isupper() else 1) for glyph in glyphs])
    widths = widths * len(profile) / widths.sum()
    inner = profile[1:-1]
    dips = np.flatnonzero((inner <= profile[:-2]) & (inner <= profile[2:]) & (inner < 8))[::2] + 1
    cuts = np.unique(np.concatenate([[0, len(profile)], dips, np.cumsum(widths[:-1]).astype(int)]))
    ink = np.minimum(np.append(profile, 0)[cuts], 6)
    price = np.where(ink > 0, 0.5 + 0.2 * ink, 0)
    spans = cuts - cuts[:, None]
    total, steps = np.where(cuts == 0, 0, np.inf), []
    for width in widths:
        costs = total[:, None] + np.where(spans > 0, 3 * np.square(spans / width - 1), np.inf) + price
        steps.append(costs.argmin(axis=0))
        total = costs.min(axis=0)
    end = len(cuts) - 1
    for glyph, step in zip(reversed(glyphs), reversed(steps), strict=True):
        start = step[end]
        inked = np.flatnonzero(profile[cuts[start] : cuts[end]]) + recognised_word.left + cuts[start]
        if len(inked):
            glyph.left, glyph.right = int(inked[0]), int(inked[-1]) + 1
        end = start


def _raised(blot: Box) -> bool:
    return blot.bottom < BASELINE - 0.4 * X_HEIGHT and blot.height < 0.85 * X_HEIGHT


def mend_quotes(strip: LineStrip, recognised_word: RecognisedWord) -> None:
    """Count the strokes: the engine reads one quote as two, and sees one in the serif of a T."""
    glyphs = recognised_word.glyphs
    for place in range(len(glyphs) - 1, 0, -1):
        one, other = glyphs[place - 1 : place + 1]
        if (quote := _PAIRS.get(one.text + other.text)) and (quote != "„" or place == 1):
            glyphs[place - 1 : place + 1] = [Glyph(quote, one.left, other.right, 0.95)]
    if not any(glyph.text in _QUOTES + "*" for glyph in (glyphs[0], glyphs[-1])):
        return
    blots = [blot for blot in strip.blots(recognised_word.left - 1, recognised_word.right + 1) if blot.height > 5]
    for opening in (True, False):
        read = list(itertools.takewhile(lambda glyph: glyph.text in _QUOTES + "*", glyphs if opening else glyphs[::-1]))
        blots.sort(key=lambda blot: blot.left if opening else -blot.right)
        # An asterisk is as wide as it is high, and a quote is not.
        narrow = bool(blots) and _raised(blots[0]) and blots[0].height > 1.4 * blots[0].width
        if not read or (all(glyph.text == "*" for glyph in read) and not narrow):
            continue
        strokes = len(list(itertools.takewhile(_raised, blots)))
        run = slice(0, len(read)) if opening else slice(len(glyphs) - len(read), None)
        if not strokes and len(read) < len(glyphs):
            del glyphs[run]
        elif strokes == 2 and [glyph.text for glyph in read] not in (['"'], ["“"], ["”"]):
            glyphs[run] = [Glyph("“" if opening else "”", read[0].left, read[0].right, 0.95)]


def mend_dashes(strip: LineStrip, recognised_word: RecognisedWord) -> None:
    """One long dash is often read as two."""
    runs = list(_DASHES.finditer(recognised_word.text))
    if not runs or len(recognised_word.text) != len(recognised_word.glyphs):
        return
    flat = [blot for blot in strip.blots(recognised_word.left, recognised_word.right) if blot.width > 2 * blot.height]
    if len(flat) < sum(glyph.text in "-—–" for glyph in recognised_word.glyphs):
        dash = "—" if any(blot.width > X_HEIGHT for blot in flat) else "-"
        for run in reversed(runs):
            first, last = recognised_word.glyphs[run.start()], recognised_word.glyphs[run.end() - 1]
            recognised_word.glyphs[run.start() : run.end()] = [Glyph(dash, first.left, last.right)]


def _count_ones(strip: LineStrip, recognised_word: RecognisedWord) -> None:
    """The engine skips a 1 beside another narrow figure, as in 1911. It is the one figure known by its width."""
    number = _NUMBER.fullmatch(recognised_word.text)
    if not number:
        return
    blots = sorted(
        blot for blot in strip.blots(recognised_word.left, recognised_word.right) if blot.height > 0.7 * X_HEIGHT
    )
    blots = blots[len(number[1]) : len(blots) - len(number[3])]
    others = [glyph for glyph in recognised_word.glyphs if glyph.text in "023456789"]
    narrow = [blot.width < 0.52 * blot.height for blot in blots]
    if len(blots) > len(number[2]) and narrow.count(False) == len(others):
        figures = [
            Glyph("1", b.left, b.right, 0.9) if one else others.pop(0) for b, one in zip(blots, narrow, strict=True)
        ]
        recognised_word.glyphs[number.start(2) : number.end(2)] = figures
        recognised_word.confidence = min(recognised_word.confidence, 0.6)


def _find_hyphen(strip: LineStrip, recognised_word: RecognisedWord) -> None:
    """The hyphen that ends a line is often lost, or read as something else."""
    blots = sorted(
        strip.blots(recognised_word.right - 3 * X_HEIGHT, recognised_word.right + 1), key=lambda blot: blot.right
    )
    glyphs = recognised_word.glyphs
    if len(blots) < 2 or len(glyphs) < 2 or glyphs[-1].text in "-—":
        return
    last = blots[-1]
    level = last.top > X_LINE + 4 and last.bottom < BASELINE - 4
    if level and last.left > blots[-2].right and max(7, 1.2 * last.height) <= last.width < 0.9 * X_HEIGHT:
        if not glyphs[-1].text.isalpha() or glyphs[-1].left > last.left - 4:
            glyphs.pop()
        if glyphs[-1].text != "-":
            glyphs.append(Glyph("-", last.left, last.right, 0.95))
