"""A text cut into slices at its page breaks, and put together again in any order.

A page may begin and end inside a paragraph, a stanza or a phrase. A slice remembers what is open at its two ends, and
only the tags in which neighbours differ are written between them. The tags of divisions travel with their page.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import dropwhile, pairwise, takewhile

from izvod.dtd.text.edits import Edit, applied, decoded, encoded
from izvod.dtd.text.elements import NOTES
from izvod.dtd.text.tokens import Token, TokenKind, scan, scan_for, with_attribute
from izvod.dtd.text.tree import ElementNode, is_space, parse_tree, position

_DIVISIONS = frozenset({"div", *(f"div{depth}" for depth in range(8))})
_PARTS = frozenset({"front", "body", "back"})
_OUTER = _DIVISIONS | _PARTS | {"", "TEI", "teiCorpus", "text", "group"}
_ENDS_SENTENCE = re.compile(r"[.!?…:][»“”\")\s]*\Z")


@dataclass(frozen=True)
class PageSlice:
    markup: str
    enters: tuple[str, ...] = ()
    """The start tags that are open where it begins, without those of divisions and without identifiers."""
    leaves: tuple[str, ...] = ()
    mark: int = -1
    """Where its `pb` stood in the text."""

    @classmethod
    def from_json(cls, stored: list[object]) -> "PageSlice":
        markup, enters, leaves = stored
        assert isinstance(enters, list) and isinstance(leaves, list)
        return cls(str(markup), tuple(enters), tuple(leaves))

    def to_json(self) -> list[object]:
        return [self.markup, list(self.enters), list(self.leaves)]

    def division_tags(self) -> "PageSlice":
        """Only those of its divisions' tags whose other half lies on another page."""
        data = encoded(self.markup)
        lone: list[Token] = []
        for tag in scan_for(data, _OUTER - {""}):
            if tag.kind is TokenKind.CLOSE and lone and lone[-1].kind is TokenKind.OPEN:
                lone.pop()
            elif tag.kind is not TokenKind.EMPTY:
                lone.append(tag)
        return PageSlice("".join(decoded(data[tag.start : tag.end]) + "\n" for tag in lone))

    def flattened(self) -> "PageSlice":
        """With no divisions, and their headings as centred paragraphs, so that it can stand among any paragraphs."""
        data, edits, after_division, in_heading = encoded(self.markup), [], False, False
        for tag in scan(data):
            if tag.name in _OUTER - {""}:
                edits.append(Edit(tag.start, tag.end))
                after_division = tag.kind is TokenKind.OPEN
            elif tag.name == "head" and tag.kind is TokenKind.OPEN and after_division:
                edits.append(Edit(tag.start, tag.end, '<p rend="center">'))
                in_heading = True
            elif tag.name == "head" and in_heading:
                edits.append(Edit(tag.start, tag.end, "</p>"))
                in_heading = False
            elif not in_heading and tag.name not in ("pb", "fw"):
                after_division = False
        return replace(self, markup=decoded(applied(data, edits)))


def slices_of(data: bytes) -> list[PageSlice]:
    """What comes before the first page, each page, and what comes after the last. The text must be well-formed."""
    root = parse_tree(data)
    breaks = [pb for pb in root.descendants("pb") if not any(outer.name in NOTES for outer in pb.ancestors())]
    parts = [outer for pb in breaks[-1:] for outer in pb.ancestors() if outer.name in _PARTS]
    last = next(iter([*parts, *root.descendants("body"), *root.elements()]))
    cuts = [(0, ()), *map(_cut_before, breaks), (_end_of(last), ()), (len(data), ())]
    marks = [-1, *(pb.start for pb in breaks), -1]
    return [
        PageSlice(decoded(data[start:end]), enters, leaves, mark)
        for ((start, enters), (end, leaves)), mark in zip(pairwise(cuts), marks, strict=True)
    ]


def joined(slices: Iterable[PageSlice]) -> bytes:
    parts: list[str] = []
    leaves: tuple[str, ...] = ()
    for one in filter(lambda one: one.markup, slices):
        shared = len([*_shared(leaves, one.enters)])
        closing = "".join(f"</{tag[1:-1].split()[0]}>" for tag in reversed(leaves[shared:]))
        opening = "".join(one.enters[shared:])
        parts += (closing, "\n" if closing and not shared else "", opening, one.markup)
        leaves = one.leaves
    return encoded("".join(parts))


def forms_of_new(body: str, place: tuple[str, ...]) -> list[PageSlice]:
    """The ways to put newly marked pages where the tags `place` are open, the most faithful first."""
    nodes = parse_tree(body).elements()
    first = next((node for node in nodes if node.name in _DIVISIONS), None)
    forms = [PageSlice(body), PageSlice(f"<div>\n{body}</div>\n"), PageSlice(body).flattened()]
    if first and nodes[-1].name in _DIVISIONS:
        # A heading on the new pages ends the division that was running, and its own runs on past them.
        data, end = encoded(body), nodes[-1]
        edits = [Edit(first.start, first.start, "</div>\n"), Edit(end.content_end, len(data))]
        forms.insert(0, PageSlice(decoded(applied(data, edits))))
    return [_run_on(one) if place == ("<p>",) else one for one in forms]


def _run_on(one: PageSlice) -> PageSlice:
    """A page that was missing from the middle of a paragraph continues it, unless its words say otherwise."""
    data, edits = encoded(one.markup), []
    root, end = parse_tree(data), len(data.rstrip())
    last = next((node for node in root.descendants("p") if node.end == end and node.end_tag), None)
    if last and last.start_tag == "<p>" and not _ENDS_SENTENCE.search(decoded(data[last.start : last.content_end])):
        one = replace(one, leaves=("<p>",))
        edits.append(Edit(last.content_end, len(data), " "))
    marks = list(takewhile(lambda node: is_space(node) or node in root.elements("pb", "fw"), root.children))
    start = marks[-1].end if marks else 0
    if data.startswith(b"<p>", start) and decoded(data[start + 3 : start + 7])[:1].islower():
        one = replace(one, enters=("<p>",))
        edits.append(Edit(len(data[:start].rstrip()), start + 3))
    return replace(one, markup=decoded(applied(data, edits)))


def _shared(left: tuple[str, ...], right: tuple[str, ...]) -> Iterable[str]:
    for one, other in zip(left, right, strict=False):
        if one != other:
            return
        yield one


def _cut_before(pb: ElementNode) -> tuple[int, tuple[str, ...]]:
    """A page takes with it the start tags just before its break, and the end of the division before those."""
    node = pb
    while True:
        parent, index = position(node)
        before = [one for one in parent.children[:index] if not is_space(one)]
        if before or parent.name in _OUTER - _DIVISIONS:
            break
        node = parent
    inner = dropwhile(lambda outer: outer.name in _OUTER, reversed(list(node.ancestors())))
    tags = tuple(with_attribute(outer.start_tag, "xml:id", "") for outer in inner)
    if not tags and before and isinstance(previous := before[-1], ElementNode) and _is_open_division(previous):
        return _end_of(previous), ()
    return node.start, tags


def _end_of(element: ElementNode) -> int:
    """Where its text ends, inside the last of its divisions."""
    last = next((one for one in reversed(element.children) if not is_space(one)), None)
    return _end_of(last) if isinstance(last, ElementNode) and _is_open_division(last) else element.content_end


def _is_open_division(element: ElementNode) -> bool:
    return element.name in _DIVISIONS and bool(element.end_tag)
