"""From the model's frames to words, each with the readings that its frames allow. No dictionary is used here."""

import heapq
import itertools
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from izvod.pipelines.ocr.recogniser.line_images import Floats
from izvod.pipelines.ocr.recogniser.model import STYLES, log_softmax, sigmoid

_BEAM = 8
_FAINTEST = 0.002
"""A character less likely than this in a frame is not considered there."""
_LATIN_TWINS, _CYRILLIC_TWINS = "aceopxyiïëABCEHKMOPTXI", "асеорхуіїёАВСЕНКМОРТХІ"
_ITALIC_LATIN, _ITALIC_CYRILLIC = "unmrkg", "иптгкд"
_SMALL_LETTERS = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяѣѳѵіїabcdefghijklmnopqrstuvwxyzé"
_ONE_LEGGED = 13
"""The score of т exceeds that of ш by about 18 where it has one leg, and by about 8 where it has three."""
_CLOSING = frozenset(".,;:!?")


@dataclass(frozen=True)
class DecodedWord:
    readings: dict[str, float]
    """Each with its cost, a negative natural logarithm, cheapest first."""
    peaks: list[int]
    """The frame of each character."""
    styles: Floats
    """For each character, the probability of each of STYLES."""
    space_doubt: float
    """How likely it is that a space beside the word is false, or that one inside it was missed."""

    @property
    def text(self) -> str:
        return next(iter(self.readings))


def has_one_legged_te(lines: Sequence[Floats], alphabet: str) -> bool:
    """Whether the т of a page, given as its lines' scores, is the modern one."""
    te, sha = _classes(alphabet, "тш")
    leads = [row[te] - row[sha] for scores in lines for row in scores[scores[:, : -len(STYLES)].argmax(1) == te]]
    return len(leads) > 3 and bool(np.median(leads) > _ONE_LEGGED)


def decode(scores: Floats, alphabet: str, one_legged: bool = False) -> list[DecodedWord]:
    """Where the page's т has one leg, a letter that looks like a three-legged т is taken for ш."""
    letters = scores[:, : -len(STYLES)].copy()
    if one_legged:
        te, sha = _classes(alphabet, "тш")
        letters[letters.argmax(1) == te, sha] += _ONE_LEGGED / 2
    chances = np.exp(log_softmax(letters))
    styles = sigmoid(scores[:, -len(STYLES) :])
    space = alphabet.index(" ") + 1
    words = []
    for start, end in _word_spans(chances.argmax(1), alphabet):
        own = _without_look_alikes(chances[start:end], alphabet)
        missed = float(own[2:-2, space].max(initial=0))
        own[:, 0] += own[:, space]
        own[:, space] = 0
        best = own.argmax(1)
        peaks = np.flatnonzero((best != 0) & (best != np.append(0, best[:-1]))) + start
        readings = _beam_search(own, alphabet)
        if readings and len(peaks):
            edges = [chances[max(0, at - 2) : at + 3, space].sum() for at in (start, end) if 0 < at < len(chances)]
            doubt = max(missed, 1 - float(min(edges, default=1)))
            words.append(DecodedWord(readings, peaks.tolist(), styles[peaks], doubt))
    return words


def _word_spans(best: NDArray[np.intp], alphabet: str) -> list[tuple[int, int]]:
    """The frames of each word. Old print sets a space before punctuation, which parts no words."""
    cuts, pending, started = [0], None, False
    for frame in np.flatnonzero(best).tolist():
        character = alphabet[best[frame] - 1]
        if character == " ":
            pending = frame if started else None
            continue
        if pending is not None and character not in _CLOSING:
            cuts.append(pending)
        pending, started = None, True
    return list(zip(cuts, [*cuts[1:], len(best)], strict=True))


@cache
def _classes(alphabet: str, characters: str) -> NDArray[np.intp]:
    return np.array([alphabet.index(character) + 1 for character in characters])


@cache
def _script_votes(alphabet: str) -> Floats:
    """For each class, how strongly it speaks for Cyrillic (above 0) or for Latin."""
    votes = [0.0]
    for character in alphabet:
        side = 0 if not character.isalpha() else 1 if character >= "\u0400" else -1
        votes.append(side * (0.2 if character in _LATIN_TWINS + _CYRILLIC_TWINS else 1))
    return np.array(votes, np.float32)


def _without_look_alikes(chances: Floats, alphabet: str) -> Floats:
    """A copy in which characters that look the same all count for the word's own script, case or figures."""
    chances = chances.copy()

    def merge(source: str, target: str) -> None:
        chances[:, _classes(alphabet, target)] += chances[:, _classes(alphabet, source)]
        chances[:, _classes(alphabet, source)] = 0

    if chances.sum(0) @ _script_votes(alphabet) >= 0:
        merge(_LATIN_TWINS, _CYRILLIC_TWINS)
        merge(_ITALIC_LATIN, _ITALIC_CYRILLIC)
    else:
        merge(_CYRILLIC_TWINS, _LATIN_TWINS)
    seen = "".join(alphabet[number - 1] for number, _ in itertools.groupby(chances.argmax(1).tolist()) if number)
    letters = "".join(filter(str.isalpha, seen))
    if re.search(r"\d", seen) and letters and not letters.strip("оОoO") and "-" not in seen:
        for nought in "оОoO":
            merge(nought, "0")
    elif len(letters) > 2 and not re.search(r"\w\W+\w", seen) and _is_mostly_capitals(letters):
        merge(_SMALL_LETTERS, _SMALL_LETTERS.upper())
    return chances


def _is_mostly_capitals(letters: str) -> bool:
    return sum(map(str.isupper, letters[1:])) >= min(3, len(letters) / 2)


def _beam_search(chances: Floats, alphabet: str) -> dict[str, float]:
    """CTC prefix search. A beam is a text and the character that its last frame showed, "" for a blank."""
    offers: list[list[tuple[str, float]]] = [[] for _ in chances]
    # A frame of dirt offers half the alphabet.
    frames, numbers = np.nonzero(chances > np.where(chances.max(1, keepdims=True) < 0.6, 10 * _FAINTEST, _FAINTEST))
    for frame, number, chance in zip(frames.tolist(), numbers.tolist(), chances[frames, numbers].tolist(), strict=True):
        offers[frame].append((alphabet[number - 1] if number else "", chance))
    beams, common, settled = {("", ""): 1.0}, 1.0, None
    for offered in offers:
        # Most frames only repeat the one before, which changes no beam's rank.
        if len(offered) == 1 and offered[0][0] == settled:
            common *= offered[0][1]
            continue
        settled = offered[0][0] if len(offered) == 1 else None
        following: dict[tuple[str, str], float] = defaultdict(float)
        for (text, last), so_far in beams.items():
            for character, chance in offered:
                following[text if character == last else text + character, character] += so_far * chance
        beams = following
        if len(offered) > 1:
            least = max(_FAINTEST / 4 * max(following.values()), min(heapq.nlargest(2 * _BEAM, following.values())))
            beams = {beam: chance for beam, chance in following.items() if chance >= least}
    totals: dict[str, float] = defaultdict(float)
    for (text, _), chance in beams.items():
        totals[text] += chance * common
    ranked = sorted(totals.items(), key=lambda total: -total[1])[:_BEAM]
    return {text: -math.log(max(chance, 1e-30)) for text, chance in ranked if text}
