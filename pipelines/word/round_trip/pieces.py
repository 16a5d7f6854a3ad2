"""The content of one Word paragraph as a flat row of pieces, each knowing the inline elements around it."""

import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import accumulate, pairwise

from izvod.dtd.text.elements import MILESTONES, PRINTED, PROTECTED, ElementRole, main_form, names_of
from izvod.dtd.text.tokens import character_of
from izvod.dtd.text.tree import SPACE, ElementNode, SourceNode, TextNode
from izvod.pipelines.automark.rules.roles import REND

LOOKS = {word: field for field, word in REND.items()}
"""Values of `rend` and their fields in a `Look`; `sup` and `sub` are its script."""
THING = "\0"
MARKER = re.compile(f"⟦[^⟦⟧{THING}]{{0,200}}⟧")
# Files already sent out show what `standOff` and its like hold, so of the headers only `teiHeader` is left out.
UNSEEN = (names_of(ElementRole.EXTRA) | MILESTONES | {"", "teiHeader"}) - {"pb", "lb"}

_ALL_LOOKS = frozenset({*LOOKS, "sup", "sub"})
_PLAIN: frozenset[str] = frozenset()
# White space that only lays the XML out, and references.
_SPECIAL = re.compile(r"((?<![ \t])[ \t]*+[\r\n][ \t\r\n]*+|&[^;]++;)")
_LETTER = re.compile(r"[\w\u0300-\u036f\xad]")
_WORD_OR_SIGN = re.compile(f"{_LETTER.pattern}+|.", re.DOTALL)


class PieceKind(Enum):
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

    element: ElementNode
    start: str
    end: str
    looks: frozenset[str] = frozenset()
    is_new: bool = False
    is_protected: bool = False
    """It shows what a source says, which Word may not change."""
    other_forms: tuple[str, ...] = ()


Stack = tuple[Wrapper, ...]


@dataclass(slots=True, eq=False)
class InlinePiece:
    kind: PieceKind
    shown: str = ""
    raw: str = ""
    stack: Stack = ()
    node: ElementNode | None = None
    """The element that the piece stands for, whose source is written in place of `raw`."""
    looks: frozenset[str] = frozenset()
    line: "WordLine | None" = None
    unseen_before: tuple["InlinePiece", ...] = ()
    """These two are set while changed lines are compared as one row."""

    def changed(self, stack: Stack, looks: frozenset[str]) -> "InlinePiece":
        return InlinePiece(self.kind, self.shown, self.raw, stack, self.node, looks)

    @property
    def key(self) -> Hashable:
        """What must be equal for two pieces to be the same."""
        return (
            self.shown if self.kind in (PieceKind.TEXT, PieceKind.MARKER, PieceKind.BREAK) else (self.kind, self.node)
        )


@dataclass(eq=False)
class WordLine(SourceNode):
    """One Word paragraph. In the tree it takes the place of the inline nodes that it shows."""

    pieces: list[InlinePiece]
    style: str
    markup: list[SourceNode]
    is_between_blocks: bool = False
    """Such a line, a page break as a rule, stands where no text may."""

    def source(self) -> str:
        return "".join(node.source() for node in self.markup)

    @property
    def is_visible(self) -> bool:
        return any(piece.kind is not PieceKind.UNSEEN for piece in self.pieces)


def looks_of(stack: Stack) -> frozenset[str]:
    return frozenset().union(*(wrapper.looks for wrapper in stack)) if stack else _PLAIN


def shown_text(pieces: Iterable[InlinePiece]) -> str:
    return "".join(piece.shown for piece in pieces)


def marker(label: str) -> str:
    return "⟦{}⟧".format(" ".join(re.sub("[⟦⟧]", "", label).split())[:100] or "–")


def pieces_of(nodes: Iterable[SourceNode], in_note: bool) -> list[InlinePiece]:
    """White space at either end is kept, but not shown."""
    return trimmed(list(_flatten(nodes, (), in_note)))


def trimmed(pieces: list[InlinePiece]) -> list[InlinePiece]:
    for step in (1, -1):
        at = 0 if step == 1 else len(pieces) - 1
        while 0 <= at < len(pieces) and pieces[at].kind in (PieceKind.TEXT, PieceKind.UNSEEN):
            piece = pieces[at]
            kept = piece.shown.lstrip(SPACE) if step == 1 else piece.shown.rstrip(SPACE)
            if kept:
                if kept != piece.shown:
                    space = piece.shown[: -len(kept)] if step == 1 else piece.shown[len(kept) :]
                    parts = [
                        InlinePiece(PieceKind.UNSEEN, "", space, piece.stack),
                        replace(piece, shown=kept, raw=kept),
                    ]
                    pieces[at : at + 1] = parts[::step]
                break
            piece.kind, piece.shown = PieceKind.UNSEEN, ""
            at += step
    return pieces


