"""Ties typed notes ("* text", "1) text", a raised number) to their calls."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.automark.pagination.bracket_notes import tie_bracket_notes
from izvod.pipelines.automark.pagination.page_breaks import is_unfinished, join_cut
from izvod.pipelines.automark.pieces import Piece, cut, text_of, trim
from izvod.pipelines.automark.rules.patterns import Pattern
from izvod.pipelines.automark.units import LETTER, ParagraphSetting, Unit, without
from izvod.pipelines.formatted import Block, Note, Notice, Paragraph, Run

RAISED_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
POWER = re.compile(r"(?:(?<![^\W\d_])(?:[кдсм]?м|[kcdm]?m|[A-Za-z])|\d|[=+×)]\w?)$")
"""Ends a text after which a raised digit is a power rather than a call."""

_SIGNS = r"\*{1,4}|[†‡]{1,3}"
_MARK = re.compile(rf"(?:\(?({_SIGNS})\)?|([⁰¹²³⁴-⁹]{{1,3}})[)⁾]?|(\d{{1,3}})\))\s*(?=\S)")
_CALL = re.compile(rf"(?<=\S)(?: ?\(({_SIGNS})\)| ?({_SIGNS})\)?(?!\*)|([⁰¹²³⁴-⁹]{{1,3}})⁾?| ?(?<![\d(])(\d{{1,3}})\))")
_RAISED = re.compile(rf"\s*(\d{{1,3}}|{_SIGNS}|[a-zа-я])\)?\s*")
_STARRED = re.compile(r"(?<![^\s(«„\"])(\*{1,3})(?=[^\s*)])[^*]{1,200}(?<=\S)\1(?!\*)")
"""Emphasis as plain text shows it, whose second star calls no note."""
_SEPARATOR = re.compile(r"[_—–-]{3,}")
_REACH = 60
"""How many paragraphs before its note a call may stand, where no page break says."""


@dataclass(slots=True)
class _NoteCall:
    position: int
    start: int
    end: int
    sure: bool


def tie_notes(units: list[Unit], body: ParagraphSetting, commentary: Pattern) -> tuple[list[Unit], list[Notice]]:
    """Numbered notes under a `commentary` heading are left where they stand, to be linked."""
    units, notices = tie_bracket_notes(units, commentary)
    marks = {position: found for position, unit in enumerate(units) if (found := _note_mark(unit))}
    if not marks:
        return units, notices
    calls: dict[str, list[_NoteCall]] = defaultdict(list)
    tied: dict[int, list[tuple[_NoteCall, Note]]] = defaultdict(list)
    gone: set[Unit] = set()
    page = searched = 0
    in_commentary = False
    note: Note | None = None
    last: tuple[Note, int] | None = None
    pages = 0
    for position, unit in enumerate(units):
        if unit.role == "page" or unit.starts_page:
            page, pages = position, pages + 1
        if len(unit.text) < 30 and commentary.match(unit.text):
            in_commentary = True
        if position in marks and not (in_commentary and marks[position][0].isdecimal()):
            # Calls are looked for only where a note is near, which keeps a book without notes quick.
            for earlier in range(max(searched, position - _REACH, 0), position):
                for mark, free in () if earlier in marks or units[earlier] in gone else _calls(units, earlier):
                    calls[mark].append(free)
            searched = position
            mark, length = marks[position]
            apart = unit.role == "note" or 0 < unit.format.size < body.size or _follows_rule(units, position, gone)
            call = _choose(calls[mark], position, page, apart)
            note = Note([_paragraph(unit, cut(unit.pieces, 0, length))], "foot", mark) if call else None
            if call and note:
                tied[call.position].append((call, note))
                unit.role, last = "note", (note, pages)
                gone.add(unit)
                gone.update(_rule_above(units, position))
            elif unit.role == "note" or (apart and not mark.isdecimal()):
                message = tr("No call was found for this note, so it stays a paragraph.")
                notices.append(Notice("note-untied", message, f"«{unit.text[:40]}»"))
        elif last and 0 < pages - last[1] <= 2 and _resumes(last[0], units, position, body):
            note, last = last[0], (last[0], pages)
            _resume(note, unit)
            gone.update([unit, *_rule_above(units, position)])
        elif note and not unit.lead and _goes_on(unit, units[position - 1], body):
            note.blocks.append(_paragraph(unit, unit.pieces))
            gone.add(unit)
        else:
            note = None
    for position, notes in tied.items():
        _put_at_calls(units[position], notes)
    if typed_rules := sum(map(_is_rule, gone)):
        notices.append(
            Notice(
                "note-rule",
                tr_plural(
                    "{count} rule typed above notes was left out.",
                    "{count} rules typed above notes were left out.",
                    count=typed_rules,
                ),
            )
        )
    return without(units, gone), notices


def _put_at_calls(unit: Unit, notes: list[tuple[_NoteCall, Note]]) -> None:
    pieces = unit.pieces
    for call, note in sorted(notes, key=lambda pair: -pair[0].start):
        pieces = cut(pieces, call.start, call.end, [note])
    unit.set(pieces)


def _rule_above(units: list[Unit], position: int) -> list[Unit]:
    return [unit for unit in units[position - 1 : position] if _is_rule(unit)]


def _is_rule(unit: Unit) -> bool:
    return bool(_SEPARATOR.fullmatch(unit.text)) and not unit.label and all(type(one) is Run for one in unit.pieces)


def _resumes(note: Note, units: list[Unit], position: int, body: ParagraphSetting) -> bool:
    """Whether this is the rest of a note that the page before had no room for."""
    unit, before, end = units[position], units[position - 1], note.blocks[-1]
    if unit.role not in ("", "note") or unit.starts_page or before.role == "page" or not LETTER.search(unit.text):
        return False
    smaller = 0 < unit.format.size < body.size and unit.format.size < before.format.size
    apart = _is_rule(before) or (unit.text[0].islower() and (smaller or unit.role == "note"))
    return apart and isinstance(end, Paragraph) and is_unfinished(Unit([], end.text))


def _resume(note: Note, rest: Unit) -> None:
    end = note.blocks[-1]
    assert isinstance(end, Paragraph)
    whole = Unit(list(end.inlines), end.text)
    join_cut(whole, Unit(rest.pieces, rest.text))
    note.blocks[-1] = Paragraph(whole.pieces, label=end.label)  # type: ignore[arg-type]


def _follows_rule(units: list[Unit], position: int, gone: set[Unit]) -> bool:
    return position > 0 and (units[position - 1] in gone or bool(_SEPARATOR.fullmatch(units[position - 1].text)))


def _goes_on(unit: Unit, before: Unit, body: ParagraphSetting) -> bool:
    smaller = not unit.role and 0 < unit.format.size == before.format.size < body.size
    return unit.role == "note" or (smaller and unit.format.align not in ("center", "right"))


def _paragraph(unit: Unit, pieces: list[Piece]) -> Block:
    return Paragraph(trim(pieces), label=unit.label)  # type: ignore[arg-type]


def raised_mark(unit: Unit) -> tuple[str, int] | None:
    """The raised mark that opens a paragraph, and its length."""
    first = unit.pieces[0] if unit.pieces else None
    if isinstance(first, Run) and first.look.script == "sup" and (match := _RAISED.fullmatch(first.text)):
        return match[1], len(first.text)
    return None


def _note_mark(unit: Unit) -> tuple[str, int] | None:
    if unit.role not in ("", "note") or not unit.text:
        return None
    found = raised_mark(unit)
    if not found and (match := _MARK.match(unit.text)):
        found = (match[1] or match[2] or match[3]).translate(RAISED_DIGITS), match.end()
    return found if found and LETTER.search(unit.text, found[1]) else None


def _calls(units: list[Unit], position: int) -> Iterator[tuple[str, _NoteCall]]:
    unit = units[position]
    if unit.role in ("page", "running-head") or not LETTER.search(unit.text):
        return
    text, offset, found = unit.text, 0, []
    for piece in unit.pieces:
        end = offset + len(text_of([piece]))
        if offset and isinstance(piece, Run) and piece.look.script == "sup" and (up := _RAISED.fullmatch(piece.text)):
            stop = offset + len(piece.text.rstrip())
            sure = not (up[1].isalnum() and POWER.search(text[max(offset - 4, 0) : offset]))
            found.append((up[1], _NoteCall(position, offset, stop, sure)))
        offset = end
    taken = [(call.start, call.end) for _, call in found] + [match.span() for match in _STARRED.finditer(text)]
    for match in _CALL.finditer(text):
        start, end = match.span()
        if any(first < end and start < stop for first, stop in taken) or text[end : end + 1].isalnum():
            continue
        closes = match[0].endswith(")") and not match[1] and text.rfind("(", 0, start) > text.rfind(")", 0, start)
        if closes and match[4]:
            continue
        before = text[max(start - 4, 0) : start]
        sure = not (POWER.search(before) if match[3] else match[4] and match[0][0] == " ")
        mark = (match[1] or match[2] or match[3] or match[4]).translate(RAISED_DIGITS)
        if not (match[4] and match[0][0] == " " and before[-1] in ":;"):
            found.append((mark, _NoteCall(position, start, end - closes, sure)))
    yield from sorted(found, key=lambda pair: pair[1].start)


def _choose(calls: list[_NoteCall], position: int, page: int, apart: bool) -> _NoteCall | None:
    """The first free call on this page, or else the nearest. A doubtful one serves only a note that is set apart."""
    calls[:] = [call for call in calls if call.position >= position - _REACH]
    near = [call for call in calls if call.sure] or (calls if apart else [])
    on_page = [call for call in near if page and call.position >= page]
    chosen = on_page[0] if on_page else near[-1] if near else None
    if chosen:
        calls.remove(chosen)
    return chosen
