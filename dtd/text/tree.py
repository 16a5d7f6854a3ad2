"""A text as a tree that keeps every character of its source, with the offsets at which each node stood.

The tree may be changed and written back with `source`: what was not touched keeps its bytes. Offsets go on
referring to the text that was parsed, and are -1 in a node that was made afterwards.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from izvod.dtd.markup import written_attributes
from izvod.dtd.text.edits import decoded, encoded
from izvod.dtd.text.elements import TYPED, ElementRole, local, role_of
from izvod.dtd.text.tokens import Token, TokenKind, scan, value_of, with_attribute

SPACE = " \t\r\n"


@dataclass(eq=False, slots=True)
class SourceNode:
    parent: "ElementNode | None" = field(default=None, kw_only=True, repr=False)
    start: int = field(default=-1, kw_only=True)
    end: int = field(default=-1, kw_only=True)

    def source(self) -> str:
        raise NotImplementedError

    def ancestors(self) -> Iterator["ElementNode"]:
        """From its parent outwards, to the nameless element that holds the whole text."""
        node = self.parent
        while node:
            yield node
            node = node.parent


@dataclass(eq=False, slots=True)
class TextNode(SourceNode):
    """The text between two tags, as typed: its entities are not expanded."""

    raw: str

    def source(self) -> str:
        return self.raw


@dataclass(eq=False, slots=True)
class ElementNode(SourceNode):
    """An element with its tags as they were typed.

    `name` has no prefix. A comment, a CDATA section or the like is an element with no name, all in `start_tag`.
    """

    name: str
    start_tag: str
    end_tag: str = ""
    children: list[SourceNode] = field(default_factory=list)
    content_start: int = field(default=-1, kw_only=True)
    content_end: int = field(default=-1, kw_only=True)

    @classmethod
    def new(cls, name: str, attributes: Mapping[str, str] | None = None) -> "ElementNode":
        """An empty element. Attributes with no value are left out."""
        written = written_attributes({key: value for key, value in (attributes or {}).items() if value})
        return cls(name, f"<{name}{written}/>")

    @property
    def role(self) -> ElementRole:
        return role_of(self.name, self.get("type") if self.name in TYPED else "")

    def tags(self) -> tuple[str, str]:
        """The start and end tags as they must be around some content."""
        if self.name and not self.end_tag and self.start_tag.endswith("/>"):
            return f"{self.start_tag[:-2]}>", f"</{self.start_tag[1:-2].split()[0]}>"
        return self.start_tag, self.end_tag

    def source(self) -> str:
        if not self.children:
            return self.start_tag + self.end_tag
        start, end = self.tags()
        return "".join([start, *(child.source() for child in self.children), end])

    def get(self, name: str) -> str:
        """The unescaped value of an attribute; empty when there is none."""
        if not self.name or name not in self.start_tag:
            return ""
        tag = encoded(self.start_tag)
        return value_of(tag, Token(TokenKind.OPEN, self.name, 0, len(tag)), name)

    def set(self, name: str, value: str) -> None:
        """An empty value takes the attribute away."""
        self.start_tag = with_attribute(self.start_tag, name, value)

    def twin(self, *unshared: str) -> "ElementNode":
        """An empty element for the second half of this one: the same, but for its id, its number and `unshared`."""
        other = ElementNode(self.name, *self.tags())
        for name in ("xml:id", "n", *unshared):
            other.set(name, "")
        return other

    def elements(self, *names: str) -> list["ElementNode"]:
        """Its child elements: all of them, or those with these names."""
        return [
            one
            for one in self.children
            if isinstance(one, ElementNode) and one.name and (not names or one.name in names)
        ]

    def walk(self) -> Iterator[SourceNode]:
        """Every node inside it, in the order of the text."""
        waiting = self.children[::-1]
        while waiting:
            yield (node := waiting.pop())
            if isinstance(node, ElementNode):
                waiting += node.children[::-1]

    def descendants(self, *names: str) -> Iterator["ElementNode"]:
        """The elements inside it, in the order of the text: all of them, or those with these names."""
        for node in self.walk():
            if isinstance(node, ElementNode) and node.name and (not names or node.name in names):
                yield node

    def splice(self, start: int, stop: int, nodes: Sequence[SourceNode]) -> None:
        """Put `nodes` in place of a slice of its children."""
        self.children[start:stop] = nodes
        for node in nodes:
            node.parent = self

    def append(self, *nodes: SourceNode) -> "ElementNode":
        self.splice(len(self.children), len(self.children), nodes)
        return self


def position(node: SourceNode) -> tuple[ElementNode, int]:
    """A node's parent, and its index among the children."""
    assert node.parent, "the root has no position"
    return node.parent, node.parent.children.index(node)


def anchor_for(element: ElementNode) -> list[ElementNode]:
    """What keeps the id of an element whose tags are removed, so that links still arrive."""
    identifier = element.get("xml:id")
    return [ElementNode.new("anchor", {"xml:id": identifier})] if identifier else []


def is_space(node: SourceNode) -> bool:
    return isinstance(node, TextNode) and not node.raw.strip(SPACE)


def parse_tree(text: bytes | str) -> ElementNode:
    """A nameless element that holds the whole text. An ill-formed text gives some tree too, and loses nothing."""
    data = encoded(text) if isinstance(text, str) else text
    root = current = ElementNode("", "", start=0, end=len(data), content_start=0, content_end=len(data))
    reached, opening, closing, empty = 0, TokenKind.OPEN, TokenKind.CLOSE, TokenKind.EMPTY
    for kind, name, start, end in scan(data):
        if start > reached:
            raw = data[reached:start].decode("utf-8", "surrogateescape")
            current.children.append(TextNode(raw, parent=current, start=reached, end=start))
        tag, reached = data[start:end].decode("utf-8", "surrogateescape"), end
        if kind is closing and current.parent:
            current.end_tag, current.content_end, current.end = tag, start, end
            current = current.parent
            continue
        name = local(name) if kind is opening or kind is empty else ""
        stop = len(data) if kind is opening else end
        element = ElementNode(name, tag, parent=current, start=start, end=stop, content_start=end, content_end=stop)
        current.children.append(element)
        if kind is opening:
            current = element
    if reached < len(data):
        current.children.append(TextNode(decoded(data[reached:]), parent=current, start=reached, end=len(data)))
    return root
