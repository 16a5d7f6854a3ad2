"""Turning paragraphs into speeches."""

import re

from izvod.dtd.text.tree import ElementNode, SourceNode
from izvod.editor.restructuring.nodes import (
    absorb,
    cut_block,
    cut_raw,
    dissolve,
    is_mark,
    neighbour,
    new,
    rename,
    running_texts,
    words_of,
)
from izvod.editor.restructuring.repairs import plain_blocks
from izvod.editor.restructuring.tree_editor import TreeEditor, has_words, name_of

_NAME = re.compile(
    r"\s*(?:[Гг]-?(?:жа|н[ъ]?)?\. )?(?:(?:\w ){3,}\w ?|(?:[\w\u0301-]+ ?){1,4}?)(?:[.:]\s+(?=\S)|(?=\())"
)
_DIRECTION = re.compile(r"\s*\([^()]*\)[.:]?\s*")


def as_speeches(text: TreeEditor, nodes: list[SourceNode]) -> list[SourceNode]:
    """The first block is the speaker, or opens with the speaker's name. So does each later one that is set like it."""
    result: list[SourceNode] = []
    speech: ElementNode | None = None
    manner = None
    for node in nodes:
        if not (isinstance(node, ElementNode) and text.is_block(node)) or node.name == "table":
            (speech.append if speech and node and name_of(node) != "table" else result.append)(node)
            speech = None if name_of(node) == "table" else speech
        elif speech is None or node.name == "speaker" or (node.name == "p" and _manner(node) == manner):
            manner = _manner(node) if speech is None else manner
            result.append(speech := new("sp", [node]))
            _name_the_speaker(text, node)
        elif node.name == "l":
            if name_of(speech.children[-1]) != "lg":
                speech.append(new("lg"))
            speech.elements("lg")[-1].append(node)
        else:
            speech.append(*([node] if node.name == "stage" else [rename(text.grammar, node, "p")]))
    return result


def complete(text: TreeEditor, speech: ElementNode, remainder: list[ElementNode]) -> None:
    """A speech takes the rest of the one that it was cut from. A speaker with no words takes the next block."""
    while (following := neighbour(speech, 1)) is not None:
        if following in remainder and following.name == "sp":
            absorb(speech, following)
            dissolve(following)
        elif not speech.elements("p", "lg", "l") and following.name in ("p", "lg", "stage", "quote"):
            absorb(speech, following)
        else:
            break
    if not text.is_valid(speech):
        speech.append(new("p"))


def _name_the_speaker(text: TreeEditor, block: ElementNode) -> None:
    is_verse = block.name == "l"
    rest = _cut_after(block, _NAME) if block.name != "speaker" else None
    rename(text.grammar, block, "speaker")
    if rest and _DIRECTION.match(running_texts(rest)[1]):
        words = _cut_after(rest, _DIRECTION)
        rename(text.grammar, rest, "stage")
        rest = words
    if rest and rest.parent and not is_verse:
        rename(text.grammar, rest, "p")
    elif rest and rest.parent:
        rest.parent.splice(len(rest.parent.children) - 1, len(rest.parent.children), plain_blocks(text, rest))


def _manner(block: ElementNode) -> tuple[str, ...] | None:
    """How a speaker's name is set: in which type, in capitals or not, and before which sign."""
    words = words_of(block)
    match = _NAME.match(words)
    name = match[0].strip() if match else words
    first = next((node for node in block.children if not is_mark(node)), None)
    type_style = first.get("rend") if isinstance(first, ElementNode) else ""
    if not (match or (len(words.split()) <= 3 and (type_style or name.isupper() or block.get("rend")))):
        return (str(id(block)),)
    return type_style, block.get("rend"), str(name.isupper()), str(bool(match))


def _cut_after(block: ElementNode, opening: re.Pattern[str]) -> ElementNode | None:
    """Cut the block after its opening words, if more follows, and give the rest."""
    texts, joined = running_texts(block)
    match = opening.match(joined)
    left = match.end() if match else -1
    for node in texts if match else ():
        if left < len(node.raw) and has_words(node):
            return cut_block(block, cut_raw(node, left) if left > 0 else node)
        left -= len(node.raw)
    return None
