"""Makes an element valid again after its children have been rearranged, without touching their words."""

from itertools import groupby

from izvod.dtd.text.tree import ElementNode, SourceNode, anchor_for
from izvod.editor.restructuring.nodes import is_mark, new, put_instead, rename, take
from izvod.editor.restructuring.tree_editor import TreeEditor, has_words, name_of

ONLY_OPENING = frozenset({"head", "opener", "epigraph"})
ONLY_CLOSING = frozenset({"closer", "postscript", "trailer"})
FRAMING = ONLY_OPENING | ONLY_CLOSING | {"byline", "dateline", "salute", "signed"}
"""What stands before or after the text of a fragment, and never in the middle of it."""
FLOATING = ("note", "figure", "gap")
"""What may stand anywhere between fragments."""


def is_text_block(node: SourceNode) -> bool:
    """Whether this child of a fragment is a part of its text proper."""
    return not is_mark(node) and name_of(node) not in (*FRAMING, *FLOATING, "div")


def plain_blocks(text: TreeEditor, node: SourceNode) -> list[SourceNode]:
    """The nearest thing to `node` that may stand in the middle of a fragment."""
    grammar = text.grammar
    if not isinstance(node, ElementNode) or is_mark(node) or node.name in FLOATING:
        return [node]
    if node.name == "epigraph":
        return [rename(grammar, node, "quote")]
    if node.name == "l":
        return [new("lg", [node])]
    if node.name not in FRAMING and grammar.may_contain("div", node.name):
        return [node]
    if not (text.holds_blocks(node) or any(map(text.is_block, node.children))):
        return [rename(grammar, node, "p")]
    return released(text, node)


def released(text: TreeEditor, group: ElementNode) -> list[SourceNode]:
    """What a speech, a stanza or the like holds, as plain blocks."""
    wrap_bare_text(text, group)
    blocks: list[SourceNode] = [*anchor_for(group)]
    for is_verse, run in groupby(list(group.children), lambda node: name_of(node) == "l"):
        nodes = list(run)
        blocks += [new("lg", nodes)] if is_verse else [block for node in nodes for block in plain_blocks(text, node)]
    return blocks


def wrap_bare_text(text: TreeEditor, element: ElementNode) -> None:
    """Give a paragraph to each run of words that stands directly in a note, a quotation or the like."""
    if text.holds_blocks(element):
        return
    runs = [(is_block, list(run)) for is_block, run in groupby(element.children, text.is_block)]
    element.children = []
    for is_block, run in runs:
        is_bare = not is_block and any(has_words(node) or not is_mark(node) for node in run)
        element.append(*([new("p", run)] if is_bare else run))


def repair_group(text: TreeEditor, group: ElementNode) -> None:
    """Half of a speech or a stanza that cannot stand by itself gives up its tags."""
    if (
        group.parent
        and group in group.parent.children
        and (all(map(is_mark, group.children)) or not text.is_valid(group))
    ):
        put_instead(group, released(text, group))


def repair_fragment(text: TreeEditor, fragment: ElementNode) -> None:
    """A heading or a signature that is left in mid-text becomes a paragraph.

    Text that may not stand beside inner fragments becomes a fragment itself.
    """
    if fragment.name not in ("div", "body") or not text.knows_fragments or text.is_valid(fragment):
        return
    runs = [(is_inner, list(run)) for is_inner, run in groupby(take(fragment, 0), lambda node: name_of(node) == "div")]
    for number, (is_inner, run) in enumerate(runs):
        if is_inner or all(is_mark(node) or name_of(node) in FLOATING for node in run):
            fragment.append(*run)
        elif number == 0:
            fragment.append(*_own_text(text, run, has_inner=len(runs) > 1))
        elif number == len(runs) - 1 and not any(is_text_block(one) or name_of(one) in ONLY_OPENING for one in run):
            fragment.append(*run)
        else:
            fragment.append(new("div", _own_text(text, run, has_inner=False)))
    if fragment.name == "body" and not any(is_text_block(one) or name_of(one) == "div" for one in fragment.children):
        fragment.append(new("p"))


def _own_text(text: TreeEditor, run: list[SourceNode], has_inner: bool) -> list[SourceNode]:
    first = next((n for n, node in enumerate(run) if is_text_block(node) or name_of(node) in ONLY_CLOSING), len(run))
    ends = [n for n, node in enumerate(run) if n >= first and (is_text_block(node) or name_of(node) in ONLY_OPENING)]
    last = max(ends, default=first) + 1
    middle, closing = [block for node in run[first:last] for block in plain_blocks(text, node)], run[last:]
    if has_inner and any(name_of(node) in FRAMING for node in closing):
        return [*run[:first], new("div", middle + closing)]
    return run[:first] + middle + closing
