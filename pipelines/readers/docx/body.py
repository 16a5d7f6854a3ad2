"""Walking the paragraphs, runs and tables of one flow of DOCX text."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from izvod.core.i18n import tr
from izvod.pipelines.formatted.model import PLAIN, Block, Bookmark, LineBreak, Look, Note, PageBreak
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.builder import DocumentBuilder, FloatingTextBox, StoryBuilder, strip_opening
from izvod.pipelines.readers.docx.drawings import box_position, chosen_alternative, read_drawing, read_formula
from izvod.pipelines.readers.docx.inserted import read_inserted
from izvod.pipelines.readers.docx.lists import DocxLists
from izvod.pipelines.readers.docx.package import DocxPackage, Element, PackagePart, R, W, integer, local_name, value
from izvod.pipelines.readers.docx.styles import DocxStyles, RunFormat, is_on
from izvod.pipelines.readers.office.fields import WordField, open_field
from izvod.pipelines.readers.office.numbering import NoteCounter
from izvod.pipelines.readers.office.symbols import symbol_table
from izvod.pipelines.readers.office.tables import GridCell, merged_table

NoteKind = Literal["foot", "end", "comment"]

_CHARACTERS = {"tab": "\t", "ptab": "\t", "noBreakHyphen": "\u2011", "softHyphen": "\xad"}
_CALLS: dict[str, NoteKind] = {"footnoteReference": "foot", "endnoteReference": "end", "commentReference": "comment"}
_RUN_PROPERTIES = f"{W}rPr"
_WRAPPERS = frozenset({"sdt", "sdtContent", "smartTag", "customXml", "dir", "bdo", "ins", "moveTo"})
_TRACKED = frozenset({"ins", "moveTo", "del", "moveFrom"})


@dataclass(frozen=True)
class DocxSource:
    """The state that all the flows of one file share."""

    draft: DocumentBuilder
    package: DocxPackage
    styles: DocxStyles
    lists: DocxLists
    notes: dict[tuple[NoteKind, str], tuple[Element, PackagePart]]
    """A note is taken out when it is called, so what remains at the end was never called."""
    counters: dict[str, NoteCounter]


@dataclass
class _OpenField:
    instruction: str = ""
    field: WordField | None = None
    """Known once the instruction has ended."""
    typed: str = ""
    """The part of the instruction that is written as ordinary text."""
    overran: bool = False
    """Its instruction has passed a paragraph's end, so the field may never be closed."""


