"""Gives each line of a page its role: page number, running head, note, heading, table, verse or plain text."""

import itertools
import re
from dataclasses import replace

from izvod.pipelines.ocr.correction.lexicon import ROMAN
from izvod.pipelines.ocr.layout.columns import ColumnExtent
from izvod.pipelines.ocr.layout.reading_order import usual_size
from izvod.pipelines.ocr.layout.tables import mark_aligned_tables
from izvod.pipelines.ocr.record import PageRecord, RecordedLine, Role

BODY: tuple[Role, ...] = ("text", "verse", "heading")
NOTE_MARK = re.compile(
    r"(?:[(\[] ?)?(\*+|†|[¹²³⁴⁵⁶⁷⁸⁹⁰]+)\s?[)\]]?|(?:[(\[] ?)?(\d{1,2}|[а-иa-h])\s?[)\]]|(\d{1,2})(?=\.?\s+\D)"
)
"""What a footnote opens with. The one group that matches is the mark itself."""
SENTENCE_END = re.compile(r"[.!?…:][\s\"'»“”’)\]*]*$")
_FOLIO = re.compile(rf"[^\w§№]*(?:([0-9]{{1,4}})|({ROMAN.pattern.lower()}))\W*")
SHEET_MARK = re.compile(r"[А-ЯA-Z]\s?\w?\.?|\d{1,2}\s?\*")
_OPENS_WITH_CAPITAL = re.compile(r"[«„“‘\"'(.…,]*[A-ZА-ЯЁІѢѲÀ-Þ]")


def body_columns(page: PageRecord) -> list[list[RecordedLine]]:
    body = (line for line in page.lines if line.role in BODY)
    return [list(lines) for _, lines in itertools.groupby(body, lambda line: line.column)]


def assign_roles(page: PageRecord) -> None:
    _find_furniture(page)
    for column in body_columns(page):
        mark_aligned_tables(column, usual_size(column))
    _find_notes(page)
    for column in body_columns(page):
        measure = ColumnExtent.of(column)
        _find_headings(column, measure)
        _find_verse(column, measure)


def _body(page: PageRecord) -> list[RecordedLine]:
    return sorted((line for line in page.lines if line.role in BODY), key=lambda line: line.box.middle)


def _pieces(line: RecordedLine, size: float) -> list[RecordedLine]:
    """The row cut at its wide gaps."""
    pieces = [replace(line, words=line.words[:1])]
    for before, word in itertools.pairwise(line.words):
        numeral = (before is line.words[0] and before.text.isdigit()) or (
            word is line.words[-1] and word.text.isdigit()
        )
        if word.box.left - before.box.right > (2.2 if numeral else 4) * size:
            pieces.append(replace(line, words=[]))
        pieces[-1].words.append(word)
    return pieces


def _folio(piece: RecordedLine) -> str:
    """The page number that this is, with any ornaments around it."""
    if found := _FOLIO.fullmatch(piece.text):
        label = found[1] or found[2]
        year = len(label) == 4 and label.isdigit() and int(label) > 1400
        return "" if year or piece.text == f"{label}." else label.lstrip("0")
    numbers = [number for number in re.findall("[0-9]+", piece.text) if len(number) < 4]
    return max(numbers, key=len).lstrip("0") if numbers and _mostly_ornament(piece) else ""


def _mostly_ornament(piece: RecordedLine) -> bool:
    """Short, and without one word that is sure or long."""
    words = [(sum(map(str.isalpha, word.text)), word.confidence) for word in piece.words]
    wordy = any(letters > 4 or (letters > 2 and confidence > 0.7) for letters, confidence in words)
    wordy |= sum(letters for letters, confidence in words if confidence > 0.9) > 3
    numbered = re.match(rf"[§№*]|(?:{ROMAN.pattern}|\d+)\.?$", piece.text)
    return len(piece.text) < 18 and not wordy and not numbered and min(sure for _, sure in words) < 0.8


