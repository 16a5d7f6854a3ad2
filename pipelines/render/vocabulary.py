"""Maps the elements of any DTD to their TEI names."""

from typing import TypeAlias

from lxml import etree

from izvod.core.lookups import by_word
from izvod.dtd.markup import TEI
from izvod.dtd.parser import local_name
from izvod.dtd.text.elements import HEADERS, INLINE

Element: TypeAlias = etree._Element

WRAPPERS = frozenset({"TEI", "TEI.2", "teiCorpus", "text", "group", "front", "body", "back"})
UNSHOWN = HEADERS | {""}
PHRASES = INLINE | {"lb"}


_TEI = by_word(div="div0 div1 div2 div3 div4 div5 div6 div7", p="ab", quote="cit", q="said", pre="eg", ref="ptr xref")

# DocBook, JATS and XHTML.
_OTHER = by_word(
    text="html book article set info articleinfo bookinfo article-meta title-group",
    teiHeader="head script style indexterm",
    div="part chapter section sect1 sect2 sect3 sect4 sect5 simplesect appendix preface sec abstract ref-list",
    head="title article-title bridgehead h1 h2 h3 h4 h5 h6",
    p="para simpara dt dd",
    quote="blockquote disp-quote note tip warning caution important",
    q="quote",
    list="itemizedlist orderedlist simplelist ul ol",
    item="listitem list-item member li",
    table="informaltable",
    rows="tgroup thead tbody tfoot",
    row="tr",
    cell="entry td th",
    note="footnote fn",
    ref="ulink link ext-link a",
    graphic="imagedata inline-graphic img",
    figure="fig informalfigure",
    pre="programlisting screen literallayout preformat synopsis",
    code="literal command filename monospace tt kbd samp",
    italic="emphasis citetitle i em cite",
    bold="strong b",
    sup="superscript",
    sub="subscript",
    seg="span phrase",
    bibl="ref",
    lb="br break",
    milestone="hr",
)


class TeiNames(dict[object, str]):
    """The TEI name for each tag of one document."""

    def __init__(self, root: Element) -> None:
        self.is_tei = str(root.tag).startswith(TEI) or local_name(root) in WRAPPERS

    def __missing__(self, tag: object) -> str:
        name = tag.rpartition("}")[2] if isinstance(tag, str) else ""
        meaning = self[tag] = (_TEI if self.is_tei else _OTHER).get(name, name)
        return meaning


def is_inside(element: Element, name: str) -> bool:
    return next(element.iterancestors("{*}" + name), None) is not None
