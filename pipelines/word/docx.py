"""The DOCX writer, built on python-docx.

That library has no interface for footnotes, endnotes, links, bookmarks or fields, so those are added as XML.
"""

import io
import re
from copy import copy
from functools import cache
from itertools import count
from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_BREAK
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import OxmlElement
from docx.oxml.ns import nsmap, qn
from docx.oxml.table import CT_Tbl
from docx.package import Package
from docx.parts.document import DocumentPart
from docx.parts.story import StoryPart
from docx.shared import Mm, Twips
from docx.table import Table as WordTable
from docx.text.font import Font
from docx.text.paragraph import Paragraph as WordParagraph
from docx.text.parfmt import ParagraphFormat

from izvod.pipelines.formatted import model
from izvod.pipelines.formatted.model import PLAIN, Block, Document, Layout, Look, Note, Paragraph, Picture, Run, Table
from izvod.pipelines.word.docx_styles import NOTE_CALL, add_styles, add_xml, set_layout, set_look
from izvod.pipelines.word.geometry import TEXT_WIDTH, as_typed, bitmap, closed, index_instruction, table_grid
from izvod.pipelines.word.styles import paragraph_style, style_of

_CHARACTERS = {"\t": "tab", "\xad": "softHyphen", "\u2011": "noBreakHyphen"}
_LONGEST_PROPERTY = 255


def docx_bytes(document: Document) -> bytes:
    return _DocxWriter(document).document()


def _add_text(run: Any, text: str) -> None:
    for piece in filter(None, re.split("([\t\xad\u2011])", text)):
        element = add_xml(run, _CHARACTERS.get(piece, "t"))
        if piece not in _CHARACTERS:
            element.text = piece
            element.set(qn("xml:space"), "preserve")


