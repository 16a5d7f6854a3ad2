"""Turns a text's paragraphs into the rows of numbers that the network weighs."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import log

import numpy as np
from numpy.typing import NDArray

from izvod.pipelines.automark.labelling.network import Matrix, shifted
from izvod.pipelines.automark.labelling.shapes import shape_features
from izvod.pipelines.automark.rules.roles import TEXT_KINDS
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.automark.structure.headings import (
    ASTERISKS,
    BARE_NUMBER,
    DECIMAL,
    HeadingWords,
    is_misread_numeral,
)
from izvod.pipelines.automark.structure.speakers import IN_BRACKETS, SpeakerName, leading_name, unspaced
from izvod.pipelines.automark.structure.verse import run_on_lines
from izvod.pipelines.automark.units import ParagraphSetting, Unit, body_format
from izvod.pipelines.formatted import Run

POSTSCRIPT = re.compile(r"[PР]\.?\s?(?:[PР]\.?\s?)?S\b")
_PERSON = re.compile(r"[(—–\s]*(?:(?:[A-ZА-ЯЁІѲ][\w'’-]*|гр|кн|de|von|де|фон)[.,]?(?:\s+|(?<=\.)|\)?\.?$)){1,5}")
_INITIAL = re.compile(r"(?<!\w)[A-ZА-ЯЁІѲ]\w?\.")
_FORM = re.compile(r"_{3}|\.{4}|\. \. \.|[=@№]|://")
_PAGE_AT_END = re.compile(r"[\s.]\d{1,4}$")
_PRESENT_TENSE = re.compile(r"[а-я][еёиуюая]т(?:ъ|ся)?\b")
_PAST_TENSE = re.compile(r"[аеияуыѣ]л(?:[аиоъ]|ся|[аио]сь)?\b")
_WORD = re.compile(r"[^\W\d_]{3,}")
_SMALL_WORD = re.compile(r"\b[a-zа-яѣі]{3,}")
_SHORT = 100
_TYPES = ("bold", "italic", "caps", "small_caps", "spaced", "underline")
_GIVEN = ("heading", "title", "verse", "speaker", "stage", "paragraph", "item", "table", "figure")


@dataclass(frozen=True)
class ParagraphEvidence:
    """All that is known of a text's paragraphs before they are labelled."""

    features: Matrix
    groupings: list[Sequence[object]]
    names: list[SpeakerName | None]
    """The name that each paragraph opens with, if it could be a speaker's."""
    run_on: list[list[int]]
    """Where each paragraph's lines would start, if it were verse that has been run together."""
    divides: NDArray[np.bool_]
    """Whether each is worded as only a heading is."""


def gather_evidence(units: Sequence[Unit], rules: MarkingRules) -> ParagraphEvidence:
    texts = ["IV." if is_misread_numeral(unit) else unspaced(unit.text) for unit in units]
    run_on = [[] if unit.role or unit.hangs else run_on_lines(unit.text) for unit in units]
    lines = list(map(_lines, units, texts, run_on))
    words = _wording_features(texts, rules)
    divides = words[:, :4].sum(axis=1) > 0
    names = [None if is_heading else leading_name(unit) for unit, is_heading in zip(units, divides, strict=True)]
    constant = [True, len(units) < 8, len(units) < 40, *(rules.kind == kind for kind in TEXT_KINDS)]
    parts = [
        shape_features(lines),
        words,
        _look_features(units),
        np.array(list(_name_features(texts, names, rules)), np.float32),
        np.array(list(_place_features(units, texts, words[:, 0])), np.float32),
        np.array([bool(starts) for starts in run_on], np.float32),
        np.tile(np.array(constant, np.float32), (len(units), 1)),
    ]
    settings = [(unit.format, round(unit.indent) if not unit.format.size else 0) for unit in units]
    openings = [name.key if name else text[:12] for name, text in zip(names, texts, strict=True)]
    return ParagraphEvidence(np.column_stack(parts), [settings, openings, [0] * len(units)], names, run_on, divides)


def _lines(unit: Unit, text: str, starts: list[int]) -> list[str]:
    if starts:
        return [unit.text[start:end].strip() for start, end in zip([0, *starts], [*starts, None], strict=True)]
    if "\n" in text:
        return [line for line in map(str.strip, text.split("\n")) if line] or [" "]
    return [text or " "]


