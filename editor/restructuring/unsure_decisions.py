"""The decisions that the marker was unsure of, and settling them one at a time or by the kind."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from izvod.core.errors import Refused
from izvod.dtd.text.edits import Data
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.editor.restructuring.nodes import neighbour, words_of
from izvod.editor.restructuring.passages import PassageKind, recast
from izvod.editor.restructuring.selection import NodeSelection
from izvod.editor.restructuring.tree_editor import TreeEditor, has_words

UNSURE = re.compile(rb"""\scert\s*=\s*["']low["']""")
_KINDS = {kind.value: kind for kind in PassageKind} | {
    "l": PassageKind.VERSE,
    "speaker": PassageKind.SPEECH,
    "div": PassageKind.HEADING,
}


@dataclass(frozen=True)
class UnsureDecision:
    """One unsure element, or the neighbouring unsure lines of a stanza.

    `kind` is None for an element that is none of the kinds. Decisions of the same `shape` are set alike.
    """

    start: int
    end: int
    element: str
    kind: PassageKind | None
    words: str
    page: str
    shape: tuple[str, ...]


def decisions(data: Data) -> list[UnsureDecision]:
    """In the order of the text, which need not be well-formed."""
    return [decision for decision, _ in _found(parse_tree(bytes(data)))] if UNSURE.search(data) else []


def settle(text: TreeEditor, starts: set[int], answer: PassageKind | None) -> int:
    """Say what the passages that start at these offsets are; None confirms them. Gives the number settled.

    Of several, one that cannot be so where it stands is left unsure.
    """
    chosen = [(decision, elements) for decision, elements in _found(text.root) if decision.start in starts]
    settled = 0
    for decision, elements in chosen:
        try:
            if answer not in (None, decision.kind) and answer:
                words = [node for element in elements for node in element.walk() if has_words(node)]
                ends = (
                    (words[0], words[-1]) if words and not text.is_block(elements[0]) else (elements[0], elements[-1])
                )
                recast(text, NodeSelection(*ends), answer)
            else:
                text.caret = elements[0]
        except Refused:
            if len(chosen) == 1:
                raise
            continue
        for element in elements:
            element.set("cert", "")
        settled += 1
    return settled


def _found(root: ElementNode) -> Iterator[tuple[UnsureDecision, list[ElementNode]]]:
    page, taken = "", set[ElementNode]()
    for element in root.descendants():
        page = element.get("n") if element.name == "pb" else page
        if element.get("cert") != "low" or element in taken:
            continue
        run = [element]
        while element.name == "l" and (line := neighbour(run[-1], 1)) and (line.name, line.get("cert")) == ("l", "low"):
            run.append(line)
        taken.update(run)
        words, kind = " / ".join(map(words_of, run)), _kind_of(element)
        shape = (element.name, element.get("rend"), element.get("type"), kind or "", *_wording(element, len(run)))
        yield UnsureDecision(element.start, run[-1].end, element.name, kind, words, page, shape), run


def _kind_of(element: ElementNode) -> PassageKind | None:
    is_epigraph = any(outer.name == "epigraph" for outer in element.ancestors())
    return PassageKind.EPIGRAPH if is_epigraph else _KINDS.get(element.name)


def _wording(element: ElementNode, lines: int) -> tuple[str, ...]:
    """The type that it opens in, its first and last sign, its case and roughly its length."""
    words = words_of(element) or " "
    first = next(iter(element.children), None)
    style = first.get("rend") if isinstance(first, ElementNode) and first.name == "hi" else ""
    if lines > 1:
        return style, "—" if words[0] in "—–" else ""
    opening = "A" if words[0].isupper() else "a" if words[0].isalpha() else words[0]
    if words[0].isdigit():
        # The sign after a number tells a date ("4-го") from a note ("4 …") or an item ("4.").
        opening = "0" + words.lstrip("0123456789")[:1]
    closing = "" if words[-1].isalnum() else words[-1]
    length = next(
        name for name, most in (("short", 3), ("line", 12), ("long", len(words))) if len(words.split()) <= most
    )
    return style, opening, closing, "capitals" if words.isupper() else "", length
