"""Finds what frames a text: epigraphs, greetings, datelines, signatures, postscripts, and captions."""

import re
from collections.abc import Iterator
from itertools import pairwise

from izvod.pipelines.automark.rules import Rules
from izvod.pipelines.automark.units import LETTER, Format, Unit, without
from izvod.pipelines.automark.verse import LONGEST_LINE, reads_as_verse

_TOP = ("title", "heading", "subheading", "byline")
_PERSON = re.compile(r"[(—–\s]*(?:(?:[A-ZА-ЯЁІѲ][\w'’-]*|гр|кн|de|von|де|фон)[.,]?(?:\s+|(?<=\.)|\)?\.?$)){1,5}")
_POSTSCRIPT = re.compile(r"[PР]\.?\s?(?:[PР]\.?\s?)?S\b")
_FORM = re.compile(r"_{3}|\t|№|@")
_DEEP_INDENT = 110
_TYPED_INDENT = 48
_LONGEST_EPIGRAPH = 16
_SHORT = 70


def _bodies(units: list[Unit]) -> Iterator[tuple[bool, list[Unit]]]:
    """The text of each division, and whether a heading stands over it."""
    headed, body = False, list[Unit]()
    for unit in units:
        if unit.role in _TOP and (unit.role == "heading" or not body):
            yield headed, body
            headed, body = True, []
        elif unit.role != "empty":
            body.append(unit)
    yield headed, body


class FrameFinder:
    def __init__(self, rules: Rules, body: Format) -> None:
        self._body = body
        self._stage = rules.pattern("stage")
        self._date, self._salute, self._farewell, self._trailer = map(
            rules.pattern, ("date", "salute", "farewell", "trailer")
        )

    def find(self, units: list[Unit]) -> None:
        for headed, body in _bodies(units):
            if len(body) > 1:
                self._close(body)
                self._open(body, headed)
        for before, unit in pairwise(units):
            if before.role == "verse" and not unit.role and self._is_date(unit):
                unit.role = "dateline"

    def _is_aside(self, unit: Unit) -> bool:
        return unit.format.align == "right" or unit.indent >= self._body.left_indent + _DEEP_INDENT

    def _is_date(self, unit: Unit) -> bool:
        text = unit.text
        if len(text) > _SHORT or _FORM.search(text) or text.endswith((":", ";")) or not self._date.search(text):
            return False
        words = re.findall(r"\b[a-zа-яѣі]{3,}", self._date.sub("", text))
        apart = self._is_aside(unit) or "italic" in unit.format.type
        return len(words) <= (3 if apart else 1) and (apart or text.lstrip("<[(")[:1].isdigit() or "," in text)

    def _open(self, body: list[Unit], headed: bool) -> None:
        position = 0
        while position < len(body) - 1:
            unit = body[position]
            if unit.role not in ("", "verse"):
                return
            if not unit.role and self._is_date(unit):
                unit.role = "dateline"
            elif not unit.role and len(unit.text) < _SHORT and self._salute.match(unit.text) and unit.text[-1] in "!,":
                unit.role = "salute"
            elif length := self._epigraph(body[position : position + _LONGEST_EPIGRAPH + 1], headed):
                position += length - 1
            else:
                return
            position += 1

    def _epigraph(self, units: list[Unit], headed: bool) -> int:
        """Mark the epigraph that opens `units`, if there is one, and give its length."""
        lines: list[Unit] = []
        source = None
        # Plain text has no type to set an epigraph apart, only spaces, against the prose that follows.
        margins = [unit.indent for unit in units if len(unit.text) > 1.5 * LONGEST_LINE and not self._body.size]
        typed_in = bool(margins) and units[0].indent >= min(margins) + _TYPED_INDENT
        for unit in units:
            small = 0 < unit.format.size < self._body.size or "italic" in unit.format.type - self._body.type
            set_in = small and unit.indent > self._body.left_indent + self._body.first_indent + 20
            set_in = set_in or (typed_in and unit.indent >= min(margins) + _TYPED_INDENT)
            if unit.role not in ("", "verse") or not (self._is_aside(unit) or set_in) or _FORM.search(unit.text):
                break
            if lines and self._is_source(unit, lines[-1]):
                source = unit
                break
            lines.append(unit)
        length = len(lines) + bool(source)
        if (
            not lines
            or length >= len(units)
            or (units[length].format == lines[0].format == self._body and not typed_in)
        ):
            return 0
        first = lines[0].format
        distinct = 0 < first.size < self._body.size or "italic" in first.type
        sentence = lines[-1].text[-1] in '.!?…»"”' and not lines[0].text.isupper()
        alike = units[length].format == first and not source
        if alike or not (sentence or distinct) or not (source or (headed and distinct)):
            return 0
        if not (sentence or (headed and len(lines) > 1)) or sum(len(line.text.split()) for line in lines) < 3:
            return 0
        is_verse = lines[0].role == "verse" or (len(lines) > 1 and all(len(line.text) < _SHORT for line in lines))
        for line in lines:
            line.role, line.level = "epigraph", int(is_verse)
        if source:
            source.role = "source"
        return length

    def _is_source(self, unit: Unit, before: Unit) -> bool:
        if len(unit.text) > _SHORT or unit.text[-1] in ",;:!?":
            return False
        changed = unit.format.type != before.format.type or unit.format.align != before.format.align
        named = _PERSON.fullmatch(unit.text) or unit.text[0] == "(" or unit.indent > before.indent + 30
        return changed or (bool(named) and before.text[-1] != ",")

    def _close(self, body: list[Unit]) -> None:
        end = len(body)
        for position in range(max(end - 6, 2), end):
            if not body[position].role and _POSTSCRIPT.match(body[position].text):
                if all(not unit.role for unit in body[position:]):
                    for unit in body[position:]:
                        unit.role = "postscript"
                    end = position
                break
        signed = False
        for position in range(end - 1, max(end - 6, 0), -1):
            unit = body[position]
            if unit.role in ("dateline", "signature", "salute"):
                continue
            if unit.role or len(unit.text) > _SHORT + 20 or _FORM.search(unit.text):
                return
            farewell = self._farewell.match(unit.text)
            apart = self._is_aside(unit) or "italic" in unit.format.type - self._body.type
            after_farewell = self._farewell.match(body[position - 1].text) and len(body[position - 1].text) < _SHORT
            if self._trailer.match(unit.text):
                unit.role = "trailer"
            elif self._is_date(unit):
                unit.role = "dateline"
            elif farewell and (signed or apart or _PERSON.fullmatch(unit.text[farewell.end() :].lstrip())):
                unit.role = "salute" if signed else "signature"
            elif self._stage.search(unit.text):
                return
            elif (apart or after_farewell) and LETTER.search(unit.text) and _PERSON.fullmatch(unit.text):
                # A lone word under a date is the place of writing.
                place = " " not in unit.text and "." not in unit.text[:-1] and self._is_date(body[position - 1])
                unit.role, signed = "dateline" if place else "signature", True
            else:
                return


