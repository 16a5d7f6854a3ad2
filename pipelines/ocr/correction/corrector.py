"""Choosing each word's reading by what the engine saw, the dictionary, the spelling rules and the rest of the page."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from izvod.core.spelling import WORD
from izvod.pipelines.ocr.correction.lexicon import UNKNOWN, Lexicon
from izvod.pipelines.ocr.correction.variants import TWINS, Choices, Misreadings, cheapest_first, choices
from izvod.pipelines.ocr.engine import Glyph, RecognisedWord
from izvod.pipelines.ocr.image.line_strips import LineStrip
from izvod.pipelines.ocr.record import RecordedWord, Why

_MOST_TRIES = 120
_MOST_HUNSPELL_TRIES = 20
"""Fewer, since its dictionaries are slow to ask."""
_MARGIN = 3
"""A reading that costs this much more than the best is no rival."""
_FOREIGN = re.compile(r"\W*(?=.*[DFGJLNQRSUVWZdfghjlqstvwz])[A-Za-zÀ-ÿ'’-]{2,}\W*")
_NUMBER = re.compile(r"\W*\d[\d\W]*")
_HALF = re.compile(r"""([^\W\d]{2,})([.,:'"“•+*»]?)""")
BROKEN = re.compile(r"\w[-¬~=\u00ad]$")
"""The end of a word that goes on in the next line."""


@dataclass(slots=True)
class WordEvidence:
    """A word with all that is known about its look."""

    word: RecordedWord
    strip: LineStrip
    seen: RecognisedWord
    seen_again: RecognisedWord | None = None
    shapes: dict[int, dict[str, float]] = field(default_factory=dict)
    """For some glyphs, what each letter costs by its likeness to the page's other letters."""
    among_latin: bool = False
    usual_confidence: float = 0.96
    """The engine's, on this page."""
    beside_blot: bool = False
    """Ink that could not be read touches the word."""
    misfit: float = 0
    """From 0 to 1: how badly the glyphs account for the ink."""
    letters: tuple[str, ...] = ()
    """What each glyph of `seen` was taken for, where the dictionary left no doubt."""


@dataclass(frozen=True, slots=True)
class _CandidateReading:
    cost: float
    parts: tuple[str, ...]
    """A text for each token: two where the word is broken across lines."""
    picks: tuple[str, ...]


@dataclass(frozen=True)
class RankedReadings:
    tokens: list[WordEvidence]
    readings: list[_CandidateReading]
    """Best first."""
    language_cost: float
    agreed: bool | None
    """Whether a second reading, where there is one, leads to the same word."""


def whole_words(lines: list[list[WordEvidence]]) -> Iterator[list[WordEvidence]]:
    """Tokens one by one, but the halves of a broken word together."""
    taken = None
    for line, following in itertools.pairwise([*lines, []]):
        for token in line:
            if token is line[-1] and token is not taken and following and BROKEN.search(token.seen.text):
                taken = following[0]
                yield [token, taken]
            elif token is not taken:
                yield [token]


def find_lost_hyphens(lines: list[list[WordEvidence]], lexicon: Lexicon) -> None:
    """A faint hyphen is read as a stop, or not at all; the two halves then make a word that neither does alone."""
    for line, following in itertools.pairwise(lines):
        seen, rest = line[-1].seen, following[0].seen.text
        half = _HALF.fullmatch(seen.text)
        if half and rest[0].islower() and not lexicon.knows(half[1]):
            apart = lexicon.language_cost(half[1]) + lexicon.language_cost(rest)
            if lexicon.language_cost(half[1] + rest) < min(2.5, apart - 3):
                seen.glyphs[len(seen.glyphs) - len(half[2]) :] = [Glyph("-", seen.right - 1, seen.right, 0.8)]


def _language_cost(parts: tuple[str, ...], lexicon: Lexicon) -> float:
    if len(parts) == 2:
        return min(lexicon.language_cost(parts[0][:-1] + parts[1]), lexicon.language_cost("".join(parts)) + 2)
    if BROKEN.search(parts[0]) or not parts[0]:
        # Half a word is in no dictionary.
        return max(UNKNOWN - 1, lexicon.language_cost(parts[0][:-1] + "а"))
    return lexicon.language_cost(parts[0])


def _search(
    tokens: list[WordEvidence], lexicon: Lexicon, misreadings: Misreadings
) -> dict[tuple[str, ...], _CandidateReading]:
    recognised_words = [token.seen for token in tokens]
    slots = []
    for token in tokens:
        glyphs = token.seen.glyphs
        if broken := BROKEN.search(token.seen.text):
            # A letter before the hyphen does not end a word, and takes no hard sign.
            glyphs = [*glyphs[:-1], Glyph("а", 0, 0)]
        own = choices(glyphs, lexicon, misreadings, token.among_latin)
        if broken:
            own[-1] = [(0, "-")]
        for place, costs in token.shapes.items():
            if not (broken and place == len(own) - 1):
                own[place] = _weighed(own[place], costs)
        slots += own
    cut = len(recognised_words[0].glyphs)
    found: dict[tuple[str, ...], _CandidateReading] = {}
    best = math.inf
    for cost, picks in itertools.islice(
        cheapest_first(slots), _MOST_TRIES if lexicon.russian else _MOST_HUNSPELL_TRIES
    ):
        if cost > best + _MARGIN:
            break
        parts = ("".join(picks[:cut]), "".join(picks[cut:]))[: len(recognised_words)]
        if parts not in found and all(parts):
            found[parts] = _CandidateReading(cost + _language_cost(parts, lexicon), parts, picks)
            best = min(best, found[parts].cost)
    as_seen = tuple(recognised_word.text for recognised_word in recognised_words)
    return found or {as_seen: _CandidateReading(_language_cost(as_seen, lexicon), as_seen, ())}


def _weighed(options: Choices, likeness: dict[str, float]) -> Choices:
    """The choices with what the glyph's shape adds. A letter that the page has no sample of gets a middling cost."""
    other = likeness.get("other", 0)
    extras = [
        likeness.get(meant, likeness.get(meant.lower(), other) if "other" in likeness else 0) for _, meant in options
    ]
    least = min(extras)
    return sorted((cost + extra - least, meant) for (cost, meant), extra in zip(options, extras, strict=True))


def judge(tokens: list[WordEvidence], lexicon: Lexicon, misreadings: Misreadings) -> RankedReadings:
    first = _search(tokens, lexicon, misreadings)
    readings, agreed = first, None
    if any(token.seen_again for token in tokens):
        again = [token.seen_again or token.seen for token in tokens]
        second = _search(
            [replace(token, seen=token.seen_again or token.seen, shapes={}) for token in tokens], lexicon, Misreadings()
        )
        agreed = _best(first).parts == _best(second).parts
        lead = sum(token.seen.confidence - other.confidence for token, other in zip(tokens, again, strict=True))
        # A reading that drops letters too easily makes a short word.
        dropped = sum(len(token.seen.glyphs) - len(other.glyphs) for token, other in zip(tokens, again, strict=True))
        foreign = all(_FOREIGN.fullmatch(other.text) and other.confidence > 0.8 for other in again) and lead < -0.05
        handicap = -4 if foreign and lexicon.russian else 1 + 3 * lead / len(tokens) + 1.5 * max(0, dropped)
        readings = _pooled(first, second, handicap)
    ranked = sorted(readings.values(), key=lambda reading: reading.cost)
    seen = "".join(token.seen.text for token in tokens)
    if _NUMBER.fullmatch(seen):
        # No dictionary can vouch for a number, so other readings of it are only rivals.
        ranked.sort(key=lambda reading: WORD.findall("".join(reading.parts)) != WORD.findall(seen))
    return RankedReadings(tokens, ranked, _language_cost(ranked[0].parts, lexicon), agreed)


def _best(readings: dict[tuple[str, ...], _CandidateReading]) -> _CandidateReading:
    return min(readings.values(), key=lambda reading: reading.cost)


def _pooled(
    first: dict[tuple[str, ...], _CandidateReading], second: dict[tuple[str, ...], _CandidateReading], handicap: float
) -> dict[tuple[str, ...], _CandidateReading]:
    pooled = dict(first)
    for parts, reading in second.items():
        cost, other = reading.cost + handicap, first.get(parts)
        if other:
            cost = -math.log(math.exp(-min(cost, 500)) + math.exp(-min(other.cost, 500)))
        pooled[parts] = _CandidateReading(cost, parts, other.picks if other else ())
    return pooled


def learn(verdicts: list[RankedReadings]) -> Misreadings:
    """Count what the engine made of each letter in the words that are beyond doubt."""
    misreadings = Misreadings()
    for verdict in verdicts:
        best = verdict.readings[0]
        if verdict.language_cost < 2.5 and _share(verdict) > 0.8 and best.picks:
            picks = iter(best.picks)
            for token in verdict.tokens:
                token.letters = tuple(itertools.islice(picks, len(token.seen.glyphs)))
                for glyph, meant in zip(token.seen.glyphs, token.letters, strict=True):
                    misreadings.count(glyph.text, meant)
    return misreadings


def _share(verdict: RankedReadings) -> float:
    """The best reading's part of the likelihood of them all."""
    return 1 / sum(math.exp(verdict.readings[0].cost - reading.cost) for reading in verdict.readings)


def confidence(verdict: RankedReadings, token: WordEvidence, text: str) -> float:
    """A logistic score. The weights make a word doubtful well before it is likelier wrong than right."""
    changed = text != token.seen.text
    kept = [glyph for glyph in token.seen.glyphs if glyph.text in text]
    letters = [glyph.confidence for glyph in kept if glyph.text.isalnum()]
    marks = [glyph.confidence for glyph in kept if not glyph.text.isalnum()]
    # On a blurred page the engine hesitates over every word, so only what stands out from that counts.
    hesitation = 0 if changed else min(1, 4 * max(0, max(0.85, token.usual_confidence) - token.seen.confidence))
    odds = (
        4.72
        - 2.2 * hesitation
        - 0.5 * min(1, 5 * (1 - min(letters, default=1)))
        - 0.8 * min(1, 5 * (1 - min(marks, default=1)))
        - 1.7 * min(1, 3 * (1 - _share(verdict)))
        - 3.2 * min(verdict.language_cost, 6) / 6
        - 2.4 * min(max(0, verdict.readings[0].cost - verdict.language_cost), 6) / 6
        - 1.8 * (verdict.agreed is False)
        - 0.4 * changed
        - 1.0 * (len(letters) < 3)
        - 2.0 * (len(letters) > 2 and text.isupper())
        - 1.0 * token.misfit
        - 2.5 * token.beside_blot
    )
    return 1 / (1 + math.exp(-odds))


def apply(verdict: RankedReadings) -> None:
    """Write the best reading into the words, recording the change."""
    best, *others = verdict.readings
    for place, token in enumerate(verdict.tokens):
        word, text = token.word, best.parts[place]
        word.correct(text, _reason(word.text, text) if best.picks else "second-reading")
        word.confidence = confidence(verdict, token, text)
        rivals = (other.parts[place] for other in others if other.cost < best.cost + _MARGIN)
        word.rivals = [rival for rival in dict.fromkeys(rivals) if rival != text][:4]


def _reason(before: str, after: str) -> Why:
    if WORD.findall(before) == WORD.findall(after):
        return "punctuation"
    if any(after.lower().count(letter) > before.count(letter) for letter in "ѣѳѵіїъ"):
        return "old-spelling"
    alike = str.maketrans(TWINS | {"0": "о", "3": "з", "6": "б"})
    return "look-alike" if before.translate(alike).lower() == after.translate(alike).lower() else "dictionary"
