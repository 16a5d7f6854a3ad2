"""Renders prose, verse, drama, lists, tables, pictures and the editor's marks."""

from itertools import islice
from urllib.parse import unquote

from izvod.core.i18n import later
from izvod.dtd.markup import escape, escape_attribute
from izvod.dtd.parser import local_name
from izvod.dtd.text.parsed import main_reading, plain_text, readings
from izvod.pipelines.render.formulas import mathml
from izvod.pipelines.render.vocabulary import PHRASES, UNSHOWN, Element
from izvod.pipelines.render.writer import Handler, XhtmlWriter

_PICTURE_ATTRIBUTES = ("url", "fileref", "src", "{http://www.w3.org/1999/xlink}href")
_LINES = frozenset({
    "p", "l", "head", "speaker", "castItem", "bibl", "dateline", "salute", "signed", "byline", "docImprint",
})  # fmt: skip
_RECORDS = ("biblStruct", "msDesc", "analytic", "monogr", "imprint", "series", "msIdentifier")
"""The first two are whole descriptions, and the rest their parts."""
_MOST_SPANNED = 1000


def simple(tag: str, classes: str) -> Handler:
    return lambda writing, element: writing.wrap(element, tag, classes)


def within_text(writing: XhtmlWriter, element: Element) -> bool:
    """Whether `element` stands among words rather than between blocks."""
    parent = element.getparent()
    if parent is None or element is writing.top:
        return False
    name = writing.names[parent.tag]
    if name in ("lem", "rdg", "app"):
        return writing.has_own_text(parent) or within_text(writing, parent)
    return name in _LINES or name in PHRASES or writing.has_own_text(parent)


def either(block_tag: str, classes: str) -> Handler:
    """For elements that are set apart or run on according to where they stand."""

    def write(writing: XhtmlWriter, element: Element) -> None:
        holds_blocks = any(writing.names[child.tag] in ("p", "lg", "l") for child in element)
        if within_text(writing, element) and not holds_blocks:
            writing.wrap(element, "span", classes)
        else:
            writing.wrap(element, block_tag, f"{classes} apart")

    return write


unknown = either("div", "other")


def nothing(writing: XhtmlWriter, element: Element) -> None:
    pass


def mark_only(writing: XhtmlWriter, element: Element) -> None:
    writing.wrap(element, "span", "", content=nothing)


def head(writing: XhtmlWriter, element: Element) -> None:
    repeated = " repeated" if element in writing.options.repeated else ""
    if element is not writing.top:
        if writing.names.is_tei or not within_text(writing, element):
            writing.wrap(element, "p", "caption")
        else:
            writing.wrap(element, "span", "title")
    elif element.get("type") == "sub" or not plain_text(element):
        writing.wrap(element, "p", f"subhead{repeated}")
    else:
        writing.wrap(element, f"h{min(6, max(2, writing.depth + 1))}", f"head{repeated}")


def title_line(writing: XhtmlWriter, element: Element) -> None:
    classes = "subhead" if element.get("type") in ("sub", "desc") else local_name(element)
    classes += " repeated" if element in writing.options.repeated else ""
    writing.wrap(element, "span" if within_text(writing, element) else "p", classes)


_set_off, _cited = either("blockquote", "quote"), either("div", "cit")


def quotation(writing: XhtmlWriter, element: Element) -> None:
    """A `cit` only joins a quotation to its source, so it is not set off a second time."""
    (_cited if local_name(element) == "cit" else _set_off)(writing, element)


def record(writing: XhtmlWriter, element: Element) -> None:
    """A description of a book or manuscript, whose parts have no punctuation between them."""
    apart = writing.names[element.tag] in _RECORDS[:2] and not within_text(writing, element)
    apart = apart and not _stands_in(writing, element, "witness")
    writing.wrap(element, "p" if apart else "span", "bibl" if apart else "", content=_listed_parts)


def _listed_parts(writing: XhtmlWriter, element: Element) -> None:
    if writing.has_own_text(element):
        writing.content(element)
        return
    said = ""
    for part in element:
        writing.out.append("" if not said else " " if said[-1] in ".,;:" else ", ")
        writing.write(part)
        said = plain_text(part)


def line(writing: XhtmlWriter, element: Element) -> None:
    number = writing.outline.line_numbers.get(element)
    lead = f'<span class="line-number" data-n="{escape_attribute(number)}" aria-hidden="true"></span>' if number else ""
    if len(element) or element.keys() or writing.options.source_map:
        part = element.get("part")
        writing.wrap(element, "div", f"l part-{part}" if part in ("M", "F") else "l", lead=lead)
    else:
        # The commonest element of all, and worth the short way.
        writing.out.append(f'<div class="l">{lead}{escape(element.text or "")}</div>\n')
        writing.blocks_written += 1


