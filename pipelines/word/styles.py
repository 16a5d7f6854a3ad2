"""The named styles of the files that Izvod writes. The default marking rules know the same names."""

from dataclasses import dataclass, replace

from izvod.pipelines.formatted.model import FLUSH, PLAIN, Document, Layout, Look, Run, paragraphs

FONT = "Times New Roman"
SIZE = 12


@dataclass(frozen=True)
class ParagraphStyle:
    layout: Layout = FLUSH
    look: Look = PLAIN
    colour: str = ""
    keeps_with_next: bool = False


def _heading(level: int) -> ParagraphStyle:
    layout = Layout(heading_level=level, align="center", space_before=max(10, 22 - 4 * level), space_after=8)
    return ParagraphStyle(layout, Look(bold=True, size=max(SIZE, 20 - 2 * level)), keeps_with_next=True)


_GREY = "6B6B6B"
_STYLES = {
    **{f"heading {level}": _heading(level) for level in range(1, 10)},
    "subtitle": ParagraphStyle(Layout(align="center", space_after=8), keeps_with_next=True),
    "Prose": ParagraphStyle(Layout(align="justify", first_indent=20, space_after=3)),
    "Verse": ParagraphStyle(Layout(left_indent=90, first_indent=-20)),
    "Speaker": ParagraphStyle(Layout(align="center", space_before=6), Look(small_caps=True), keeps_with_next=True),
    "Stage Direction": ParagraphStyle(Layout(align="center", space_before=3, space_after=3), Look(size=11), _GREY),
    "Cast": ParagraphStyle(Layout(left_indent=40, first_indent=-20)),
    "Epigraph": ParagraphStyle(Layout(left_indent=220), Look(size=11)),
    "Epigraph Source": ParagraphStyle(Layout(align="right", space_after=10), Look(size=11)),
    "quote": ParagraphStyle(Layout(left_indent=36, right_indent=36, space_after=3), Look(size=11)),
    "Dateline": ParagraphStyle(Layout(align="right", space_before=4, space_after=4), Look(size=11)),
    "salutation": ParagraphStyle(Layout(align="center", space_before=4, space_after=4)),
    "signature": ParagraphStyle(Layout(align="right", space_before=4, space_after=4)),
    "Byline": ParagraphStyle(Layout(align="center", space_after=8)),
    "Trailer": ParagraphStyle(Layout(align="center", space_before=8, space_after=8)),
    "caption": ParagraphStyle(Layout(align="center", space_after=6), Look(size=10)),
    "Figure": ParagraphStyle(Layout(align="center", space_before=6, space_after=3)),
    "bibliography": ParagraphStyle(Layout(left_indent=20, first_indent=-20, space_after=3)),
    "List Item": ParagraphStyle(Layout(left_indent=40, first_indent=-20, space_after=2)),
    "Table Text": ParagraphStyle(look=Look(size=11)),
    "Note Text": ParagraphStyle(Layout(first_indent=20, space_after=3), Look(size=11)),
    "Page Number": ParagraphStyle(Layout(align="center", space_before=4, space_after=4), Look(size=10), _GREY),
    "Running Head": ParagraphStyle(Layout(align="center"), Look(size=10), _GREY),
    "footnote text": ParagraphStyle(look=Look(size=10)),
}
# Character styles only colour the text, so that all that is italic or bold is the text's own.
_COLOURS = {
    "Link": "1A4FA0",
    "Name": "1E6B3A",
    "Editorial": "8A3B12",
    "Direction": _GREY,
    "Formula": "6A2C91",
    "Mark": "B02A30",
}
_BY_LOWER_CASE = {name.lower(): name for name in _STYLES}


def paragraph_style(name: str) -> ParagraphStyle:
    """The style of that name; one that is not ours changes nothing."""
    return _STYLES.get(own_style(name), ParagraphStyle())


def own_style(name: str) -> str:
    """Our spelling of a style's name, or "" for a style that is not ours."""
    return _BY_LOWER_CASE.get(name.lower(), "")


def styled(name: str) -> Layout:
    """The layout of a paragraph that has the style and nothing besides."""
    return replace(paragraph_style(name).layout, style=name)


def style_of(layout: Layout) -> str:
    """The style that a paragraph is written in; "" for Normal."""
    name = own_style(layout.style) or layout.style
    return name or (f"heading {min(layout.heading_level, 9)}" if layout.heading_level else "")


def style_sheet(document: Document) -> tuple[dict[str, ParagraphStyle], dict[str, str]]:
    """Our paragraph styles and the document's, and likewise the character styles with their colours."""
    of_paragraphs, of_characters = dict(_STYLES), dict(_COLOURS)
    for paragraph in paragraphs(document.blocks):
        if name := style_of(paragraph.layout):
            of_paragraphs.setdefault(name, ParagraphStyle())
        for inline in paragraph.inlines:
            if isinstance(inline, Run) and inline.look.style:
                of_characters.setdefault(inline.look.style, "")
    return of_paragraphs, of_characters