class BodyReader:
    def __init__(self, source: DocxSource, part: PackagePart, in_running_head: bool = False) -> None:
        self.story = StoryBuilder(source.draft)
        self._source, self._part, self._in_running_head = source, part, in_running_head
        self._fields: list[_OpenField] = []
        self._awaiting_mark: Note | None = None

    def read(self, container: Iterable[Element]) -> list[Block]:
        with self._source.draft.nested():
            for element in self.unwrapped(container):
                self.add_block(element)
        return self.story.finish()

    def unwrapped(self, container: Iterable[Element]) -> Iterator[Element]:
        """The content once content controls and the like are opened, and tracked changes are accepted."""
        for element in container:
            name = local_name(element)
            if name in _TRACKED:
                self._source.draft.tracked_change()
            if name in _WRAPPERS:
                yield from self.unwrapped(element)
            elif name == "AlternateContent":
                chosen = chosen_alternative(element)
                yield from self.unwrapped(() if chosen is None else chosen)
            elif name not in _TRACKED:
                yield element

    def add_block(self, element: Element) -> None:
        name = local_name(element)
        if name == "p":
            self._paragraph(element)
        elif name == "tbl":
            self._table(element)
        elif name == "altChunk":
            stored = self._part.linked(element.get(f"{R}id"))
            self.story.blocks += read_inserted(stored.blob if stored else b"", self._source.package, self.story.draft)
        else:
            self._inline(element, "", "")
            if self.story.floating:
                self.story.place_loose_boxes()

    def _inner(self, container: Iterable[Element], part: PackagePart | None = None) -> list[Block]:
        return BodyReader(self._source, part or self._part, self._in_running_head).read(container)

    def _paragraph(self, element: Element) -> None:
        story, properties = self.story, element.find(f"{W}pPr")
        form = self._source.styles.paragraph(properties)
        if form.new_page and story.blocks and not any(isinstance(one, PageBreak) for one in story.inlines):
            story.inlines.append(PageBreak())
        for child in self.unwrapped(element):
            self._inline(child, form.style_id, "")
        self._rescue_from_fields()
        marks = set() if properties is None else {local_name(one) for one in properties.iterfind(f"{W}rPr/*")}
        if marks & _TRACKED:
            story.draft.tracked_change()
        if form.drop_capital:
            story.hold_drop_capital()
        elif not marks & {"del", "moveFrom"} and (story.inlines or "vanish" not in marks):
            story.end_paragraph(form.layout, *self._source.lists.next_item(form))

    def _rescue_from_fields(self) -> None:
        """A field that has lost its end must not swallow the rest of the text as its instruction."""
        for one in self._fields:
            if one.typed and one.field is None and not one.overran:
                self.story.add_text(one.typed, PLAIN)
                self.story.draft.warn("field", tr("A field is not closed here, so its text was kept as it stands."))
            one.overran = one.field is None or not one.field.shown

    def _table(self, element: Element) -> None:
        grid: list[list[GridCell]] = []
        header_rows = 0
        for row in self.unwrapped(element):
            if row.find(f"{W}trPr/{W}del") is not None:
                self._source.draft.tracked_change()
            elif row.tag == f"{W}tr":
                header_rows += header_rows == len(grid) and is_on(row.find(f"{W}trPr/{W}tblHeader"))
                skipped = min(integer(value(row, "trPr/gridBefore")), limits.CELL_SPAN)
                cells = [self._cell(cell) for cell in self.unwrapped(row) if cell.tag == f"{W}tc"]
                grid.append([GridCell([], skipped), *cells] if skipped > 0 else cells)
        if (table := merged_table(grid, header_rows)).rows:
            self.story.finish().append(table)

    def _cell(self, cell: Element) -> GridCell:
        def continues(tag: str) -> bool:
            merge = cell.find(f"{W}tcPr/{W}{tag}")
            return merge is not None and merge.get(f"{W}val") != "restart"

        columns = min(max(1, integer(value(cell, "tcPr/gridSpan"))), limits.CELL_SPAN)
        return GridCell(self._inner(cell), columns, continues("vMerge"), continues("hMerge"))

    def _inline(self, element: Element, style_id: str, link: str) -> None:
        name = local_name(element)
        if name == "r":
            form = self._source.styles.run(next(element.iterchildren(_RUN_PROPERTIES), None), style_id)
            for child in self.unwrapped(element):
                self._run_content(child, form, style_id, link)
        elif name in ("hyperlink", "fldSimple"):
            field = self._link(element) if name == "hyperlink" else self._open(element.get(f"{W}instr", ""), PLAIN)
            for child in self.unwrapped(element if field.shown else ()):
                self._inline(child, style_id, field.link or link)
        elif name == "bookmarkStart" and element.get(f"{W}name", "_GoBack") != "_GoBack":
            self.story.inlines.append(Bookmark(element.get(f"{W}name", "")))
        elif name in ("oMath", "oMathPara"):
            for formula in element.iter("{*}oMath"):
                self.story.inlines += read_formula(formula, display=name == "oMathPara")
        elif name in ("drawing", "pict"):
            self._run_content(element, self._source.styles.run(None, style_id), style_id, link)
        elif name == "subDoc":
            self._source.draft.lost_object(tr("an inserted file"))

    def _link(self, element: Element) -> WordField:
        bookmark = element.get(f"{W}anchor")
        return WordField(self._part.address(element.get(f"{R}id")) + (f"#{bookmark}" if bookmark else ""))

    def _open(self, instruction: str, look: Look) -> WordField:
        return open_field(instruction, self.story, look, self._in_running_head)

    def _run_content(self, element: Element, form: RunFormat, style_id: str, link: str) -> None:
        name, story = local_name(element), self.story
        if name in ("t", "instrText"):
            text = element.text or ""
            table = name == "t" and symbol_table(form.font)
            self._text(text.translate(table) if table else text, form, link, name != "t")
        elif name in _CHARACTERS:
            self._text(_CHARACTERS[name], form, link)
        elif name == "sym":
            self._text(_symbol(element), form, link)
        elif name in ("br", "cr") and element.get(f"{W}type") == "page":
            story.inlines.append(PageBreak())
            self._source.counters["foot"].new_page()
        elif name == "lastRenderedPageBreak":
            self._source.counters["foot"].new_page()
        elif name in ("br", "cr"):
            story.inlines.append(LineBreak())
        elif name == "fldChar":
            self._field_mark(element.get(f"{W}fldCharType", ""), form.look)
        elif name in _CALLS:
            self._note(element, _CALLS[name])
        elif name in ("drawing", "pict", "object"):
            for box in read_drawing(element, story, self._part):
                story.add_box(FloatingTextBox(self._inner(box), *box_position(element)))
        elif name == "ruby":
            story.draft.warn("ruby", tr("A gloss printed above a word now follows it."))
            for run in [*element.iterfind(f"{W}rubyBase/*"), *element.iterfind(f"{W}rt/*")]:
                self._inline(run, style_id, link)

    def _text(self, text: str, form: RunFormat, link: str, is_code: bool = False) -> None:
        for enclosing in reversed(self._fields):
            if enclosing.overran and not is_code and not (enclosing.field and enclosing.field.shown):
                continue
            if enclosing.field is None:
                enclosing.instruction += text
                enclosing.typed += "" if is_code else text
                return
            if not enclosing.field.shown:
                return
            link = link or enclosing.field.link
        if note := self._awaiting_mark:
            note.mark, self._awaiting_mark = text.strip(), None
            strip_opening(note.blocks, note.mark)
        elif form.hidden:
            self.story.draft.hide(text)
        else:
            self.story.add_text(text, form.look, link)

    def _field_mark(self, kind: str, look: Look) -> None:
        if kind == "begin":
            self._fields.append(_OpenField())
        elif self._fields:
            current = self._fields[-1]
            current.field = current.field or self._open(current.instruction, look)
            if kind == "end":
                self._fields.pop()

    def _note(self, call: Element, kind: NoteKind) -> None:
        found = self._source.notes.pop((kind, call.get(f"{W}id", "")), None)
        if found is None:
            self.story.draft.warn("note", tr("A note is called here, but the file has no text for it."))
            return
        note = Note(self._inner(*found), kind, author=found[0].get(f"{W}author", ""))
        strip_opening(note.blocks)
        if call.get(f"{W}customMarkFollows") in ("1", "true", "on"):
            self._awaiting_mark = note
        elif kind != "comment":
            note.mark = self._source.counters[kind].next_mark()
        self.story.inlines.append(note)


def _symbol(element: Element) -> str:
    try:
        char = chr(int(element.get(f"{W}char", ""), 16))
    except (ValueError, OverflowError):
        return "\ufffd"
    return char.translate(symbol_table(element.get(f"{W}font", "")))
