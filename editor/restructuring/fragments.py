"""Starting, promoting, demoting, moving and merging fragments."""

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.text.tree import ElementNode, SourceNode, position
from izvod.editor.restructuring.nodes import absorb, dissolve, neighbour, new, put_instead, take, twin, with_its_page
from izvod.editor.restructuring.repairs import FLOATING, is_text_block, repair_fragment
from izvod.editor.restructuring.tree_editor import TreeEditor, name_of


def fragment_at(text: TreeEditor, offset: int) -> ElementNode:
    node = text.node_at(offset)
    for element in (node, *node.ancestors()):
        if isinstance(element, ElementNode) and element.name == "div":
            return element
    raise Refused(tr("The caret is in no fragment. Start a fragment first."))


def start_before(text: TreeEditor, block: SourceNode) -> ElementNode:
    """Start a fragment at a child of a fragment or of the body, and give it.

    It follows the present fragment. It goes inside it if that has no text yet, or has inner fragments.
    """
    parent, index = block.parent, with_its_page(block)
    assert parent
    inner = parent.elements("div")
    if parent.name == "div" and not inner and any(map(is_text_block, parent.children[:index])):
        fragment = twin(parent).append(*take(parent, index))
        put_instead(parent, [parent, fragment])
    else:
        following = next((one for one in parent.children[index:] if name_of(one) == "div"), None)
        fragment = twin(inner[0]) if inner else new("div")
        fragment.append(*take(parent, index, with_its_page(following) if following else None))
        parent.splice(index, index, [fragment])
    repair_fragment(text, parent)
    repair_fragment(text, fragment)
    return fragment


def promote(text: TreeEditor, fragment: ElementNode) -> None:
    """One level up. The text keeps its order, so the fragments that followed it on its level are now inside it."""
    parent = fragment.parent
    if parent is None or parent.name != "div":
        raise Refused(tr("This fragment is on the top level already."))
    absorb(fragment, parent.children[-1])
    put_instead(parent, [parent, *take(parent, with_its_page(fragment))])
    repair_fragment(text, parent)
    repair_fragment(text, fragment)
    text.caret = fragment


def demote(text: TreeEditor, fragment: ElementNode) -> None:
    """One level down, to the end of the fragment before it."""
    previous = _beside(fragment, -1)
    if previous is None:
        raise Refused(tr("No fragment stands before this one on its level, to take it in."))
    absorb(previous, fragment)
    repair_fragment(text, previous)
    text.caret = fragment


def move(text: TreeEditor, fragment: ElementNode, step: int) -> None:
    """Change places with the fragment before (-1) or after (1) it."""
    other = _beside(fragment, step)
    if other is None:
        raise Refused(tr("No more fragments stand on this level in that direction."))
    first, second = (fragment, other) if step > 0 else (other, fragment)
    parent, place = position(second)
    start = with_its_page(first)
    parent.splice(start, start, take(parent, with_its_page(second), place + 1))
    text.caret = fragment


def merge(text: TreeEditor, fragment: ElementNode) -> None:
    """Its text continues the text before it, with its heading as a paragraph. Its inner fragments stay fragments."""
    text.caret = next(iter(fragment.elements()), None)
    inner = fragment.elements("div")
    while (previous := _beside(fragment, -1)) is not None:
        absorb(previous, fragment)
        if inner and inner[0].parent is fragment:
            previous.append(*take(fragment, with_its_page(inner[0])))
    parents = list(fragment.ancestors())
    dissolve(fragment)
    for parent in parents:
        repair_fragment(text, parent)


def _beside(fragment: ElementNode, step: int) -> ElementNode | None:
    other = neighbour(fragment, step)
    while other and other.name in FLOATING:
        other = neighbour(other, step)
    return other if other and other.name == "div" else None
