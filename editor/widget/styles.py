"""Tells Scintilla how to draw each style, in each view."""

from functools import cache
from itertools import product

from PySide6.QtGui import QColor, QFont, QFontDatabase, QRawFont

from izvod.editor.appearance import Appearance, ViewMode
from izvod.editor.highlight import MarkupStyle, TextRole, TextStyle
from izvod.editor.widget.scintilla import Scintilla, ScintillaEditor, rgb

NUMBER_MARGIN, PROBLEM_MARGIN, FOLD_MARGIN = range(3)
PROBLEM_MARKERS = {"warning": 0, "error": 1}
_DEFAULT = Scintilla.StylesCommon.Default
_FAMILIES = ("DejaVu Serif", "Noto Serif", "Cambria", "Times New Roman", "Old Standard TT", "Lucida Grande", "Menlo")
_NEEDED = "яѣѳѵі\u0301"
_MARKUP_COLOURS = {
    MarkupStyle.ATTRIBUTE: "attribute",
    MarkupStyle.VALUE: "value",
    MarkupStyle.COMMENT: "comment",
    MarkupStyle.REMARK: "comment",
    MarkupStyle.CDATA: "entity",
    MarkupStyle.BROKEN: "error",
    MarkupStyle.PAGE_LABEL: "page",
    MarkupStyle.NOTE_LABEL: "note",
    **dict.fromkeys(
        (
            MarkupStyle.ESCAPE,
            MarkupStyle.ENTITY,
            MarkupStyle.LT,
            MarkupStyle.GT,
            MarkupStyle.AMP,
            MarkupStyle.QUOT,
            MarkupStyle.APOS,
        ),
        "entity",
    ),
}
# What each leaves on the screen when tags are hidden, and in which colour.
_MARKS = {
    MarkupStyle.PARAGRAPH: ("\u2003", "text"),
    MarkupStyle.VERSE: ("\u2003", "text"),
    MarkupStyle.ITEM: ("•", "muted"),
    MarkupStyle.CELL: ("│", "faint"),
    MarkupStyle.NOTE_START: ("⟦", "note"),
    MarkupStyle.NOTE_GAP: ("\u2009", "note"),
    MarkupStyle.NOTE_END: ("⟧", "note"),
    MarkupStyle.PAGE_START: ("[", "page"),
    MarkupStyle.NO_LABEL: ("—", "page"),
    MarkupStyle.PAGE_END: ("]", "page"),
    MarkupStyle.LINE_BREAK: ("↵", "faint"),
    MarkupStyle.PICTURE: ("▣", "link"),
    MarkupStyle.GAP: ("…", "entity"),
    MarkupStyle.POINT: ("◦", "faint"),
    MarkupStyle.REMARK: ("✎", "comment"),
    MarkupStyle.OTHER_FORMS: ("°", "variant"),
    MarkupStyle.OMISSION: ("‸", "variant"),
    MarkupStyle.CHOICE: ("°", "muted"),
    MarkupStyle.LT: ("<", "text"),
    MarkupStyle.GT: (">", "text"),
    MarkupStyle.AMP: ("&", "text"),
    MarkupStyle.QUOT: ('"', "text"),
    MarkupStyle.APOS: ("'", "text"),
}
_ALWAYS_SHOWN = (
    MarkupStyle.ENTITY,
    MarkupStyle.CDATA,
    MarkupStyle.BROKEN,
    MarkupStyle.PAGE_LABEL,
    MarkupStyle.NOTE_LABEL,
)
# The colour of each kind of text, and its size against the ordinary.
_ROLES = {
    TextRole.PLAIN: ("text", 1.0),
    TextRole.HEADING: ("heading", 1.15),
    TextRole.VERSE: ("verse", 1.0),
    TextRole.NOTE: ("note", 0.88),
    TextRole.MARGINAL: ("muted", 0.85),
    TextRole.LINK: ("link", 1.0),
    TextRole.NAME: ("name", 1.0),
    TextRole.DELETED: ("muted", 1.0),
    TextRole.RAISED: ("text", 0.7),
    TextRole.SPACED: ("heading", 1.0),
}
_SELECTIONS = (
    Scintilla.Element.SelectionBack,
    Scintilla.Element.SelectionAdditionalBack,
    Scintilla.Element.SelectionSecondaryBack,
    Scintilla.Element.SelectionInactiveBack,
)
_FOLDED, _UNFOLDED = (Scintilla.MarkerSymbol.Character + ord(sign) for sign in "▸▾")
_FOLD_SYMBOLS = {
    Scintilla.MarkerOutline.Folder: _FOLDED,
    Scintilla.MarkerOutline.FolderEnd: _FOLDED,
    Scintilla.MarkerOutline.FolderOpen: _UNFOLDED,
    Scintilla.MarkerOutline.FolderOpenMid: _UNFOLDED,
    Scintilla.MarkerOutline.FolderSub: Scintilla.MarkerSymbol.Empty,
    Scintilla.MarkerOutline.FolderTail: Scintilla.MarkerSymbol.Empty,
    Scintilla.MarkerOutline.FolderMidTail: Scintilla.MarkerSymbol.Empty,
}


