"""Making the selection verse, prose, a speech, a heading or another kind of passage."""

from enum import StrEnum

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.text.tree import ElementNode, SourceNode, TextNode, anchor_for, position
from izvod.editor.restructuring import fragments, notes, speeches, verse
from izvod.editor.restructuring.nodes import (
    absorb,
    cut,
    dissolve,
    is_mark,
    neighbour,
    new,
    put_instead,
    rename,
    take,
    words_of,
)
from izvod.editor.restructuring.repairs import FRAMING, is_text_block, repair_fragment, repair_group
from izvod.editor.restructuring.selection import NodeSelection, block_around, blocks_of, is_partial, leaves_of
from izvod.editor.restructuring.tree_editor import TreeEditor, name_of

LONGEST_HEADING = 120


class PassageKind(StrEnum):
    """The kinds of passage. Each value is the element that such a passage becomes."""

    PROSE = "p"
    VERSE = "lg"
    HEADING = "head"
    SPEECH = "sp"
    STAGE = "stage"
    EPIGRAPH = "epigraph"
    DATELINE = "dateline"
    SALUTE = "salute"
    SIGNATURE = "signed"
    NOTE = "note"


_KEPT_IN = {
    PassageKind.PROSE: ("sp", "epigraph", "quote", "postscript"),
    PassageKind.VERSE: ("lg", "sp", "epigraph", "quote", "postscript"),
    PassageKind.STAGE: ("lg", "sp", "quote"),
    PassageKind.NOTE: ("lg", "sp", "epigraph", "quote", "postscript"),
    PassageKind.DATELINE: ("opener", "closer"),
    PassageKind.SALUTE: ("opener", "closer"),
    PassageKind.SIGNATURE: ("opener", "closer"),
}
"""The groups that a passage of each kind stays in. It is taken out of any other."""
_NEVER_LEFT = ("div", "body", "front", "back", "note", "cell", "figure")
_SPOKEN = (PassageKind.PROSE, PassageKind.VERSE, PassageKind.STAGE)


def recast(text: TreeEditor, selection: NodeSelection, kind: PassageKind) -> None:
    """Where the DTD allows that kind only at the start or the end of a fragment, a fragment starts or ends there."""
    if kind is PassageKind.VERSE:
        verse.verse_names(text)
    if _recast_words(text, selection, kind):
        return
    first, last = blocks_of(text, selection)
    offset, fragment = max(selection.first.start, first.start), first.parent
    is_only_heading = first is last and fragment and fragment.name == "div" and fragment.elements("head") == [first]
    if fragment and is_only_heading and kind not in (PassageKind.HEADING, PassageKind.EPIGRAPH, PassageKind.DATELINE):
        fragments.merge(text, fragment)
    if kind is PassageKind.HEADING and first is last and first.name == "head":
        first.set("cert", "")
        text.caret = first
        return
    container = _container(first, last, kind) if text.knows_fragments else _shared_ancestors(first, last)[0]
    start, stop, halves = _cut_out(container, first, last)
    leaves = leaves_of(text, container.children[start:stop])
    blocks = [node for node in leaves if isinstance(node, ElementNode) and text.is_block(node)]
    for block in blocks:
        block.set("cert", "")
    had_speaker = any(block.name == "speaker" for block in blocks)
    made = _converted(text, leaves, kind, container)
    container.splice(start, stop, made)
    for half in halves:
        repair_group(text, half)
    passage = [node for node in made if isinstance(node, ElementNode) and not is_mark(node)]
    text.caret = next(iter(passage), None)
    if passage:
        if had_speaker and kind is not PassageKind.SPEECH:
            _give_up_speech(passage, halves, kind)
        _fit_in(text, passage, kind, halves)
        if kind is PassageKind.NOTE:
            notes.tie_to_nearest_call(text, passage[0], offset)
    repair_fragment(text, container)
    if text.knows_fragments and container.name not in _NEVER_LEFT:
        repair_group(text, container)