def speech(writing: XhtmlWriter, element: Element) -> None:
    in_verse = any(local_name(child) in ("l", "lg") for child in element)
    writing.wrap(element, "div", "sp verse" if in_verse else "sp prose")


def line_break(writing: XhtmlWriter, element: Element) -> None:
    if element in writing.anchors:
        mark_only(writing, element)
    if element.get("break") == "no" or (parent := element.getparent()) is None:
        return
    within = writing.names[parent.tag]
    if within in ("div", "body", "lg") and not within_text(writing, element):
        writing.out.append('<div class="blank"></div>\n' if _parts_lines(writing, element) else "")
    elif within != "l" or (parent.text or "").strip() or _follows_words(element):
        writing.out.append("<br/>\n")


def _follows_words(element: Element) -> bool:
    before = element.itersiblings(preceding=True)
    return any(local_name(one) not in ("pb", "anchor", "milestone", "") or (one.tail or "").strip() for one in before)


def _parts_lines(writing: XhtmlWriter, element: Element) -> bool:
    """Between verse lines a break is an empty line, unless its neighbours have one too: it then only starts a line."""
    before, after = (
        [writing.names[one.tag] for one in islice(element.itersiblings(preceding=backwards), 2)]
        for backwards in (True, False)
    )
    if not before or not after or "lg" in (before[0], after[0]):
        return False
    return bool(element.get("rend")) or ["l", "lb"] not in (before, after) or before[0] == "lb"


def milestone(writing: XhtmlWriter, element: Element) -> None:
    if element.get("unit", "section") == "section" and not within_text(writing, element):
        writing.wrap(element, "div", "milestone", ' role="separator"', content=nothing)
    else:
        mark_only(writing, element)


def running_head(writing: XhtmlWriter, element: Element) -> None:
    writing.wrap(element, "span", "fw", content=None if writing.options.comments else nothing)


def alternatives(writing: XhtmlWriter, element: Element) -> None:
    """Every reading is written; the style sheet shows the one that the reader asks for."""
    main = main_reading(element)
    spelling = main is not None and local_name(main) in ("orig", "abbr")

    def content(writing: XhtmlWriter, element: Element) -> None:
        loose = "".join(text for text in (element.text, *(child.tail for child in element)) if text and text.strip())
        writing.out.append(escape(loose))
        for reading in readings(element):
            if reading is main:
                writing.wrap(reading, "span", f"first {local_name(reading)}")
                continue
            writing.out.append('<span class="between"> </span>')
            writing.wrap(reading, "span", f"second {local_name(reading)}")
        for note in element.iterchildren("{*}note"):
            writing.write(note)

    writing.wrap(element, "span", "choice spelling" if spelling else "choice variant", content=content)


def _members(writing: XhtmlWriter, element: Element, wanted: tuple[str, ...]) -> None:
    """The content of a list, table or row. Whatever else stands there is held for the next item or cell."""
    writing.held += escape((element.text or "").strip())
    for child in element:
        start = len(writing.out)
        if writing.names[child.tag] == "rows":
            _members(writing, child, wanted)
        elif writing.names[child.tag] != "head":
            writing.write(child)
            if writing.names[child.tag] not in wanted:
                stray = writing.captured(start)
                writing.held += stray
        writing.held += escape((child.tail or "").strip())


def _take_held(writing: XhtmlWriter) -> str:
    held, writing.held = writing.held, ""
    return held


def _with_captions(writing: XhtmlWriter, element: Element, tag: str, member: str, classes: str) -> None:
    writing.out.append(f'<div class="{"table" if tag == "table" else "list"}">')
    for child in element:
        if writing.names[child.tag] == "head":
            writing.write(child)
    writing.wrap(element, tag, classes, content=lambda writing, element: _members(writing, element, (member,)))
    writing.out.append(f"{_take_held(writing)}</div>\n")


def listing(writing: XhtmlWriter, element: Element) -> None:
    ordered = element.get("type") == "ordered" or local_name(element) in ("ol", "orderedlist")
    _with_captions(writing, element, "ol" if ordered else "ul", "item", "" if writing.names.is_tei else "t-bulleted")


def table(writing: XhtmlWriter, element: Element) -> None:
    _with_captions(writing, element, "table", "row", "")


def _stands_in(writing: XhtmlWriter, element: Element, *parents: str) -> bool:
    parent = element.getparent()
    return parent is not None and writing.names[parent.tag] in parents


_label_apart = either("p", "tag")


def label(writing: XhtmlWriter, element: Element) -> None:
    if _stands_in(writing, element, "list"):
        writing.wrap(element, "span", "label tag")
        writing.out.append(" ")
    else:
        _label_apart(writing, element)