@cache
def default_font() -> str:
    """The first installed family that has the old letters and the stress mark itself, rather than borrowing them."""
    installed = set(QFontDatabase.families())
    for family in _FAMILIES:
        if family in installed and all(QRawFont.fromFont(QFont(family)).supportsCharacter(ord(one)) for one in _NEEDED):
            return family
    return QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont).family()


def draw(engine: ScintillaEditor, appearance: Appearance, view: ViewMode) -> None:
    engine.styleSetFont(_DEFAULT, appearance.font or default_font())
    engine.styleSetSizeFractional(_DEFAULT, round(appearance.size * 100))
    engine.styleSetFore(_DEFAULT, rgb(appearance.colour("text")))
    engine.styleSetBack(_DEFAULT, rgb(appearance.colour("paper")))
    engine.styleClearAll()
    for style in MarkupStyle:
        _draw_markup(engine, appearance, view, style)
    for role, italic, bold, underline in product(TextRole, (False, True), (False, True), (False, True)):
        _draw_text(engine, appearance, view, TextStyle(role, italic, bold, underline))
    _draw_frame(engine, appearance, view)


def fit_numbers(engine: ScintillaEditor, appearance: Appearance, view: ViewMode) -> None:
    shown = appearance.line_numbers and view is not ViewMode.HIDDEN
    digits = "0" * (max(3, len(str(engine.lineCount()))) + 1)
    width = engine.textWidth(Scintilla.StylesCommon.LineNumber, digits) if shown else 0
    if width != engine.marginWidthN(NUMBER_MARGIN):
        engine.setMarginWidthN(NUMBER_MARGIN, width)


def _draw_markup(engine: ScintillaEditor, appearance: Appearance, view: ViewMode, style: MarkupStyle) -> None:
    colour, scale = _MARKUP_COLOURS.get(style, "tag"), 0.9
    if view is ViewMode.DIMMED and style not in _ALWAYS_SHOWN:
        colour, scale = "faint", 0.7
    if view is ViewMode.HIDDEN:
        mark, colour = _MARKS.get(style, ("", colour))
        scale = 0.75 if style in (MarkupStyle.PAGE_LABEL, MarkupStyle.NOTE_LABEL) else 1
        engine.styleSetVisible(style, style in _ALWAYS_SHOWN)
        engine.styleSetInvisibleRepresentation(style, mark)
        engine.styleSetChangeable(style, False)
        if colour in ("page", "note", "variant"):
            engine.styleSetBack(style, _tint(appearance, colour))
    engine.styleSetFore(style, rgb(appearance.colour(colour)))
    engine.styleSetSizeFractional(style, round(appearance.size * scale * 100))
    engine.styleSetBold(style, style in (MarkupStyle.PAGE_LABEL, MarkupStyle.NOTE_LABEL))