def is_letter(piece: InlinePiece) -> bool:
    return piece.kind is PieceKind.TEXT and bool(_LETTER.match(piece.shown))


class PieceRow:
    """Pieces as one string, in which each that is not text is the character `THING`."""

    def __init__(self, pieces: list[InlinePiece]) -> None:
        self._pieces = pieces
        parts = [piece.shown if piece.kind is PieceKind.TEXT else THING for piece in pieces]
        self._starts = [0, *accumulate(map(len, parts))]
        self.text = "".join(parts)

    def words(self) -> tuple[list[Hashable], list[int]]:
        """The key of each word, sign or thing, and the offsets at which they start and end."""
        words = [sys.intern(match[0]) for match in _WORD_OR_SIGN.finditer(self.text)]
        things = (piece.key for piece in self._pieces if piece.kind is not PieceKind.TEXT)
        return [next(things) if word == THING else word for word in words], [0, *accumulate(map(len, words))]

    def edges_within(self, start: int, stop: int) -> list[int]:
        return self._starts[bisect_right(self._starts, start) : bisect_left(self._starts, stop)]

    def between(self, start: int, stop: int) -> list[InlinePiece]:
        return self.cut([start, *dict.fromkeys(self.edges_within(start, stop)), stop]) if start < stop else []

    def cut(self, edges: Iterable[int]) -> list[InlinePiece]:
        """A piece from each offset to the next. No piece of the row may end between the two."""
        parts = []
        for start, stop in pairwise(edges):
            number = bisect_right(self._starts, start) - 1
            piece, is_first = self._pieces[number], start == self._starts[number]
            if not is_first or stop < self._starts[number + 1]:
                text, unseen = self.text[start:stop], piece.unseen_before if is_first else ()
                piece = InlinePiece(PieceKind.TEXT, text, text, piece.stack, None, piece.looks, piece.line, unseen)
            parts.append(piece)
        return parts


def _flatten(nodes: Iterable[SourceNode], stack: Stack, in_note: bool) -> Iterator[InlinePiece]:
    for node in nodes:
        if isinstance(node, TextNode):
            yield from _text(node.raw, stack)
        elif isinstance(node, ElementNode):
            if leaf := _leaf(node, stack, in_note):
                yield leaf
            else:
                wrapper, content = _wrapper(node)
                yield from _flatten(content, (*stack, wrapper), in_note)


def _text(raw: str, stack: Stack) -> Iterator[InlinePiece]:
    looks = looks_of(stack)
    for at, part in enumerate(_SPECIAL.split(raw) if "\n" in raw or "&" in raw or "\r" in raw else [raw]):
        if at % 2 == 0:
            yield from [InlinePiece(PieceKind.TEXT, part, part, stack, None, looks)] if part else []
        elif not part.startswith("&"):
            yield InlinePiece(PieceKind.TEXT, " ", part, stack, None, looks)
        elif char := character_of(part[1:-1]):
            yield InlinePiece(PieceKind.TEXT, " " if char in "\r\n" else char, part, stack, None, looks)
        else:
            yield InlinePiece(PieceKind.MARKER, marker(part), part, stack)


def _leaf(element: ElementNode, stack: Stack, in_note: bool) -> InlinePiece | None:
    name = element.name
    if name == "lb":
        return InlinePiece(PieceKind.BREAK, "\n", "", stack, element)
    if name == "note" and not in_note:
        return InlinePiece(PieceKind.NOTE, "", "", stack, element)
    # Word has no notes within notes.
    labels = (
        {"pb": element.get("n"), "gap": "…", "note": f"*{element.get('n')}"} if name in ("pb", "gap", "note") else {}
    )
    if labels or element.start_tag.startswith("<![CDATA["):
        return InlinePiece(PieceKind.MARKER, marker(labels.get(name, element.start_tag[9:-3])), "", stack, element)
    if (
        name in UNSEEN
        or not element.children
        or (element.role is ElementRole.ALTERNATIVES and not _printed_form(element))
    ):
        return InlinePiece(PieceKind.UNSEEN, "", "", stack, element)
    return None


def _printed_form(choice: ElementNode) -> ElementNode | None:
    """A proofreader reads against the printed page. An `app` with no main reading shows its first."""
    forms = choice.elements()
    form = forms[main_form([(one.name, "") for one in forms], PRINTED) or 0] if forms else None
    return form if form and form.children and form.name != "note" else None


def _wrapper(element: ElementNode) -> tuple[Wrapper, list[SourceNode]]:
    if element.role is ElementRole.ALTERNATIVES and (form := _printed_form(element)):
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
