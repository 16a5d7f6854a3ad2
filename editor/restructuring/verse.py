"""Turning paragraphs into verse, also where its lines were run together, and verse into paragraphs."""

import re
from itertools import accumulate, pairwise

from izvod.core.errors import Refused
from izvod.core.i18n import tr
from izvod.dtd.text.tree import SPACE, ElementNode, SourceNode, TextNode, anchor_for, position
from izvod.editor import vocabulary
from izvod.editor.restructuring.nodes import (
    absorb,
    cut_block,
    cut_raw,
    dissolve,
    is_mark,
    neighbour,
    new,
    rename,
    running_nodes,
    running_texts,
    words_of,
)
from izvod.editor.restructuring.tree_editor import TreeEditor, has_words, name_of

_VOWEL = re.compile("[аеёиоуыэюяѣіѵaeiouy]", re.IGNORECASE)
_LINE_END = re.compile(r"[\r\n]\s*")
_EMPTY_LINE = re.compile(r"(?:\r\n|\r(?!\n)|\n)[ \t]*[\r\n]\s*")
_WORD_START = re.compile(r"""(?<![—–(«„])[ \t]+(?=(?:[—–] ?)?[«„"(]?(\w))""")
_SYLLABLES = range(4, 18)
_SKIPPED_CAPITAL = 5
"""What a capital in mid-line costs, against the square of the syllables by which a line is too long or short."""


def verse_names(text: TreeEditor) -> tuple[str, str]:
    """What the DTD calls a stanza and a line."""
    for names in vocabulary.VERSE_GROUPS:
        if names[0] in text.grammar.elements:
            return names
    raise Refused(tr("The DTD in force has no markup for verse."))


def as_verse(text: TreeEditor, nodes: list[SourceNode]) -> list[SourceNode]:
    """Stanzas. An empty paragraph or line, and each stanza or paragraph of several lines, starts another."""
    result: list[SourceNode] = []
    stanza, source = None, None
    for node in nodes:
        if not (isinstance(node, ElementNode) and text.is_block(node)) or node.name == "table":
            stanza = stanza if is_mark(node) else None
            (stanza.append if stanza else result.append)(node)
        elif all(is_mark(one) and not has_words(one) for one in node.children):
            result += [*anchor_for(node), *node.children]
            stanza = None
        else:
            parent = node.parent if node.name in vocabulary.VERSE_LINES else None
            for part in _cut_before(node, _after_line_ends(node, _EMPTY_LINE)):
                lines = lines_of(text, part)
                group = parent or (part if len(lines) > 1 else None)
                if stanza is None or part is not node or (group and source and group is not source):
                    result.append(stanza := new(verse_names(text)[0]))
                stanza.append(*lines)
                source = group
    return result


def lines_of(text: TreeEditor, block: ElementNode) -> list[ElementNode]:
    """Cut at its line breaks; with none, at the line ends of the source; with none of those, before capitals."""
    rename(text.grammar, block, verse_names(text)[1])
    return _cut_before(block, _after_breaks(block) or _after_line_ends(block) or _before_capitals(block))


def join_stanzas(stanza: ElementNode) -> None:
    """A single line that was taken for prose goes back into the verse around it."""
    for step in (1, -1):
        other = neighbour(stanza, step)
        first, second = (stanza, other) if step > 0 else (other, stanza)
        if first and second and first.name == second.name == "lg" and _is_plain(first) and _is_plain(second):
            absorb(first, second)
            dissolve(second)


def as_prose(text: TreeEditor, nodes: list[SourceNode]) -> list[SourceNode]:
    """Paragraphs. A verse line continues the one before it, unless that ends a sentence and this begins one."""
    result: list[SourceNode] = []
    last: ElementNode | None = None
    source = None
    for node in nodes:
        if not (isinstance(node, ElementNode) and text.is_block(node)) or node.name == "table":
            last = last if is_mark(node) else None
            result.append(node)
            continue
        stanza = position(node)[0] if node.name == "l" else None
        if last and stanza and stanza is source and _runs_on(words_of(last), words_of(node)):
            marks = result[result.index(last) + 1 :]
            del result[result.index(last) + 1 :]
            space = [] if re.search(r"\w[-\xad]$", words_of(last)) else [TextNode(" ")]
            last.append(*space, *marks, *anchor_for(node), *node.children)
        else:
            result.append(last := rename(text.grammar, node, "p"))
        source = stanza
    return result


def _cut_before(block: ElementNode, starts: list[SourceNode]) -> list[ElementNode]:
    holder = new("lg", [block])
    for start in reversed(starts):
        cut_block(block, start)
    return holder.elements()


def _is_plain(stanza: ElementNode) -> bool:
    return all(is_mark(node) or name_of(node) in ("l", "stage") for node in stanza.children)


def _runs_on(line: str, following: str) -> bool:
    if following.startswith(("—", "–")) or not (line and following):
        return False
    return following[0].islower() or not line.rstrip('»“")').endswith((".", "!", "?", "…", ":"))


def _after_breaks(block: ElementNode) -> list[SourceNode]:
    starts, is_due, has_begun = [], False, False
    for node in running_nodes(block):
        if name_of(node) in vocabulary.LINE_BREAKS and isinstance(node, ElementNode) and node.get("break") != "no":
            is_due = has_begun
        elif has_words(node) or not (is_mark(node) or name_of(node) == "note"):
            starts += [node] if is_due else []
            is_due, has_begun = False, True
    return starts


def _after_line_ends(block: ElementNode, ends: re.Pattern[str] = _LINE_END) -> list[SourceNode]:
    texts, joined = running_texts(block)
    places = [match.end() for match in ends.finditer(joined)]
    return _cut_at(texts, [at for at in places if joined[:at].strip(SPACE) and joined[at:].strip(SPACE)])


def _before_capitals(block: ElementNode) -> list[SourceNode]:
    """Of the capitals, those are taken that give the most even lines, so that a name does not start one."""
    texts, joined = running_texts(block)
    matches = (match for match in _WORD_START.finditer(joined) if match[1].isupper())
    places = [0, *(match.end() for match in matches if joined[: match.start()].strip(SPACE)), len(joined)]
    syllables = [0, *accumulate(len(_VOWEL.findall(joined, *span)) for span in pairwise(places))]
    _, chosen = min(_even_lines(syllables, length) for length in _SYLLABLES)
    return _cut_at(texts, [places[index] for index in chosen[1:-1]])


def _even_lines(syllables: list[int], length: int) -> tuple[int, list[int]]:
    """The cost and the cuts of the best division into lines of about `length` syllables."""
    best = [(0, [0])]
    for end in range(1, len(syllables)):
        cost, start = min(
            (best[at][0] + (syllables[end] - syllables[at] - length) ** 2 + (end - at - 1) * _SKIPPED_CAPITAL, at)
            for at in range(max(0, end - length), end)
        )
        best.append((cost, [*best[start][1], end]))
    return best[-1]


def _cut_at(texts: list[TextNode], places: list[int]) -> list[SourceNode]:
    """The nodes that begin at these places in the joined texts."""
    starts: list[SourceNode] = []
    for node, origin in zip(texts, list(accumulate((len(one.raw) for one in texts), initial=0)), strict=False):
        inside = [at - origin for at in places if origin <= at < origin + len(node.raw)]
        starts += reversed([cut_raw(node, at) if at else node for at in reversed(inside)])
    return starts
