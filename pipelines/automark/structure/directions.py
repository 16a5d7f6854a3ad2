"""Marks the stage directions that stand in brackets inside speeches."""

import re

from izvod.pipelines.automark.pieces import split, wrap
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.automark.structure.speakers import ASIDE, lettered
from izvod.pipelines.automark.structure.verse import SENTENCE_END
from izvod.pipelines.automark.units import Unit

_BRACKETS = re.compile(ASIDE)


def mark_inner_directions(units: list[Unit], rules: MarkingRules) -> None:
    stage_words = rules.pattern("stage")
    speaking = False
    for unit in units:
        speaking = unit.role == "speaker" or (speaking and unit.role != "heading")
        if speaking and unit.role in ("paragraph", "verse") and "(" in unit.text:
            spans = [
                match.span()
                for match in _BRACKETS.finditer(unit.text)
                if stage_words.search(match[0]) or SENTENCE_END.search(match[0]) or _is_italic(unit, *match.span())
            ]
            unit.pieces = wrap(unit.pieces, spans, "stage")


def _is_italic(unit: Unit, start: int, end: int) -> bool:
    runs = lettered(split(split(unit.pieces, end)[0], start)[1])
    return bool(runs) and "italic" not in unit.format.type and runs[0].look.italic
