"""Edits that add elements and identifiers to a text, and leave the rest of it as it was typed."""

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.dtd.text.edits import Edit, size
from izvod.dtd.text.tokens import with_attribute
from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.automark.writers.identifiers import Identifiers


def free_identifiers(tree: ElementNode) -> Identifiers:
    """Hands out the ids that a text does not have yet."""
    identifiers = Identifiers()
    for element in tree.descendants():
        if taken := element.get("xml:id"):
            identifiers.unique(taken)
    return identifiers


def attribute_set(element: ElementNode, name: str, value: str) -> Edit:
    return Edit(element.start, element.start + size(element.start_tag), with_attribute(element.start_tag, name, value))


def line_before(element: ElementNode, markup: str) -> Edit:
    return Edit(element.start, element.start, f"{markup}\n")


def appended(parent: ElementNode, markup: str) -> Edit:
    """On a line of its own, after all that `parent` holds."""
    if not parent.end_tag:
        opening, closing = parent.tags()
        return Edit(parent.start, parent.end, f"{opening}\n{markup}\n{closing}")
    last = parent.children[-1].source() if parent.children else ""
    fresh_line = "" if last.rstrip(" \t").endswith(("\n", "\r")) else "\n"
    return Edit(parent.content_end, parent.content_end, f"{fresh_line}{markup}\n")


def divisions_added(tree: ElementNode, markup: str, to_back: bool) -> Edit:
    """At the end of the body, or of the back matter, which is made if there is none."""
    text = next(tree.descendants("text"), None)
    if text is None:
        raise Refused(tr("Commentary and registers need a text in the edition's markup, and this is another kind."))
    if holders := text.elements("back" if to_back else "body"):
        return appended(holders[0], markup)
    return appended(text, f"<back>\n{markup}\n</back>")