def start_fragment(text: TreeEditor, selection: NodeSelection) -> None:
    """The selection, or a short paragraph at the caret, becomes its heading. A longer one just opens it."""
    block = block_around(text, selection.first)
    if block.name == "head" and block.parent and block.parent.name == "div" and neighbour(block, -1) is None:
        raise Refused(tr("A fragment starts here already."))
    words = words_of(block)
    if not selection.is_caret or (block.name in ("p", "head", "l") and 0 < len(words) <= LONGEST_HEADING):
        first, last = (block, block) if selection.is_caret else blocks_of(text, selection)
        container = _container(first, last, PassageKind.HEADING)
        start, stop, halves = _cut_out(container, first, last)
        made = _converted(text, leaves_of(text, container.children[start:stop]), PassageKind.HEADING, container)
        container.splice(start, stop, made)
    else:
        container = _container(block, block, PassageKind.HEADING)
        start, halves = cut(*position(block), container)
    opening = container.children[start]
    holder = TextNode("")
    container.splice(start, start, [holder])
    for half in halves:
        repair_group(text, half)
    index = container.children.index(holder)
    del container.children[index]
    opening = next((node for node in container.children[index:] if not is_mark(node)), opening)
    text.caret = fragments.start_before(text, opening)


def _recast_words(text: TreeEditor, selection: NodeSelection, kind: PassageKind) -> bool:
    """A note and a stage direction may stand within a line."""
    inner = next((one for one in selection.first.ancestors() if one.name == "stage" or text.is_block(one)), None)
    if inner and inner.name == "stage" and not text.is_block(inner) and kind in (PassageKind.PROSE, PassageKind.STAGE):
        text.caret = inner.parent
        if kind is PassageKind.PROSE:
            dissolve(inner)
        return True
    fits = kind is PassageKind.NOTE or (kind is PassageKind.STAGE and name_of(inner) in ("p", "l"))
    if not (fits and is_partial(text, selection)):
        return False
    notes.note_of_words(text, selection)
    if kind is PassageKind.STAGE and isinstance(text.caret, ElementNode):
        rename(text.grammar, text.caret, "stage")
    return True


def _container(first: ElementNode, last: ElementNode, kind: PassageKind) -> ElementNode:
    """The element whose children the passage will be."""
    for element in _shared_ancestors(first, last):
        if element.name in _NEVER_LEFT:
            if kind in FRAMING and element.name not in ("div", "body"):
                break
            return element
        if element.name in _KEPT_IN.get(kind, ()) and _stays(element, first, last, kind):
            return element
    raise Refused(tr("The DTD does not allow that here. Nothing was changed."))


def _shared_ancestors(first: ElementNode, last: ElementNode) -> list[ElementNode]:
    shared = set(last.ancestors())
    return [one for one in first.ancestors() if one in shared]


def _stays(group: ElementNode, first: ElementNode, last: ElementNode, kind: PassageKind) -> bool:
    if first.name == "speaker" or (kind is PassageKind.PROSE and first.name == last.name == "p"):
        return False
    if group.name == "lg" and kind is PassageKind.STAGE:
        return neighbour(first, -1) is not None and neighbour(last, 1) is not None
    return group.name != "lg" or first.name in ("l", "stage") or kind is PassageKind.NOTE


def _cut_out(container: ElementNode, first: ElementNode, last: ElementNode) -> tuple[int, int, list[ElementNode]]:
    """The range of the container's children that holds just these blocks, and the other halves of their groups."""
    parent, index = position(last)
    stop, after = cut(parent, index + 1, container)
    following = len(container.children) - stop
    start, before = cut(*position(first), container)
    return start, len(container.children) - following, [*before[::2], *after[1::2]]


def _converted(
    text: TreeEditor, nodes: list[SourceNode], kind: PassageKind, container: ElementNode
) -> list[SourceNode]:
    if kind is PassageKind.VERSE:
        made = verse.as_verse(text, nodes)
        return leaves_of(text, made) if container.name == "lg" else made
    if kind is PassageKind.PROSE:
        return verse.as_prose(text, nodes)
    if kind is PassageKind.SPEECH:
        return speeches.as_speeches(text, nodes)
    if kind is PassageKind.NOTE:
        return notes.as_note(text, nodes)
    if kind is PassageKind.EPIGRAPH:
        return [_epigraph(text, nodes)]
    blocks = [node for node in nodes if isinstance(node, ElementNode) and text.is_block(node) and node.name != "table"]
    for number, block in enumerate(blocks):
        rename(text.grammar, block, kind.value).set("cert", "")
        if kind is PassageKind.HEADING:
            block.set("type", "sub" if number else "")
    return nodes