def _belongs_to_text(line: RecordedLine, body: list[RecordedLine], size: float) -> bool:
    """Whether the first or last row is a heading, a numbered verse or part of a list or table, for all its number."""
    pair = body[:2] if line is body[0] else body[-2:]
    if len(pair) > 1 and all(len(_pieces(row, size)) > 2 for row in pair):
        return not ColumnExtent.of(body).parted(*pair)
    if sum(map(str.isalpha, line.text)) < 8:
        return False
    if line.size > 1.2 * size and not in_capitals(line):
        return True
    rows = (_pieces(other, size) for other in body if other is not line)
    numbered = sum(len(row) > 1 and any(_FOLIO.fullmatch(piece.text) for piece in row) for row in rows)
    return numbered >= 2 and not ColumnExtent.of(body).parted(*pair)


def _find_furniture(page: PageRecord) -> None:
    """The page number, the running head beside it, and the printer's marks at the foot."""
    body = _body(page)
    if not body:
        return
    size = usual_size(body)
    ends = {"top": body[0], "bottom": body[-1]} if len(body) > 1 else {"bottom": body[0]}
    rows = {end: _pieces(line, size) for end, line in ends.items() if not _belongs_to_text(line, body, size)}
    folios = [
        (label, end, piece)
        for end, pieces in rows.items()
        for piece in pieces
        if (label := _folio(piece) or (piece.text if end == "bottom" and ROMAN.fullmatch(piece.text) else ""))
        and (end == "top" or len(ends[end].text) < 45)
    ]
    # A sheet's or a poem's number is smaller than the page's.
    label, folio_end, folio = max(
        folios, key=lambda each: int(each[0]) if each[0].isdigit() else 0, default=("", "", None)
    )
    page.label = label
    for end, pieces in rows.items():
        marked = end == "bottom" and len(body) > 5 and (SHEET_MARK.fullmatch(pieces[0].text) or _folio(pieces[0]))
        if end == folio_end or (marked and len(ends[end].text) < 25):
            for piece in pieces:
                piece.role = "page-number" if piece is folio else "running-head" if end == "top" else "signature"
                if piece is not folio and end == "top" and _mostly_ornament(piece):
                    piece.role = "noise"
            place = next(place for place, line in enumerate(page.lines) if line is ends[end])
            page.lines[place : place + 1] = pieces
    if folio_end != "top" and len(body) > 5 and _mostly_ornament(body[0]) and ColumnExtent.of(body).indent(body[0]) > 4:
        # Most likely a page number between ornaments, too worn to read.
        body[0].role = "running-head"


def may_be_running_head(page: PageRecord) -> RecordedLine | None:
    body = _body(page)
    if len(body) < 4 or any(line.role == "running-head" for line in page.lines):
        return None
    measure = ColumnExtent.of(body)
    head = body[0]
    apart = measure.parted(head, body[1]) or (
        len(head.text) > 15 and head.box.width < (measure.right - measure.left) / 2
    )
    return head if apart and len(head.text) < 70 else None


def may_be_catchword(page: PageRecord) -> RecordedLine | None:
    lines = sorted((line for line in page.lines if line.role in (*BODY, "note")), key=lambda line: line.box.middle)
    if len(lines) < 3:
        return None
    measure = ColumnExtent.of(lines)
    ends = [lines[-1], *_body(page)[-1:]]
    return next((line for line in ends if len(line.words) <= 3 and measure.set_right(line)), None)


def _find_notes(page: PageRecord) -> None:
    """Lines at the foot, below a rule or in smaller type, that open with a mark."""
    rules = [rule for rule in page.rules if rule.width > rule.height]
    for column in body_columns(page):
        measure = ColumnExtent.of(column)
        for place in range(2, len(column)):
            above, line, rest = column[place - 1], column[place], column[place:]
            if line.box.top < 0.3 * page.height or not (measure.parted(above, line) or NOTE_MARK.match(line.text)):
                continue
            ruled = any(above.box.middle < rule.middle < line.box.middle for rule in rules)
            size_above = usual_size(column[:place])
            smaller = usual_size(rest) < 0.9 * size_above and line.size < 0.93 * size_above
            mark = NOTE_MARK.match(line.text)
            starred = bool(mark and mark[1] and len(rest) < 12 and any(map(str.isalpha, line.text)))
            if (
                (ruled and smaller and not measure.display)
                or (mark and (ruled or smaller))
                or (starred and (")" in line.text[:5] or measure.parted(above, line)))
            ):
                for note in rest:
                    note.role = "note"
                break


