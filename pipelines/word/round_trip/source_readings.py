"""Keeping what a source says (`sic`, `orig`, `rdg`) when its words were changed in Word."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from izvod.core.i18n import tr
from izvod.dtd.markup import escape
from izvod.dtd.text.tree import ElementNode, TextNode
from izvod.pipelines.word.round_trip.alignment import Pair
from izvod.pipelines.word.round_trip.pieces import InlinePiece, PieceKind, Wrapper, is_letter
from izvod.pipelines.word.round_trip.report import ReturnReport


def with_source_readings(pairs: list[Pair], report: ReturnReport) -> list[Pair]:
    """The pairs, with each such change undone and quoted in a working comment. A deleted paragraph still goes whole."""
    surviving = {was.line for was, now in pairs if was and now and was.kind is not PieceKind.END}
    owners = [_owner(was) if was and was.line in surviving else None for was, _ in pairs]
    if not any(owners):
        return pairs
    _claim_typed(pairs, owners)
    result: list[Pair] = []
    for owner, group in groupby(zip(owners, pairs, strict=True), lambda entry: entry[0]):
        stretch = [pair for _, pair in group]
        result += _restored(stretch, owner, report) if owner else stretch
    return result


def _owner(piece: InlinePiece) -> Wrapper | None:
    return next((wrapper for wrapper in piece.stack if wrapper.is_protected), None)


def _claim_typed(pairs: list[Pair], owners: list[Wrapper | None]) -> None:
    """What was typed inside a reading is a change to it, and so are letters joined to either end."""
    stop = 0
    for is_typed, run in groupby(was is None for was, _ in pairs):
        start, stop = stop, stop + len(list(run))
        if not is_typed:
            continue
        if start and stop < len(pairs) and owners[start - 1] is owners[stop]:
            owners[start:stop] = [owners[stop]] * (stop - start)
            continue
        for edge, places in ((start - 1, range(start, stop)), (stop, range(stop - 1, start - 1, -1))):
            if 0 <= edge < len(pairs) and owners[edge]:
                for at in places:
                    if not ((now := pairs[at][1]) and is_letter(now)):
                        break
                    owners[at] = owners[edge]


def _restored(pairs: list[Pair], owner: Wrapper, report: ReturnReport) -> Iterator[Pair]:
    old, new = (_words([pair[side] for pair in pairs]) for side in (0, 1))
    ends: list[Pair] = [(None, now) for _, now in pairs if now and now.kind is PieceKind.END]
    if old == new and not ends:
        yield from pairs
        return
    for was, now in pairs:
        if was and was.kind is PieceKind.TEXT:
            report.line = was.line
            yield was, replace(was)
        elif was or (now and now.kind not in (PieceKind.TEXT, PieceKind.END)):
            yield was, now
    comment = ""
    if old.split() != new.split():
        message = tr("“{old}” is the source's reading, and was kept. In Word it became “{new}”.", old=old, new=new)
        report.tell("reading", message)
        if new.strip() not in owner.other_forms:
            comment = tr("Changed in Word to “{new}”.", new=new.strip()) if new.strip() else tr("Deleted in Word.")
            yield (
                None,
                InlinePiece(
                    PieceKind.NOTE, node=ElementNode.new("note", {"type": "comment"}).append(TextNode(escape(comment)))
                ),
            )
    report.letters_apart += max(len(old), len(new)) + len(comment)
    yield from ends


def _words(pieces: list[InlinePiece | None]) -> str:
    return "".join(piece.shown or " " for piece in pieces if piece and piece.kind in (PieceKind.TEXT, PieceKind.END))