def _draw_text(engine: ScintillaEditor, appearance: Appearance, view: ViewMode, look: TextStyle) -> None:
    style = look.style
    colour, scale = _ROLES[look.role]
    if view is ViewMode.MARKUP:
        # Among coloured tags only notes keep a colour, so that the eye can skip them.
        colour, scale = "note" if look.role is TextRole.NOTE else "text", 1
    elif look.role is TextRole.NOTE:
        engine.styleSetBack(style, _tint(appearance, "note"))
    engine.styleSetFore(style, rgb(appearance.colour(colour)))
    engine.styleSetSizeFractional(style, round(appearance.size * scale * 100))
    engine.styleSetItalic(style, look.italic)
    engine.styleSetBold(style, look.bold or look.role is TextRole.HEADING)
    engine.styleSetUnderline(style, look.underline or (look.role is TextRole.LINK and view is ViewMode.HIDDEN))


def _draw_frame(engine: ScintillaEditor, appearance: Appearance, view: ViewMode) -> None:
    margin, faint = rgb(appearance.colour("margin")), rgb(appearance.colour("faint"))
    numbers = Scintilla.StylesCommon.LineNumber
    engine.styleSetFore(numbers, faint)
    engine.styleSetBack(numbers, margin)
    engine.styleSetSizeFractional(numbers, round(appearance.size * 75))
    fit_numbers(engine, appearance, view)
    engine.setMarginWidthN(PROBLEM_MARGIN, 12)
    engine.setMarginMaskN(PROBLEM_MARGIN, sum(1 << marker for marker in PROBLEM_MARKERS.values()))
    for severity, marker in PROBLEM_MARKERS.items():
        engine.markerDefine(marker, Scintilla.MarkerSymbol.Circle)
        engine.markerSetFore(marker, margin)
        engine.markerSetBack(marker, rgb(appearance.colour(severity)))
    engine.setMarginWidthN(FOLD_MARGIN, 0 if view is ViewMode.HIDDEN else 13)
    engine.setMarginMaskN(FOLD_MARGIN, sum(1 << marker for marker in _FOLD_SYMBOLS))
    engine.setMarginSensitiveN(FOLD_MARGIN, True)
    engine.setFoldMarginColour(True, margin)
    engine.setFoldMarginHiColour(True, margin)
    for marker, symbol in _FOLD_SYMBOLS.items():
        engine.markerDefine(marker, symbol)
        engine.markerSetFore(marker, rgb(appearance.colour("muted")) if symbol == _FOLDED else faint)
        engine.markerSetBack(marker, margin)
    engine.setFoldFlags(Scintilla.FoldFlag.LineAfterContracted)
    engine.setMarginLeft(24 if view is ViewMode.HIDDEN else 6)
    engine.setMarginRight(24 if view is ViewMode.HIDDEN else 6)
    engine.setExtraAscent(2)
    engine.setExtraDescent(1)
    engine.setWrapMode(Scintilla.Wrap.WhiteSpace if appearance.wrap else 0)
    engine.setWrapIndentMode(
        Scintilla.WrapIndentMode.Fixed if view is ViewMode.HIDDEN else Scintilla.WrapIndentMode.Same
    )
    engine.setCaretWidth(2)
    engine.setCaretFore(rgb(appearance.colour("text")))
    # On this layer the selection covers a shaded word's own colour, instead of mixing with it into mud.
    engine.setSelectionLayer(Scintilla.Layer.UnderText)
    for element in _SELECTIONS:
        engine.setElementColour(element, rgb(appearance.colour("selection"), 255))
    engine.setCaretLineBack(margin)
    engine.setCaretLineHighlightSubLine(True)
    engine.setCaretLineVisible(view is not ViewMode.HIDDEN)
    engine.setCaretLineVisibleAlways(True)


def _tint(appearance: Appearance, name: str) -> int:
    """The paper with a little of a colour mixed in."""
    ink, paper = QColor(appearance.colour(name)), QColor(appearance.colour("paper"))
    channels = (QColor.red, QColor.green, QColor.blue)
    red, green, blue = (round(channel(paper) * 0.89 + channel(ink) * 0.11) for channel in channels)
    return rgb(QColor(red, green, blue))
