"""Adding and removing block elements, only ever in ways that the DTD allows."""

from collections.abc import Iterator
from dataclasses import dataclass

from izvod.dtd.content_model import TEXT
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.elements import MILESTONES
from izvod.dtd.text.tree import ElementNode, SourceNode, TextNode, anchor_for, is_space, position
from izvod.pipelines.word.round_trip.pieces import PieceKind, WordLine

Place = tuple[ElementNode, int]

_KEPT_WHOLE = (MILESTONES | {"", "index"}) - {"lb"}
_HOLDERS = {"l": "lg", "item": "list", "castItem": "castList"}


def keepsakes(node: SourceNode) -> list[ElementNode]:
    """What must outlive a node: its pages and unseen marks, and an anchor for each identifier."""
    if isinstance(node, WordLine):
        wrappers = dict.fromkeys(one.element for piece in node.pieces for one in piece.stack)
        inner = [kept for piece in node.pieces if piece.node for kept in keepsakes(piece.node)]
        return inner + [anchor for wrapper in wrappers for anchor in anchor_for(wrapper)]
    if not isinstance(node, ElementNode):
        return []
    if node.name in _KEPT_WHOLE and node.start_tag:
        return [node]
    return anchor_for(node) + [kept for child in node.children for kept in keepsakes(child)]


def has_content(node: SourceNode) -> bool:
    """Whether anything in it would be lost if only its keepsakes stayed."""
    if isinstance(node, WordLine):
        return any(piece.shown.strip() if not piece.node else has_content(piece.node) for piece in node.pieces)
    if isinstance(node, ElementNode):
        return node.name not in _KEPT_WHOLE and (
            node.name in ("graphic", "gap", "note") or any(map(has_content, node.children))
        )
    return not is_space(node)


@dataclass(frozen=True)
class BlockEditor:
    grammar: Grammar
    root: ElementNode
    """Nothing moves out of it: the text, a note or a cell."""
    newline: str

    def holder(self, node: WordLine | ElementNode) -> SourceNode:
        """The element whose whole content a line is, or else the node itself."""
        parent = node.parent
        if not isinstance(node, WordLine) or node.is_between_blocks or parent is None or parent is self.root:
            return node
        return parent if all(child is node or is_space(child) for child in parent.children) else node

    def fits(self, parent: ElementNode, start: int, stop: int, nodes: list[SourceNode]) -> bool:
        """Whether `nodes` may replace those children. Content that is invalid already is held to less."""
        if parent.name not in self.grammar.elements:
            return bool(parent.name)
        if self._accepts(parent.name, [*parent.children[:start], *nodes, *parent.children[stop:]]):
            return True
        return not self._accepts(parent.name, parent.children) and all(
            self.grammar.may_contain(parent.name, name) for name in _names(nodes)
        )

    def places_beside(self, node: SourceNode, after: bool) -> Iterator[Place]:
        """Next to the node, then next to each element that it ends (or opens)."""
        while node is not self.root and node.parent:
            parent, at = position(node)
            yield parent, at + after
            if any(map(has_content, parent.children[at + 1 :] if after else parent.children[:at])):
                return
            node = parent

    def insert(self, element: ElementNode, places: list[Place]) -> bool:
        """Put the element at the first place that takes it, bare or else in the element that usually holds it."""
        forms = [element]
        if element.name in _HOLDERS:
            forms.append(ElementNode.new(_HOLDERS[element.name]))
        for form in forms:
            for parent, at in places:
                if self.fits(parent, at, at, [form]):
                    self.put(form if form is element else self.filled(form, [element]), parent, at)
                    return True
        return False

    def put(self, node: SourceNode, parent: ElementNode, at: int) -> None:
        """On a line of its own, except within a note or a cell, which stays on one."""
        if self.root.name:
            parent.splice(at, at, [node])
        elif at and is_space(parent.children[at - 1]):
            parent.splice(at, at, [node, TextNode(self._line_start(parent.children[at - 1]))])
        else:
            before = parent.children[at - 2] if at > 1 else None
            parent.splice(at, at, [TextNode(self._line_start(before)), node])

    def filled(self, element: ElementNode, nodes: list[SourceNode]) -> ElementNode:
        newline = [] if self.root.name else [self.newline]
        ends_line = bool(nodes) and is_space(nodes[-1])
        return element.append(*map(TextNode, newline), *nodes, *map(TextNode, [] if ends_line else newline))

    def cut_after(self, parent: ElementNode, at: int, stop: int | None = None) -> list[SourceNode]:
        """Take away the children from `at`, leaving the line end before the closing tag."""
        stop = len(parent.children) if stop is None else stop
        stop -= stop > at and is_space(parent.children[stop - 1])
        taken = parent.children[at:stop]
        parent.splice(at, stop, [])
        return taken

    def remove(self, node: SourceNode) -> bool:
        """Remove an emptied line or element, with the elements that it leaves empty."""
        if self.root not in node.ancestors():
            return True
        emptied = [node]
        for ancestor in node.ancestors():
            if ancestor is self.root or any(has_content(one) for one in ancestor.children if one is not emptied[-1]):
                break
            emptied.append(ancestor)
        if isinstance(node, WordLine) and node.is_between_blocks:
            emptied = [node]
        for candidate in reversed(emptied):
            parent, at = position(candidate)
            kept: list[SourceNode] = list(keepsakes(candidate))
            if self.fits(parent, at, at + 1, kept):
                parent.splice(at - (not kept and at > 0 and is_space(parent.children[at - 1])), at + 1, kept)
                candidate.parent = candidate.parent if candidate in kept else None
                return True
        return False

    def _accepts(self, name: str, children: list[SourceNode]) -> bool:
        return self.grammar.accepts(name, _names(children))

    def _line_start(self, space: SourceNode | None) -> str:
        indent = space.source().rpartition("\n")[2] if space and is_space(space) and "\n" in space.source() else ""
        return self.newline + indent


def _names(nodes: list[SourceNode]) -> list[str]:
    names = []
    for node in nodes:
        if isinstance(node, WordLine):
            pieces = (piece for piece in node.pieces if piece.node or piece.kind is not PieceKind.UNSEEN)
            names += [piece.node.name if piece.node else TEXT for piece in pieces if piece.node or piece.shown.strip()]
        elif isinstance(node, ElementNode):
            names.append(node.name)
        elif not is_space(node):
            names.append(TEXT)
    return list(filter(None, names))