def _wording_features(texts: Sequence[str], rules: MarkingRules) -> Matrix:
    """Which patterns each paragraph fits. The first four are those of headings, a list of characters first."""
    wording, date = HeadingWords(rules), rules.pattern("date")
    rows = {text: row for row, text in enumerate(dict.fromkeys(texts))}
    starts = [text[:_SHORT] for text in rows]
    short = [text if len(text) <= _SHORT else "" for text in rows]
    numbered, dates = list(map(wording.numbered, short)), list(map(date.search, short))
    openings = [*map(rules.pattern, ("caption", "salute", "farewell", "trailer", "genre")), DECIMAL]
    anywhere = [*map(rules.pattern, ("stage", "personal")), _PRESENT_TENSE, _PAST_TENSE, _INITIAL, _FORM]
    columns: list[Iterable[object]] = [
        map(rules.pattern("cast").match, short),
        (found and found[1] for found in numbered),
        map(wording.is_section, short),
        *(map(pattern.fullmatch, short) for pattern in (BARE_NUMBER, ASTERISKS, _PERSON)),
        numbered,
        dates,
        (found and len(_SMALL_WORD.findall(date.sub("", found.string))) <= 1 for found in dates),
        *(map(pattern.match, short) for pattern in openings),
        *(map(pattern.search, starts) for pattern in anywhere),
        map(POSTSCRIPT.match, starts),
        map(IN_BRACKETS.fullmatch, rows),
        (_PAGE_AT_END.search(text, len(text) - 6) for text in rows),
    ]
    table = np.array([list(map(bool, column)) for column in columns], np.float32).T
    return table[[rows[text] for text in texts]]


def _look_features(units: Sequence[Unit]) -> Matrix:
    """How each paragraph is set, against the body of the text and against its neighbours."""
    body = body_format(units)
    counts = Counter(unit.format for unit in units)
    numbers = {form: number for number, form in enumerate(counts)}
    forms = np.array([numbers[unit.format] for unit in units])
    rows = np.array([_format_features(form, body, count, len(units)) for form, count in counts.items()], np.float32)
    measures = [(unit.indent, unit.layout.space_before, unit.layout.space_after, unit.blank_lines) for unit in units]
    indent, above, below, blanks = np.array(measures, np.float32).T
    space = above + shifted(below, 1)
    usual = np.median(indent[forms == numbers[body]])
    steps = [indent - usual, indent - shifted(indent, 1), indent - shifted(indent, -1)]
    columns = [
        *(np.tanh(step / scale) for step in steps for scale in (12, 90)),
        np.tanh((space - np.median(space)) / 12),
        *(blanks > count for count in range(3)),
        *(forms + 1 == shifted(forms + 1, by) for by in (1, -1)),
    ]
    return np.column_stack([rows[forms], *columns]).astype(np.float32)


def _format_features(form: ParagraphSetting, body: ParagraphSetting, count: int, total: int) -> list[float]:
    return [
        form == body,
        count / total,
        1 / count,
        form.size > 0,
        max(-1.5, min(4 * log(form.size / body.size), 2.5)) if form.size and body.size else 0,
        *(form.align == align != body.align for align in ("center", "right")),
        form.align == "justify",
        form.first_indent > 4,
        form.first_indent < -4,
        *(name in form.type - body.type for name in _TYPES),
    ]


def _name_features(
    texts: Sequence[str], names: Sequence[SpeakerName | None], rules: MarkingRules
) -> Iterator[list[float]]:
    """Speakers are the short names that keep coming back, and directions mention them."""
    counts = Counter(name.key for name in names if name)
    no_name = rules.pattern("not_speaker")
    mentions = Counter(word for text in texts if len(text) < 80 for word in _WORD.findall(text.casefold())[:4])
    recurring = {word for name in names if name and counts[name.key] > 1 for word in _WORD.findall(name.words)}
    last = ""
    for text, name in zip(texts, names, strict=True):
        words = _WORD.findall(text[:60].casefold()) if recurring else []
        row = [bool(words) and words[0] in recurring, sum(word in recurring for word in words) / max(len(words), 1)]
        if name:
            count, own = counts[name.key], _WORD.findall(name.words)
            row += [name.alone, not name.alone, name.set_off, count > 1, count > 3, min(log(count) / 4, 1)]
            row += [name.key == last, bool(no_name.match(name.words)), name.words.count(" ") / 3, name.has_direction]
            row += [bool(own) and mentions[own[0]] > count, all(word.istitle() for word in text[: name.end].split())]
            last = name.key if count > 1 else last
        yield row if name else row + [0] * 12


def _place_features(units: Sequence[Unit], texts: Sequence[str], casts: Matrix) -> Iterator[list[float]]:
    """Where each paragraph stands, and what styles and rules have said of it."""
    since_cast, last_number = 1000, 0
    for position, (unit, text, is_cast) in enumerate(zip(units, texts, casts.tolist(), strict=True)):
        since_cast = 0 if is_cast else since_cast + 1
        number = int(text.rstrip(".")) if len(text) < 5 and text.rstrip(".").isdecimal() else 0
        yield [
            position == 0,
            1 / (1 + position / 5),
            position == len(units) - 1,
            max(1 - since_cast / 40, 0),
            number == 1,
            number == last_number + 1 > 1,
            number > 30,
            unit.starts_page,
            unit.hint == "heading",
            bool(unit.role),
            len(unit.pieces) > 1 and any(type(piece) is Run and piece.look.spaced for piece in unit.pieces),
            *(unit.role == role for role in _GIVEN),
        ]
        last_number = number or last_number
