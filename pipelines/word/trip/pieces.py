"""The content of one Word paragraph as a flat row of pieces, each knowing the inline elements around it."""

import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import accumulate, pairwise

from izvod.dtd.text.elements import MILESTONES, PRINTED, PROTECTED, Role, main_form, names_of
from izvod.dtd.text.tokens import character_of
from izvod.dtd.text.tree import SPACE, Element, Node, Text
from izvod.pipelines.automark.roles import REND

LOOKS = {word: field for field, word in REND.items()}
"""Values of `rend` and their fields in a `Look`; `sup` and `sub` are its script."""
THING = "\0"
MARKER = re.compile(f"⟦[^⟦⟧{THING}]{{0,200}}⟧")
# Files already sent out show what `standOff` and its like hold, so of the headers only `teiHeader` is left out.
UNSEEN = (names_of(Role.EXTRA) | MILESTONES | {"", "teiHeader"}) - {"pb", "lb"}

_ALL_LOOKS = frozenset({*LOOKS, "sup", "sub"})
_PLAIN: frozenset[str] = frozenset()
# White space that only lays the XML out, and references.
_SPECIAL = re.compile(r"((?<![ \t])[ \t]*+[\r\n][ \t\r\n]*+|&[^;]++;)")
_LETTER = re.compile(r"[\w\u0300-\u036f\xad]")
_WORD_OR_SIGN = re.compile(f"{_LETTER.pattern}+|.", re.DOTALL)


class Kind(Enum):
    TEXT = auto()
    BREAK = auto()
    MARKER = auto()
    """Shown in double brackets, and kept even if it is deleted: a page break, a gap."""
    NOTE = auto()
    UNSEEN = auto()
    END = auto()


@dataclass(eq=False)
class Wrapper:
    """An inline element. For a choice of forms, its tags take in the forms that are not shown."""

    element: Element
    start: str
    end: str
    looks: frozenset[str] = frozenset()
    is_new: bool = False
    is_protected: bool = False
    """It shows what a source says, which Word may not change."""
    other_forms: tuple[str, ...] = ()


Stack = tuple[Wrapper, ...]


@dataclass(slots=True, eq=False)
class Piece:
    kind: Kind
    shown: str = ""
    raw: str = ""
    stack: Stack = ()
    node: Element | None = None
    """The element that the piece stands for, whose source is written in place of `raw`."""
    looks: frozenset[str] = frozenset()
    line: "Line | None" = None
    unseen_before: tuple["Piece", ...] = ()
    """These two are set while changed lines are compared as one row."""

    def changed(self, stack: Stack, looks: frozenset[str]) -> "Piece":
        return Piece(self.kind, self.shown, self.raw, stack, self.node, looks)

    @property
    def key(self) -> Hashable:
        """What must be equal for two pieces to be the same."""
        return self.shown if self.kind in (Kind.TEXT, Kind.MARKER, Kind.BREAK) else (self.kind, self.node)


@dataclass(eq=False)
class Line(Node):
    """One Word paragraph. In the tree it takes the place of the inline nodes that it shows."""

    pieces: list[Piece]
    style: str
    markup: list[Node]
    is_between_blocks: bool = False
    """Such a line, a page break as a rule, stands where no text may."""

    def source(self) -> str:
        return "".join(node.source() for node in self.markup)

    @property
    def is_visible(self) -> bool:
        return any(piece.kind is not Kind.UNSEEN for piece in self.pieces)


def looks_of(stack: Stack) -> frozenset[str]:
    return frozenset().union(*(wrapper.looks for wrapper in stack)) if stack else _PLAIN


def shown_text(pieces: Iterable[Piece]) -> str:
    return "".join(piece.shown for piece in pieces)


def marker(label: str) -> str:
    return "⟦{}⟧".format(" ".join(re.sub("[⟦⟧]", "", label).split())[:100] or "–")


def pieces_of(nodes: Iterable[Node], in_note: bool) -> list[Piece]:
    """White space at either end is kept, but not shown."""
    return trimmed(list(_flatten(nodes, (), in_note)))


def trimmed(pieces: list[Piece]) -> list[Piece]:
    for step in (1, -1):
        at = 0 if step == 1 else len(pieces) - 1
        while 0 <= at < len(pieces) and pieces[at].kind in (Kind.TEXT, Kind.UNSEEN):
            piece = pieces[at]
            kept = piece.shown.lstrip(SPACE) if step == 1 else piece.shown.rstrip(SPACE)
            if kept:
                if kept != piece.shown:
                    space = piece.shown[: -len(kept)] if step == 1 else piece.shown[len(kept) :]
                    parts = [Piece(Kind.UNSEEN, "", space, piece.stack), replace(piece, shown=kept, raw=kept)]
                    pieces[at : at + 1] = parts[::step]
                break
            piece.kind, piece.shown = Kind.UNSEEN, ""
            at += step
    return pieces


