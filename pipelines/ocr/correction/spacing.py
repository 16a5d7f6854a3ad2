"""Finds word boundaries by checking the engine's spaces against the gaps in the ink."""

import itertools
import re

import numpy as np

from izvod.pipelines.ocr.correction.corrector import WordEvidence
from izvod.pipelines.ocr.correction.glyphs import fit_to_ink, mend_dashes, mend_quotes
from izvod.pipelines.ocr.correction.lexicon import UNKNOWN, Lexicon
from izvod.pipelines.ocr.correction.variants import Misreadings, cheapest_first, choices
from izvod.pipelines.ocr.engine import Glyph, RecognisedWord
from izvod.pipelines.ocr.image.ink import Numbers
from izvod.pipelines.ocr.image.line_strips import BASELINE, X_HEIGHT, LineStrip
from izvod.pipelines.ocr.record import RecordedWord

_CLOSING = re.compile(r"[.,‚;:!?…»”)\]]+|-")
_OPENING = re.compile(r"[«(\[„“‘]")
_BRACKETED_NUMBER = re.compile(r"[(\[]\w{1,4}[)\]]")


def ink_gaps(strip: LineStrip, left: int, right: int) -> tuple[Numbers, Numbers]:
    """The first columns and the widths of the white gaps between two columns."""
    left = max(0, left)
    inked = np.flatnonzero(strip.ink(left, right)[BASELINE - X_HEIGHT : BASELINE + 2].any(axis=0))
    steps = np.diff(inked) - 1
    return inked[:-1][steps > 0] + left + 1, steps[steps > 0]


def tokens_of(strip: LineStrip, recognised_words: list[RecognisedWord], lexicon: Lexicon) -> list[WordEvidence]:
    raw = {id(recognised_word): recognised_word.text for recognised_word in recognised_words}
    fit_to_ink(strip, recognised_words)
    gaps = [following.left - one.right for one, following in itertools.pairwise(recognised_words)]
    space = float(np.median(gaps)) if len(gaps) > 1 else 0.7 * X_HEIGHT
    # A page number between ornamental brackets keeps its spaces.
    ornamental = bool(
        _BRACKETED_NUMBER.fullmatch("".join(recognised_word.text for recognised_word in recognised_words))
    )
    tokens = []
    for group in (
        [[each] for each in recognised_words] if ornamental else _groups(recognised_words, gaps, space, lexicon)
    ):
        seen = joined(group)
        if len(group) > 1:
            mend_quotes(strip, seen)
            mend_dashes(strip, seen)
        parts = _split(seen, space, lexicon, ornamental) if len(group) == 1 else [seen]
        spaced = sum(any(map(str.isalnum, each.text)) for each in group) > 1
        read = (" " if spaced else "").join(raw[id(each)] for each in group)
        for part in parts:
            word = RecordedWord(
                read if part is parts[0] else "", strip.page_box(part.left, part.right), part.confidence
            )
            word.correct(part.text, "spacing" if spaced or len(parts) > 1 else "punctuation")
            tokens.append(WordEvidence(word, strip, part))
    return tokens


def joined(group: list[RecognisedWord]) -> RecognisedWord:
    glyphs = [glyph for recognised_word in group for glyph in recognised_word.glyphs]
    return RecognisedWord(
        glyphs, min(recognised_word.confidence for recognised_word in group), group[0].left, group[-1].right
    )


def _language_cost(glyphs: list[Glyph], lexicon: Lexicon) -> float:
    """Of the word once its plainest misreadings are fixed."""
    if (as_read := lexicon.language_cost("".join(glyph.text for glyph in glyphs))) < 2.5:
        return as_read
    variants = itertools.islice(cheapest_first(choices(glyphs, lexicon, Misreadings())), 10)
    return min(as_read, *(cost + lexicon.language_cost("".join(picks)) for cost, picks in variants))


