"""Renders the lists of persons, places and works as registers: an entry to a paragraph."""

from izvod.dtd.markup import XML_ID, escape, escape_attribute
from izvod.dtd.registers import ENTRY_KINDS, MARKUP, is_entry, read_entry
from izvod.dtd.text.parsed import is_comment, plain_text
from izvod.pipelines.render import elements
from izvod.pipelines.render.vocabulary import Element
from izvod.pipelines.render.writer import Handler, XhtmlWriter

_LIFE = ("birth", "death")


def entry(writing: XhtmlWriter, element: Element) -> None:
    """A `bibl` that is no entry, or has words and punctuation of its own, is shown as it was written."""
    if is_entry(element) and not writing.has_own_text(element):
        writing.wrap(element, "div", "register-entry", content=_entry_content)
    else:
        elements.HANDLERS["bibl"](writing, element)


def _entry_content(writing: XhtmlWriter, element: Element) -> None:
    """The headword, the dates in brackets, the other forms, and then the rest in its order."""
    naming = (MARKUP[ENTRY_KINDS[writing.names[element.tag]]].name, "name")
    names = [child for child in element if writing.names[child.tag] in naming]
    if names:
        page = writing.links.register_page(element.get(XML_ID, ""))
        opening = f'<a class="headword" href="{escape_attribute(page.href)}">' if page else '<b class="headword">'
        writing.out.append(f"{opening}<span{writing.attributes(names[0], '')}>{escape(plain_text(names[0]))}</span>")
        writing.out.append("</a>" if page else "</b>")
    if (found := read_entry(element)).birth or found.death:
        writing.out.append(f" ({escape(found.dates)})")
    for form in names[1:]:
        writing.out.append("; ")
        writing.write(form)
    separator = " — " if names else ""
    for child in element:
        name = writing.names[child.tag]
        if name in ("", "pb", "fw", "anchor", "index") or name in ENTRY_KINDS or is_comment(child):
            writing.write(child)
        elif name not in (*naming, *_LIFE):
            lead = f"{escape(kind)}: " if name == "idno" and (kind := child.get("type")) else ""
            # Paragraphs start on a line of their own, and would leave the dash hanging.
            in_paragraphs = child.find("{*}p") is not None and not writing.has_own_text(child)
            writing.out.append(" " if in_paragraphs else separator)
            writing.wrap(child, "span", f"entry-{name}", lead=lead)
            separator = " " if plain_text(child).endswith((".", "!", "?", "…")) else ", "


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(ENTRY_KINDS, entry),
    **{name: elements.simple("div", name) for name in ("listPerson", "listPlace")},
}
