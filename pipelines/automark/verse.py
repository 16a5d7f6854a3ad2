"""Finds verse: short lines that run on from one to the next, with a steady measure or with rhymes."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from izvod.pipelines.automark.units import LETTER, Format, Unit, by_format

LONGEST_LINE = 80
_VOWELS = "аеёиоуыэюяѣіѵїєaeiouyàâäéèêëîïôöùûüæœαεηιουωάέήίόύώ"
_VOWEL = re.compile(f"[{_VOWELS}]")
_SOUNDS = str.maketrans("яёюыѣэібвгдзж", "аоуиееипфктсш", "ъь")
_NOT_LETTERS = re.compile(r"[\W\d_]+")
SENTENCE_END = re.compile(r"[.!?…][\"»”’')\]\s—–-]*$")
_PAUSE = re.compile(r"[,;:.!?…—–][\"»”’')\]\s]*$")
_NEVER_VERSE = re.compile(r"\d[\d.,]*[\s)]|\d\d|[\t=_|@№§/\\•·]|^[-*]\s")
_SMALLEST_INDENT = 5
_BLANK_LINE = 12
"""Its height, in points."""


def find_verse(units: list[Unit]) -> list[Unit]:
    """Give the role to undecided lines of verse. A stanza typed as one paragraph is split into its lines."""
    for unit in units:
        if not unit.role and "\n" in unit.text and reads_as_verse([line.strip() for line in unit.text.split("\n")]):
            unit.role = "verse"
    groups = by_format(unit for unit in units if not unit.role)
    prose = {form for form, group in groups.items() if _share_long(group) > 0.1}
    margin = min((form.left_indent for form in prose), default=0)

    def kind(unit: Unit) -> tuple[object, ...] | None:
        if unit.role or unit.hint or len(unit.text) > LONGEST_LINE or not LETTER.search(unit.text):
            return None
        form = unit.format
        # Lines of one poem differ in indent, but a short paragraph of the prose around it is no part of it.
        return (form,) if form in prose else (form.style, form.align == "center", form.align == "right", form.type)

    for key, members in groupby(units, kind):
        if key is not None:
            run = list(members)
            among_prose = len(key) == 1
            set_in = not among_prose and bool(prose) and all(unit.indent >= margin + 25 for unit in run)
            for passage in _passages(run, among_prose):
                if reads_as_verse([unit.text for unit in passage], set_in):
                    for unit in passage:
                        unit.role = "verse"
    _spread({form: group for form, group in groups.items() if form not in prose})
    return as_lines(units)


def _passages(run: list[Unit], among_prose: bool) -> list[list[Unit]]:
    """The run without the titles, dates and sentences of prose that stand in or beside it."""
    passages: list[list[Unit]] = [[]]
    for position, unit in enumerate(run):
        alone = (unit.gap or not position) and (position + 1 == len(run) or run[position + 1].gap)
        title = alone and len(run) > 1 and sum(other.gap for other in run[:40]) < min(len(run), 40) * 0.7
        introduces = among_prose and not passages[-1] and (unit.text.endswith(":") or unit.text[0] in "—–")
        if title or introduces or _NEVER_VERSE.search(unit.text) or (unit.text.isupper() and len(unit.text) > 2):
            passages.append([])
        else:
            passages[-1].append(unit)
    return [passage for passage in passages if len(passage) > 1]


def _spread(groups: dict[Format, list[Unit]]) -> None:
    """Where a format with an indent of its own is mostly verse, its stray lines are verse too."""
    for form, group in groups.items():
        if form.left_indent + form.first_indent > 0 and sum(unit.role == "verse" for unit in group) > 0.6 * len(group):
            for unit in group:
                if not (unit.role or unit.hint or _NEVER_VERSE.search(unit.text)) and LETTER.search(unit.text):
                    unit.role = "verse"


def _share_long(units: Sequence[Unit]) -> float:
    return sum(len(unit.text) > LONGEST_LINE for unit in units) / len(units)


def is_verse_format(units: Sequence[Unit]) -> bool:
    """For speeches that are set alike: are they lines of verse rather than paragraphs?"""
    return _share_long(units) < 0.03 and sum(not SENTENCE_END.search(unit.text) for unit in units) >= 0.2 * len(units)


def reads_as_verse(lines: Sequence[str], set_in: bool = False) -> bool:
    """`set_in` says that the lines are indented from the prose, which makes up for weaker signs."""
    lines = [line for line in lines if line]
    if len(lines) < 2 or any(len(line) > LONGEST_LINE or _NEVER_VERSE.search(line) for line in lines):
        return False
    sample = lines[:200]
    count = len(sample)
    run_on = sum(not SENTENCE_END.search(line) for line in sample[:-1]) / (count - 1)
    paused = sum(bool(_PAUSE.search(line)) for line in sample) / count
    capitals = sum(not line[0].islower() for line in sample) / count
    listed = sum(line.endswith(";") or line[0] in "—–" for line in sample) / count
    if run_on < 0.25 or listed > 0.6 or sum(" " in line for line in sample) < 0.6 * count:
        return False
    # A list of goods repeats its last word, which is no rhyme.
    if capitals < 0.5 and len({_NOT_LETTERS.sub("", line.split()[-1]) for line in sample}) <= count / 2:
        return False
    steady, rhymed = _steady(sample), _rhymed(sample)
    if set_in and paused >= 0.3 and (capitals > 0.9 or rhymed >= 0.5):
        return count >= 4 or steady >= 0.5 or rhymed >= 0.5
    if count < 4:
        return steady == 1 and rhymed >= 0.6 and paused > 0 and capitals == 1
    if paused < 0.25:
        return steady >= 0.8 and rhymed >= 0.7 and len({line.split()[-1] for line in sample}) > 0.8 * count
    return (steady >= 0.75 and capitals > 0.9) or (rhymed >= 0.5 and (steady >= 0.5 or capitals > 0.9))


def _steady(lines: Sequence[str]) -> float:
    """The share of lines that have about as many syllables as one of the two before."""
    sizes = [len(_VOWEL.findall(line.lower())) for line in lines]
    like = sum(
        size >= 4 and any(abs(size - other) <= 1 + size // 12 for other in sizes[max(position - 2, 0) : position])
        for position, size in enumerate(sizes)
    )
    return like / (len(sizes) - 1)


def _rhymed(lines: Sequence[str]) -> float:
    """The share of lines that end in the sounds of a near neighbour."""
    endings = [_NOT_LETTERS.sub("", line.lower()[-12:]).translate(_SOUNDS)[-2:] for line in lines]
    paired = sum(
        len(ending) == 2 and endings[max(position - 3, 0) : position + 4].count(ending) > 1
        for position, ending in enumerate(endings)
    )
    return paired / len(lines)


def as_lines(units: list[Unit]) -> list[Unit]:
    """Split each paragraph of verse at its line breaks."""
    lines: list[Unit] = []
    after_stanza = False
    for unit in units:
        is_stanza = unit.role == "verse" and "\n" in unit.text
        unit.gap = unit.gap or after_stanza
        lines += unit.lines("verse") if is_stanza else [unit]
        after_stanza = is_stanza
    return lines


def stanzas(lines: Sequence[Unit]) -> list[list[Unit]]:
    """A stanza ends at a blank line, or where the space between lines is wider than usual."""
    spaces = [
        before.layout.space_after + line.layout.space_before + _BLANK_LINE * line.gap
        for before, line in pairwise(lines)
    ]
    usual = min(spaces) if len(spaces) > 2 else min([*spaces, _BLANK_LINE / 2])
    groups = [[lines[0]]]
    for line, space in zip(lines[1:], spaces, strict=True):
        if space > usual + 2 and (line.gap or len(spaces) > 2):
            groups.append([])
        groups[-1].append(line)
    return groups


def indent_levels(lines: Sequence[Unit]) -> dict[Unit, int]:
    """Steps to the right of the leftmost line, from 0 to 9."""
    levels: dict[float, int] = {}
    level, last = 0, min(line.indent for line in lines)
    for indent in sorted({line.indent for line in lines}):
        if indent - last >= _SMALLEST_INDENT:
            level, last = min(level + max(1, round((indent - last) / 30)), 9), indent
        levels[indent] = level
    return {line: levels[line.indent] for line in lines}
