"""A tree of markup on its way into the edition DTD, and how it is written out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from izvod.dtd.kept import Change, kept_tags, short_name
from izvod.dtd.markup import escape, written_attributes
from izvod.dtd.parser import Element
from izvod.dtd.text.elements import INLINE
from izvod.pipelines.automark.tei.vocabulary import declarations

RAW = "#raw"
"""The name of a node that is an XML comment or an instruction."""
_ON_ONE_LINE = {"row", "figure", "choice", "subst", "index", "gap", "cit", "docTitle", "respStmt", "imprint", "address"}
_ON_ONE_LINE |= {"person", "personGrp", "place", "event"}


class Origin(NamedTuple):
    """The source element that a node stands for."""

    element: Element
    attributes: dict[str, str]


@dataclass(slots=True)
class TeiNode:
    name: str
    content: list["Item"] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)
    origin: Origin | None = None
    """Only where the export is to restore the source."""
    markup: str = ""
    """Of a `RAW` node."""

    def text(self) -> str:
        inner = "".join(item if isinstance(item, str) else item.text() for item in self.content)
        return inner if self.name in INLINE or self.name == RAW else f" {inner} "

    def walk(self) -> Iterator["TeiNode"]:
        """Itself and all the nodes inside."""
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += [item for item in reversed(node.content) if isinstance(item, TeiNode)]


Item: TypeAlias = TeiNode | str


def raw(markup: str) -> TeiNode:
    return TeiNode(RAW, markup=markup)


def name_of(item: Item) -> str:
    return item.name if isinstance(item, TeiNode) else ""


def is_blank(item: Item) -> bool:
    return isinstance(item, str) and not item.strip(" ")


def is_unseen(item: Item) -> bool:
    """Whether the DTD passes over it among elements."""
    return is_blank(item) or name_of(item) == RAW


def between_kept_tags(origin: Origin | None, content: list[Item]) -> list[Item]:
    if origin is None:
        return content
    start, end = kept_tags(*origin)
    return [raw(start), *content, raw(end)]


def unwrapped(node: TeiNode) -> list[Item]:
    """What stays of a node that cannot: its content, and an anchor for its identifier."""
    identifier = node.attributes.get("xml:id")
    anchors = [TeiNode("anchor", [], {"xml:id": identifier})] if identifier else []
    return between_kept_tags(node.origin, [*anchors, *node.content])


def changes_of(node: TeiNode) -> list[Change]:
    """How it differs from the source."""
    if node.origin is None:
        return [Change("", node.name, None if node.content or node.attributes else "")]
    element, before = node.origin
    name = short_name(str(element.tag))
    changes = [] if name == node.name else [Change("", node.name, name)]
    values = (Change(key, node.attributes.get(key), before.get(key)) for key in before | node.attributes)
    return changes + [change for change in values if change.now != change.before]


def strip(item: Item) -> None:
    """Take the spaces from either end of an element's text."""
    if isinstance(item, TeiNode):
        for end, stripper in ((0, str.lstrip), (-1, str.rstrip)):
            while item.content and isinstance(text := item.content[end], str):
                if stripped := stripper(text, " "):
                    item.content[end] = stripped
                    break
                del item.content[end]


def serialise(node: TeiNode, in_line: bool = False) -> str:
    """One paragraph or verse line to a line of the file."""
    if node.name == RAW:
        return node.markup
    start, declared = node.name + written_attributes(node.attributes), declarations()[node.name]
    if declared.empty or (node.name == "gap" and not node.content):
        return f"<{start}/>"
    if not in_line and node.name not in _ON_ONE_LINE and (not declared.model.allows_text or _holds_lines(node)):
        inner = "\n" + "".join(f"{serialise(item)}\n" for item in node.content if isinstance(item, TeiNode))
    else:
        if node.name not in INLINE:
            strip(node)
        inner = "".join(escape(item) if isinstance(item, str) else serialise(item, True) for item in node.content)
        inner = inner if in_line else re.sub("  +", " ", inner)
    return f"<{start}>{inner}</{node.name}>"


def _holds_lines(node: TeiNode) -> bool:
    """Whether it is a reading made of whole lines, stanzas or paragraphs."""
    names = {name_of(item) for item in node.content if not is_unseen(item)} if node.name in ("lem", "rdg") else None
    return bool(names and names <= {"l", "lg", "p", "sp"})
