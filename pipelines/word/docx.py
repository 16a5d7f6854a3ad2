"""The DOCX writer. It writes the XML itself, since python-docx can make neither footnotes nor endnotes."""

import re
from itertools import count

from izvod.dtd.markup import escape, escape_attribute
from izvod.pipelines.formatted.model import (
    Block,
    Bookmark,
    Document,
    Formula,
    IndexEntry,
    Inline,
    LineBreak,
    Look,
    Note,
    PageBreak,
    Paragraph,
    Picture,
    Run,
    Table,
)
from izvod.pipelines.word.docx_parts import SCHEMAS, Part, packed, paragraph_properties, run_properties, styles_part
from izvod.pipelines.word.shapes import as_typed, bitmap, closed, index_instruction, table_grid
from izvod.pipelines.word.styles import paragraph_style, style_of, style_sheet

_CHARACTERS = {"\t": "<w:tab/>", "\xad": "<w:softHyphen/>", "\u2011": "<w:noBreakHyphen/>"}
_RAISED = '<w:rPr><w:rStyle w:val="FootnoteReference"/></w:rPr>'
_PAGE = (
    '<w:sectPr><w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1440" w:right="1453" w:bottom="1440" w:left="1453" '
    'w:header="720" w:footer="720" w:gutter="0"/></w:sectPr>'
)
_EMU_IN_TWIP = 635


def docx_bytes(document: Document) -> bytes:
    return _Writer(document).document()


def _text(text: str) -> str:
    pieces = filter(None, re.split("([\t\xad\u2011])", text))
    return "".join(_CHARACTERS.get(piece) or f'<w:t xml:space="preserve">{escape(piece)}</w:t>' for piece in pieces)


