"""Finds the blocks that a selection stands for, and cuts them out of what holds them."""

from dataclasses import dataclass
from itertools import groupby

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.text.edits import decoded, encoded
from izvod.dtd.text.tree import SPACE, ElementNode, SourceNode, TextNode, anchor_for
from izvod.editor.restructuring.nodes import UNCUT, cut_block, cut_raw, is_mark, put_instead, running_nodes, twin
from izvod.editor.restructuring.repairs import wrap_bare_text
from izvod.editor.restructuring.tree_editor import TreeEditor, has_words, name_of

_HOLDERS = ("note", "cell", "quote", "opener", "closer")
"""These may hold bare words in place of paragraphs."""


@dataclass(frozen=True)
class NodeSelection:
    """The first and the last node of the selected words. With `is_caret`, it stands for their whole block."""

    first: SourceNode
    last: SourceNode
    is_caret: bool = True


def select(text: TreeEditor, start: int, end: int) -> NodeSelection:
    """The offsets lie outside tags and entities. Tags and white space at the edges of a range do not count."""
    here = text.node_at(start)
    nodes = [one for one in text.root.walk() if one.start < end and start < one.end and has_words(one)]
    nodes = [one for one in nodes if start < end and _part(one, start, end).strip(SPACE)]
    if not nodes:
        return NodeSelection(here, here)
    first, last = nodes[0], nodes[-1]
    if isinstance(last, TextNode) and end < last.end:
        cut_raw(last, len(_part(last, last.start, end)))
    if isinstance(first, TextNode) and start > first.start:
        second = cut_raw(first, len(_part(first, first.start, start)))
        first, last = second, second if first is last else last
    return NodeSelection(_outside(first, last), _outside(last, first), False)


def blocks_of(text: TreeEditor, selection: NodeSelection) -> tuple[ElementNode, ElementNode]:
    """The first and the last selected block. One that is selected in part is cut, so that both are selected whole."""
    first = block_around(text, selection.first)
    last = first if selection.last is selection.first else block_around(text, selection.last)
    if selection.is_caret:
        return first, last
    nodes = running_nodes(last)
    if selection.last in nodes and (rest := _worded(nodes[nodes.index(selection.last) + 1 :])):
        cut_block(last, rest[0])
    nodes = running_nodes(first)
    if selection.first in nodes and _worded(nodes[: nodes.index(selection.first)]):
        second = cut_block(first, selection.first)
        first, last = second, second if first is last else last
    return first, last


def is_partial(text: TreeEditor, selection: NodeSelection) -> bool:
    """Whether it is some of the words of one block, but not all."""
    block = next((one for one in selection.first.ancestors() if text.is_block(one) or one.name == "note"), None)
    nodes = running_nodes(block) if block and not selection.is_caret else []
    if selection.first not in nodes or selection.last not in nodes:
        return False
    return bool(_worded(nodes[: nodes.index(selection.first)] + nodes[nodes.index(selection.last) + 1 :]))


def block_around(text: TreeEditor, node: SourceNode) -> ElementNode:
    """The paragraph, line, heading or the like that a node is in. Between blocks it is the next one."""
    element = _nearest_block(text, node)
    if not (is_leaf(text, element) or text.holds_blocks(element)):
        first = next(iter(element.children), element) if element is node else node
        _open_up(text, element)
        node, element = first, _nearest_block(text, first)
    if is_leaf(text, element):
        return element
    inner = [one for one in element.descendants() if text.is_block(one) and one.start >= node.start]
    if not inner:
        raise _no_block()
    return block_around(text, inner[0])


def _nearest_block(text: TreeEditor, node: SourceNode) -> ElementNode:
    around = [one for one in (node, *node.ancestors()) if isinstance(one, ElementNode)]
    if not any(one.name in ("text", "body") for one in around):
        raise _no_block()
    return next(one for one in around if text.is_block(one) or (one.name == "note" and one is not node))


def is_leaf(text: TreeEditor, element: ElementNode) -> bool:
    """Whether it is a block of running text."""
    holds_words = text.grammar.allows_text(element.name) and element.name not in _HOLDERS
    return holds_words and not any(map(text.is_block, element.children))


def leaves_of(text: TreeEditor, nodes: list[SourceNode]) -> list[SourceNode]:
    """The blocks of running text in these nodes, with the marks, pictures and tables between them."""
    found: list[SourceNode] = []
    for node in nodes:
        if name_of(node) == "div":
            raise Refused(tr("The selection runs across fragments. Select a passage within one."))
        if isinstance(node, ElementNode) and text.is_block(node) and not is_leaf(text, node) and node.name != "table":
            wrap_bare_text(text, node)
            found += [*anchor_for(node), *leaves_of(text, node.children)]
        else:
            found.append(node)
    return found


def _open_up(text: TreeEditor, element: ElementNode) -> None:
    """A paragraph with verse or a list in it becomes several blocks side by side."""
    if element.name != "p":
        wrap_bare_text(text, element)
        return
    blocks: list[SourceNode] = [*anchor_for(element)]
    for is_block, run in [(key, list(run)) for key, run in groupby(element.children, text.is_block)]:
        blocks += (
            run if is_block or all(is_mark(one) and not has_words(one) for one in run) else [twin(element).append(*run)]
        )
    put_instead(element, blocks)


def _part(node: SourceNode, start: int, end: int) -> str:
    return decoded(encoded(node.source())[max(0, start - node.start) : end - node.start])


def _outside(node: SourceNode, other: SourceNode) -> SourceNode:
    """A note or a variant that the selection cuts is taken in whole."""
    shared = set(other.ancestors())
    for element in list(node.ancestors()):
        if element.name == "note" and element in shared:
            break
        node = element if element.name in UNCUT else node
    return node


def _worded(nodes: list[SourceNode]) -> list[SourceNode]:
    return [node for node in nodes if has_words(node) or name_of(node) in ("choice", "app", "formula")]


def _no_block() -> Refused:
    return Refused(tr("Put the caret in a paragraph, a line or a heading."))
