"""A work's XML as a tree that keeps every character of its source, so that what is not changed is not respelled."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from izvod.dtd.markup import ATTRIBUTE, MARKUP, escape_attribute, written_attributes

_TOKEN = re.compile(f"[^<]++|{MARKUP.pattern}", re.DOTALL)
SPACE = " \t\r\n"


@dataclass(eq=False)
class Node:
    parent: "Element | None" = field(default=None, kw_only=True, repr=False)

    def source(self) -> str:
        raise NotImplementedError


@dataclass(eq=False)
class Text(Node):
    raw: str

    def source(self) -> str:
        return self.raw


@dataclass(eq=False)
class Element(Node):
    """A comment, a processing instruction or the like is an element with no name."""

    name: str
    start: str
    end: str = ""
    children: list[Node] = field(default_factory=list)

    @classmethod
    def new(cls, name: str, attributes: dict[str, str] | None = None) -> "Element":
        written = written_attributes({key: value for key, value in (attributes or {}).items() if value})
        return cls(name, f"<{name}{written}/>")

    def tags(self) -> tuple[str, str]:
        """The start and end tags as they must be around some content."""
        return (f"{self.start[:-2]}>", f"</{self.name}>") if self.name and not self.end else (self.start, self.end)

    def source(self) -> str:
        if not self.children:
            return self.start + self.end
        start, end = self.tags()
        return "".join([start, *(child.source() for child in self.children), end])

    def get(self, name: str) -> str:
        if not self.name or name not in self.start:
            return ""
        found = (match for match in ATTRIBUTE.finditer(self.start) if match[1] == name)
        return next((html.unescape(match[2] or match[3] or "") for match in found), "")

    def set(self, name: str, value: str) -> None:
        self.start = with_attribute(self.start, name, value)

    def twin(self) -> "Element":
        """An empty element of the same kind, without what belongs to this one alone."""
        start, end = self.tags()
        for name in ("xml:id", "n", "part", "who"):
            start = with_attribute(start, name, "")
        return Element(self.name, start, end)

    def elements(self, *names: str) -> list["Element"]:
        return [
            one for one in self.children if isinstance(one, Element) and one.name and (not names or one.name in names)
        ]

    def splice(self, start: int, stop: int, nodes: list[Node]) -> None:
        self.children[start:stop] = nodes
        for node in nodes:
            node.parent = self

    def append(self, *nodes: Node) -> "Element":
        self.splice(len(self.children), len(self.children), list(nodes))
        return self


def ancestors(node: Node) -> Iterator[Element]:
    while node.parent:
        yield node.parent
        node = node.parent


def position(node: Node) -> tuple[Element, int]:
    assert node.parent, "the root has no position"
    return node.parent, node.parent.children.index(node)


def is_space(node: Node) -> bool:
    return isinstance(node, Text) and not node.raw.strip(SPACE)


def with_attribute(tag: str, name: str, value: str) -> str:
    """The start tag with the attribute set, or taken away if `value` is empty."""
    written = f' {name}="{escape_attribute(value)}"' if value else ""
    for match in ATTRIBUTE.finditer(tag):
        if match[1] == name:
            return tag[: match.start()] + written + tag[match.end() :]
    closing = len(tag) - (2 if tag.endswith("/>") else 1)
    return tag[:closing] + written + tag[closing:]


def parse_source(text: str) -> Element:
    """A nameless element that holds the whole of `text`, which must be well-formed."""
    root = current = Element("", "")
    for match in _TOKEN.finditer(text):
        token, closes, name = match[0], match["closes"], match["name"]
        if closes:
            current.end = token
            current = current.parent or root
        elif not token.startswith("<"):
            current.children.append(Text(token, parent=current))
        else:
            element = Element((name or "").rpartition(":")[2], token, parent=current)
            current.children.append(element)
            if name and not token.endswith("/>"):
                current = element
    return root
