"""Lines and stanzas: where they start, and how far each line is set in."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import median

from izvod.pipelines.automark.units import Unit

LONGEST_LINE = 80
VOWELS = "аеёиоуыэюяѣіѵїєaeiouyàâäéèêëîïôöùûüæœαεηιουωάέήίόύώ"
SENTENCE_END = re.compile(r"[.!?…][\"»”’')\]\s—–-]*$")
_VOWEL = re.compile(f"[{VOWELS}]", re.IGNORECASE)
_CAPITAL = re.compile(r"\s((?:[«„“(—–•] ?)?(?!I\b)[A-ZА-ЯЁІѢѲ])")
_SYLLABLES = range(5, 18)
_SMALLEST_INDENT = 5
_BLANK_LINE = 12
"""Its height, in points."""


def run_on_lines(text: str) -> list[int]:
    """Where lines would start, if `text` is verse typed as one paragraph: at capitals, an even measure apart."""
    if len(text) < 50 or not _CAPITAL.search(text, 10, LONGEST_LINE) or text[0].islower():
        return []
    places = [0, *(match.start(1) for match in _CAPITAL.finditer(text)), len(text)]
    if any(after - before > 0.75 * LONGEST_LINE for before, after in pairwise(places)):
        return []
    stretches = [len(_VOWEL.findall(text, before, after)) for before, after in pairwise(places)]
    _, starts = min(_lines_of_measure(stretches, measure) for measure in _SYLLABLES)
    found = [places[number] for number in starts]
    # Prose has capitals too, but after full stops.
    inside = sum(not SENTENCE_END.search(text[max(start - 6, 0) : start]) for start in found)
    return found if inside >= 0.4 * len(found) and len(found) > text.count("\n") else []


def _lines_of_measure(stretches: list[int], measure: int) -> tuple[float, list[int]]:
    """Join stretches into lines of about `measure` syllables. Gives the error, and the stretches that open lines."""
    starts, errors, length = [], [], stretches[0]
    for number, stretch in enumerate(stretches[1:], 1):
        if abs(length + stretch - measure) < abs(length - measure):
            length += stretch
        else:
            starts.append(number)
            errors.append(abs(length - measure))
            length = stretch
    errors.append(abs(length - measure))
    mean = sum(errors) / len(errors)
    return (mean + measure / 20, starts) if starts and mean <= 1.2 else (99, [])


def as_lines(units: list[Unit]) -> list[Unit]:
    """Split each paragraph of verse at its line breaks."""
    lines: list[Unit] = []
    for is_verse, members in groupby(units, lambda unit: unit.is_verse):
        run = list(members)
        # Recognition programs end paragraphs anywhere in a poem; a typist ends them at stanzas.
        by_stanza = is_verse and sum("\n" in unit.text for unit in run) >= 0.85 * len(run)
        for unit in run:
            unit.blank_lines = unit.blank_lines or int(by_stanza)
            lines += unit.lines(unit.role) if is_verse and "\n" in unit.text else [unit]
    return lines


def stanzas(lines: Sequence[Unit]) -> list[list[Unit]]:
    """A stanza ends at a blank line, or where the space between lines is wider than usual."""
    spaces = [
        before.layout.space_after + line.layout.space_before + _BLANK_LINE * line.gap
        for before, line in pairwise(lines)
    ]
    usual = median(spaces) if len(spaces) > 4 else min(spaces if len(spaces) > 2 else [*spaces, _BLANK_LINE / 2])
    groups = [[lines[0]]]
    for position, (line, space) in enumerate(zip(lines[1:], spaces, strict=True), 2):
        # Space alone does not make a stanza of one line.
        several = len(spaces) > 2 and len(groups[-1]) > 1 and position < len(lines)
        if space > usual + 2 and (line.gap or several):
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
