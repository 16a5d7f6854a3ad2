"""Says which elements are headings, notes, verse or italics, which a DTD does not.

The names are those of TEI, DocBook, JATS and XHTML. What is block or phrase, reading or apparatus, comes
from the table in `izvod.dtd.text.elements`. An element not named here is edited all the same, in plain type.
"""

from izvod.dtd.text import elements


def _names(words: str) -> frozenset[str]:
    return frozenset(words.split())


DIVISIONS = _names(
    "div div1 div2 div3 div4 div5 div6 div7 part chapter preface appendix section sect1 sect2 sect3 sect4 sect5 "
    "simplesect refentry refsect1 refsect2 sec ref-list"
)
NUMBERED_HEADINGS = _names("h1 h2 h3 h4 h5 h6")
HEADINGS = NUMBERED_HEADINGS | _names("head article-title bridgehead")
PARAGRAPHS = ("p", "para", "simpara")
VERSE_LINES = _names("l verse-line")
VERSE_GROUPS = (("lg", "l"), ("verse-group", "verse-line"))
NOTES = ("note", "footnote", "fn")
"""Like the other tuples, in the order in which they are tried when one is to be written."""
ASIDES = elements.ASIDES - {"figDesc"} | {"rdg"}
"""Elements that interrupt a sentence without being a part of it."""
ALTERNATIVES = elements.FORMS - {"lem", "rdg"}
HEADERS = elements.HEADERS
CELLS = _names("cell entry td th")
LINE_BREAKS = ("lb", "br", "break", "sbr")
PICTURES = _names("graphic img imagedata inline-graphic")
LINKS = _names("ref link ulink xref a ext-link")
NAMES = elements.NAMES | {"date"}
DELETIONS = _names("del strike sic")
ITALICS = _names("emph emphasis italic em i stage citetitle foreignphrase cite")
BOLDS = _names("bold strong b speaker")
RAISED = _names("sup sub superscript subscript")
PHRASES = elements.INLINE - PICTURES

LINK_ATTRIBUTES = ("target", "ref", "who", "wit", "linkend", "rid", "href", "xlink:href")
FILE_ATTRIBUTES = _names("url facs")

TYPE_STYLES: dict[str, tuple[tuple[str, str], ...]] = {
    "italic": (("emphasis", ""), ("italic", ""), ("em", "")),
    "bold": (("emphasis", "role"), ("bold", ""), ("strong", "")),
    "underline": (("underline", ""),),
    "strike": (("strike", ""), ("del", "")),
    "smallcaps": (("sc", ""),),
    "caps": (),
    "spaced": (),
    "sup": (("superscript", ""), ("sup", "")),
    "sub": (("subscript", ""), ("sub", "")),
}
"""For each style, the element that gives it where there is no `hi`, and the attribute that must name it."""

USUAL_VALUES = {
    "hi@rend": tuple(TYPE_STYLES),
    "@rend": ("center", "right", "indent1", "indent2", "indent3", "italic", "bold"),
    "@xml:lang": ("ru", "fr", "de", "la", "en", "it", "grc", "cu", "pl", "uk"),
    "@reason": ("illegible", "damage", "censored"),
    "div@type": ("part", "chapter", "poem", "act", "scene", "letter", "commentary", "notes", "index", "bibliography"),
    "head@type": ("sub",),
    "list@type": ("ordered", "bulleted", "index"),
    "ref@type": ("note",),
    "add@place": ("above", "below", "margin"),
    "index@indexName": ("subjects", "names", "places"),
    "milestone@unit": ("section", "column"),
    "biblScope@unit": ("volume", "issue", "page"),
}
"""Suggestions for attributes of the edition's markup whose values the DTD leaves open."""
