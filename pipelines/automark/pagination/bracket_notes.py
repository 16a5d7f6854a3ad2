"""Ties the notes of online libraries ("[1] text", "[Footnote 1: text]", a lone "1") to their calls, such as "[1]"."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from izvod.core.i18n import tr
from izvod.pipelines.automark.pieces import cut, trim
from izvod.pipelines.automark.rules.patterns import Pattern
from izvod.pipelines.automark.units import Unit, without
from izvod.pipelines.formatted import Block, Note, Notice, Paragraph

_CALL = re.compile(r"[ \xa0]?\[(\d{1,4}|\*{1,3}|[A-Z])\]")
_OPENING = re.compile(r"\[(\d{1,4}|\*{1,3})\]\s*(?=\S)")
_ENCLOSED = re.compile(r"\[(?:Footnote|Note|Сноска|Примечание) (\d{1,4}|\*{1,3}|[A-Z])[:.]\s*")
_LONE = re.compile(r"\[?(\d{1,4})\]?")
_BIBLIOGRAPHY = re.compile(r"литератур|библиограф|источник|references|bibliograph|works cited", re.IGNORECASE)
_LONGEST_HEADING = 40
_MOST_PARAGRAPHS = 60


class _TypedNote(NamedTuple):
    mark: str
    start: int
    end: int
    """Its units are those from `start` up to here."""
    opening: int
    """The length of the mark in its first unit."""
    enclosed: bool = False


def tie_bracket_notes(units: list[Unit], commentary: Pattern) -> tuple[list[Unit], list[Notice]]:
    """Each note goes to the nearest call before it that is still free. One with no call stays as it is."""
    if not any("]" in unit.text for unit in units):
        return units, []
    calls: dict[str, list[tuple[Unit, re.Match[str]]]] = defaultdict(list)
    tied: dict[Unit, list[tuple[re.Match[str], Note]]] = defaultdict(list)
    gone: set[Unit] = set()
    notices = []
    searched = 0
    for typed in _typed_notes(units, commentary):
        for unit in units[searched : typed.start]:
            for match in _CALL.finditer(unit.text) if unit.role != "page" else ():
                calls[match[1]].append((unit, match))
        searched = typed.end
        if calls[typed.mark]:
            unit, match = calls[typed.mark].pop()
            own = units[typed.start : typed.end]
            tied[unit].append((match, Note(_blocks(own, typed), "foot", typed.mark)))
            gone.update(own)
            for one in own:
                one.role = "note"
        elif typed.enclosed or tied:
            message = tr("No call was found for this note, so it stays a paragraph.")
            notices.append(Notice("note-untied", message, f"«{units[typed.start].text[:40]}»"))
    for unit, notes in tied.items():
        pieces = unit.pieces
        for match, note in sorted(notes, key=lambda pair: -pair[0].start()):
            pieces = cut(pieces, *match.span(), [note])
        unit.set(pieces)
    if heading := _emptied_heading(units, gone, commentary):
        gone.add(heading)
        message = tr("The notes now stand at their calls, so their heading “{text}” was left out.", text=heading.text)
        notices.append(Notice("note-heading", message))
    return without(units, gone), notices


def _typed_notes(units: list[Unit], commentary: Pattern) -> Iterator[_TypedNote]:
    """Those that open with "[1]" under a heading are a commentary or a bibliography, which are linked instead."""
    section, position = "", 0
    while position < len(units):
        text, typed = units[position].text, None
        if _is_heading(units[position], commentary):
            section = "commentary"
        elif len(text) < _LONGEST_HEADING and _BIBLIOGRAPHY.search(text) and "[" not in text:
            section = "bibliography"
        elif match := _ENCLOSED.match(text):
            typed = _enclosed(units, position, match)
        elif section == "commentary" and (match := _LONE.fullmatch(text)):
            end = _end_of_listed(units, position, int(match[1]))
            typed = _TypedNote(match[1], position, end, len(text)) if end > position + 1 else None
        elif match := _OPENING.match(text):
            typed = None if section else _TypedNote(match[1], position, position + 1, match.end())
        elif section == "bibliography":
            section = ""
        if typed:
            yield typed
        position = typed.end if typed else position + 1


def _is_heading(unit: Unit, commentary: Pattern) -> bool:
    return len(unit.text) < _LONGEST_HEADING and bool(commentary.match(unit.text))


def _enclosed(units: list[Unit], start: int, opening: re.Match[str]) -> _TypedNote:
    """Up to the bracket that closes it. If that is missing, the note is one paragraph."""
    depth = 0
    for position, unit in enumerate(units[start : start + _MOST_PARAGRAPHS], start):
        if position > start and _ENCLOSED.match(unit.text):
            break
        depth += unit.text.count("[") - unit.text.count("]")
        if depth <= 0:
            return _TypedNote(opening[1], start, position + 1, opening.end(), True)
    return _TypedNote(opening[1], start, start + 1, opening.end(), True)


def _end_of_listed(units: list[Unit], start: int, number: int) -> int:
    """A note lasts until the next number. The last one ends at a blank line or a heading."""
    following = units[start + 1 : start + 1 + _MOST_PARAGRAPHS]
    for position, unit in enumerate(following, start + 1):
        if (match := _LONE.fullmatch(unit.text)) and 0 < int(match[1]) - number <= 2:
            return position
    ends = (at for at, unit in enumerate(following[1:], start + 2) if unit.gap or unit.role in ("heading", "empty"))
    return next(ends, start + 1 + len(following))


def _blocks(units: list[Unit], typed: _TypedNote) -> list[Block]:
    blocks: list[Block] = []
    for unit in units:
        pieces = unit.pieces
        if typed.enclosed and unit is units[-1] and (closing := re.search(r"\](?=\.?\Z)", unit.text)):
            pieces = cut(pieces, *closing.span())
        if unit is units[0]:
            pieces = cut(pieces, 0, typed.opening)
        if unit.table:
            blocks.append(unit.table)
        elif pieces := trim(pieces):
            blocks.append(Paragraph(pieces, label=unit.label))  # type: ignore[arg-type]
    return blocks


def _emptied_heading(units: list[Unit], gone: set[Unit], commentary: Pattern) -> Unit | None:
    """The heading of the notes at the end of the text, if none is left under it."""
    last = next((at for at in reversed(range(len(units))) if units[at] not in gone and units[at].text), None)
    if last is not None and any(unit in gone for unit in units[last:]) and _is_heading(units[last], commentary):
        return units[last]
    return None