def _groups(
    recognised_words: list[RecognisedWord], gaps: list[int], space: float, lexicon: Lexicon
) -> list[list[RecognisedWord]]:
    groups = [recognised_words[:1]] if recognised_words else []
    for place, (gap, recognised_word) in enumerate(zip(gaps, recognised_words[1:], strict=True)):
        before, text = joined(groups[-1]), recognised_word.text
        closes = _CLOSING.fullmatch(text) and (
            text != "-"
            or (recognised_word is recognised_words[-1] and recognised_word.right - recognised_word.left < X_HEIGHT)
        )
        if closes or _OPENING.fullmatch(before.text) or (before.text == '"' and not place):
            together = gap < 2.5 * X_HEIGHT
        elif before.text[-1] in "-—" and text[0] in "-—":
            together = gap < 3
        elif not (before.text[-1].isalpha() and text[0].isalpha()):
            together = False
        elif _letter_spaced(recognised_words, gaps, place, lexicon):
            together = True
        elif gap < max(0.45 * X_HEIGHT, 0.5 * space):
            apart = _language_cost(before.glyphs, lexicon) + _language_cost(recognised_word.glyphs, lexicon)
            margin = 2 if gap > 0.35 * X_HEIGHT else -1
            together = _language_cost(before.glyphs + recognised_word.glyphs, lexicon) + margin < min(
                apart, UNKNOWN + 2
            )
        else:
            together = False
        if together:
            groups[-1].append(recognised_word)
        else:
            groups.append([recognised_word])
    return groups


def _letter_spaced(recognised_words: list[RecognisedWord], gaps: list[int], place: int, lexicon: Lexicon) -> bool:
    """Whether the gap after that word lies inside a word that was read letter by letter."""
    short = [sum(map(str.isalpha, recognised_word.text)) in (1, 2) for recognised_word in recognised_words]
    if not (short[place] and short[place + 1]):
        return False
    first, last = place, place + 1
    while first and short[first - 1]:
        first -= 1
    while last + 1 < len(short) and short[last + 1]:
        last += 1
    run = recognised_words[first : last + 1]
    strange = sum(
        not lexicon.knows(recognised_word.text) and not recognised_word.text.endswith(".") for recognised_word in run
    )
    single = sum(len(recognised_word.text) == 1 for recognised_word in run)
    return (
        len(run) > 2
        and strange > 0
        and single > len(run) / 2
        and gaps[place] < 1.5 * float(np.median(gaps[first:last]))
    )


def _split(seen: RecognisedWord, space: float, lexicon: Lexicon, ornamental: bool) -> list[RecognisedWord]:
    """Part words that were read as one, where the page shows spaces between them."""
    glyphs = seen.glyphs
    gaps = [following.left - one.right for one, following in itertools.pairwise(glyphs)]
    wide = max(0.33 * X_HEIGHT, 0.45 * min(space, X_HEIGHT))
    spaces = [place for place, gap in enumerate(gaps, 1) if gap >= wide]
    if not spaces:
        return [seen]
    if not ornamental:
        after_stops = [place for place in spaces if glyphs[place - 1].text in ".,;:" and glyphs[place].text.isalnum()]
        after_stops = [
            place for place in after_stops if not re.fullmatch(r"\d\W\d", seen.text[max(0, place - 2) : place + 1])
        ]
        inside = [place for place in spaces if glyphs[place - 1].text.isalpha() and glyphs[place].text.isalpha()]
        parts = [part.text for part in _cut(seen, sorted(after_stops + inside))]
        words = all(lexicon.language_cost(part) < 2.5 and (len(part) > 1 or part in "aAIавиксоуя") for part in parts)
        spaces = sorted(after_stops + inside) if words and not lexicon.knows(seen.text) else after_stops
    return _cut(seen, spaces)


def _cut(seen: RecognisedWord, places: list[int]) -> list[RecognisedWord]:
    if not places:
        return [seen]
    parts = (seen.glyphs[start:end] for start, end in itertools.pairwise([0, *places, len(seen.glyphs)]))
    return [
        RecognisedWord(part, seen.confidence, part[0].left, max(part[0].left + 1, part[-1].right)) for part in parts
    ]