def is_letter(piece: Piece) -> bool:
    return piece.kind is Kind.TEXT and bool(_LETTER.match(piece.shown))


class Row:
    """Pieces as one string, in which each that is not text is the character `THING`."""

    def __init__(self, pieces: list[Piece]) -> None:
        self._pieces = pieces
        parts = [piece.shown if piece.kind is Kind.TEXT else THING for piece in pieces]
        self._starts = [0, *accumulate(map(len, parts))]
        self.text = "".join(parts)

    def words(self) -> tuple[list[Hashable], list[int]]:
        """The key of each word, sign or thing, and the offsets at which they start and end."""
        words = [sys.intern(match[0]) for match in _WORD_OR_SIGN.finditer(self.text)]
        things = (piece.key for piece in self._pieces if piece.kind is not Kind.TEXT)
        return [next(things) if word == THING else word for word in words], [0, *accumulate(map(len, words))]

    def edges_within(self, start: int, stop: int) -> list[int]:
        return self._starts[bisect_right(self._starts, start) : bisect_left(self._starts, stop)]

    def between(self, start: int, stop: int) -> list[Piece]:
        return self.cut([start, *dict.fromkeys(self.edges_within(start, stop)), stop]) if start < stop else []

    def cut(self, edges: Iterable[int]) -> list[Piece]:
        """A piece from each offset to the next. No piece of the row may end between the two."""
        parts = []
        for start, stop in pairwise(edges):
            number = bisect_right(self._starts, start) - 1
            piece, is_first = self._pieces[number], start == self._starts[number]
            if not is_first or stop < self._starts[number + 1]:
                text, unseen = self.text[start:stop], piece.unseen_before if is_first else ()
                piece = Piece(Kind.TEXT, text, text, piece.stack, None, piece.looks, piece.line, unseen)
            parts.append(piece)
        return parts


def _flatten(nodes: Iterable[Node], stack: Stack, in_note: bool) -> Iterator[Piece]:
    for node in nodes:
        if isinstance(node, Text):
            yield from _text(node.raw, stack)
        elif isinstance(node, Element):
            if leaf := _leaf(node, stack, in_note):
                yield leaf
            else:
                wrapper, content = _wrapper(node)
                yield from _flatten(content, (*stack, wrapper), in_note)


def _text(raw: str, stack: Stack) -> Iterator[Piece]:
    looks = looks_of(stack)
    for at, part in enumerate(_SPECIAL.split(raw)):
        if at % 2 == 0:
            yield from [Piece(Kind.TEXT, part, part, stack, None, looks)] if part else []
        elif not part.startswith("&"):
            yield Piece(Kind.TEXT, " ", part, stack, None, looks)
        elif char := character_of(part[1:-1]):
            yield Piece(Kind.TEXT, " " if char in "\r\n" else char, part, stack, None, looks)
        else:
            yield Piece(Kind.MARKER, marker(part), part, stack)


def _leaf(element: Element, stack: Stack, in_note: bool) -> Piece | None:
    name = element.name
    if name == "lb":
        return Piece(Kind.BREAK, "\n", "", stack, element)
    if name == "note" and not in_note:
        return Piece(Kind.NOTE, "", "", stack, element)
    # Word has no notes within notes.
    labels = (
        {"pb": element.get("n"), "gap": "…", "note": f"*{element.get('n')}"} if name in ("pb", "gap", "note") else {}
    )
    if labels or element.start_tag.startswith("<![CDATA["):
        return Piece(Kind.MARKER, marker(labels.get(name, element.start_tag[9:-3])), "", stack, element)
    if name in UNSEEN or not element.children or (element.role is Role.ALTERNATIVES and not _printed_form(element)):
        return Piece(Kind.UNSEEN, "", "", stack, element)
    return None


def _printed_form(choice: Element) -> Element | None:
    """A proofreader reads against the printed page. An `app` with no main reading shows its first."""
    forms = choice.elements()
    form = forms[main_form([(one.name, "") for one in forms], PRINTED) or 0] if forms else None
    return form if form and form.children and form.name != "note" else None


def _wrapper(element: Element) -> tuple[Wrapper, list[Node]]:
    if element.role is Role.ALTERNATIVES and (form := _printed_form(element)):
        at = element.children.index(form)
        before, after = (
            "".join(one.source() for one in part) for part in (element.children[:at], element.children[at + 1 :])
        )
        start, end = element.start_tag + before + form.start_tag, form.end_tag + after + element.end_tag
        others = tuple(shown_text(pieces_of(one.children, True)) for one in element.elements() if one is not form)
        return Wrapper(element, start, end, is_protected=form.name in PROTECTED, other_forms=others), form.children
    looks = _ALL_LOOKS.intersection(element.get("rend").split())
    if element.name == "emph" and not looks:
        looks = frozenset({"italic"})
    return Wrapper(
        element, element.start_tag, element.end_tag, looks, is_protected=element.name in PROTECTED
    ), element.children
