"""Renders links, notes and printed pages."""

from urllib.parse import unquote

from izvod.core.i18n import later
from izvod.core.phrasing import shorten
from izvod.dtd.markup import XML_ID, Target, escape, escape_attribute, targets
from izvod.dtd.parser import local_name
from izvod.dtd.text.parsed import is_comment, plain_text
from izvod.pipelines.render.elements import nothing
from izvod.pipelines.render.links import ResolvedLink, commentary_key, hash_of, outside
from izvod.pipelines.render.outline import LINKING
from izvod.pipelines.render.sources import page_number
from izvod.pipelines.render.vocabulary import Element
from izvod.pipelines.render.writer import Handler, XhtmlWriter

GLOSS_LENGTH = 1200
_OTHER_ADDRESSES = ("href", "url", "{http://www.w3.org/1999/xlink}href")


def _targets(writing: XhtmlWriter, element: Element) -> list[Target]:
    if writing.names.is_tei:
        return targets(element.get(LINKING[writing.names[element.tag]], ""))
    if inner := element.get("linkend"):
        return [Target(id=inner)]
    return targets(next(filter(None, map(element.get, _OTHER_ADDRESSES)), ""))


def lemma_of(note: Element) -> Element | None:
    return note.find("{*}term[@type='lemma']")


def is_commented(element: Element) -> bool:
    """Whether it holds the words that a note of commentary explains."""
    return element.get("type") == "commentary" and local_name(element) == "ref"


def follow(writing: XhtmlWriter, target: Target) -> ResolvedLink | None:
    if target.url:
        return outside(target.url)
    if target.path:
        return writing.links.link(target)
    outline = writing.outline
    if target.page:
        anchor = outline.page_anchors.get(target.page)
        return ResolvedLink(writing.links.local(anchor), target.page) if anchor else None
    if page := writing.links.register_page(target.id):
        return page
    place = outline.places.get(target.id)
    if place is None or not outline.is_shown(place):
        return None
    href = writing.links.local(target.id)
    if local_name(place) == "div":
        return ResolvedLink(href, outline.fragments[outline.blocks[outline.block_of(place)].fragment].title)
    words = plain_text(place)
    if is_commented(place):
        key = commentary_key(outline.line_of(place), outline.page_of(place), writing.options.language)
        return ResolvedLink(href, shorten(words, 80), key=key)
    elsewhere = local_name(place) == "note" and not href.startswith("#")
    return ResolvedLink(href, shorten(words, 80), shorten(words, GLOSS_LENGTH) if elsewhere else "")


def _choices(writing: XhtmlWriter, links: list[ResolvedLink]) -> str:
    """Numbered links that follow the words, where the words themselves cannot be the link."""
    writing.links_written += 1
    html = ""
    for number, link in enumerate(links, 1):
        label = escape_attribute(link.label) or writing.say(later("Link {number}"), number=number)
        mark = number if len(links) > 1 else "→"
        html += f'<a href="{escape_attribute(link.href)}" data-n="{mark}" aria-label="{label}" title="{label}"></a>'
    return f'<span class="targets">{html}</span>'


def reference(writing: XhtmlWriter, element: Element) -> None:
    name = writing.names[element.tag]
    wanted = _targets(writing, element)
    found = [link for target in wanted if (link := follow(writing, target))]
    if not found:
        writing.wrap(element, "span", f"{name} unlinked" if wanted else name)
        return
    start, links, blocks = len(writing.out), writing.links_written, writing.blocks_written
    writing.content(element)
    html = writing.captured(start)
    # HTML has no link inside a link, and no link with two ends.
    if len(found) > 1 or writing.links_written != links or writing.blocks_written != blocks or not html.strip():
        tag, classes = ("span", "") if writing.blocks_written == blocks else ("div", " inline")
        writing.wrap(element, tag, f"{name} many{classes}", content=nothing, lead=html + _choices(writing, found))
        return
    link = found[0]
    extra = f' href="{escape_attribute(link.href)}"'
    if wanted[0].url:
        extra += ' rel="noreferrer"'
    elif link.gloss:
        extra += f' data-gloss="{escape_attribute(link.gloss)}"'
    writing.links_written += 1
    writing.wrap(element, "a", name, extra, content=nothing, lead=html)


def note(writing: XhtmlWriter, element: Element) -> None:
    if element.get("type") and is_comment(element):
        if writing.options.comments:
            writing.wrap(element, "span", "comment")
    elif writing.is_copying and element in writing.outline.marks:
        href, mark = hash_of(writing.outline.anchors[element]), escape(writing.outline.marks[element])
        writing.links_written += 1
        writing.out.append(f'<a class="note-call" href="{href}" role="doc-noteref">{mark}</a>')
    elif element in writing.outline.marks:
        _called_note(writing, element)
    else:
        mark = _counted_key(writing, element) or element.get("n", "")
        lead = f'<span class="note-mark">{escape(mark)} </span>' if mark else ""
        writing.wrap(element, "div", "note apart", content=_note_content, lead=lead)


