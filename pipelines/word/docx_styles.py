"""The styles, type and paragraph layout of a DOCX file, set through python-docx."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor
from docx.text.font import Font
from docx.text.parfmt import ParagraphFormat
from lxml import etree

from izvod.pipelines.formatted.model import FLUSH, PLAIN, Document, Layout, Look
from izvod.pipelines.word.styles import FONT, style_sheet

NOTE_CALL = "footnote reference"
_LENGTHS = ("space_before", "space_after", "left_indent", "right_indent", "first_indent")


def add_xml(parent: Any, tag: str, **attributes: object) -> Any:
    """Append an element of WordprocessingML for which python-docx has no interface."""
    return etree.SubElement(parent, qn(f"w:{tag}"), {qn(f"w:{name}"): str(one) for name, one in attributes.items()})


def set_layout(target: ParagraphFormat, layout: Layout, inherited: Layout = FLUSH) -> None:
    for name in _LENGTHS:
        if getattr(layout, name) != getattr(inherited, name):
            setattr(target, name.replace("first", "first_line"), Pt(getattr(layout, name)))
    if layout.align != inherited.align:
        target.alignment = getattr(WD_ALIGN_PARAGRAPH, layout.align.upper())
    if layout.heading_level != inherited.heading_level:
        # Levels count from 0, and 9 is body text.
        add_xml(target.element.get_or_add_pPr(), "outlineLvl", val=(min(layout.heading_level, 9) - 1) % 10)


def set_look(font: Font, look: Look, inherited: Look = PLAIN, colour: str = "") -> None:
    """The steps are in the schema's order, since `add_xml` only appends."""
    for name in ("bold", "italic", "caps", "small_caps", "strike"):
        if getattr(look, name) != getattr(inherited, name):
            setattr(font, "all_caps" if name == "caps" else name, getattr(look, name))
    if colour:
        font.color.rgb = RGBColor.from_string(colour)
    if look.spaced:
        add_xml(font.element.get_or_add_rPr(), "spacing", val=40)
    if look.size:
        font.size = Pt(look.size)
    if look.underline:
        font.underline = True
    if look.script:
        setattr(font, "superscript" if look.script == "sup" else "subscript", True)
    if look.language:
        add_xml(font.element.get_or_add_rPr(), "lang", val=look.language)


def add_styles(styles: Any, document: Document) -> dict[tuple[WD_STYLE_TYPE, str], str]:
    """Define our styles and the document's. Return their ids, since python-docx finds a style by name slowly."""
    defaults = styles.element.xpath("w:docDefaults//w:rPr")[0]
    defaults.rFonts.attrib.clear()
    defaults.rFonts_ascii = defaults.rFonts_hAnsi = FONT
    defaults.find(qn("w:lang")).set(qn("w:val"), document.language or "ru")
    ids: dict[tuple[WD_STYLE_TYPE, str], str] = {}

    def add(kind: WD_STYLE_TYPE, name: str) -> Any:
        # Word allows a name once, whatever the kinds of the styles.
        free = name
        while free in styles:
            free += "_"
        style = styles.add_style(free, kind, builtin=True)
        style.style_id = ids[kind, name] = f"S{len(ids)}"
        return style

    of_paragraphs, of_characters = style_sheet(document)
    made = {name: add(WD_STYLE_TYPE.PARAGRAPH, name) for name in of_paragraphs if name != "Normal"}
    for name, style in made.items():
        wanted = of_paragraphs[name]
        style.base_style, style.quick_style = styles["Normal"], True
        if wanted.keeps_with_next:
            style.paragraph_format.keep_with_next, style.next_paragraph_style = True, made["Prose"]
        set_layout(style.paragraph_format, wanted.layout)
        set_look(style.font, wanted.look, colour=wanted.colour)
    for name, colour in (of_characters | {NOTE_CALL: ""}).items():
        set_look(
            add(WD_STYLE_TYPE.CHARACTER, name).font, Look(script="sup" if name == NOTE_CALL else ""), PLAIN, colour
        )
    return ids
