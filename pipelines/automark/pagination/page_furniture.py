"""Moves the running heads and signatures of a paragraph that spans pages to the page breaks that they border."""

import re

from izvod.pipelines.automark.pieces import Piece, cut, text_of
from izvod.pipelines.automark.units import Unit
from izvod.pipelines.formatted import PageBreak, RunningHead


def place_furniture(units: list[Unit]) -> None:
    owners: dict[str, Unit] = {}
    for unit in units:
        for head in [piece for piece in unit.lead if isinstance(piece, RunningHead) and piece.beside in owners]:
            unit.lead = [piece for piece in unit.lead if piece is not head]
            owners[head.beside].pieces = _with_head(owners[head.beside].pieces, head)
        owners |= {piece.scan: unit for piece in unit.pieces if isinstance(piece, PageBreak) and piece.scan}


def _with_head(pieces: list[Piece], head: RunningHead) -> list[Piece]:
    """A head would part a word that the page cuts, so it stands before or after that word."""
    place, page = next(
        (place, piece)
        for place, piece in enumerate(pieces)
        if isinstance(piece, PageBreak) and piece.scan == head.beside
    )
    before, after = pieces[:place], pieces[place + 1 :]
    if head.place == "bottom":
        start = text_of(before).rfind(" ") + 1
        return [*(cut(before, start, start, [head]) if page.in_word else [*before, head]), page, *after]
    end = len(re.split(r"\s", text_of(after), maxsplit=1)[0])
    return [*before, page, *(cut(after, end, end, [head]) if page.in_word else [head, *after])]
