"""Once speakers are known, the way each other paragraph is set tells a direction from a speech, verse from prose."""

import re
from collections import Counter
from itertools import pairwise

from izvod.pipelines.automark.patterns import Pattern
from izvod.pipelines.automark.pieces import split, wrap
from izvod.pipelines.automark.rules import Rules
from izvod.pipelines.automark.speakers import ASIDE, IN_BRACKETS, lettered
from izvod.pipelines.automark.units import Format, Unit, by_format
from izvod.pipelines.automark.verse import LONGEST_LINE, SENTENCE_END, is_verse_format

_BRACKETS = re.compile(ASIDE)
_NAME_WORD = re.compile(r"[^\W\d_]{3,}")
_ACTING = re.compile(r"(\w+) (?:\w+ ){0,3}?[а-яё]+[еёиуюая]т(?:ъ|ся)?\b")


def find_directions(units: list[Unit], rules: Rules) -> None:
    """In each division that has speakers, tell directions from speeches, and verse from prose."""
    scenes = _scenes(units, monologues=True)
    stage_words = rules.pattern("stage")
    answering = Counter(
        after.format
        for before, after in pairwise(scenes)
        if before.role == "speaker" and not IN_BRACKETS.fullmatch(after.text)
    )
    speakers = {unit.format for unit in scenes if unit.role == "speaker"}
    main = answering.most_common(1)[0][0] if answering else Format()
    speech_groups = []
    for form, group in by_format(unit for unit in scenes if not unit.role).items():
        worded = sum(bool(IN_BRACKETS.fullmatch(unit.text) or stage_words.search(unit.text[:200])) for unit in group)
        spoken = form == main or answering[form] > 0.15 * len(group)
        apart = "italic" in form.type - main.type or (form.align == "center" != main.align) or form in speakers
        if form != main and ((apart and (worded > 0.1 * len(group) or not spoken)) or worded > 0.4 * len(group)):
            for unit in group:
                unit.role, unit.hint = "stage", ""
        else:
            speech_groups.append(group)
    has_own_format = _have_own_format(scenes)
    answers = {after for before, after in pairwise(scenes) if before.role == "speaker" or before.text[:1] == "("}
    names = {word for unit in scenes if unit.role == "speaker" for word in _NAME_WORD.findall(unit.text.casefold())}
    for group in speech_groups:
        speeches = []
        for unit in group:
            if _reads_as_direction(unit, stage_words, names, unit in answers or has_own_format):
                unit.role = "stage"
            else:
                speeches.append(unit)
        if len(speeches) > 3 and is_verse_format(speeches):
            for unit in speeches:
                unit.role = "verse" if len(unit.text) < 1.5 * LONGEST_LINE else "paragraph"


def _have_own_format(scenes: list[Unit]) -> bool:
    """Whether directions are set otherwise than speeches."""
    spoken = {after.format for before, after in pairwise(scenes) if before.role == "speaker" and after.role != "stage"}
    return sum(unit.role == "stage" and unit.text[:1] != "(" and unit.format not in spoken for unit in scenes) > 2


def _reads_as_direction(unit: Unit, stage_words: Pattern, names: set[str], brackets_only: bool) -> bool:
    """For a paragraph that is set like the speeches."""
    text = unit.text
    # Square brackets also hold what an author struck out or an editor restored.
    if IN_BRACKETS.fullmatch(text) and (text[0] == "(" or stage_words.search(text)):
        return True
    if brackets_only or not text.endswith(".") or text[0].islower() or "!" in text or "?" in text or "(" in text:
        return False
    # "Сомов машет рукой": a character, and what he is doing now.
    acting = _ACTING.match(text)
    return bool(stage_words.search(text[:60]) or (acting and acting[1].casefold() in names))


def _scenes(units: list[Unit], monologues: bool) -> list[Unit]:
    """The units of every division in which someone speaks, and of the divisions that lead into one."""
    divisions: list[list[Unit]] = [[]]
    for unit in units:
        if unit.role == "heading":
            divisions.append([])
        divisions[-1].append(unit)
    scenes: list[list[Unit]] = []
    level = 0
    for division in reversed(divisions):
        own = division[0].level if division and division[0].role == "heading" else 0
        first = next((position for position, unit in enumerate(division) if unit.role == "speaker"), None)
        if first is not None:
            # Prose that runs on long before the first speech is not part of the scene.
            scenes.append(division[max(first - 12, 0) :])
            level = own
        elif (0 < own < level and len(division) < 12) or (monologues and own and division[0].division == "scene"):
            scenes.append(division)
            level = own
    return [unit for division in reversed(scenes) for unit in division]


def finish_speeches(units: list[Unit], rules: Rules) -> None:
    """Mark directions inside speeches, and the plain ones that set a scene before anyone speaks."""
    stage_words = rules.pattern("stage")
    speaking = False
    scenes = _scenes(units, monologues=False)
    set_apart = _have_own_format(scenes)
    for unit in scenes:
        speaking = unit.role == "speaker" or (speaking and unit.role != "heading")
        if not (speaking or unit.role or set_apart) and unit.text[:1] not in "—–-«":
            unit.role = "stage"
        elif speaking and unit.role in ("", "paragraph", "verse") and "(" in unit.text:
            spans = [
                match.span()
                for match in _BRACKETS.finditer(unit.text)
                if stage_words.search(match[0]) or SENTENCE_END.search(match[0]) or _is_italic(unit, *match.span())
            ]
            unit.pieces = wrap(unit.pieces, spans, "stage")


def _is_italic(unit: Unit, start: int, end: int) -> bool:
    runs = lettered(split(split(unit.pieces, end)[0], start)[1])
    return bool(runs) and "italic" not in unit.format.type and runs[0].look.italic
