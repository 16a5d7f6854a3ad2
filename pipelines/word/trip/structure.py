"""Adding and removing block elements, only ever in ways that the DTD allows."""

from collections.abc import Iterator
from dataclasses import dataclass

from izvod.dtd.content import TEXT
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.elements import MILESTONES
from izvod.dtd.text.tree import Element, Node, Text, is_space, position
from izvod.pipelines.word.trip.pieces import Kind, Line

Place = tuple[Element, int]

_KEPT_WHOLE = (MILESTONES | {"", "index"}) - {"lb"}
_HOLDERS = {"l": "lg", "item": "list", "castItem": "castList"}


def keepsakes(node: Node) -> list[Element]:
    """What must outlive a node: its pages and unseen marks, and an anchor for each identifier."""
    if isinstance(node, Line):
        return [kept for piece in node.pieces if piece.node for kept in keepsakes(piece.node)] + [
            Element.new("anchor", {"xml:id": name})
            for wrapper in dict.fromkeys(one.element for piece in node.pieces for one in piece.stack)
            if (name := wrapper.get("xml:id"))
        ]
    if not isinstance(node, Element):
        return []
    if node.name in _KEPT_WHOLE and node.start_tag:
        return [node]
    own = [Element.new("anchor", {"xml:id": name})] if (name := node.get("xml:id")) else []
    return own + [kept for child in node.children for kept in keepsakes(child)]


def has_content(node: Node) -> bool:
    """Whether anything in it would be lost if only its keepsakes stayed."""
    if isinstance(node, Line):
        return any(piece.shown.strip() if not piece.node else has_content(piece.node) for piece in node.pieces)
    if isinstance(node, Element):
        return node.name not in _KEPT_WHOLE and (
            node.name in ("graphic", "gap", "note") or any(map(has_content, node.children))
        )
    return not is_space(node)


@dataclass(frozen=True)
class Structure:
    grammar: Grammar
    root: Element
    """Nothing moves out of it: the text, a note or a cell."""
    newline: str

    def holder(self, node: Line | Element) -> Node:
        """The element whose whole content a line is, or else the node itself."""
        parent = node.parent
        if not isinstance(node, Line) or node.is_between_blocks or parent is None or parent is self.root:
            return node
        return parent if all(child is node or is_space(child) for child in parent.children) else node

    def fits(self, parent: Element, start: int, stop: int, nodes: list[Node]) -> bool:
        """Whether `nodes` may replace those children. Content that is invalid already is held to less."""
        if parent.name not in self.grammar.elements:
            return bool(parent.name)
        if self._accepts(parent.name, [*parent.children[:start], *nodes, *parent.children[stop:]]):
            return True
        return not self._accepts(parent.name, parent.children) and all(
            self.grammar.may_contain(parent.name, name) for name in _names(nodes)
        )

    def places_beside(self, node: Node, after: bool) -> Iterator[Place]:
        """Next to the node, then next to each element that it ends (or opens)."""
        while node is not self.root and node.parent:
            parent, at = position(node)
            yield parent, at + after
            if any(map(has_content, parent.children[at + 1 :] if after else parent.children[:at])):
                return
            node = parent

    def insert(self, element: Element, places: list[Place]) -> bool:
        """Put the element at the first place that takes it, bare or else in the element that usually holds it."""
        forms = [element]
        if element.name in _HOLDERS:
            forms.append(Element.new(_HOLDERS[element.name]))
        for form in forms:
            for parent, at in places:
                if self.fits(parent, at, at, [form]):
                    self.put(form if form is element else self.filled(form, [element]), parent, at)
                    return True
        return False

    def put(self, node: Node, parent: Element, at: int) -> None:
        """On a line of its own, except within a note or a cell, which stays on one."""
        if self.root.name:
            parent.splice(at, at, [node])
        elif at and is_space(parent.children[at - 1]):
            parent.splice(at, at, [node, Text(self._line_start(parent.children[at - 1]))])
        else:
            before = parent.children[at - 2] if at > 1 else None
            parent.splice(at, at, [Text(self._line_start(before)), node])

    def filled(self, element: Element, nodes: list[Node]) -> Element:
        newline = [] if self.root.name else [self.newline]
        ends_line = bool(nodes) and is_space(nodes[-1])
        return element.append(*map(Text, newline), *nodes, *map(Text, [] if ends_line else newline))

    def cut_after(self, parent: Element, at: int, stop: int | None = None) -> list[Node]:
        """Take away the children from `at`, leaving the line end before the closing tag."""
        stop = len(parent.children) if stop is None else stop
        stop -= stop > at and is_space(parent.children[stop - 1])
        taken = parent.children[at:stop]
        parent.splice(at, stop, [])
        return taken

    def remove(self, node: Node) -> bool:
        """Remove an emptied line or element, with the elements that it leaves empty."""
        if self.root not in node.ancestors():
            return True
        emptied = [node]
        for ancestor in node.ancestors():
            if ancestor is self.root or any(has_content(one) for one in ancestor.children if one is not emptied[-1]):
                break
            emptied.append(ancestor)
        if isinstance(node, Line) and node.is_between_blocks:
            emptied = [node]
        for candidate in reversed(emptied):
            parent, at = position(candidate)
            kept: list[Node] = list(keepsakes(candidate))
            if self.fits(parent, at, at + 1, kept):
                parent.splice(at - (not kept and at > 0 and is_space(parent.children[at - 1])), at + 1, kept)
                candidate.parent = candidate.parent if candidate in kept else None
                return True
        return False

    def _accepts(self, name: str, children: list[Node]) -> bool:
        return self.grammar.accepts(name, _names(children))

    def _line_start(self, space: Node | None) -> str:
        indent = space.source().rpartition("\n")[2] if space and is_space(space) and "\n" in space.source() else ""
        return self.newline + indent


def _names(nodes: list[Node]) -> list[str]:
    names = []
    for node in nodes:
        if isinstance(node, Line):
            pieces = (piece for piece in node.pieces if piece.node or piece.kind is not Kind.UNSEEN)
            names += [piece.node.name if piece.node else TEXT for piece in pieces if piece.node or piece.shown.strip()]
        elif isinstance(node, Element):
            names.append(node.name)
        elif not is_space(node):
            names.append(TEXT)
    return list(filter(None, names))
