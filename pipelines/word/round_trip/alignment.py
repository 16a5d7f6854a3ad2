"""Aligns two sequences of words or paragraphs."""

from collections.abc import Callable, Sequence
from itertools import groupby, zip_longest

from rapidfuzz import fuzz
from rapidfuzz.distance import Indel, Levenshtein

from izvod.core.sequence_matches import gaps, matches, word_matches
from izvod.pipelines.word.round_trip.pieces import InlinePiece, PieceKind, PieceRow

Pair = tuple[InlinePiece | None, InlinePiece | None]

_EDGE_WORDS = 40


def counterparts(
    old: Sequence[str], new: Sequence[str], related: Callable[[int, int], bool] | None = None
) -> dict[int, int]:
    """For each new text the old one that it comes from: the same, a similar one, or a `related` one in its place."""
    pairs: dict[int, int] = {}

    def pair_up(olds: range, news: range) -> None:
        if len(olds) == len(news):
            for at_old, at_new in zip(olds, news, strict=True):
                if not related or related(at_old, at_new) or fuzz.ratio(old[at_old], new[at_new]) >= 50:
                    pairs[at_new] = at_old
        elif olds and news:
            # Only near the diagonal, so that a long list with every item changed stays quick.
            reach, middle = min(abs(len(olds) - len(news)), 200), len(news) // 2
            near = [
                (one, at)
                for at in range(max(0, middle - 10), min(len(news), middle + 10))
                for one in olds[max(0, at - reach) : at + reach + 1]
            ]
            score, at_old, at_new = max(
                ((fuzz.ratio(old[one], new[news[at]]), one, news[at]) for one, at in near), default=(0, 0, 0)
            )
            if score >= 50:
                pairs[at_new] = at_old
                pair_up(range(olds.start, at_old), range(news.start, at_new))
                pair_up(range(at_old + 1, olds.stop), range(at_new + 1, news.stop))

    for olds, news, length in gaps(matches(old, new), range(len(old)), range(len(new))):
        pair_up(olds, news)
        pairs |= {news.stop + step: olds.stop + step for step in range(length)}
    return pairs


def align(old: list[InlinePiece], new: list[InlinePiece]) -> list[Pair]:
    """Both rows in order, paired where a word, a letter or a thing stays or gives way to another."""
    was, now = PieceRow(old), PieceRow(new)
    (old_keys, old_edges), (new_keys, new_edges) = was.words(), now.words()
    pairs: list[Pair] = []
    for olds, news, length in gaps(word_matches(old_keys, new_keys), range(len(old_keys)), range(len(new_keys))):
        start, new_start = old_edges[olds.stop], new_edges[news.stop]
        pairs += _respelled(
            was.cut(range(old_edges[olds.start], start + 1)), now.cut(range(new_edges[news.start], new_start + 1))
        )
        # Only the ends of an unchanged stretch are cut into words, which keeps a long paragraph cheap.
        edges, shift = old_edges[olds.stop : olds.stop + length + 1], new_start - start
        inner = [at - shift for at in now.edges_within(new_start, edges[-1] + shift)]
        cuts = sorted({*edges[:_EDGE_WORDS], *edges[-_EDGE_WORDS:], *was.edges_within(start, edges[-1]), *inner})
        pairs += zip(was.cut(cuts), now.cut([at + shift for at in cuts]), strict=True)
    return _slid_to_paragraphs(pairs)


def _respelled(old: list[InlinePiece], new: list[InlinePiece]) -> list[Pair]:
    """Words that differ, letter by letter, unless they are long and have little in common."""
    first, second = ([hash(piece.key) for piece in pieces] for pieces in (old, new))
    if not (old and new) or (max(len(old), len(new)) > 40 and Indel.normalized_similarity(first, second) < 0.6):
        return [*((piece, None) for piece in old), *((None, piece) for piece in new)]
    pairs: list[Pair] = []
    for step in Levenshtein.opcodes(first, second):
        for was, now in zip_longest(old[step.src_start : step.src_end], new[step.dest_start : step.dest_end]):
            alike = was and now and was.kind is now.kind and (was.kind is not PieceKind.NOTE or was.node is now.node)
            pairs += [(was, now)] if alike or not (was and now) else [(was, None), (None, now)]
    return pairs


def _slid_to_paragraphs(pairs: list[Pair]) -> list[Pair]:
    """A paragraph added or deleted beside one that opens or ends alike is taken whole, not from the middle of both."""
    for side in (0, 1):
        at = 0
        for alone, run in groupby([pair[1 - side] is None for pair in pairs]):
            start, at = at, at + len(list(run))
            if alone and any(
                piece and piece.kind is PieceKind.END for piece in (pair[side] for pair in pairs[start:at])
            ):
                _slide(pairs, side, start, at)
    return pairs


def _slide(pairs: list[Pair], side: int, start: int, stop: int) -> None:
    def key(at: int) -> object:
        piece = pairs[at][side]
        return piece.key if piece else None

    end = InlinePiece(PieceKind.END).key
    for step in (-1, 1):
        first, last = start, stop
        while not (key(last - 1) == end and (first == 0 or key(first - 1) == end)):
            matched, alone = (first - 1, last - 1) if step < 0 else (last, first)
            if not 0 <= matched < len(pairs) or None in pairs[matched] or key(matched) != key(alone):
                break
            first, last = first + step, last + step
        else:
            span = range(min(start, first), max(stop, last))
            others = iter([pairs[at][1 - side] for at in span if pairs[at][1 - side]])
            for at in span:
                own, other = pairs[at][side], None if first <= at < last else next(others)
                pairs[at] = (other, own) if side else (own, other)
            return
