"""Joins the lines of all pages into the paragraphs, verse, tables, notes and pictures of one document."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace

from izvod.core.i18n import tr
from izvod.pipelines.formatted import (
    Block,
    Cell,
    Document,
    Layout,
    Note,
    Notice,
    PageBreak,
    Paragraph,
    Picture,
    RunningHead,
    Table,
)
from izvod.pipelines.ocr.assembly.footnotes import cut_calls, footnotes_in
from izvod.pipelines.ocr.assembly.paragraphs import ParagraphBuilder
from izvod.pipelines.ocr.correction.lexicon import TAGS, Lexicon
from izvod.pipelines.ocr.layout.columns import ColumnExtent
from izvod.pipelines.ocr.layout.line_roles import BODY, SENTENCE_END, body_columns, in_capitals, is_turnover
from izvod.pipelines.ocr.layout.reading_order import usual_size
from izvod.pipelines.ocr.layout.tables import cells_of
from izvod.pipelines.ocr.page_pool import picture_name
from izvod.pipelines.ocr.record import PageRecord, RecordedLine, RecordedWord

# A scan's true size is often unknown, so lengths are given as if its text were set in 11 points.
_TYPE_SIZE = 11
_POINTS = 5
"""The height of a small letter."""
_GAP = 12
_UNSURE = 0.5


class Assembler:
    def __init__(self, lexicon: Lexicon, vocabulary: Mapping[str, int]) -> None:
        self._flow = ParagraphBuilder(lexicon, vocabulary)
        self._document = Document()
        self._waiting: list[Block | PageBreak] = []
        """Page breaks that wait for their text, and running heads and pictures that wait for a paragraph to end."""
        self._open: Paragraph | None = None
        """The paragraph of prose whose last line was full."""
        self._last_note: Note | None = None

    @property
    def document(self) -> Document:
        self._close()
        if breaks := self._take_breaks():
            self._document.blocks.append(Paragraph(list(breaks)))
        return self._document

    def add(self, page: PageRecord) -> None:
        if page.languages and not self._document.language:
            self._document.language = "ru" if "rus" in page.languages[0] else TAGS.get(page.languages[0], "")
        # Notes' marks are cut out of the words, and the record must keep them.
        recorded = [word for line in page.lines for word in line.words]
        page = replace(page, lines=[replace(line, words=[replace(word) for word in line.words]) for line in page.lines])
        copies = [word for line in page.lines for word in line.words]
        self._waiting.append(PageBreak(page.label, page.scan))
        self._tie_notes(page)
        for word, copy in zip(recorded, copies, strict=True):
            word.confidence = copy.confidence
        self._waiting += [RunningHead([self._paragraph([line])]) for line in page.lines if line.role == "running-head"]
        columns = body_columns(page)
        size = usual_size([line for column in columns for line in column])
        measures = [ColumnExtent.of(column) for column in columns]
        places = {
            id(line): (column, place, measure)
            for column, measure in zip(columns, measures, strict=True)
            for place, line in enumerate(column)
        }
        figures = self._figures(page)
        for is_table, group in itertools.groupby(_running_text(page), lambda line: line.role == "table"):
            lines = list(group)
            for line in lines[:1] if is_table else lines:
                while figures and figures[0][0] < line.box.top:
                    self._waiting.append(figures.pop(0)[1])
                if is_table:
                    self._add_table(lines, page)
                else:
                    self._add_line(*places[id(line)], size)
        self._waiting += [figure for _, figure in figures]
        feet = (line for line in page.lines if line.role == "signature")
        self._waiting += [RunningHead([self._paragraph([line])], "bottom") for line in feet]
        if not self._open:
            self._close()

    def _add_table(self, lines: list[RecordedLine], page: PageRecord) -> None:
        rows = cells_of(lines, page.rules, usual_size(lines))
        self._waiting.append(Table([[Cell([self._paragraph(cell)] if cell else []) for cell in row] for row in rows]))
        self._close()

    def _figures(self, page: PageRecord) -> list[tuple[float, Paragraph]]:
        """Pictures and captions, each with its height on the page."""
        figures = [
            (box.middle, Paragraph([Picture(picture_name(page.scan, number))], Layout(align="center")))
            for number, box in enumerate(page.pictures, 1)
        ]
        for line in (line for line in page.lines if line.role == "caption"):
            above = min(page.pictures, key=lambda box: abs(box.bottom - line.box.top), default=line.box)
            figures.append((above.middle, replace(self._paragraph([line]), layout=Layout("Caption", align="center"))))
        return sorted(figures, key=lambda figure: figure[0])

    def _close(self) -> None:
        """End the paragraph in hand, and set what waited for that. The last page breaks still wait for text."""
        self._open = None
        while not all(isinstance(part, PageBreak) for part in self._waiting):
            part = self._waiting.pop(0)
            self._document.blocks.append(Paragraph([part]) if isinstance(part, PageBreak) else part)

    def _take_breaks(self) -> list[PageBreak]:
        breaks = [part for part in self._waiting if isinstance(part, PageBreak)]
        for place, head in enumerate(self._waiting):
            if isinstance(head, RunningHead) and not head.beside:
                near = self._waiting[place:] if head.place == "bottom" else self._waiting[place::-1]
                head.beside = next((part.scan for part in near if isinstance(part, PageBreak)), "")
        self._waiting = [part for part in self._waiting if not isinstance(part, PageBreak)]
        return breaks

    def _add_line(self, column: list[RecordedLine], place: int, measure: ColumnExtent, size: float) -> None:
        line, above = column[place], column[place - 1] if place else None
        parted = bool(above and measure.parted(above, line))
        blocks = self._document.blocks
        last = blocks[-1] if blocks and isinstance(blocks[-1], Paragraph) else None
        if line.role == "verse" and last and above and above.role == "verse" and is_turnover(line, measure):
            self._flow.extend(last, line.words, self._take_breaks(), _TYPE_SIZE)
            return
        if line.role == "verse" and above is None and last:
            # The page's edge hides the gap between stanzas; the end of a sentence is the best sign of one.
            parted = bool(SENTENCE_END.search(last.text))
        if self._open and line.role == "text" and self._continues(self._open, column, place, measure):
            paragraph = self._open
        else:
            self._close()
            layout = _layout(column, place, measure)
            paragraph = Paragraph(layout=replace(layout, space_before=_GAP if parted else 0))
            blocks.append(paragraph)
        relative = line.size / size / (1.45 if in_capitals(line) else 1)
        points = round(_TYPE_SIZE * relative) if line.role == "heading" and relative > 1.15 else _TYPE_SIZE
        self._flow.extend(paragraph, line.words, self._take_breaks(), points)
        goes_on = measure.full(line) or not SENTENCE_END.search(line.text)
        self._open = paragraph if paragraph.layout.align == "justify" and goes_on else None

    def _continues(self, paragraph: Paragraph, column: list[RecordedLine], place: int, measure: ColumnExtent) -> bool:
        line, above = column[place], column[place - 1] if place else None
        if (
            line.text[0].islower()
            and not measure.display
            and not (above and measure.parted(above, line) and SENTENCE_END.search(above.text))
        ):
            return True
        if measure.centred(line) or measure.set_right(line):
            return False
        if above is None:
            return _first_indent(column, place, measure) < 1.2 and (
                len(column) > 1 or not SENTENCE_END.search(paragraph.text)
            )
        *words, last = above.words
        if words and last.text.isdigit() and last.box.left - words[-1].box.right > 4 * measure.size:
            # An entry of a table of contents.
            return False
        room = measure.shortfall(above) - line.words[0].box.width / measure.size
        if measure.parted(above, line) or room > 2:
            return False
        step = (line.box.left - above.box.left) / measure.size
        if step > 1.2:
            return not SENTENCE_END.search(above.text)
        # Several one-line paragraphs in a row, as in a dialogue.
        return not (abs(step) < 1 and 1.5 < measure.indent(line) < 8 and SENTENCE_END.search(above.text))

    def _paragraph(self, lines: list[RecordedLine]) -> Paragraph:
        paragraph = Paragraph()
        for line in lines:
            self._flow.extend(paragraph, line.words, [])
        return paragraph

    def _tie_notes(self, page: PageRecord) -> None:
        """Leave each note with the word that calls it."""
        body = _running_text(page)
        footnotes = footnotes_in([line for line in page.lines if line.role == "note"])
        for footnote, call in zip(footnotes, cut_calls(body, [one.mark for one in footnotes]), strict=True):
            mark, lines = footnote.mark, footnote.lines
            if not mark and self._last_note and isinstance(continued := self._last_note.blocks[-1], Paragraph):
                for line in lines:
                    self._flow.extend(continued, line.words, [])
                continue
            note = self._last_note = Note([self._paragraph(lines)], "foot", mark)
            if call is None:
                message = tr(
                    "The call of the footnote “{mark}” was not found. It stands at the page's end.",
                    mark=mark or lines[0].text[:20] + "…",
                )
                self._document.notices.append(Notice("note-uncalled", message, page.scan))
            elif not call.is_sure:
                call.word.confidence = min(call.word.confidence, _UNSURE)
                message = tr(
                    "The footnote “{mark}” was placed after “{word}”, which may hold its call. Check it.",
                    mark=mark,
                    word=call.word.text,
                )
                self._document.notices.append(Notice("note-unsure", message, page.scan))
            self._leave(note, call.word if call else body[-1].words[-1] if body else None)
        if not footnotes:
            self._last_note = None
        for lines in _margin_notes([line for line in page.lines if line.role == "margin"]):
            beside = min(body, key=lambda line: abs(line.box.middle - lines[0].box.middle), default=None)
            self._leave(Note([self._paragraph(lines)], "margin"), beside.words[0] if beside else None)

    def _leave(self, note: Note, word: RecordedWord | None) -> None:
        if word is None:
            self._waiting.append(Paragraph([note]))
        else:
            self._flow.calls.setdefault(id(word), []).append(note)


def _running_text(page: PageRecord) -> list[RecordedLine]:
    return [line for line in page.lines if line.role in (*BODY, "table")]


def _first_indent(column: list[RecordedLine], place: int, measure: ColumnExtent) -> float:
    """Against the next lines rather than the column's edge, which may lean."""
    near = [line.box.left for line in column[place + 1 : place + 4]]
    return (column[place].box.left - min(near)) / measure.size if near else measure.indent(column[place])


def _layout(column: list[RecordedLine], place: int, measure: ColumnExtent) -> Layout:
    line = column[place]
    if line.role == "verse":
        near = [other.box.left for other in column[max(0, place - 4) : place + 5] if other.role == "verse"]
        indent = (line.box.left - min(near)) / measure.size
        return Layout("Verse", left_indent=round(indent * _POINTS) if indent > 1.3 else 0)
    if line.role == "heading":
        return Layout(align="center", space_after=_GAP)
    if measure.set_right(line):
        return Layout(align="right")
    if measure.centred(line):
        return Layout(align="center")
    indent = measure.indent(line)
    return Layout(align="justify", first_indent=round(indent * _POINTS) if indent > 1.2 else 0)


def _margin_notes(lines: list[RecordedLine]) -> Iterator[list[RecordedLine]]:
    note = lines[:1]
    for above, line in itertools.pairwise(lines):
        if line.column != above.column or line.box.top - above.box.bottom > 2 * line.size:
            yield note
            note = []
        note.append(line)
    if note:
        yield note
