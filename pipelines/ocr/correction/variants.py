"""Lists the other readings of a recognised word, each with its cost."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from izvod.pipelines.ocr.correction.lexicon import CYRILLIC, LATIN, Lexicon
from izvod.pipelines.ocr.engine import Glyph

Choices: TypeAlias = list[tuple[float, str]]
"""For one glyph: what may stand there, cheapest first. A cost is a negative natural logarithm."""

_MOST_COST = 7.5
PUNCTUATION = frozenset(".,;:!?-—–«»„“”\"'‘’()[]*…§№/=+")
_SPECKS = frozenset("‹›`^_|\\~<>{}°·•®©™¬")


def _table(*rows: tuple[float, str]) -> dict[str, dict[str, float]]:
    """Rows of a cost and pairs: `нп>и` says that и may have been read as н or п."""
    table: dict[str, dict[str, float]] = {}
    for cost, pairs in rows:
        for pair in pairs.split():
            seen, _, meant = pair.rpartition(">")
            for character in seen:
                table.setdefault(character, {}).update(dict.fromkeys(meant, cost))
    return table


_FROM_LATIN = list(zip("aceopxyABCEHKMOPTXkmnrub", "асеорхуАВСЕНКМОРТХктпгиь", strict=True))
TWINS = dict(_FROM_LATIN) | {"i": "і", "I": "І"}
"""Latin letters and the Cyrillic ones that look the same."""
LATIN_TWINS = {cyrillic: latin for latin, cyrillic in TWINS.items()}

_RUSSIAN_SLIPS = _table(
    (3.5, "н>ип и>нп п>ни л>дп д>л с>ео е>со о>се в>з з>вэ ш>щ щ>ш ц>и и>ц г>т т>г ь>ъ ъ>ь б>в а>я я>а"),
    (3, "и>й й>и И>ЙН Й>И Н>ИП П>НИ Л>Д Д>Л З>Э Г>Т Т>Г"),
)
_RUSSIAN = _table(
    (2, "ё>е"),
    (
        1,
        "0>оО 3>зЗ 6>б 4>чд 8>вВ қќҝҡ>к ҚЌ>К ғѓґ>г Ғ>Г џ>ци Џ>Ц ңњ>н ҳ>х ҷҹ>ч ўүұ>у ЎҮ>У єә>ез Є>ЕС ө>ое Ө>О ӣѝ>йи љ>л",
    ),
    (1, "ѐ>е ҫ>с ҙ>з ѕ>з һ>ь ӯ>у ӊ>н ҥ>н ӧ>о ӑ>а ӗ>е ҕ>б"),
    (0.5, " ".join(f"{latin}>{cyrillic}" for latin, cyrillic in _FROM_LATIN)),
)
# An engine without the old letters writes others that look like them.
_OLD = _table((0.5, "Ъђћ>ѣъ ЂЋ>ѣѢ Ь>ъ i>і I>І ï>ї ө>ѳ Ө>Ѳ vү>ѵ V>Ѵ"))
_LATIN_SLIPS = _table((2.5, "c>e e>c b>h h>b l>I I>l i>l u>n n>u v>y"))
_LATIN = _table((2, "1>lI 0>oO |>Il"))
_DIGITS = _table((2, "оОoO>0 ІіIl|тгт>1 Зз>3 б>6 и>1"))
_MARKS = _table((0.5, "~¬>-"), (0, "‚>,"), (2.5, ".>, ,>. :>; ;>:"))


class Misreadings:
    """The counts of this page's misread letters, taken from the words that the dictionary settled."""

    def __init__(self) -> None:
        self._pairs: Counter[tuple[str, str]] = Counter()
        self._seen: Counter[str] = Counter()

    def count(self, seen: str, meant: str) -> None:
        self._pairs[seen, meant] += 1
        self._seen[seen] += 1

    def cost(self, seen: str, meant: str, usual: float) -> float:
        """The usual cost, drawn towards what this page shows; the usual one weighs as four sightings."""
        if not self._seen:
            return usual
        counted = -math.log((self._pairs[seen, meant] + 4 * math.exp(-usual)) / (self._seen[seen] + 4))
        # That a letter is mostly read right says little about the one time when the engine wavers.
        return counted if seen == meant else min(counted, usual + 1.5 * (usual > 2.4))