def in_capitals(line: RecordedLine) -> bool:
    letters = [letter for letter in line.text if letter.isalpha()]
    return sum(map(str.isupper, letters)) > 0.75 * len(letters) > 0


def _find_headings(column: list[RecordedLine], measure: ColumnExtent) -> None:
    for place, line in enumerate(column):
        above = place == 0 or measure.parted(column[place - 1], line) or column[place - 1].role == "heading"
        larger = line.size > (1.9 if in_capitals(line) else 1.3) * measure.size and len(line.text) > 3
        numeral = re.fullmatch(rf"(?:{ROMAN.pattern}|\d{{1,3}})\.?", line.text)
        display = in_capitals(line) or all(word.spaced for word in line.words) or numeral
        apart = measure.centred(line) or (place + 1 < len(column) and measure.parted(line, column[place + 1]))
        bold = all(word.bold for word in line.words if len(word.text) > 2) and any(word.bold for word in line.words)
        bold &= apart or not measure.full(line) or place + 1 == len(column)
        if above and len(line.text) < 70 and (larger or bold or (display and apart)) and not measure.set_right(line):
            line.role = "heading"


def is_turnover(line: RecordedLine, measure: ColumnExtent) -> bool:
    """The end of a line of verse that was too long for the page."""
    return line.text[0].islower() and len(line.words) < 4 and measure.indent(line) > 6


def _find_verse(column: list[RecordedLine], measure: ColumnExtent) -> None:
    """In verse, lines open with a capital although the sentence goes on, or stop where the next word would fit."""

    def opens_verse(place: int) -> bool:
        line, following = column[place], column[place + 1] if place + 1 < len(column) else None
        if line.role != "text" or (measure.set_right(line) and not is_turnover(line, measure)):
            return False
        runs_on = following and following.text[0].islower() and not is_turnover(following, measure)
        return is_turnover(line, measure) or (bool(_OPENS_WITH_CAPITAL.match(line.text)) and not runs_on)

    for opens, places in itertools.groupby(range(len(column)), opens_verse):
        run = [column[place] for place in places]
        pairs = [pair for pair in itertools.pairwise(run) if not measure.parted(*pair)]
        unfinished = [line for line, _ in pairs if not SENTENCE_END.search(line.text)]
        ragged = sum(abs(one.box.right - other.box.right) > 0.7 * measure.size for one, other in pairs)
        aligned = any(
            abs(one.box.left - other.box.left) < measure.size for one, other in itertools.combinations(run, 2)
        )
        figures = sum(any(map(str.isdigit, line.text)) for line in run) > max(1, 0.4 * len(run))
        if (
            opens
            and aligned
            and not figures
            and len(unfinished) >= max(1, 0.2 * len(pairs))
            and ragged >= 0.4 * len(pairs)
        ):
            # Two lines flush with the prose around them are a heading or a list.
            if (
                len(run) == 2
                and measure.indent(run[0]) < 2
                and sum(map(measure.full, column)) > max(2, len(column) / 2)
            ):
                continue
            for line in run:
                line.role = "verse" if any(map(str.isalpha, line.text)) else line.role
    pairs = [pair for pair in itertools.pairwise(column) if pair[0].role == "text" and not measure.parted(*pair)]
    early = sum(
        line.box.right + following.words[0].box.width + 3 * measure.size < measure.right
        and not SENTENCE_END.search(line.text)
        and abs(line.box.left - following.box.left) < measure.size
        for line, following in pairs
    )
    if early >= max(3, 0.3 * len(pairs)):
        for line in column:
            line.role = "verse" if line.role == "text" and not measure.set_right(line) else line.role