class _DocxWriter:
    def __init__(self, document: Document) -> None:
        self._document = document
        # The library's own template would bring 160 styles for the proofreader to choose from.
        self._package = Package()
        root: Any = OxmlElement("w:document", nsdecls={prefix: nsmap[prefix] for prefix in ("w", "r")})
        self._main = DocumentPart(PackURI("/word/document.xml"), CONTENT_TYPE.WML_DOCUMENT_MAIN, root, self._package)
        self._package.relate_to(self._main, RELATIONSHIP_TYPE.OFFICE_DOCUMENT)
        self._styles = add_styles(self._main.styles, document)
        self._notes: dict[str, StoryPart] = {}
        self._note_numbers = {"footnote": count(1), "endnote": count(1)}
        self._ids = count(1)
        # python-docx sets properties slowly, so each kind of paragraph and run is made once and then copied.
        self._blank_paragraph, self._blank_run = cache(self._new_paragraph), cache(self._new_run)

    def document(self) -> bytes:
        body = add_xml(self._main.element, "body")
        self._blocks(self._document.blocks, body, self._main)
        body.get_or_add_sectPr()
        page = self._main.document.sections[0]
        page.page_width, page.page_height, page.top_margin, page.bottom_margin = Mm(210), Mm(297), Mm(25), Mm(25)
        page.left_margin = page.right_margin = Twips((Mm(210).twips - TEXT_WIDTH) // 2)
        page.header_distance, page.footer_distance, page.gutter = Mm(12), Mm(12), Mm(0)
        properties = self._main.core_properties
        properties.last_modified_by = "Izvod"
        for name in ("title", "author", "keywords"):
            setattr(properties, name, getattr(self._document, name)[:_LONGEST_PROPERTY])
        self._main.save(result := io.BytesIO())
        return result.getvalue()

    def _blocks(self, blocks: list[Block], parent: Any, part: StoryPart) -> None:
        """Blocks are appended directly, since `add_paragraph` searches all those before it."""
        for block in closed(as_typed(blocks)):
            if isinstance(block, Paragraph):
                self._paragraph(block, parent, part)
            elif isinstance(block, Table):
                self._table(block, parent, part)

    def _new_paragraph(self, layout: Layout) -> Any:
        element: Any = OxmlElement("w:p")
        element.style = self._styles.get((WD_STYLE_TYPE.PARAGRAPH, name := style_of(layout)))
        set_layout(ParagraphFormat(element), layout, paragraph_style(name).layout)
        return element

    def _new_run(self, look: Look, inherited: Look) -> Any:
        element: Any = OxmlElement("w:r")
        if look.style:
            element.style = self._styles[WD_STYLE_TYPE.CHARACTER, look.style]
        set_look(Font(element), look, inherited)
        return element

    def _paragraph(self, paragraph: Paragraph, parent: Any, part: StoryPart) -> None:
        parent.append(element := copy(self._blank_paragraph(paragraph.layout)))
        target, style = WordParagraph(element, part), paragraph_style(style_of(paragraph.layout))
        if paragraph.label:
            self._run(Run(f"{paragraph.label}\t"), target)
        for inline in paragraph.inlines:
            match inline:
                case Run():
                    self._run(inline, target, style.look)
                case model.LineBreak():
                    target.add_run().add_break()
                case model.PageBreak():
                    target.add_run().add_break(WD_BREAK.PAGE)
                case Note(kind="comment"):
                    self._comment(inline, target)
                case Note():
                    self._note(inline, target)
                case Picture():
                    self._picture(inline, target)
                case model.Formula():
                    self._run(Run(inline.tex, Look(style="Formula")), target, style.look)
                case model.Bookmark():
                    add_xml(element, "bookmarkStart", id=(number := next(self._ids)), name=inline.name)
                    add_xml(element, "bookmarkEnd", id=number)
                case model.IndexEntry():
                    add_xml(element, "fldSimple", instr=index_instruction(inline))

    def _table(self, table: Table, parent: Any, part: StoryPart) -> None:
        grid, width = table_grid(table)
        if not grid:
            return
        columns = max(sum(slot.cell.columns for slot in row) for row in grid)
        parent.append(element := CT_Tbl.new_tbl(len(grid), columns, Twips(width * columns)))
        borders: Any = OxmlElement("w:tblBorders")
        element.tblPr.insert_element_before(borders, "w:tblLook")
        for side in ("top", "left", "bottom", "right", "insideH", "insideV"):
            add_xml(borders, side, val="single", sz=4)
        for at, (slots, row) in enumerate(zip(grid, WordTable(element, part).rows, strict=True)):
            if at < table.header_rows:
                add_xml(row._tr.get_or_add_trPr(), "tblHeader")
            cells = row._tr.tc_lst
            for spare in cells[len(slots) :]:
                row._tr.remove(spare)
            for slot, cell in zip(slots, cells, strict=False):
                cell.clear_content()
                cell.width, cell.grid_span = Twips(width * slot.cell.columns), slot.cell.columns
                cell.vMerge = "continue" if slot.continues else "restart" if slot.cell.rows > 1 else None
                self._blocks(slot.cell.blocks, cell, part)

    def _run(self, run: Run, paragraph: WordParagraph, inherited: Look = PLAIN) -> Any:
        """Add a run, and return its XML element."""
        paragraph._p.append(element := copy(self._blank_run(run.look, inherited)))
        _add_text(element, run.text)
        if run.link.startswith("#"):
            add_xml(element.getparent(), "hyperlink", anchor=run.link[1:]).append(element)
        elif run.link:
            link = add_xml(element.getparent(), "hyperlink")
            link.rId = paragraph.part.relate_to(run.link, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
            link.append(element)
        return element

    def _comment(self, note: Note, paragraph: WordParagraph) -> None:
        comment = self._main.comments.add_comment(author=note.author, initials=None)
        del comment._element[:]
        self._blocks(note.blocks, comment._element, comment.part)
        add_xml(paragraph.add_run().element, "commentReference", id=comment.comment_id)

    def _note(self, note: Note, paragraph: WordParagraph) -> None:
        tag = "endnote" if note.kind == "end" else "footnote"
        # Some programs find a note by its place in the part, so the numbers run without gaps.
        part, number = self._notes_part(tag), next(self._note_numbers[tag])
        mark = Run(note.mark, Look(style=NOTE_CALL))
        call = self._run(mark, paragraph)
        call.insert(1, add_xml(call, f"{tag}Reference", id=number, **({"customMarkFollows": 1} if note.mark else {})))
        self._blocks(note.blocks, element := add_xml(part.element, tag, id=number), part)
        first = element.find(qn("w:p"))
        opening = [self._run(run, WordParagraph(first, part)) for run in (mark, Run(" "))]
        if not note.mark:
            add_xml(opening[0], f"{tag}Ref")
        first[1:1] = opening

    def _notes_part(self, tag: str) -> StoryPart:
        if tag not in self._notes:
            kind = f"{tag.upper()}S"
            root: Any = OxmlElement(f"w:{tag}s")
            part = StoryPart(PackURI(f"/word/{tag}s.xml"), getattr(CONTENT_TYPE, f"WML_{kind}"), root, self._package)
            self._main.relate_to(part, getattr(RELATIONSHIP_TYPE, kind))
            self._notes[tag] = part
            settings: Any = self._main.settings.element
            listed = OxmlElement(f"w:{tag}Pr")
            settings.insert_element_before(listed, "w:endnotePr", "w:compat")
            for number, rule in ((-1, "separator"), (0, "continuationSeparator")):
                add_xml(add_xml(root, tag, type=rule, id=number), "p").add_r().append(OxmlElement(f"w:{rule}"))
                add_xml(listed, tag, id=number)
        return self._notes[tag]

    def _picture(self, picture: Picture, paragraph: WordParagraph) -> None:
        if found := bitmap(self._document, picture.name):
            shape = paragraph.add_run().add_picture(io.BytesIO(found.data), Twips(found.width), Twips(found.height))
            facts = {"id": str(next(self._ids)), "name": picture.name, "descr": picture.description}
            shape._inline.docPr.attrib.update(facts)