def _epigraph(text: TreeEditor, nodes: list[SourceNode]) -> ElementNode:
    """Of several blocks, a short last one is the source, unless it is a line of verse set like the others."""
    blocks = [node for node in nodes if isinstance(node, ElementNode) and text.is_block(node)]
    epigraph = new("epigraph")
    for node in nodes:
        if node not in blocks or not isinstance(node, ElementNode):
            epigraph.append(node)
        elif node.name == "bibl" or (node is blocks[-1] and len(blocks) > 1 and _is_source(node, blocks[0])):
            epigraph.append(rename(text.grammar, node, "bibl"))
        elif node.name != "l":
            epigraph.append(rename(text.grammar, node, "p"))
        elif epigraph.children and name_of(epigraph.children[-1]) == "lg":
            epigraph.elements("lg")[-1].append(node)
        else:
            epigraph.append(new("lg", [node]))
    return epigraph


def _is_source(block: ElementNode, first: ElementNode) -> bool:
    is_set_apart = block.name != "l" or block.get("rend") != first.get("rend")
    return is_set_apart and len(words_of(block).split()) <= 6


def _give_up_speech(passage: list[ElementNode], halves: list[ElementNode], kind: PassageKind) -> None:
    """With its speaker gone, a speech continues the one before it, or is plain text."""
    last: SourceNode = passage[-1]
    if (rest := neighbour(last, 1)) and rest.name == "sp" and rest in halves:
        last = rest.children[-1]
        dissolve(rest)
    if kind in _SPOKEN and (previous := neighbour(passage[0], -1)) and previous.name == "sp":
        absorb(previous, last)


def _fit_in(text: TreeEditor, passage: list[ElementNode], kind: PassageKind, halves: list[ElementNode]) -> None:
    first, last = passage[0], passage[-1]
    container, index = position(first)
    previous, following = neighbour(first, -1), neighbour(last, 1)
    if kind is PassageKind.SPEECH:
        for speech in (one for one in passage if one.name == "sp"):
            speeches.complete(text, speech, halves)
    elif kind is PassageKind.VERSE and first.name == "lg" and len(passage) == len(first.elements("l")) == 1:
        text.caret = first.elements("l")[0]
        verse.join_stanzas(first)
    if kind not in FRAMING or container.name not in ("div", "body"):
        return
    is_at_top = not any(is_text_block(one) or name_of(one) == "div" for one in container.children[:index])
    if kind is PassageKind.HEADING and container.name == "div" and is_at_top:
        first.set("type", "sub" if container.elements("head")[0] is not first else "")
    elif kind is PassageKind.EPIGRAPH and previous and previous.name == "epigraph" and not previous.elements("bibl"):
        _continue_epigraph(text, previous, first)
    elif kind is PassageKind.HEADING or (kind is PassageKind.EPIGRAPH and not is_at_top):
        fragments.start_before(text, first)
    elif not is_at_top and not text.is_valid(container) and following:
        _place_in_mid_text(text, passage, kind, previous, following)


def _continue_epigraph(text: TreeEditor, epigraph: ElementNode, addition: ElementNode) -> None:
    blocks = addition.elements()
    if len(blocks) == 1 and blocks[0].name == "p" and _is_source(blocks[0], blocks[0]):
        rename(text.grammar, blocks[0], "bibl")
    text.caret = next(iter(blocks), epigraph)
    absorb(epigraph, addition)
    put_instead(addition, [*anchor_for(addition), *take(addition, 0)])


def _place_in_mid_text(
    text: TreeEditor,
    passage: list[ElementNode],
    kind: PassageKind,
    previous: ElementNode | None,
    following: ElementNode,
) -> None:
    """A date or a signature closes the poem or the letter before it; otherwise a date or a greeting opens a letter."""
    if previous and previous.name == "lg" and kind is not PassageKind.SALUTE:
        absorb(previous, passage[-1])
    elif kind is PassageKind.SIGNATURE or name_of(previous) in FRAMING or following.name in ("signed", "closer"):
        rest: ElementNode | None = following
        while rest and rest.name in FRAMING:
            rest = neighbour(rest, 1)
        if rest and rest.name != "div":
            fragments.start_before(text, rest)
    elif following.name != "div":
        fragments.start_before(text, passage[0])
