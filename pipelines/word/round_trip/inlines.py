"""Giving changed text its place among the inline elements, and writing a row of pieces as markup again."""

from dataclasses import dataclass, field, replace
from itertools import groupby, takewhile

from izvod.dtd.text.elements import ElementRole
from izvod.dtd.text.tokens import with_attribute
from izvod.dtd.text.tree import ElementNode, SourceNode, TextNode
from izvod.pipelines.word.round_trip.pieces import LOOKS, InlinePiece, PieceKind, Stack, Wrapper, is_letter, looks_of


@dataclass(eq=False, slots=True)
class PlacedPiece:
    """A piece of the result. One that was typed in Word has yet to find the elements around it."""

    piece: InlinePiece
    is_typed: bool = False
    ignored_looks: frozenset[str] = frozenset()


@dataclass
class PieceWriter:
    """Writes pieces as inline markup.

    Remembers the elements already written, since one that an edit cuts in two may keep its identifier only once.
    """

    written: set[ElementNode] = field(default_factory=set)

    def markup(self, pieces: list[InlinePiece]) -> list[SourceNode]:
        nodes: list[SourceNode] = []
        opened: list[tuple[Wrapper, str]] = []
        for piece in [*pieces, InlinePiece(PieceKind.END)]:
            shared = len(_shared(tuple(wrapper for wrapper, _ in opened), piece.stack)) if opened else 0
            while len(opened) > shared:
                nodes.append(TextNode(opened.pop()[1]))
            for wrapper in piece.stack[shared:]:
                start, end = self._tags(wrapper)
                nodes.append(TextNode(start))
                opened.append((wrapper, end))
            if not piece.node and nodes and isinstance(nodes[-1], TextNode):
                nodes[-1].raw += piece.raw
            else:
                nodes.append(piece.node or TextNode(piece.raw))
        return nodes

    def _tags(self, wrapper: Wrapper) -> tuple[str, str]:
        if wrapper.element not in self.written:
            self.written.add(wrapper.element)
            return wrapper.start, wrapper.end
        if wrapper.element.role is ElementRole.ALTERNATIVES:
            return "", ""
        return with_attribute(wrapper.start, "xml:id", ""), wrapper.end


def settled(row: list[PlacedPiece]) -> list[InlinePiece]:
    """The pieces, each inside elements that give it the looks that it has in Word."""
    _surround_typed(row)
    variants: dict[tuple[Wrapper, frozenset[str]], Stack] = {}
    missing: list[frozenset[str] | None] = []
    for placed in row:
        piece = placed.piece
        if piece.kind is not PieceKind.TEXT:
            missing.append(None)
            continue
        if unwanted := looks_of(piece.stack) - piece.looks - placed.ignored_looks:
            piece.stack = tuple(
                kept
                for one in piece.stack
                for kept in variants.setdefault((one, one.looks & unwanted), _without(one, unwanted))
            )
        missing.append(piece.looks - looks_of(piece.stack) - placed.ignored_looks)
    pieces = [placed.piece for placed in row]
    lettered = [(at, looks) for at, looks in enumerate(missing) if looks is not None]
    for looks, run in groupby(lettered, lambda entry: entry[1]):
        if looks:
            places = [at for at, _ in run]
            _highlight(pieces, places[0], places[-1] + 1, looks)
    return pieces


def _shared(first: Stack, second: Stack) -> Stack:
    def same(pair: tuple[Wrapper, Wrapper]) -> bool:
        one, other = pair
        return one is other or ((one.is_new or other.is_new) and one.start == other.start)

    return first if first is second else tuple(one for one, _ in takewhile(same, zip(first, second, strict=False)))


def _surround_typed(row: list[PlacedPiece]) -> None:
    """Letters added to a word join its elements; other text stays outside them, unless it is set as they are."""
    at = 0
    for is_typed, run in groupby(row, lambda placed: placed.is_typed):
        typed = list(run)
        start, at = at, at + len(typed)
        if not is_typed:
            continue
        before = row[start - 1].piece if start else InlinePiece(PieceKind.END)
        after = row[at].piece if at < len(row) else InlinePiece(PieceKind.END)
        prefix = (
            len(list(takewhile(lambda placed: is_letter(placed.piece), reversed(typed)))) if is_letter(after) else 0
        )
        for offset, placed in enumerate(typed):
            piece, shared = placed.piece, _shared(before.stack, after.stack)
            choices = [before.stack] if is_letter(before) and is_letter(piece) else []
            choices += [after.stack] if offset >= len(typed) - prefix else []
            choices += [shared]
            choices += [
                stack[:depth]
                for stack in (before.stack, after.stack)
                for depth in range(len(shared) + 1, len(stack) + 1)
            ]
            choices = [one for one in choices if not any(wrapper.is_protected for wrapper in one[len(shared) :])]
            wanted = piece.looks - placed.ignored_looks
            suited = (stack for stack in choices if looks_of(stack) - placed.ignored_looks == wanted)
            piece.stack = next(suited, choices[0]) if piece.kind is PieceKind.TEXT else shared
            before = piece


def _without(wrapper: Wrapper, unwanted: frozenset[str]) -> Stack:
    if not wrapper.looks & unwanted:
        return (wrapper,)
    rend = " ".join(value for value in wrapper.element.get("rend").split() if value not in unwanted)
    start = with_attribute(wrapper.start, "rend", rend)
    if start == "<hi>" or (wrapper.element.name == "emph" and not rend):
        return ()
    return (replace(wrapper, start=start, looks=wrapper.looks - unwanted),)


def _highlight(pieces: list[InlinePiece], start: int, stop: int, looks: frozenset[str]) -> None:
    """The new `hi` goes around the elements that lie wholly within it, and inside those that reach beyond."""
    element = ElementNode.new("hi", {"rend": " ".join(value for value in (*LOOKS, "sup", "sub") if value in looks)})
    highlight = Wrapper(element, *element.tags(), looks, is_new=True)
    beyond = {
        wrapper for piece in [*pieces[max(0, start - 1) : start], *pieces[stop : stop + 1]] for wrapper in piece.stack
    }
    for piece in pieces[start:stop]:
        depth = len(list(takewhile(beyond.__contains__, piece.stack)))
        if not any(wrapper.element.name == "formula" for wrapper in piece.stack[:depth]):
            piece.stack = (*piece.stack[:depth], highlight, *piece.stack[depth:])