class _Writer:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._sheet = style_sheet(document)
        self._paragraph_ids = {name: f'<w:pStyle w:val="P{at}"/>' for at, name in enumerate(self._sheet[0])}
        self._character_ids = {name: f'<w:rStyle w:val="C{at}"/>' for at, name in enumerate(self._sheet[1])}
        self._notes = {tag: Part(f"{tag}s") for tag in ("footnote", "endnote", "comment")}
        self._media: dict[str, bytes] = {}
        self._ids = count(1)

    def document(self) -> bytes:
        main, settings = Part("document"), Part("settings")
        main.content = ["<w:body>", self._blocks(self._document.blocks, main), _PAGE, "</w:body>"]
        for tag in ("footnote", "endnote"):
            if self._notes[tag].content:
                self._notes[tag].content[:0] = [
                    f'<w:{tag} w:type="{kind}" w:id="{number}"><w:p><w:r><w:{kind}/></w:r></w:p></w:{tag}>'
                    for number, kind in ((-1, "separator"), (0, "continuationSeparator"))
                ]
                settings.content.append(f'<w:{tag}Pr><w:{tag} w:id="-1"/><w:{tag} w:id="0"/></w:{tag}Pr>')
        styles = styles_part(*self._sheet, self._document.language or "ru")
        notes = [part for part in self._notes.values() if part.content]
        return packed(self._document, main, [styles, settings, *notes], self._media)

    def _blocks(self, blocks: list[Block], part: Part, opening: str = "") -> str:
        written = []
        for block in closed(as_typed(blocks)):
            if isinstance(block, Paragraph):
                written.append(self._paragraph(block, part, opening))
                opening = ""
            elif isinstance(block, Table):
                written.append(self._table(block, part))
        return "".join(written)

    def _paragraph(self, paragraph: Paragraph, part: Part, opening: str) -> str:
        name = style_of(paragraph.layout)
        style = paragraph_style(name)
        properties = self._paragraph_ids.get(name, "") + paragraph_properties(paragraph.layout, style.layout)
        label = f"<w:r>{_text(paragraph.label)}<w:tab/></w:r>" if paragraph.label else ""
        content = "".join(self._inline(inline, style.look, part) for inline in paragraph.inlines)
        return f"<w:p><w:pPr>{properties}</w:pPr>{opening}{label}{content}</w:p>"

    def _table(self, table: Table, part: Part) -> str:
        grid, width = table_grid(table)
        rows = []
        for at, row in enumerate(grid):
            rows.append("<w:tr><w:trPr><w:tblHeader/></w:trPr>" if at < table.header_rows else "<w:tr>")
            for slot in row:
                span = slot.cell.columns
                merge = "<w:vMerge/>" if slot.continues else '<w:vMerge w:val="restart"/>' * (slot.cell.rows > 1)
                properties = f'<w:tcW w:w="{width * span}" w:type="dxa"/><w:gridSpan w:val="{span}"/>{merge}'
                rows.append(f"<w:tc><w:tcPr>{properties}</w:tcPr>{self._blocks(slot.cell.blocks, part)}</w:tc>")
            rows.append("</w:tr>")
        sides = ("top", "left", "bottom", "right", "insideH", "insideV")
        borders = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in sides)
        widest = max((sum(slot.cell.columns for slot in row) for row in grid), default=0)
        columns = f'<w:gridCol w:w="{width}"/>' * widest
        shape = f"<w:tblPr><w:tblBorders>{borders}</w:tblBorders></w:tblPr><w:tblGrid>{columns}</w:tblGrid>"
        return f"<w:tbl>{shape}{''.join(rows)}</w:tbl>" if grid else ""

    def _inline(self, inline: Inline, inherited: Look, part: Part) -> str:
        match inline:
            case Run():
                return self._run(inline, inherited, part)
            case LineBreak():
                return "<w:r><w:br/></w:r>"
            case PageBreak():
                return '<w:r><w:br w:type="page"/></w:r>'
            case Note():
                return self._note(inline)
            case Picture():
                return self._picture(inline, part)
            case Formula():
                return self._run(Run(inline.tex, Look(style="Formula")), inherited, part)
            case Bookmark():
                number, name = next(self._ids), escape_attribute(inline.name)
                return f'<w:bookmarkStart w:id="{number}" w:name="{name}"/><w:bookmarkEnd w:id="{number}"/>'
            case IndexEntry():
                return f'<w:fldSimple w:instr="{escape_attribute(index_instruction(inline))}"/>'

    def _run(self, run: Run, inherited: Look, part: Part) -> str:
        properties = self._character_ids.get(run.look.style, "") + run_properties(run.look, inherited)
        xml = f"<w:r><w:rPr>{properties}</w:rPr>{_text(run.text)}</w:r>"
        if run.link.startswith("#"):
            return f'<w:hyperlink w:anchor="{escape_attribute(run.link[1:])}">{xml}</w:hyperlink>'
        return f'<w:hyperlink r:id="{part.relate("hyperlink", run.link)}">{xml}</w:hyperlink>' if run.link else xml

    def _note(self, note: Note) -> str:
        tag = {"end": "endnote", "comment": "comment"}.get(note.kind, "footnote")
        # Some programs find a note by its place in the part, so the numbers run without gaps.
        part = self._notes[tag]
        part.content.append("")
        number = len(part.content)
        if tag == "comment":
            opening, attributes = "", f' w:author="{escape_attribute(note.author)}"'
            call = f'<w:r><w:commentReference w:id="{number}"/></w:r>'
        else:
            mark = _text(note.mark)
            opening, attributes = f"<w:r>{_RAISED}{mark or f'<w:{tag}Ref/>'}</w:r><w:r>{_text(' ')}</w:r>", ""
            typed = ' w:customMarkFollows="1"' if mark else ""
            call = f'<w:r>{_RAISED}<w:{tag}Reference{typed} w:id="{number}"/>{mark}</w:r>'
        content = self._blocks(note.blocks, part, opening)
        part.content[number - 1] = f'<w:{tag} w:id="{number}"{attributes}>{content}</w:{tag}>'
        return call

    def _picture(self, picture: Picture, part: Part) -> str:
        if not (found := bitmap(self._document, picture.name)):
            return ""
        number = next(self._ids)
        name = f"media/image{number}.{found.format}"
        self._media[name] = found.data
        size = f'cx="{found.width * _EMU_IN_TWIP}" cy="{found.height * _EMU_IN_TWIP}"'
        identity = f'id="{number}" name="{escape_attribute(picture.name)}"'
        drawing = f"{SCHEMAS}/drawingml/2006"
        return (
            f'<w:r><w:drawing><wp:inline xmlns:wp="{drawing}/wordprocessingDrawing" xmlns:a="{drawing}/main" '
            f'xmlns:pic="{drawing}/picture"><wp:extent {size}/>'
            f'<wp:docPr {identity} descr="{escape_attribute(picture.description)}"/>'
            f'<a:graphic><a:graphicData uri="{drawing}/picture"><pic:pic>'
            f"<pic:nvPicPr><pic:cNvPr {identity}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{part.relate("image", name)}"/><a:stretch><a:fillRect/></a:stretch>'
            f'</pic:blipFill><pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/>'
            "</pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )
