"""The content of one Word paragraph as a flat row of pieces, each knowing the inline elements around it."""

import html
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TYPE_CHECKING

from izvod.pipelines.automark.roles import REND
from izvod.pipelines.word.trip.source import SPACE, Element, Node, Text

if TYPE_CHECKING:
    from izvod.pipelines.word.trip.lines import Line

LOOKS = {word: field for field, word in REND.items()}
"""Values of `rend` and their fields in a `Look`; `sup` and `sub` are its script."""
MARKER = re.compile("⟦[^⟦⟧]{0,200}⟧")
UNSEEN = frozenset({"", "teiHeader", "fw", "index", "anchor", "milestone", "figDesc"})

_ALL_LOOKS = frozenset({*LOOKS, "sup", "sub"})
_PLAIN: frozenset[str] = frozenset()
_PRINTED_FORMS = ("sic", "orig", "abbr", "lem")
# White space that only lays the XML out, and references.
_SPECIAL = re.compile(r"((?<![ \t])[ \t]*+[\r\n][ \t\r\n]*+|&[^;]++;)")
_LETTER = re.compile(r"[\w\u0300-\u036f\xad]")
_WORD_OR_SIGN = re.compile(f"{_LETTER.pattern}+|.", re.DOTALL)
_KNOWN_REFERENCE = re.compile("&(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);")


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
    def key(self) -> object:
        """What must be equal for two pieces to be the same."""
        return self.shown if self.kind in (Kind.TEXT, Kind.MARKER, Kind.BREAK) else (self.kind, self.node)


def looks_of(stack: Stack) -> frozenset[str]:
    return frozenset().union(*(wrapper.looks for wrapper in stack)) if stack else _PLAIN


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


def letter_by_letter(pieces: Iterable[Piece]) -> list[Piece]:
    return _cut(pieces, list)


def word_by_word(pieces: Iterable[Piece]) -> list[Piece]:
    """Each piece of text is then a word, a part of one, or a single other character."""
    return _cut(pieces, _WORD_OR_SIGN.findall)


def is_letter(piece: Piece) -> bool:
    return piece.kind is Kind.TEXT and bool(_LETTER.match(piece.shown))


def _cut(pieces: Iterable[Piece], parts_of: Callable[[str], list[str]]) -> list[Piece]:
    result: list[Piece] = []
    for piece in pieces:
        if piece.kind is Kind.TEXT and len(piece.shown) > 1:
            start, stack, looks, line = len(result), piece.stack, piece.looks, piece.line
            result += [Piece(Kind.TEXT, part, part, stack, None, looks, line) for part in parts_of(piece.shown)]
            result[start].unseen_before = piece.unseen_before
        else:
            result.append(piece)
    return result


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
        elif _KNOWN_REFERENCE.fullmatch(part):
            char = _character(part)
            yield Piece(Kind.TEXT, " " if char in "\r\n" else char, part, stack, None, looks)
        else:
            yield Piece(Kind.MARKER, marker(part), part, stack)


def _character(reference: str) -> str:
    """HTML would read some numbers as windows-1252, so it is asked only about names."""
    if reference.startswith("&#x"):
        return chr(int(reference[3:-1], 16))
    return chr(int(reference[2:-1])) if reference.startswith("&#") else html.unescape(reference)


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
    if labels or element.start.startswith("<![CDATA["):
        return Piece(Kind.MARKER, marker(labels.get(name, element.start[9:-3])), "", stack, element)
    if name in UNSEEN or not element.children or (name in ("choice", "app") and not _printed_form(element)):
        return Piece(Kind.UNSEEN, "", "", stack, element)
    return None


def _printed_form(choice: Element) -> Element | None:
    forms = choice.elements(*_PRINTED_FORMS) or choice.elements()
    return forms[0] if forms and forms[0].children and forms[0].name != "note" else None


def _wrapper(element: Element) -> tuple[Wrapper, list[Node]]:
    if element.name in ("choice", "app") and (form := _printed_form(element)):
        at = element.children.index(form)
        before, after = (
            "".join(one.source() for one in part) for part in (element.children[:at], element.children[at + 1 :])
        )
        return Wrapper(element, element.start + before + form.start, form.end + after + element.end), form.children
    looks = _ALL_LOOKS.intersection(element.get("rend").split())
    if element.name == "emph" and not looks:
        looks = frozenset({"italic"})
    return Wrapper(element, element.start, element.end, looks), element.children
