"""Tidies the notes of other people's TEI."""

import re

from izvod.dtd.kept import kept_whole
from izvod.pipelines.automark.tei.nodes import Item, TeiNode, is_blank, is_unseen, name_of, raw

_MARK = re.compile(r"\d{1,4}|\*+")


def drop_lone_paragraph(node: TeiNode) -> None:
    inner = [item for item in node.content if not is_blank(item) and name_of(item) != "anchor"]
    if len(inner) == 1 and isinstance(only := inner[0], TeiNode) and only.name == "p" and not only.attributes:
        position = node.content.index(only)
        node.content[position : position + 1] = only.content


def take_own_mark(note: TeiNode) -> None:
    """A note that opens with its own number, raised or as a heading or a label, has it as its mark."""
    holder = note
    while holder.name in ("note", "div", "p"):
        first = next((item for item in holder.content if not is_unseen(item)), "")
        if isinstance(first, str):
            return
        is_set_apart = first.name in ("head", "label") or first.attributes.get("rend") == "sup"
        if is_set_apart and _MARK.fullmatch(mark := first.text().strip()):
            ids = (one.attributes["xml:id"] for one in first.walk() if "xml:id" in one.attributes)
            kept: list[Item] = [raw(kept_whole(first.origin.element))] if first.origin else []
            at = holder.content.index(first)
            holder.content[at : at + 1] = [*kept, *(TeiNode("anchor", [], {"xml:id": name}) for name in ids)]
            note.attributes["n"] = mark
            return
        holder = first
