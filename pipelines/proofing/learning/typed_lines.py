"""What the present text says for each printed line of a page."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from izvod.pipelines.ocr.record import RecordedLine, RecordedWord
from izvod.pipelines.proofing.alignment import plain_marks
from izvod.pipelines.proofing.doubts import CheckedWord
from izvod.pipelines.proofing.proof import ExaminedSheet


@dataclass(frozen=True)
class TypedLine:
    line: RecordedLine
    text: str
    words: list[CheckedWord]

    @property
    def is_as_recognised(self) -> bool:
        return plain_marks(self.text) == plain_marks(self.line.text)


def typed_lines(page: ExaminedSheet) -> dict[int, TypedLine]:
    """By their places in the record. A line where words were added or taken out is left out, as its text is unsure."""
    lines = page.record.lines if page.record else []
    places = {id(word): place for place, line in enumerate(lines) for word in line.words}
    texts: dict[int, str] = {}
    words: dict[int, list[CheckedWord]] = defaultdict(list)
    unsure: set[int] = set()
    last: set[int] = set()
    is_after_addition = False
    for group, pieces in _paired(page, [word for line in lines for word in line.words]):
        own = {places[id(piece)] for piece in pieces}
        if not own or is_after_addition or len(own) > 2:
            unsure |= own or last
        else:
            typed = " ".join(word.token.text for word in group)
            first = [piece for piece in pieces if places[id(piece)] == places[id(pieces[0])]]
            texts |= dict.fromkeys(map(id, pieces), "") | _shared_out(typed, first, pieces[len(first) :])
        for place in own:
            words[place] += group
        last, is_after_addition = own or last, not own
    return {
        place: TypedLine(line, " ".join(filter(None, (texts[id(word)] for word in line.words))), words[place])
        for place, line in enumerate(lines)
        if line.words and place not in unsure and all(id(word) in texts for word in line.words)
    }


def _paired(page: ExaminedSheet, printed: list[RecordedWord]) -> Iterator[tuple[list[CheckedWord], list[RecordedWord]]]:
    """Typed words with their printed ones. A word too badly read to be aligned is known by its place."""
    order = {id(piece): number for number, piece in enumerate(printed)}
    tied = {id(piece) for spot in page.spots for word in spot.finding.printed for piece in word.pieces}
    following = 0
    for group in _groups(page):
        words = dict.fromkeys(one for word in group for one in word.printed)
        pieces = [piece for word in words for piece in word.pieces if id(piece) in order]
        for piece in [] if words else printed[following : following + 1]:
            if id(piece) not in tied and Levenshtein.normalized_distance(piece.text, group[0].token.text) < 0.7:
                pieces = [piece]
        following = order[id(pieces[-1])] + 1 if pieces else following
        yield group, pieces


def _groups(page: ExaminedSheet) -> Iterator[list[CheckedWord]]:
    """The text's words, with neighbours that share a printed word together."""
    group: list[CheckedWord] = []
    for word in sorted((spot.finding for spot in page.spots), key=lambda word: word.token.start):
        if group and not set(word.printed) & set(group[-1].printed):
            yield group
            group = []
        group.append(word)
    if group:
        yield group


def _shared_out(typed: str, first: list[RecordedWord], second: list[RecordedWord]) -> dict[int, str]:
    """The typed text for the first piece on each of two lines, with the hyphen that the text no longer has."""
    head, tail = (" ".join(piece.text for piece in pieces) for pieces in (first, second))
    if not second:
        is_broken = re.search(r"\w-$", head) and typed[-1].isalpha()
        return {id(first[0]): typed + "-" if is_broken else typed}
    head = head.removesuffix("-")
    steps = Levenshtein.opcodes(head + tail, typed)
    step = next(one for one in steps if one.src_end >= len(head))
    cut = min(step.dest_start + len(head) - step.src_start, step.dest_end)
    before, after = typed[:cut], typed[cut:]
    if after.startswith("-") or (before[-1:].isalpha() and after[:1].isalpha()):
        before, after = before + "-", after.removeprefix("-")
    return {id(first[0]): before.strip(), id(second[0]): after.strip()}


def with_marks_of(model: str, text: str) -> str:
    """`text` with the kinds of quotes and dashes that `model` has in the same places."""
    signs = list(text)
    for block in Levenshtein.editops(plain_marks(model), plain_marks(text)).as_matching_blocks():
        signs[block.b : block.b + block.size] = model[block.a : block.a + block.size]
    return "".join(signs)
