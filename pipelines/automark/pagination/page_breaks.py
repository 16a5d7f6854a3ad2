"""Turns typed page numbers into page breaks, and joins the words and paragraphs that pages cut."""

import re
from itertools import pairwise
from statistics import median

from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.pipelines.automark.pieces import Piece, cut
from izvod.pipelines.automark.structure.verse import LONGEST_LINE, SENTENCE_END
from izvod.pipelines.automark.units import ParagraphSetting, Unit, without
from izvod.pipelines.formatted import Notice, PageBreak, Paragraph, Run, RunningHead
from izvod.pipelines.formatted.hyphens import is_compound, is_word

_NUMBER = re.compile(r"([-–—\[<{(]*\s*(?:(?:стр?|с|p)\.\s*)?)(\d{1,4}|[ivxlc]{1,7})\s*[-–—\]>})]*", re.IGNORECASE)
_CUT_WORD = re.compile(r"([^\W\d_]+)([-\u00ad\u2010¬])$")
_FIRST_WORD = re.compile(r"[^\W\d_]+")
_HYPHENED = re.compile(r"\w[-\u2010\u2011]$|\d[–—]$")
_PAGE_LIST = re.compile(r"\d[\d\s,;.–—-]*")
"""The rest of an index's entry."""
_LAST_CALL = re.compile(r"(?<=[.!?…»”])\s?(?:\[\d{1,4}\]|\(?[*†‡⁰¹²³⁴-⁹]+\)?|\d{1,3}\))$")
_WORDS_TOLD = 30
_FIRST_YEAR = 1500
PAGE_LENGTH = range(400, 8000)


def find_page_numbers(units: list[Unit]) -> None:
    """Chapters and stanzas are numbered too, so a rising series needs some sign that it counts pages."""
    series: list[list[tuple[int, int]]] = []
    for position, unit in enumerate(units):
        match = len(unit.text) < 20 and not unit.role and _NUMBER.fullmatch(unit.text)
        if not match:
            continue
        if not match[2].isdecimal():
            if match[1][:1] in ("-", "–", "—") or (match[2].islower() and _at_break(units, position)):
                unit.role = "page"
            continue
        number = int(match[2])
        for known in reversed(series[-4:]):
            last, count = known[-1]
            if 0 < number - count <= 3 and units[last].format == unit.format and _dress(units[last]) == _dress(unit):
                known.append((position, number))
                break
        else:
            series.append([(position, number)])
    pieces = (piece for unit in units if series for piece in (*unit.lead, *unit.pieces))
    numbered = any(isinstance(piece, PageBreak) and piece.label for piece in pieces)
    for known in series:
        if _counts_pages(units, [position for position, _ in known], known[0][1], numbered):
            for position, _ in known:
                units[position].role = "page"


def _dress(unit: Unit) -> str:
    return re.sub(r"[\d\s]", "", unit.text)


def _at_break(units: list[Unit], position: int) -> bool:
    return any(unit.starts_page for unit in units[position : position + 2])


def _counts_pages(units: list[Unit], positions: list[int], first: int, numbered: bool) -> bool:
    unit = units[positions[0]]
    if unit.text[0] in "-–—" and unit.text[-1] in "-–—":
        return True
    # Bare numbers are something else where the pages have their numbers already, and years more often than pages.
    if first >= _FIRST_YEAR or (numbered and unit.text.isdecimal()):
        return False
    # A chapter may open with a small letter too, but not after half a sentence.
    cutting = sum(
        units[at + 1].text[:1].islower() and (first > 1 or is_unfinished(units[at - 1]))
        for at in positions
        if at + 1 < len(units)
    )
    if len(positions) == 1:
        before = units[positions[0] - 1]
        return bool(cutting and positions[0] and is_unfinished(before) and len(before.text) > LONGEST_LINE)
    if cutting >= len(positions) / 4 or unit.text[0] in "[<{" or any(char.isalpha() for char in unit.text):
        return median(b - a for a, b in pairwise(positions)) > 1
    if "bold" in unit.format.type:
        return False
    lengths = [sum(len(one.text) for one in units[start:end]) for start, end in pairwise(positions)]
    if sum(_at_break(units, position) for position in positions) > 0.6 * len(positions):
        # Chapters may each start a page, but not all be one page long.
        return first > 1 or not unit.starts_page or (len(positions) > 3 and max(lengths) in PAGE_LENGTH)
    return first > 3 and len(positions) > 2 and int(median(lengths)) in PAGE_LENGTH


def place_pages(units: list[Unit]) -> list[Unit]:
    """Put each page number on the break that starts its page, and each running head beside its break."""
    numbers = [position for position, unit in enumerate(units) if unit.role == "page"]
    heads = [unit for unit in units if unit.role == "running-head"]
    for unit in heads:
        unit.lead = [*unit.lead, RunningHead([Paragraph(unit.pieces)])]  # type: ignore[arg-type]
    if numbers:
        ends_text = all(unit.role == "empty" for unit in units[numbers[-1] + 1 :])
        opening = sum(units[position].starts_page for position in numbers)
        closing = sum(unit.starts_page for position in numbers for unit in units[position + 1 : position + 2])
        if closing > opening or (ends_text and not opening and numbers[0] > 0):
            _number_from_feet(units, numbers)
        else:
            for position in numbers:
                _number(units[position], _label(units[position]))
        for position in numbers:
            units[position].lead += [piece for piece in units[position].pieces if not isinstance(piece, Run)]
    gone = {*heads, *(units[position] for position in numbers)}
    return without(units, gone) if gone else units