def item(writing: XhtmlWriter, element: Element) -> None:
    number = element.get("n")
    lead = _take_held(writing) + (f'<span class="label">{escape(number)} </span>' if number else "")
    classes = "labelled" if '<span class="label' in lead else ""
    writing.wrap(element, "li" if _stands_in(writing, element, "list") else "div", classes, lead=lead)


def row(writing: XhtmlWriter, element: Element) -> None:
    if _stands_in(writing, element, "table", "rows"):
        writing.wrap(element, "tr", "", content=lambda writing, element: _members(writing, element, ("cell",)))
    else:
        unknown(writing, element)


def cell(writing: XhtmlWriter, element: Element) -> None:
    parent = element.getparent()
    if parent is None or writing.names[parent.tag] != "row" or not _stands_in(writing, parent, "table", "rows"):
        writing.wrap(element, "div", "other apart")
        return
    spans = ""
    for ours, theirs in (("rows", "rowspan"), ("cols", "colspan")):
        count = element.get(ours) or element.get(theirs, "")
        if count.isascii() and count.isdecimal() and len(count) < 6 and 1 < int(count) <= _MOST_SPANNED:
            spans += f' {theirs}="{int(count)}"'
    heading = "label" in (element.get("role"), parent.get("role")) or local_name(element) == "th"
    writing.wrap(element, "th" if heading and plain_text(element) else "td", "", spans, lead=_take_held(writing))


def graphic(writing: XhtmlWriter, element: Element) -> None:
    name = unquote(next(filter(None, map(element.get, _PICTURE_ATTRIBUTES)), ""))
    parent = element.getparent()
    said = [] if parent is None or local_name(parent) != "figure" else [*parent.findall("{*}figDesc"), *parent]
    about = next((plain_text(one) for one in said if local_name(one) in ("figDesc", "head")), element.get("alt", ""))
    if address := writing.links.picture(name):
        alt = escape_attribute(about) or writing.say(later("Picture"))
        writing.out.append(f'<img{writing.attributes(element, "")} src="{escape_attribute(address)}" alt="{alt}"/>')
        if anchor := writing.anchors.get(element):
            writing.out.append(writing.backlink_call(anchor))
    else:
        words = writing.say(later("Picture: {name}"), name=name)
        writing.wrap(element, "span", "missing", f' role="img" aria-label="{words}"', content=nothing)


def formula(writing: XhtmlWriter, element: Element) -> None:
    display = "display" in element.get("rend", "").split() or _stands_in(writing, element, "figure")
    writing.wrap(element, "span", "formula", content=nothing, lead=mathml(plain_text(element), display))


def figure(writing: XhtmlWriter, element: Element) -> None:
    writing.wrap(element, "figure", "")


def highlighted(writing: XhtmlWriter, element: Element) -> None:
    looks = element.get("rend", "").split()
    writing.wrap(element, "sup" if "sup" in looks else "sub" if "sub" in looks else "span", "" if looks else "hi")


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(UNSHOWN, nothing),
    **{name: simple("span", name) for name in PHRASES},
    **{name: simple("p", name) for name in ("speaker", "castItem", "byline", "trailer")},
    **{name: simple("div", name) for name in ("lg", "epigraph", "opener", "closer", "postscript", "listBibl")},
    **{name: simple("div", name) for name in ("castList", "castGroup", "dateline", "salute", "signed")},
    **{name: simple("span", name) for name in ("role", "editor", "pubPlace", "publisher", "biblScope")},
    **{name: simple(name, "") for name in ("p", "pre", "code", "sup", "sub")},
    **{name: either("p", name) for name in ("stage", "bibl", "roleDesc")},
    "emph": simple("em", ""),
    "figDesc": simple("p", "figDesc"),
    **{name: simple("div", name) for name in ("titlePage", "docTitle", "argument", "set")},
    **{name: simple("span", name) for name in ("idno", "settlement", "country", "repository", "collection")},
    **{name: simple("span", name) for name in ("edition", "extent", "respStmt", "resp")},
    **dict.fromkeys(("titlePart", "docAuthor", "docDate", "docImprint"), title_line),
    **dict.fromkeys(_RECORDS, record),
    "quote": quotation,
    "label": label,
    "hi": highlighted,
    "head": head,
    "l": line,
    "sp": speech,
    "lb": line_break,
    "milestone": milestone,
    "anchor": mark_only,
    "index": mark_only,
    "fw": running_head,
    "choice": alternatives,
    "list": listing,
    "item": item,
    "table": table,
    "row": row,
    "cell": cell,
    "figure": figure,
    "graphic": graphic,
    "formula": formula,
}
