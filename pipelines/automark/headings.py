"""Finds headings by their looks and their wording, and works out their levels."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise, takewhile

from izvod.pipelines.automark.rules import Rules
from izvod.pipelines.automark.units import LETTER, Format, Unit, by_format
from izvod.pipelines.automark.verse import SENTENCE_END, reads_as_verse

_RANKED = ("volume", "part", "act", "chapter", "scene")
_TITLE, _NUMERAL = len(_RANKED), len(_RANKED) + 1
_SECTIONS = ("section", "cast", "commentary", "index", "bibliography")
_BARE_NUMBER = re.compile(r"[\[<]?(?:\d{1,3}|[IVXLCХІ]{1,9})\.?[\]>]?")
_DECIMAL = re.compile(r"(\d{1,2}(?:\.\d{1,2})*)\.?\s+(?=[^\W\d_])")
_ASTERISKS = re.compile(r"\*\s*\*\s*\*|⁂")
_GENRE = re.compile(r"\([^()\d]{3,60}\)\.?")
_NEVER = re.compile(r"_{3}|\.{4}|[=@]|://|\t\d+$|[,;]$|^[(—–•·-]")
_LONGEST = 160
_LONGEST_TITLE_PAGE = 40


class Wording:
    """The words that headings use."""

    def __init__(self, rules: Rules) -> None:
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

    def opens_division(self, text: str) -> bool:
        return bool(self.numbered(text) or self.is_section(text) or _BARE_NUMBER.fullmatch(text))


class HeadingFinder:
    def __init__(self, wording: Wording, body: Format) -> None:
        self._wording = wording
        self._body = body

    def find(self, units: list[Unit]) -> None:
        groups = by_format(unit for unit in units if not unit.role)
        styled = sum(unit.role == "heading" for unit in units) > 1
        drama = any(unit.role == "speaker" for unit in units)
        spoken = {after for before, after in pairwise(units) if before.role == "speaker"}
        found: set[Unit] = set()
        for form, group in groups.items():
            short = [unit for unit in group if len(unit.text) <= _LONGEST and unit not in spoken]
            worded = {unit for unit in short if self._is_worded(unit, form)}
            # A format that holds directions or whole paragraphs as well says little about a short line.
            mixed = len(short) < 0.8 * len(group) or (drama and any(unit.text[0] == "(" for unit in group))
            own = len(worded) >= max(2, len(group) / 2) and form != self._body and not mixed
            found |= worded | _counted(short)
            for unit in short:
                if unit.hint == "heading" or (unit not in worded and self._looks(unit, mixed, own) >= 2 + styled):
                    found.add(unit)
        self._by_neighbours(units, found, styled or drama)
        for unit in found:
            unit.role = "heading"
        self._title_pages(units, found)
        self._subheadings(units, found, drama)

    def _is_worded(self, unit: Unit, form: Format) -> bool:
        text = unit.text
        if _NEVER.search(text):
            return False
        apart = self._emphasis(unit) > 0
        if numbered := self._wording.numbered(text):
            titled = re.match(r"\S+\s+\S+[.:]\s+[^\W\d_]", text) and not SENTENCE_END.search(text)
            return numbered[1] or apart or bool(titled and not re.search(r"\s\d+$", text))
        if _BARE_NUMBER.fullmatch(text):
            return apart or (unit.gap and (not text[0].isdigit() or (text[-1] == "." and len(text) < 4)))
        return self._wording.is_section(text)

    def _emphasis(self, unit: Unit) -> float:
        form, body = unit.format, self._body
        extra = form.type - body.type
        score = 1.0 * (form.align == "center" != body.align) + ("bold" in extra)
        score += bool(extra & {"caps", "small_caps", "spaced"}) or (unit.text.isupper() and len(unit.text) > 3)
        if form.size and body.size:
            score += 1.5 if form.size >= 1.25 * body.size else 1 if form.size >= 1.08 * body.size else 0
            score -= 0.5 * (form.size < 0.9 * body.size)
        return score

    def _could_be(self, unit: Unit) -> bool:
        text = unit.text
        return not (
            unit.format.align == "right"
            or text.count("\n") > 2
            or text[0].islower()
            or _NEVER.search(text)
            or self._wording.caption.match(text)
            or not (LETTER.search(text) or _BARE_NUMBER.fullmatch(text))
        )

    def _looks(self, unit: Unit, mixed: bool, own: bool) -> float:
        score = self._emphasis(unit) + 2 * own
        if not score or not self._could_be(unit):
            return 0
        score += 0.5 * (unit.layout.space_before >= 10 or unit.gap or unit.starts_page)
        score += 1.0 * bool(_DECIMAL.match(unit.text)) * ("bold" in unit.format.type)
        sentence = unit.text.endswith((".", ":", "!")) and len(unit.text) > 60 and not unit.text.isupper()
        return score - sentence - 0.5 * mixed

    def _by_neighbours(self, units: list[Unit], found: set[Unit], cautious: bool) -> None:
        """One sign is enough for a short line that stands between a finished text and a new one."""
        for position, (unit, after) in enumerate(pairwise(units)):
            if unit.role or len(unit.text) > 80 or unit in found or after.role not in ("", "verse", "item"):
                continue
            before = units[position - 1] if position else None
            if _ASTERISKS.fullmatch(unit.text):
                if after.format != self._body or len(after.text) < 60:
                    found.add(unit)
                continue
            if cautious or after in found or after.format == unit.format != self._body or after.text[:1].islower():
                continue
            settled = not before or before in found or before.role or unit.gap or SENTENCE_END.search(before.text[-9:])
            ends_well = not unit.text.endswith((":", "!", "?")) and (unit.text[-1] != "." or len(unit.text) < 40)
            if not (settled and ends_well and self._could_be(unit) and self._emphasis(after) < 1):
                continue
            # In plain text the only sign is the blank line on either side.
            alone = (
                (unit.gap or not before) and after.gap and not SENTENCE_END.search(unit.text) and len(unit.text) < 50
            )
            dated = unit.text[0].isdigit() and not _DECIMAL.match(unit.text)
            prose = len(after.text) > 200 and unit.format == self._body and not self._body.size
            if not dated and (self._emphasis(unit) >= 1 or (alone and (prose or _opens_verse(units, position + 1)))):
                found.add(unit)

    def _title_pages(self, units: list[Unit], found: set[Unit]) -> None:
        """A pile of headings with no text between them is a title page or a list of contents."""

        def is_display(unit: Unit) -> bool:
            return unit in found or (not unit.role and unit.format.align == "center" and len(unit.text) <= _LONGEST)

        position = 0
        for displayed, members in groupby(units, is_display):
            run = list(members)
            opens, position = position == 0, position + len(run)
            pile = [unit for unit in run if unit in found] if displayed else []
            kept = self._end_of(pile) if position < len(units) else []
            if len(pile) - len(kept) >= 2 or position == len(units) or (opens and len(run) > 3):
                demoted = pile[: len(pile) - len(kept)]
                for unit in demoted:
                    unit.role = "paragraph"
                found.difference_update(demoted)
                if opens and demoted and len(run) < _LONGEST_TITLE_PAGE:
                    max(demoted, key=lambda unit: unit.format.size).hint = "title"

    def _end_of(self, pile: list[Unit]) -> list[Unit]:
        """The headings at the end of a pile that go down in rank, each perhaps with a title of its own."""
        start, rank = max(len(pile) - 1, 0), _NUMERAL + 1
        for position in reversed(range(len(pile))):
            unit = pile[position]
            if unit.starts_page and position < len(pile) - 1 and len(pile) - position < 3:
                start = position
            own = self._rank(unit)
            if own != _TITLE:
                if own >= rank:
                    break
                start, rank = position, own
            elif len(pile) - position > 2 and start - position > 1:
                break
        return pile[start:]

    def _rank(self, unit: Unit) -> int:
        numbered = self._wording.numbered(unit.text)
        return numbered[0] if numbered else _NUMERAL if _BARE_NUMBER.fullmatch(unit.text) else _TITLE

    def _subheadings(self, units: list[Unit], found: set[Unit], drama: bool) -> None:
        """The title under "Глава II", or the second line of a title, opens no division of its own."""
        for before, unit in pairwise(units):
            if not (unit.role or drama) and before.role in ("heading", "title") and _GENRE.fullmatch(unit.text):
                unit.role = "subheading" if unit.format.align == "center" else ""
            elif unit in found and before.role in ("heading", "title") and self._rank(unit) == _TITLE:
                numbered = self._wording.numbered(before.text)
                bare = (numbered and numbered[1]) or _BARE_NUMBER.fullmatch(before.text)
                fresh = unit.starts_page or self._wording.is_section(unit.text) or _DECIMAL.match(unit.text)
                # A single letter opens a part of an index.
                letter = len(unit.text) == 1 and self._wording.is_section(before.text)
                if (
                    not (fresh or letter)
                    and not _ASTERISKS.fullmatch(unit.text)
                    and (bare or before.format == unit.format)
                ):
                    unit.role = "subheading"

    def rank(self, units: Sequence[Unit]) -> None:
        """Give a level to each heading that no style gave one, below those that have."""
        headings = [unit for unit in units if unit.role == "heading"]
        unranked = [unit for unit in headings if not unit.level]
        ranks = {unit: self._rank(unit) for unit in headings} if unranked else {}
        styled = {ranks[unit]: unit.level for unit in reversed(headings) if unit.level and ranks.get(unit, 9) < _TITLE}
        floor = max((unit.level for unit in headings), default=0)
        keys: dict[Unit, tuple[float, ...]] = {}
        for form, group in by_format(unranked).items():
            top = min(ranks[unit] for unit in group)
            shouted = all(unit.text[:4].isupper() for unit in group if ranks[unit] == top)
            size = -(form.size or self._body.size)
            for unit in group:
                # "Пролог" stands beside the acts or chapters that are set like it.
                beside = unit.text.isupper() or not shouted or self._wording.is_section(unit.text)
                rank = min(top, _TITLE) if ranks[unit] == _TITLE and beside else ranks[unit]
                decimal = _DECIMAL.match(unit.text)
                depth = decimal[1].count(".") if decimal else 0
                capitals = "caps" in form.type or (unit.text.isupper() and ranks[unit] == _TITLE == top)
                starred = bool(_ASTERISKS.fullmatch(unit.text))
                looks = (form.align != "center", not capitals, "bold" not in form.type)
                keys[unit] = (size, rank, depth, *(looks if rank == _TITLE else ()), -1 if starred else 0)
        _level_asterisks(keys)
        levels = {key: floor + level for level, key in enumerate(sorted(set(keys.values())), 1)}
        top_level = min([*levels.values(), *(unit.level for unit in headings if unit.level)], default=1)
        for unit in unranked:
            unit.level = styled.get(ranks[unit]) or levels[keys[unit]]
            if floor and self._wording.is_section(unit.text):
                unit.level = top_level


def _counted(units: list[Unit]) -> set[Unit]:
    """Bare numbers, each after a blank line, if they count from 1 as chapters and stanzas do."""
    numbers = [unit for unit in units if len(unit.text) < 4 and unit.text.isdecimal()]
    values = [int(unit.text) for unit in numbers]
    steady = all(after in (1, before + 1) for before, after in pairwise(values))
    apart = all(unit.gap for unit in numbers[1:])
    return set(numbers) if steady and apart and values[:2] == [1, 2] else set()


def _opens_verse(units: list[Unit], position: int) -> bool:
    first, *rest = units[position : position + 8]
    stanza = [first, *takewhile(lambda unit: not unit.gap, rest)]
    return reads_as_verse([line.strip() for unit in stanza for line in unit.text.split("\n")])


def _level_asterisks(keys: dict[Unit, tuple[float, ...]]) -> None:
    """An untitled poem stands beside the titled ones, which are the commonest headings."""
    titled = [key for key in keys.values() if key[1] == _TITLE and not key[-1]]
    if titled:
        commonest = max(set(titled), key=lambda key: (titled.count(key), key))
        keys.update({unit: commonest for unit, key in keys.items() if key[-1]})