def _number_from_feet(units: list[Unit], numbers: list[int]) -> None:
    start = 0
    for position in numbers:
        opener = next((unit for unit in reversed(units[start : position + 1]) if unit.starts_page), units[start])
        _number(opener, _label(units[position]))
        start = position + 1


def _label(unit: Unit) -> str:
    match = _NUMBER.fullmatch(unit.text)
    return match[2] if match else unit.text


def _number(unit: Unit, label: str) -> None:
    for position, piece in reversed(list(enumerate(unit.lead))):
        if isinstance(piece, PageBreak) and piece.label in ("", label):
            unit.lead[position] = PageBreak(label, piece.scan)
            return
    unit.lead.append(PageBreak(label))


def join_pages(units: list[Unit], body: ParagraphSetting) -> tuple[list[Unit], list[Notice]]:
    joined: list[Unit] = []
    doubtful: list[str] = []
    # The last unit grows in place and its text is recomputed once, so that a paragraph of many pages is no slower.
    grown: list[Unit] = []
    for unit in units:
        if joined and unit.lead and unit.starts_page and _continues(joined[-1], unit, body):
            doubtful += _doubtful_word(joined[-1], unit)
            join_cut(joined[-1], unit)
            if not grown or grown[-1] is not joined[-1]:
                grown.append(joined[-1])
        else:
            joined.append(unit)
    for unit in grown:
        unit.set(unit.pieces)
    if not doubtful:
        return joined, []
    words = listing(doubtful, _WORDS_TOLD)
    message = tr("These words were joined across pages without their hyphens. Check them: {words}", words=words)
    return joined, [Notice("hyphen-dropped", message)]


def _doubtful_word(before: Unit, after: Unit) -> list[str]:
    """The cut word, if its hyphen is to go though the dictionary does not vouch for that."""
    word, rest = _CUT_WORD.search(before.text[-60:]), _FIRST_WORD.match(after.text)
    if not (word and rest) or word[2] in "\u00ad¬" or is_compound(word[1], rest[0]):
        return []
    return [] if is_word(word[1] + rest[0]) else [f"{word[1]}-{rest[0]}"]


def is_unfinished(unit: Unit) -> bool:
    """Whether its last sentence goes on. A note's call after the full stop does not count."""
    last = unit.pieces[-1] if unit.pieces else None
    text = unit.text.removesuffix(last.text) if isinstance(last, Run) and last.look.script == "sup" else unit.text
    text = _LAST_CALL.sub("", text[-20:])
    return bool(text) and not SENTENCE_END.search(text) and not text.endswith(":")


def _continues(before: Unit, after: Unit, body: ParagraphSetting) -> bool:
    if after.role not in ("", "paragraph") or before.role not in ("", "paragraph", "item", "quote"):
        return False
    if not (before.text and after.text) or after.label or after.hint:
        return False
    if before.text.endswith(",") and _PAGE_LIST.fullmatch(after.text):
        return True
    if after.text[0].islower():
        long = len(before.text) > LONGEST_LINE or before.format == body
        long = long or (is_unfinished(before) and len(before.text) + len(after.text) > 1.5 * LONGEST_LINE)
        return bool(_CUT_WORD.search(before.text[-60:])) or (long and _reads_as_prose(before, after))
    if "\n" in before.text[-LONGEST_LINE:] and "\n" in after.text[:LONGEST_LINE]:
        return False
    flush = after.indent < before.indent - 5 and after.format[:3] == before.format[:3]
    like = after.format == before.format and is_unfinished(before) and len(after.text) > LONGEST_LINE
    return len(before.text) > LONGEST_LINE and (flush or like) and after.format.type == before.format.type


def _reads_as_prose(before: Unit, after: Unit) -> bool:
    return max(len(before.text), len(after.text)) > LONGEST_LINE or before.layout.first_indent > 0


def join_cut(before: Unit, after: Unit) -> None:
    """Add to `before` the rest of its paragraph. Only the end of its `text` is kept up to date."""
    word, rest = _CUT_WORD.search(before.text[-60:]), _FIRST_WORD.match(after.text)
    last = next(place for place in reversed(range(len(before.pieces))) if isinstance(before.pieces[place], Run))
    run = before.pieces[last]
    assert isinstance(run, Run)
    lead: list[Piece] = after.lead
    if not (word and rest) and _HYPHENED.search(before.text[-2:]):
        # "5-го" and "1812-1813" keep the hyphen, and get no space after it.
        word, rest = None, re.match(r"\w+", after.text)
    elif not word:
        rest = None
    if rest:
        if word and (word[2] in "\u00ad¬" or not is_compound(word[1], rest[0])):
            before.pieces[last : last + 1] = cut([run], len(run.text) - 1, len(run.text))
        lead = [PageBreak(one.label, one.scan, True) if isinstance(one, PageBreak) else one for one in lead]
        # A running head would part the word, so it waits for the word's end.
        heads = [piece for piece in lead if isinstance(piece, RunningHead)]
        if (feet := [head for head in heads if head.place == "bottom"]) and (start := run.text.rfind(" ") + 1):
            before.pieces[last : last + 1] = cut([before.pieces[last]], start, start, feet)
            heads = [head for head in heads if head.place == "top"]
        lead = [piece for piece in lead if not isinstance(piece, RunningHead)]
        pieces = cut(after.pieces, rest.end(), rest.end(), heads)
    else:
        before.pieces.append(Run(" ", run.look))
        pieces = after.pieces
    before.pieces += [*lead, *pieces]
    before.text = before.text[-LONGEST_LINE - 1 :] + after.text
