"""A paragraph's content as a list of pieces, and cutting it at offsets in its text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from izvod.pipelines.formatted import Inline, LineBreak, Run, RunningHead


@dataclass(slots=True)
class MarkedPhrase:
    """Pieces that the marker has put inside one element."""

    element: str
    pieces: list["Piece"]


Piece: TypeAlias = Inline | MarkedPhrase | RunningHead


def text_of(pieces: Iterable[Piece]) -> str:
    """The running text, without notes; a line break is a newline."""
    return "".join([piece.text if type(piece) is Run else _other_text(piece) for piece in pieces])


def _other_text(piece: Piece) -> str:
    if isinstance(piece, MarkedPhrase):
        return text_of(piece.pieces)
    return "\n" if isinstance(piece, LineBreak) else ""


def split(pieces: Sequence[Piece], offset: int) -> tuple[list[Piece], list[Piece]]:
    """What stands before `offset` and what after. A note at that very place stays with the words before it."""
    for position, piece in enumerate(pieces):
        length = len(text_of([piece]))
        if length > offset:
            before, after = list(pieces[:position]), list(pieces[position + 1 :])
            if offset and isinstance(piece, Run):
                start, rest = piece.text[:offset], piece.text[offset:]
                return [*before, Run(start, piece.look, piece.link)], [Run(rest, piece.look, piece.link), *after]
            if offset and isinstance(piece, MarkedPhrase):
                head, tail = split(piece.pieces, offset)
                return [*before, MarkedPhrase(piece.element, head)], [MarkedPhrase(piece.element, tail), *after]
            return before, [piece, *after]
        offset -= length
    return list(pieces), []


def cut(pieces: Sequence[Piece], start: int, end: int, instead: Sequence[Piece] = ()) -> list[Piece]:
    """Take out the text from `start` to `end`, keeping any notes and page breaks within it."""
    before, rest = split(pieces, start)
    inside, after = split(rest, end - start)
    return [*before, *instead, *(piece for piece in inside if not text_of([piece])), *after]


def wrap(pieces: Sequence[Piece], spans: Iterable[tuple[int, int]], element: str) -> list[Piece]:
    """Put each of `spans`, which are in order, inside `element`."""
    done: list[Piece] = []
    rest, position = list(pieces), 0
    for start, end in spans:
        before, rest = split(rest, start - position)
        inside, rest = split(rest, end - start)
        done += [*before, MarkedPhrase(element, inside)]
        position = end
    return done + rest


def trim(pieces: list[Piece]) -> list[Piece]:
    """Without the white space at either end. A space next to a picture or a formula is not at the end."""
    return _trim_end(_trim_end(pieces, 0), -1)


def _trim_end(pieces: list[Piece], end: int) -> list[Piece]:
    while pieces:
        piece = pieces[end]
        if isinstance(piece, Run):
            text = piece.text.rstrip() if end else piece.text.lstrip()
            if text and len(text) == len(piece.text):
                break
            kept: list[Piece] = [Run(text, piece.look, piece.link)] if text else []
        elif isinstance(piece, LineBreak):
            kept = []
        else:
            break
        pieces = pieces[:-1] + kept if end else kept + pieces[1:]
    return pieces


def lines_of(pieces: Iterable[Piece]) -> list[list[Piece]]:
    lines: list[list[Piece]] = [[]]
    for piece in pieces:
        if isinstance(piece, LineBreak):
            lines.append([])
        else:
            lines[-1].append(piece)
    return lines
