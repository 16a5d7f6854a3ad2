"""Converts the clipboard of a word processor or a browser to markup. It is read as an imported file is."""

import tempfile
from dataclasses import replace
from pathlib import Path

from izvod.core.i18n import tr_plural
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import targets
from izvod.dtd.text.tree import ElementNode, is_space, parse_tree
from izvod.editor.commands.markup_writer import ids_in
from izvod.editor.commands.structure import block_depth
from izvod.editor.context import snapped
from izvod.editor.document import EditorDocument
from izvod.editor.restructuring.nodes import put_instead, rename
from izvod.editor.restructuring.repairs import FRAMING
from izvod.pipelines.automark.marker import mark
from izvod.pipelines.automark.rules.rule_set import load_rules
from izvod.pipelines.readers import read

_DISSOLVED = ("div", "opener", "closer", "postscript", "epigraph", "figure", "front", "back")


def pasted_markup(
    content: bytes, suffix: str, document: EditorDocument, grammar: Grammar, offset: int
) -> tuple[str, str]:
    """The markup of RTF or HTML that is to stand at `offset`, and a word on what was left out.

    One paragraph gives just its content. In verse or in a list, paragraphs become its lines or items.
    """
    with tempfile.TemporaryDirectory(prefix="izvod-paste-") as folder:
        file = Path(folder, "clipboard").with_suffix(suffix)
        file.write_bytes(content)
        formatted = read(file, encoding="utf-8" if suffix == ".html" else None)
        rules = load_rules()
        # A few paragraphs out of their book give no ground for guessing at pages, headings or speeches.
        marked = mark(formatted, replace(rules, find=dict.fromkeys(rules.find, False)), link=False)
    body = next(parse_tree(marked.markup).descendants("body"))
    pictures = len(list(body.descendants("graphic")))
    wanted = _linked_ids(body) - set(ids_in(document))
    present = {element.get("xml:id") for element in body.descendants()} & wanted
    for element in reversed(list(body.descendants())):
        _fit(element, grammar, present)
    blocks = [node for node in body.children if not is_space(node)]
    if len(blocks) == 1 and isinstance(blocks[0], ElementNode) and blocks[0].name == "p":
        markup = "".join(node.source() for node in blocks[0].children)
    else:
        offset = snapped(document, offset, offset)[0]
        depth = block_depth(document, grammar, offset)
        if depth is not None and (name := document.ancestors(offset)[depth].name) in ("l", "item"):
            for paragraph in body.elements("p"):
                rename(grammar, paragraph, name)
        markup = "\n".join(node.source() for node in blocks)
    left_out = tr_plural(
        "{count} picture was not pasted. Use Markup › Insert a picture.",
        "{count} pictures were not pasted. Use Markup › Insert a picture.",
        count=pictures,
    )
    return markup, left_out if pictures else ""


def _linked_ids(body: ElementNode) -> set[str]:
    return {target.id for link in body.descendants("ref") for target in targets(link.get("target")) if target.id}


def _fit(element: ElementNode, grammar: Grammar, ids: set[str]) -> None:
    """Keep only what can stand in the middle of another text."""
    element.set("cert", "")
    if element.get("xml:id") not in ids:
        element.set("xml:id", "")
    leads = [target.url or target.id in ids for target in targets(element.get("target"))]
    if element.name in ("pb", "fw", "graphic", "figDesc") or (element.name == "anchor" and not element.get("xml:id")):
        put_instead(element, [])
    elif (element.name in _DISSOLVED and not element.elements("formula")) or (element.name == "ref" and not all(leads)):
        put_instead(element, element.children)
    elif element.name in FRAMING and element.parent and element.parent.name in ("body", *_DISSOLVED):
        rename(grammar, element, "p")