def part_poems(units: list[Unit]) -> list[Unit]:
    """Verse that follows a poem's date is a new poem, though it has no title. It gets a heading with no words."""
    parted: list[Unit] = []
    level = 0
    for unit in units:
        if unit.role == "heading":
            level = unit.level
        elif unit.role == "verse" and [one.role for one in parted[-2:]] == ["verse", "dateline"]:
            if not level:
                level = next((one.level for one in units if one.role == "heading"), 1)
                start = next(position for position, one in enumerate(parted) if one.role == "verse")
                parted.insert(start, Unit([], role="heading", level=level))
            parted.append(Unit([], role="heading", level=level))
        parted.append(unit)
    return parted


def settle_epigraphs(units: list[Unit]) -> list[Unit]:
    """Find the verse within epigraphs that a style made, or that were typed as one paragraph."""
    settled: list[Unit] = []
    for unit in units:
        if unit.role == "epigraph" and "\n" in unit.text and reads_as_verse(unit.text.split("\n"), set_in=True):
            unit.level = 1
            settled += unit.lines("epigraph")
        else:
            settled.append(unit)
    return settled


def attach_captions(units: list[Unit], rules: Rules) -> list[Unit]:
    """A caption stands under a picture or over a table; failing that, on the other side."""
    gone = set()
    pattern = rules.pattern("caption")
    for position, unit in enumerate(units):
        if unit.role == "caption" or (not unit.role and len(unit.text) < 300 and pattern.match(unit.text)):
            before, after = units[max(position - 1, 0)], units[min(position + 1, len(units) - 1)]
            choices = [(before, "figure"), (after, "table"), (after, "figure"), (before, "table")]
            owner = next((one for one, role in choices if one.role == role and not one.caption), None)
            if owner:
                unit.role = "caption"
                owner.caption = unit.part(unit.pieces, "caption")
                owner.caption.label = unit.label
                gone.add(unit)
    return without(units, gone) if gone else units
