"""Renders commentary: a note at the line that it explains, and its lemma wherever it stands."""

from copy import deepcopy

from lxml import etree

from izvod.core.i18n import later
from izvod.dtd.markup import escape, escape_attribute, targets
from izvod.dtd.parser import local_name
from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.render.links import hash_of
from izvod.pipelines.render.outline import LINKING
from izvod.pipelines.render.references import follow, is_commented, lemma_of, reference
from izvod.pipelines.render.vocabulary import Element
from izvod.pipelines.render.writer import Handler, XhtmlWriter


def is_commentary(note: Element) -> bool:
    """Whether a note is written to a place in a text."""
    return bool(note.get("target")) or lemma_of(note) is not None


def portable(note: Element, path: str) -> str:
    """The markup of a note of the work at `path`, to be shown in another work. Its pictures and pages stay behind."""
    copy = deepcopy(note)
    etree.strip_elements(copy, "{*}graphic", "{*}pb", with_tail=False)
    for element in copy.iter(etree.Element):
        if (attribute := LINKING.get(local_name(element))) and (written := element.get(attribute)):
            element.set(attribute, " ".join(path + one if one.startswith("#") else one for one in written.split()))
    return etree.tostring(copy, encoding="unicode", with_tail=False)


def parse_note(markup: str) -> Element:
    """The other half of `portable`."""
    return etree.fromstring(markup, etree.XMLParser(huge_tree=True, collect_ids=False))


def commented(writing: XhtmlWriter, ref: Element) -> None:
    found = _note_of(writing, ref) if is_commented(ref) and ref in writing.anchors else None
    if not found:
        reference(writing, ref)
        return
    note, href = found
    anchor, entry = f"{writing.anchors[ref]}--comment", writing.open_entry("commentary", ref)
    writing.answered.add(href)
    writing.wrap(ref, "span", "commented")
    writing.out.append(writing.entry_call(anchor, later("Commentary"), " comment-call"))
    with writing.copying():
        html = writing.set_aside(lambda: _entry(writing, note, ref, hash_of(f"{anchor}--call"), href))
    writing.close_entry(entry, anchor, html)


def _entry(writing: XhtmlWriter, note: Element, ref: Element, back: str, onward: str) -> None:
    lemma, out = lemma_of(note), writing.out
    out.append(f'<a class="lemma" href="{back}">{escape(plain_text(ref if lemma is None else lemma))}</a>] ')
    out.append(escape(note.text or ""))
    for child in note:
        if child is not lemma:
            writing.write(child)
        out.append(escape(child.tail or ""))
    title = writing.say(later("Go to the note"))
    out.append(f' <a class="onward" href="{escape_attribute(onward)}" aria-label="{title}" title="{title}"></a>')


def _note_of(writing: XhtmlWriter, ref: Element) -> tuple[Element, str] | None:
    """The note and its address, if the link has one end, and that is a note whose text is at hand."""
    wanted = targets(ref.get("target", ""))
    link = follow(writing, wanted[0]) if len(wanted) == 1 else None
    if link and link.markup:
        return parse_note(link.markup), link.href
    own = writing.outline.places.get(wanted[0].id) if link and not wanted[0].path else None
    return (own, link.href) if link and own is not None and local_name(own) == "note" else None


def term(writing: XhtmlWriter, element: Element) -> None:
    if element.get("type") == "lemma":
        writing.wrap(element, "span", "lemma")
        writing.out.append("]")
    else:
        reference(writing, element)


HANDLERS: dict[str, Handler] = {"ref": commented, "term": term}
