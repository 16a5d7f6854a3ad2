"""Small steps on the tree that the structural edits share: making, renaming, cutting and dissolving elements."""

from collections.abc import Iterable

from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import escape
from izvod.dtd.text.edits import encoded
from izvod.dtd.text.elements import ASIDES, MILESTONES, ElementRole, names_of
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tokens import attributes
from izvod.dtd.text.tree import SPACE, ElementNode, SourceNode, TextNode, anchor_for, is_space, position
from izvod.editor.restructuring.tree_editor import name_of

UNCUT = names_of(ElementRole.ALTERNATIVES) | ASIDES | {"figure", "formula"}
"""Phrases that a block is never cut inside."""


def new(name: str, children: Iterable[SourceNode] = (), **values: str) -> ElementNode:
    element = ElementNode.new(name, values)
    element.start_tag, element.end_tag = element.tags()
    return element.append(*children)


def twin(element: ElementNode) -> ElementNode:
    """The second half of a cut element does not share its certainty, nor its identifier in another DTD."""
    return element.twin("cert", "id")


def rename(grammar: Grammar, element: ElementNode, name: str) -> ElementNode:
    """Attributes and inner tags that belong to the old name alone are dropped. An item's label becomes text."""
    if element.name == name:
        return element
    if element.name == "item" and element.get("n"):
        element.splice(0, 0, [TextNode(f"{escape(element.get('n'))} ")])
        element.set("n", "")
    for part in element.elements() if element.name in ("castItem", "bibl") else ():
        if not grammar.may_contain(name, part.name):
            dissolve(part)
    for attribute in attributes(encoded(element.start_tag)):
        if attribute == "type" or attribute not in (*grammar.attributes(name), "id"):
            element.set(attribute, "")
    start = element.tags()[0]
    element.start_tag = f"<{name}{start[start.index(element.name) + len(element.name) :]}"
    element.name, element.end_tag = name, f"</{name}>"
    return element


def put_instead(node: SourceNode, nodes: Iterable[SourceNode]) -> None:
    parent, index = position(node)
    parent.splice(index, index + 1, list(nodes))


def dissolve(element: ElementNode) -> None:
    put_instead(element, [*anchor_for(element), *element.children])


def take(parent: ElementNode, start: int, stop: int | None = None) -> list[SourceNode]:
    """Remove a run of children, and give it."""
    taken = parent.children[start:stop]
    del parent.children[start:stop]
    return taken


def is_mark(node: SourceNode) -> bool:
    """Whether it only marks a place, as a page mark or a comment does, and may stand between blocks."""
    if not isinstance(node, ElementNode):
        return is_space(node)
    return node.name in MILESTONES or node.name in ("", "index")


def neighbour(node: SourceNode, step: int) -> ElementNode | None:
    """The nearest element before or after it that is more than a mark."""
    parent, index = position(node)
    others = parent.children[index + 1 :] if step > 0 else parent.children[:index][::-1]
    found = next((one for one in others if not is_mark(one)), None)
    return found if isinstance(found, ElementNode) else None


def with_its_page(node: SourceNode) -> int:
    """The node's index, or that of the page mark just before it: a fragment that opens a page takes the mark."""
    parent, index = position(node)
    first = index
    while index and is_mark(parent.children[index - 1]):
        index -= 1
        first = index if name_of(parent.children[index]) == "pb" else first
    return first


def absorb(element: ElementNode, last: SourceNode) -> None:
    """Move its following siblings, up to and with `last`, to its end."""
    parent, index = position(element)
    element.append(*take(parent, index + 1, parent.children.index(last) + 1))


def cut(parent: ElementNode, index: int, within: ElementNode) -> tuple[int, list[ElementNode]]:
    """Cut every element between a place and `within`. Gives the place among the children of `within`, and the halves.

    An element is not cut at its very edge, which would leave an empty half.
    """
    halves: list[ElementNode] = []
    while parent is not within:
        outer, place = position(parent)
        if all(map(is_space, parent.children[index:])):
            place += 1
        elif not all(map(is_space, parent.children[:index])):
            second = twin(parent).append(*take(parent, index))
            place += 1
            outer.splice(place, place, [second])
            halves += [parent, second]
        parent, index = outer, place
    return index, halves


def cut_block(block: ElementNode, node: SourceNode) -> ElementNode:
    """Cut a paragraph or a line in two before a node inside it, and give the second half."""
    index, _ = cut(*position(node), block)
    second = twin(block).append(*take(block, index))
    put_instead(block, [block, second])
    trim(block, -1)
    trim(second, 0)
    return second


def trim(element: ElementNode, edge: int) -> None:
    """Remove the white space and bare line breaks at the start (0) or the end (-1) of a block."""
    while element.children:
        node = element.children[edge]
        if is_space(node) or node.source() in ("<lb/>", "<break/>"):
            del element.children[edge]
        elif isinstance(node, TextNode):
            node.raw = node.raw.rstrip(SPACE) if edge else node.raw.lstrip(SPACE)
            return
        elif isinstance(node, ElementNode) and node.role is ElementRole.PHRASE:
            element = node
        else:
            return


def words_of(element: ElementNode) -> str:
    """Its running text, without notes."""
    return one_line(encoded("".join(node.source() for node in element.children)))


def running_nodes(element: ElementNode) -> list[SourceNode]:
    """The texts and the uncut elements of a block, in order."""
    nodes: list[SourceNode] = []
    for node in element.children:
        is_opened = isinstance(node, ElementNode) and node.children and node.name not in UNCUT
        nodes += running_nodes(node) if is_opened and isinstance(node, ElementNode) else [node]
    return nodes


def running_texts(block: ElementNode) -> tuple[list[TextNode], str]:
    """The texts among its `running_nodes`, and those texts joined."""
    texts = [node for node in running_nodes(block) if isinstance(node, TextNode)]
    return texts, "".join(node.raw for node in texts)


def cut_raw(node: TextNode, index: int) -> TextNode:
    """Cut a text before one of its characters, and give the second half."""
    second = TextNode(node.raw[index:])
    node.raw = node.raw[:index]
    put_instead(node, [node, second])
    return second