def _counted_key(writing: XhtmlWriter, note: Element) -> str:
    """Where the words of a note's lemma now stand. Its `n` says where they stood when it was written."""
    wanted = targets(note.get("target", "")) if lemma_of(note) is not None else []
    link = follow(writing, wanted[0]) if wanted else None
    return link.key if link else ""


def _note_content(writing: XhtmlWriter, element: Element) -> None:
    writing.content(element)
    if writing.names.is_tei and element.get("target"):
        found = [link for target in _targets(writing, element) if (link := follow(writing, target))]
        writing.answered.update(link.href for link in found)
        writing.out.append(_choices(writing, found) if found else "")


def _called_note(writing: XhtmlWriter, element: Element) -> None:
    anchor, mark = writing.outline.anchors[element], escape(writing.outline.marks[element])
    call, epub = f"{anchor}--call", writing.options.notes == "epub"
    # A note's blocks leave the paragraph that calls it, and a note within it comes after it.
    place = len(writing.notes)
    writing.notes.append("")
    lead = f'<a class="note-mark" href="{hash_of(call)}" role="doc-backlink">{mark}</a> '
    extra = ' epub:type="footnote" role="doc-footnote"' if epub else ""
    classes = "note margin" if element.get("place") == "margin" else "note"
    tag = "aside" if epub else "div"
    writing.notes[place] = writing.set_aside(lambda: writing.wrap(element, tag, classes, extra, _note_content, lead))
    writing.links_written += 1
    extra = ' epub:type="noteref"' if epub else ""
    classes = "note-call asterisk" if mark.startswith("*") else "note-call"
    writing.out.append(
        f'<a class="{classes}" id="{escape_attribute(call)}" href="{hash_of(anchor)}" role="doc-noteref"{extra}>'
        f"{mark}</a>"
    )


def page_break(writing: XhtmlWriter, element: Element) -> None:
    """The number is drawn by the style sheet, so that a word which the page cuts is still one word."""
    if writing.is_copying:
        return
    if element in writing.outline.other_pages:
        _other_page(writing, element)
        return
    label, anchor = element.get("n", "").strip(), writing.outline.anchors.get(element, "")
    scan = writing.links.scan(unquote(file)) if (file := element.get("facs")) else None
    number = f' data-n="{escape_attribute(label)}"'
    shown = f' data-n="{escape_attribute(page_number(element))}"' if "_" in label else number
    folio = f'<span class="folio"{shown}></span>' if label else ""
    if scan:
        writing.links_written += 1
        title = writing.say(later("Scan of page {page}"), page=label).strip()
        folio = f'<a class="folio" href="{escape_attribute(scan)}"{shown} aria-label="{title}" title="{title}"></a>'
    if (own := element.get(XML_ID)) and own != anchor and writing.outline.places.get(own) is element:
        folio += f'<span id="{escape_attribute(own)}"></span>{writing.backlink_call(own)}'
    extra = ""
    if label and writing.options.notes == "epub":
        extra = f' epub:type="pagebreak" role="doc-pagebreak" aria-label="{escape_attribute(label)}"'
    classes = "pb following" if _follows_page(writing, element) else "pb"
    writing.wrap(element, "span", classes, number + extra, content=nothing, lead=folio)


def _follows_page(writing: XhtmlWriter, element: Element) -> bool:
    """Whether the page before is empty, so that the two numbers would stand at one height in the margin."""
    for near in element.itersiblings(preceding=True):
        name = writing.names[near.tag]
        if (near.tail or "").strip() or name not in ("pb", "fw", "anchor", ""):
            break
        if name == "pb" and near not in writing.outline.other_pages:
            return True
    return False


def _other_page(writing: XhtmlWriter, element: Element) -> None:
    """A page of another edition is named with its siglum. That of a witness shows when the witness is read."""
    page, witnesses = writing.outline.other_pages[element], writing.outline.witnesses
    extra = f' data-n="{escape_attribute(page.title)}"'
    if writing.options.other_readings and writing.outline.apps and page.edition in witnesses:
        extra += f' data-wit="{writing.witness_numbers[page.edition]}"'
    writing.wrap(element, "span", "other-page", extra, content=nothing)


HANDLERS: dict[str, Handler] = {**dict.fromkeys(LINKING, reference), "note": note, "pb": page_break}
