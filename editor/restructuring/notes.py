"""Making notes of words and paragraphs, and tying a note to its call."""

import re
from typing import NamedTuple

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.markup import escape
from izvod.dtd.text.tokens import unescape
from izvod.dtd.text.tree import ElementNode, SourceNode, TextNode, anchor_for, position
from izvod.editor.restructuring.nodes import cut, cut_raw, new, put_instead, rename, running_nodes, take, trim, words_of
from izvod.editor.restructuring.repairs import repair_fragment, repair_group
from izvod.editor.restructuring.selection import NodeSelection
from izvod.editor.restructuring.tree_editor import TreeEditor, has_words, name_of

_SIGN = r"\*+|[†‡§]+|[⁰¹²³⁴⁵⁶⁷⁸⁹]+"
_MARK = re.compile(rf"\s*((?:{_SIGN})\)?|\[\d{{1,3}}\]|\(\d{{1,3}}\)|\(\*+\)|\d{{1,3}}[).]?(?=\s|[^\W\d]|$))")
_CALL = re.compile(
    rf"\[\d{{1,3}}\]|\((?:\d{{1,3}}|\*+)\)|(?:{_SIGN})\)?|(?<![\d(])\d{{1,3}}\)|(?<=[^\W\d]|[,;!?»])\d{{1,2}}\b"
)
_PLAIN_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_FARTHEST_CALL = 12_000
"""In bytes: some two pages."""
_MOST_OFFERED = 60
_LONGEST_CALL = 8


class NoteCandidate(NamedTuple):
    """A note, or a paragraph that looks like one. `start` is its offset."""

    mark: str
    words: str
    start: int


def note_of_words(text: TreeEditor, selection: NodeSelection) -> None:
    """Words in mid-paragraph become a note where they stand."""
    around = set(selection.last.ancestors())
    parent = next(one for one in selection.first.ancestors() if one in around)
    outer, index = position(selection.last)
    stop, _ = cut(outer, index + 1, parent)
    following = parent.children[stop:]
    start, _ = cut(*position(selection.first), parent)
    text.caret = note = new("note", take(parent, start, len(parent.children) - len(following)), place="foot")
    parent.splice(start, start, [note])


def as_note(text: TreeEditor, nodes: list[SourceNode]) -> list[SourceNode]:
    """One note of these blocks, with its opening mark in `n`. Their page marks follow it."""
    note = new("note", nodes, place="foot")
    for block in note.elements():
        if text.is_block(block) and block.name != "table":
            rename(text.grammar, block, "p")
    pages = list(note.descendants("pb"))
    for page in pages:
        put_instead(page, [])
    if blocks := note.elements("p"):
        note.set("n", _take_mark(blocks[0]))
    if len(blocks) == 1:
        put_instead(blocks[0], [*anchor_for(blocks[0]), *blocks[0].children])
    return [note, *pages]


def tie_to_nearest_call(text: TreeEditor, note: ElementNode, offset: int) -> None:
    """Move a note to the last call with its mark shortly before `offset`, or else to the only one in its fragment."""
    calls = [
        (node, start, end)
        for node in (text.root.walk() if note.get("n") else ())
        if isinstance(node, TextNode) and 0 <= node.end <= offset
        for start, end in _calls(node)
        if _key(node.raw[start:end]) == _key(note.get("n"))
        and not any(outer.name in ("note", "fw", "ref", "teiHeader") for outer in node.ancestors())
        and not _opens_block(text, node, start)
    ]
    near = [call for call in calls if call[0].end > offset - _FARTHEST_CALL]
    own = [call for call in calls if any(outer is note.parent for outer in call[0].ancestors())]
    if near or len(own) == 1:
        _put_at_call(text, note, *(near or own)[-1])


def candidates(text: TreeEditor, selection: NodeSelection, offset: int) -> list[NoteCandidate]:
    """What may be tied to the call at the caret: those with its mark first, and the nearest first."""
    node, start, end = _call_at(selection, offset)
    call, around, found = _key(node.raw[start:end]), set(node.ancestors()), []
    for element in text.root.descendants("note", "p"):
        if element in around or any(outer.name in ("note", "teiHeader") for outer in element.ancestors()):
            continue
        if element.name == "note" and element.get("type") != "comment":
            found.append(NoteCandidate(element.get("n"), words_of(element), element.start))
        elif element.name == "p" and (mark := _mark_of(element)):
            found.append(NoteCandidate(mark, words_of(element).removeprefix(mark).strip(), element.start))
    found.sort(key=lambda one: (not call or _key(one.mark) != call, abs(one.start - offset)))
    return found[:_MOST_OFFERED]


