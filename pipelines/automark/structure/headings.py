"""The wording of headings, and their levels."""

import re
from collections.abc import Sequence

from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.automark.units import LETTER, ParagraphSetting, Unit, by_format

BARE_NUMBER = re.compile(r"[\[<]?(?:\d{1,3}|[IVXLCХІ]{1,9})\.?[\]>]?")
DECIMAL = re.compile(r"(\d{1,2}(?:\.\d{1,2})*)\.?\s+(?=[^\W\d_])")
ASTERISKS = re.compile(r"\*\s*\*\s*\*|⁂")
_RANKED = ("volume", "part", "act", "chapter", "scene")
_TITLE, _NUMERAL = len(_RANKED), len(_RANKED) + 1
_SECTIONS = ("section", "cast", "commentary", "index", "bibliography")
_NUMBERED_TITLE = re.compile(r"\W*(?:\d|[IVXLХІ]{1,6}[.)](?:\s|$))")
_MISREAD_NUMERAL = re.compile(r"[ivxlіѵухшпни]{1,6}[.,-]", re.IGNORECASE)
_MOST_FORMATS = 15
"""No printer sets headings in more ways than this."""
_Keys = dict[Unit, tuple[float, ...]]
"""For each heading, what sorts it from the highest level to the lowest."""


class HeadingWords:
    """The words that headings use."""

    def __init__(self, rules: MarkingRules) -> None:
        words = "|".join(f"(?P<{name}>{rules.group(name)})" for name in _RANKED)
        number = rules.group("number")
        self._word_first = rules.compile(rf"[\[<]?(?:{words})\s*{number}")
        self._number_first = rules.compile(rf"{number}\s+(?:{words})\W*$")
        self._sections = rules.compile("|".join(map(rules.group, _SECTIONS)))
        self.caption = rules.pattern("caption")

    def numbered(self, text: str) -> tuple[int, bool] | None:
        """For "Глава II" and its like: its rank, 0 being the highest, and whether that is all the text."""
        match = self._word_first.match(text) or self._number_first.match(text)
        if not match:
            return None
        rank = next(rank for rank, name in enumerate(_RANKED) if match[name])
        return rank, not LETTER.search(text, match.end())

    def is_section(self, text: str) -> bool:
        return len(text) < 90 and bool(self._sections.match(text))

    def is_bare(self, text: str) -> bool:
        """Whether it only numbers its division, as "Глава II" or "5." does."""
        numbered = self.numbered(text)
        return bool(numbered[1] if numbered else BARE_NUMBER.fullmatch(text))

    def opens_division(self, text: str) -> bool:
        return bool(self.numbered(text) or self.is_section(text) or BARE_NUMBER.fullmatch(text))


def rank_headings(units: Sequence[Unit], wording: HeadingWords, body: ParagraphSetting) -> None:
    """Give a level to each heading that no style gave one, below those that have."""
    headings = [unit for unit in units if unit.role == "heading"]
    unranked = [unit for unit in headings if not unit.level]
    ranks = {unit: _rank(unit, wording) for unit in headings} if unranked else {}
    styled = {ranks[unit]: unit.level for unit in reversed(headings) if unit.level and ranks.get(unit, 9) < _TITLE}
    floor = max((unit.level for unit in headings), default=0)
    if type_wavers(unranked):
        keys = _keys_by_wording(unranked, ranks, body)
    else:
        keys = _keys_by_looks(unranked, ranks, wording, body)
    levels = {key: floor + level for level, key in enumerate(sorted(set(keys.values())), 1)}
    top_level = min([*levels.values(), *(unit.level for unit in headings if unit.level)], default=1)
    for unit in unranked:
        unit.level = styled.get(ranks[unit]) or levels[keys[unit]]
        if floor and wording.is_section(unit.text):
            unit.level = top_level


def type_wavers(headings: Sequence[Unit]) -> bool:
    """Whether headings are set in so many ways that a recognition program must have guessed them."""
    return len({unit.format for unit in headings}) > _MOST_FORMATS


def _keys_by_looks(
    unranked: list[Unit], ranks: dict[Unit, int], wording: HeadingWords, body: ParagraphSetting
) -> _Keys:
    """The larger type is the higher heading; in one type, the wording decides."""
    keys: _Keys = {}
    for form, group in by_format(unranked).items():
        top = min(ranks[unit] for unit in group)
        shouted = all(unit.text[:4].isupper() for unit in group if ranks[unit] == top)
        size = -(form.size or body.size)
        for unit in group:
            # "Пролог" stands beside the acts or chapters that are set like it.
            beside = unit.text.isupper() or not shouted or wording.is_section(unit.text)
            rank = min(top, _TITLE) if ranks[unit] == _TITLE and beside else ranks[unit]
            decimal = DECIMAL.match(unit.text)
            depth = decimal[1].count(".") if decimal else 0
            capitals = "caps" in form.type or (unit.text.isupper() and ranks[unit] == _TITLE == top)
            starred = bool(ASTERISKS.fullmatch(unit.text))
            looks = (form.align != "center", not capitals, "bold" not in form.type)
            keys[unit] = (size, rank, depth, *(looks if rank == _TITLE else ()), -1 if starred else 0)
    _level_asterisks(keys)
    return keys


def _keys_by_wording(unranked: list[Unit], ranks: dict[Unit, int], body: ParagraphSetting) -> _Keys:
    """Where recognition has made the type waver, titles in capitals or large type head the rest."""
    keys: _Keys = {}
    for unit in unranked:
        letters = LETTER.findall(unit.text)
        capitals = sum(map(str.isupper, letters)) > 0.6 * len(letters) or "caps" in unit.format.type
        # A heading of two or three letters is a misread numeral.
        titled = ranks[unit] == _TITLE and len(letters) > 3 and not _NUMBERED_TITLE.match(unit.text)
        chief = titled and (capitals or unit.format.size > 1.15 * body.size) and unit.format.size >= 0.9 * body.size
        keys[unit] = (-1 if chief or ASTERISKS.fullmatch(unit.text) else min(ranks[unit], _TITLE),)
    return keys


def is_misread_numeral(unit: Unit) -> bool:
    """Recognition reads a centred "III." as "Ш-" or "ш,"."""
    return len(unit.text) < 9 and unit.format.align == "center" and bool(_MISREAD_NUMERAL.fullmatch(unit.text))


def _rank(unit: Unit, wording: HeadingWords) -> int:
    numbered = wording.numbered(unit.text)
    numeral = BARE_NUMBER.fullmatch(unit.text) or is_misread_numeral(unit)
    return numbered[0] if numbered else _NUMERAL if numeral else _TITLE


def _level_asterisks(keys: _Keys) -> None:
    """An untitled poem stands beside the titled ones, which are the commonest headings."""
    titled = [key for key in keys.values() if key[1] == _TITLE and not key[-1]]
    if titled:
        commonest = max(set(titled), key=lambda key: (titled.count(key), key))
        keys.update({unit: commonest for unit, key in keys.items() if key[-1]})