def choices(
    glyphs: Sequence[Glyph], lexicon: Lexicon, misreadings: Misreadings, among_latin: bool = False
) -> list[Choices]:
    text = "".join(glyph.text for glyph in glyphs)
    tables = [_MARKS, *([_RUSSIAN] if lexicon.russian else []), *([_OLD] if lexicon.old else [])]
    if not lexicon.russian:
        tables.append(_LATIN)
    if any(map(str.isdigit, text)):
        tables.append(_DIGITS)
    latin = lexicon.russian and (
        among_latin or bool(LATIN.search(text)) or (text.isupper() and set(text) <= set("ХІСМ.,"))
    )
    cased = bool(CYRILLIC.search(text)) and text[1:] != text[1:].lower() and text != text.upper()
    first = next((place for place, glyph in enumerate(glyphs) if glyph.text.isalpha()), 0)
    slots = []
    for place, glyph in enumerate(glyphs):
        costs: dict[str, float] = {}
        doubt = _doubt(glyph)
        for seen, cost in [(glyph.text, 0), *((rival, 0.7 + 0.3 * cost) for rival, cost in glyph.rivals.items())]:
            if cost > _MOST_COST:
                continue
            offers = [(seen, 0.0), *(offer for table in tables for offer in table.get(seen, {}).items())]
            # Where the engine is certain, a rare or dated word is likelier than a slip.
            slips = (_RUSSIAN_SLIPS if lexicon.russian else _LATIN_SLIPS).get(seen, {})
            offers += [(meant, extra + 3 * (1 - doubt)) for meant, extra in slips.items()]
            offers += [(LATIN_TWINS[seen], 0.5)] if latin and seen in LATIN_TWINS else []
            offers += (
                [(seen.swapcase(), 1.5 if cased else 3)] if (cased or place == first) and CYRILLIC.match(seen) else []
            )
            for meant, extra in offers:
                # Letters would vanish into punctuation too easily, since that is never a strange word.
                if seen == glyph.text or meant.isalnum() or not glyph.text.isalnum():
                    costs[meant] = min(costs.get(meant, math.inf), cost + extra)
        costs = {meant: misreadings.cost(glyph.text, meant, cost) for meant, cost in costs.items()}
        _add_gaps(costs, glyphs, place)
        _weigh_marks(costs, glyph, text, lexicon)
        slots.append(sorted((cost, meant) for meant, cost in costs.items() if cost < _MOST_COST))
    return slots


def _weigh_marks(costs: dict[str, float], glyph: Glyph, text: str, lexicon: Lexicon) -> None:
    """Signs that books seldom print, and marks that stand in for letters."""
    if glyph.text in _SPECKS:
        costs[glyph.text] += 3
    if glyph.text == "(" and ")" not in text and lexicon.russian and len(text) > 3:
        costs["С"] = 3


def _doubt(glyph: Glyph) -> float:
    return min(1, 5 * (1 - glyph.confidence))


def _add_gaps(costs: dict[str, float], glyphs: Sequence[Glyph], place: int) -> None:
    """The engine reads dirt, and sometimes doubles a letter."""
    glyph = glyphs[place]
    before, after = glyphs[place - 1].text if place else "", glyphs[place + 1].text if place + 1 < len(glyphs) else ""
    doubt = _doubt(glyph)
    if glyph.text in _SPECKS or not (glyph.text.isalnum() or glyph.text in PUNCTUATION or glyph.text in "&$%£"):
        costs[""] = 1.5
    elif glyph.text in ".,'‘’:" and after.islower():
        costs[""] = 2.5 if before.isalpha() else 3.5
    elif len(glyphs) > 2 and glyph.text.isalpha():
        costs[""] = 7.4 - 3.5 * doubt


def cheapest_first(slots: Sequence[Choices]) -> Iterator[tuple[float, tuple[str, ...]]]:
    """Every way to pick one choice for each glyph, in order of cost."""
    queue = [(sum(slot[0][0] for slot in slots), (0,) * len(slots), 0)]
    while queue:
        cost, picks, first = heapq.heappop(queue)
        yield cost, tuple([slot[pick][1] for slot, pick in zip(slots, picks, strict=True)])
        for place in range(first, len(slots)):
            slot, pick = slots[place], picks[place]
            if pick + 1 < len(slot):
                changed = (*picks[:place], pick + 1, *picks[place + 1 :])
                heapq.heappush(queue, (cost + slot[pick + 1][0] - slot[pick][0], changed, place))