def tie(text: TreeEditor, selection: NodeSelection, offset: int, source: SourceNode) -> None:
    """Move a note, or a paragraph that becomes one, to the call at the caret. The call becomes its mark."""
    node, start, end = _call_at(selection, offset)
    if not isinstance(source, ElementNode) or source in node.ancestors():
        raise Refused(tr("A note cannot be tied to a call inside itself."))
    parent, index = position(source)
    if source.name != "note":
        parent.splice(index, index, as_note(text, take(parent, index, index + 1)))
    note = parent.children[index]
    assert isinstance(note, ElementNode)
    call = node.raw[start:end]
    if call and note.get("n") and _key(call) != _key(note.get("n")):
        # Two marks that differ are both kept, for the user to choose.
        note.splice(0, 0, [TextNode(f"{escape(note.get('n'))} ")])
    _put_at_call(text, note, node, start, end)
    repair_fragment(text, parent)
    if parent.name not in ("div", "body") and text.holds_blocks(parent):
        repair_group(text, parent)


def _put_at_call(text: TreeEditor, note: ElementNode, node: TextNode, start: int, end: int) -> None:
    put_instead(note, [])
    if call := node.raw[start:end].strip():
        note.set("n", unescape(call))
    cut_raw(node, end)
    node.raw = node.raw[:start].rstrip(" ") if call else node.raw
    raised = node.parent
    if raised and _is_raised(node) and not any(one.source().strip() for one in raised.children):
        put_instead(raised, [*anchor_for(raised), note])
    else:
        put_instead(node, [node, note])
    text.caret = note


def _call_at(selection: NodeSelection, offset: int) -> tuple[TextNode, int, int]:
    """The selected characters, or the mark that the caret touches, or else just the caret's place."""
    node = selection.first
    is_in_text = node is selection.last and any(outer.name == "text" for outer in node.ancestors())
    if not (isinstance(node, TextNode) and is_in_text) or (not selection.is_caret and len(node.raw) > _LONGEST_CALL):
        raise Refused(tr("Put the caret at the note's call in the text, or select the call."))
    if not selection.is_caret:
        return node, 0, len(node.raw)
    index = len(node.raw.encode()[: max(0, offset - node.start)].decode())
    return node, *next((span for span in _calls(node) if span[0] <= index <= span[1]), (index, index))


def _calls(node: TextNode) -> list[tuple[int, int]]:
    if _is_raised(node) and len(node.raw) <= 5:
        return [(0, len(node.raw))]
    return [match.span() for match in _CALL.finditer(node.raw)]


def _is_raised(node: SourceNode) -> bool:
    return node.parent is not None and name_of(node.parent) == "hi" and "sup" in node.parent.get("rend").split()


def _opens_block(text: TreeEditor, node: TextNode, index: int) -> bool:
    block = next((outer for outer in node.ancestors() if text.is_block(outer)), None)
    return block is not None and _first_text(block) is node and not node.raw[:index].strip()


def _key(mark: str) -> str:
    return mark.translate(_PLAIN_DIGITS).strip("[](). ")


def _first_text(block: ElementNode) -> TextNode | None:
    node = next(filter(has_words, running_nodes(block)), None)
    return node if isinstance(node, TextNode) else None


def _mark_of(block: ElementNode) -> str:
    node = _first_text(block)
    if node and _is_raised(node) and len(node.raw) <= 5 and "&" not in node.raw:
        return node.raw.strip()
    return match[1] if node and (match := _MARK.match(node.raw)) else ""


def _take_mark(block: ElementNode) -> str:
    node, mark = _first_text(block), _mark_of(block)
    if node and mark:
        node.raw = node.raw.replace(mark, "", 1)
        if node.parent and node.parent is not block and not node.raw.strip() and len(node.parent.children) == 1:
            put_instead(node.parent, anchor_for(node.parent))
        trim(block, 0)
    return mark
