"""Finds the name that a paragraph opens with, and parts a speaker from the speech that it runs into."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from izvod.pipelines.automark.pieces import Piece, split, text_of
from izvod.pipelines.automark.units import LETTER, Unit
from izvod.pipelines.formatted import Run

_WORD = r"[^\W\d_]++(?>[-'’\u0301][^\W\d_]*+)*+"
_SHORTENED = r"[^\W\d_]{1,2}\. ?"
_ORDINAL = r"\d-[а-яa-z]{1,2}"
_WORDS = rf"(?:\d-?\w{{1,2}} |\d (?=\w))?(?:{_SHORTENED})*{_WORD}(?:,? {_WORD}){{0,4}}(?: \d)?"
_SPACED = r"(?:[^\W_][ \u00a0]{1,3}(?:[-.] )?){2,}[^\W\d_]\b"
ASIDE = r"\([^()]{1,400}\)"
_NAME = re.compile(
    rf"([<\[]?(?:{_SPACED}|{_WORDS}|{_ORDINAL})[>\]]?)"
    rf"(?:(\s?[.:]?)(?:\s*({ASIDE})\s?[.:]?)?$|( ?[.:])\s|\t|\s*({ASIDE}))"
)
IN_BRACKETS = re.compile(rf"(?:{ASIDE}|\[[^\[\]]+\])(?:\s?[.:,])?")
_LETTER_SPACED = re.compile(rf"(?<![^\s(]){_SPACED}")
_MAY_BE_SPACED = re.compile(r"[ \u00a0]\w[ \u00a0]\w\b")
_NOT_OF_NAME = re.compile(r"[\s.:<>\[\]]")
_LONGEST_NAME = 60


class SpeakerName(NamedTuple):
    end: int
    """Where it ends in its paragraph, after its full stop."""
    words: str
    """In small letters."""
    key: str
    """The same however the name is typed."""
    alone: bool
    """No words follow it but a direction."""
    has_direction: bool
    set_off: bool
    """It differs in type from the words that follow."""


def unspaced(text: str) -> str:
    """`text` with its l e t t e r - s p a c e d words closed up."""
    if not _MAY_BE_SPACED.search(text, 0, 200):
        return text
    return _LETTER_SPACED.sub(lambda match: re.sub(r"[ \u00a0]([ \u00a0]*)", r"\1", match[0]), text)


def leading_name(unit: Unit) -> SpeakerName | None:
    match = _NAME.match(unit.text)
    if not match or match[1].lstrip("<[")[0].islower():
        return None
    typed = match[1]
    name = unspaced(typed)
    if len(name) > _LONGEST_NAME:
        return None
    end = match.end(1) + len(match[2] or match[4] or "")
    alone = match[2] is not None
    set_off = name != typed or (name.isupper() and len(name) > 2) or (not alone and _differs_in_type(unit, end))
    # A direction may follow the name after a comma: "Анна, устало."
    words = name.casefold().partition(",")[0]
    return SpeakerName(end, words, _NOT_OF_NAME.sub("", words), alone, bool(match[3] or match[5]), set_off)


def _differs_in_type(unit: Unit, end: int) -> bool:
    if len(unit.pieces) == 1:
        return False
    name, speech = (lettered(pieces) for pieces in split(unit.pieces, end))
    if not (name and speech) or any(run.look != name[0].look for run in name):
        return False
    own, other = name[0].look, max(speech, key=lambda run: len(run.text)).look
    fields = ("bold", "spaced", "small_caps", "caps", "italic", "style")
    return any(getattr(own, field) and getattr(own, field) != getattr(other, field) for field in fields)


def lettered(pieces: Sequence[Piece]) -> list[Run]:
    return [piece for piece in pieces if isinstance(piece, Run) and LETTER.search(piece.text)]


def part_speaker(unit: Unit, end: int, speech_role: str) -> list[Unit]:
    """The speaker, whose name ends at `end`, then any direction in brackets, then any words."""
    unit.role = "speaker"
    name, rest = split(unit.pieces, end)
    if not text_of(rest).strip():
        return [unit]
    speaker = unit.part(name, "speaker")
    speaker.lead, speaker.blank_lines, speaker.label = unit.lead, unit.blank_lines, unit.label
    parts = [speaker]
    if aside := IN_BRACKETS.match(text_of(rest), len(text_of(rest)) - len(text_of(rest).lstrip())):
        direction, rest = split(rest, aside.end())
        parts.append(unit.part(direction, "stage"))
    parts.append(unit.part(rest, speech_role))
    for part in parts:
        part.restate()
        part.unsure = part is speaker and unit.unsure
    return [part for part in parts if part.pieces]
