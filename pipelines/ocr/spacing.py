"""Where words really begin and end: the engine's spaces, checked against the gaps in the ink."""

import itertools
import re

import numpy as np

from izvod.pipelines.ocr.correct import Token
from izvod.pipelines.ocr.engine import Sighting
from izvod.pipelines.ocr.ink import Numbers
from izvod.pipelines.ocr.lexicon import UNKNOWN, Lexicon
from izvod.pipelines.ocr.record import Correction, Word
from izvod.pipelines.ocr.strips import BASELINE, X_HEIGHT, Strip

_CLOSING = re.compile(r"[.,;:!?…»)\]]+|-")
_OPENING = re.compile(r"[«(\[„]")


def ink_gaps(strip: Strip, left: int, right: int) -> tuple[Numbers, Numbers]:
    """The first columns and the widths of the white gaps between two columns."""
    left = max(0, left)
    inked = np.flatnonzero(strip.ink(left, right)[BASELINE - X_HEIGHT : BASELINE + 2].any(axis=0))
    steps = np.diff(inked) - 1
    return inked[:-1][steps > 0] + left + 1, steps[steps > 0]


def tokens_of(strip: Strip, sightings: list[Sighting], lexicon: Lexicon) -> list[Token]:
    for one, following in itertools.pairwise(sightings):
        # The engine lets a word's box run on over its neighbours.
        one.right = max(one.left + 1, min(one.right, following.left - 2))
    tokens = []
    for group in _groups(strip, sightings, lexicon):
        seen = joined(group)
        parts = _split(strip, seen, lexicon) if len(group) == 1 else [seen]
        for part in parts:
            word = Word(part.text, strip.page_box(part.left, part.right), part.confidence)
            if len(parts) > 1:
                word.corrections.append(Correction(seen.text if part is parts[0] else "", part.text, "spacing"))
            elif sum(any(map(str.isalnum, each.text)) for each in group) > 1:
                word.corrections.append(Correction(" ".join(each.text for each in group), part.text, "spacing"))
            tokens.append(Token(word, strip, part))
    return tokens


def joined(group: list[Sighting]) -> Sighting:
    glyphs = [glyph for sighting in group for glyph in sighting.glyphs]
    return Sighting(glyphs, min(sighting.confidence for sighting in group), group[0].left, group[-1].right)


def _groups(strip: Strip, sightings: list[Sighting], lexicon: Lexicon) -> list[list[Sighting]]:
    gaps = [following.left - one.right for one, following in itertools.pairwise(sightings)]
    groups = [sightings[:1]] if sightings else []
    for place, (gap, sighting) in enumerate(zip(gaps, sightings[1:], strict=True)):
        before, text = joined(groups[-1]).text, sighting.text
        closes = _CLOSING.fullmatch(text) and (text != "-" or (sighting is sightings[-1] and gap < 0.6 * X_HEIGHT))
        if (closes or _OPENING.fullmatch(before)) and gap < 2.5 * X_HEIGHT:
            together = True
        elif not (before[-1].isalpha() and text[0].isalpha()):
            together = False
        elif _letter_spaced(sightings, gaps, place, lexicon):
            together = True
        else:
            apart = lexicon.surprise(before) + lexicon.surprise(text)
            narrow = gap < min(0.45 * X_HEIGHT, 0.6 * float(np.median(gaps)))
            together = narrow and lexicon.surprise(before + text) + 2 < min(apart, UNKNOWN)
        if together:
            groups[-1].append(sighting)
        else:
            groups.append([sighting])
    return groups


def _letter_spaced(sightings: list[Sighting], gaps: list[int], place: int, lexicon: Lexicon) -> bool:
    """Whether the gap after that word lies inside a word that was read letter by letter."""
    short = [sum(map(str.isalpha, sighting.text)) in (1, 2) for sighting in sightings]
    if not (short[place] and short[place + 1]):
        return False
    first, last = place, place + 1
    while first and short[first - 1]:
        first -= 1
    while last + 1 < len(short) and short[last + 1]:
        last += 1
    run = sightings[first : last + 1]
    strange = sum(not lexicon.knows(sighting.text) and not sighting.text.endswith(".") for sighting in run)
    single = sum(len(sighting.text) == 1 for sighting in run)
    return len(run) > 2 and strange > 0 and single > len(run) / 2 and gaps[place] < 1.5 * np.median(gaps[first:last])


def _split(strip: Strip, seen: Sighting, lexicon: Lexicon) -> list[Sighting]:
    """Part two known words that were read as one, if the page shows a space between them."""
    if len(seen.glyphs) < 3 or lexicon.surprise(seen.text) < UNKNOWN - 1:
        return [seen]
    starts, widths = ink_gaps(strip, seen.left, seen.right)
    if len(widths) < 2 or widths.max() < max(0.33 * X_HEIGHT, 2 * np.median(widths), 1.3 * np.sort(widths)[-2]):
        return [seen]
    start, width = int(starts[widths.argmax()]), int(widths.max())
    nearest = min(range(1, len(seen.glyphs)), key=lambda place: abs(seen.glyphs[place].left - start - width))
    for cut in (nearest, nearest - 1, nearest + 1):
        parts = [
            Sighting(seen.glyphs[:cut], seen.confidence, seen.left, start),
            Sighting(seen.glyphs[cut:], seen.confidence, start + width, seen.right),
        ]
        if all(lexicon.knows(part.text) and lexicon.surprise(part.text) < 3 for part in parts):
            return parts
    return [seen]
