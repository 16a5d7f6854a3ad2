"""The labels of list items, counted from the list tables where a file does not spell them out."""

import re

from izvod.pipelines.readers.office.numbering import format_number
from izvod.pipelines.readers.rtf.groups import RtfGroup

_BULLET = 23
_FORMS = {
    1: "upperRoman",
    2: "lowerRoman",
    3: "upperLetter",
    4: "lowerLetter",
    22: "decimalZero",
    58: "russianLower",
    59: "russianUpper",
    255: "none",
}


class RtfLists:
    def __init__(self) -> None:
        self._levels: dict[int | None, list[RtfGroup]] = {}
        self._overrides: dict[int | None, RtfGroup] = {}
        self._counts: dict[int | None, dict[int, int]] = {}
        self._started: set[tuple[int, int]] = set()

    def load(self, table: RtfGroup) -> None:
        """Either of the two tables: the lists, or the overrides by which paragraphs name them."""
        self._levels |= {one.words.get("listid"): list(one.find("listlevel")) for one in table.find("list")}
        self._overrides |= {one.words.get("ls"): one for one in table.find("listoverride")}

    def next_label(self, number: int, level: int) -> str:
        override = self._overrides.get(number, RtfGroup())
        scheme = override.words.get("listid")
        levels = self._levels.get(scheme, [])
        if level >= len(levels):
            return ""
        counts = self._counts.setdefault(scheme, {})
        own = list(override.find("lfolevel"))[level : level + 1]
        if own and "listoverridestartat" in own[0].words and (number, level) not in self._started:
            counts[level] = _start(next(own[0].find("listlevel"), own[0])) - 1
        self._started.add((number, level))
        counts[level] = counts.get(level, _start(levels[level]) - 1) + 1
        for below in [at for at in counts if at > level]:
            del counts[below]
        if _form(levels[level]) == _BULLET:
            return "•"

        def printed(match: re.Match[str]) -> str:
            at = min(ord(match[0]), level)
            count = counts.setdefault(at, _start(levels[at]))
            return format_number(count, _FORMS.get(_form(levels[at]), "decimal"))

        # The pattern opens with its length; in it, the characters 0 to 8 stand for the numbers of those levels.
        pattern = next(levels[level].find("leveltext"), RtfGroup()).text[1:].removesuffix(";")
        return re.sub(r"[\x00-\x08]", printed, pattern).strip()


def _start(level: RtfGroup) -> int:
    start = level.words.get("levelstartat")
    return 1 if start is None else start


def _form(level: RtfGroup) -> int:
    return level.words.get("levelnfcn") or level.words.get("levelnfc") or 0
