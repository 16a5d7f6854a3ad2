"""Finding the paragraphs that were cut and pasted in Word, edited or not."""

from collections.abc import Iterator

from rapidfuzz import fuzz, process

from izvod.pipelines.word.round_trip.alignment import counterparts
from izvod.pipelines.word.round_trip.pieces import WordLine, shown_text
from izvod.pipelines.word.round_trip.returned_text import ReturnedParagraph

Stretch = tuple[dict[WordLine, object], dict[ReturnedParagraph, object]]
"""Neighbouring lines that did not come back as they were, and the paragraphs in their place, with their signatures."""

_SHORTEST = 12
_LEAST_LIKENESS = 70
_MOST_LETTER_PAIRS = 1e11
"""Past this, which takes a second or two, edited paragraphs are compared only with those in their place."""


def take_unchanged(stretches: list[Stretch]) -> Iterator[tuple[WordLine, ReturnedParagraph]]:
    """Take out of the stretches each line that stands elsewhere as it was, with its paragraph."""
    cut = {key: (line, lines) for lines, _ in stretches for line, key in lines.items() if not line.is_between_blocks}
    for _, paragraphs in stretches:
        for paragraph, key in list(paragraphs.items()):
            if key in cut:
                line, lines = cut.pop(key)
                del lines[line], paragraphs[paragraph]
                yield line, paragraph


def take_edited(stretches: list[Stretch]) -> Iterator[tuple[WordLine, ReturnedParagraph]]:
    """Likewise for a line that has no counterpart in its place, and is much like a new paragraph elsewhere."""
    cut: dict[WordLine, str] = {}
    pasted: dict[ReturnedParagraph, str] = {}
    for lines, paragraphs in stretches:
        old, new = [shown_text(one.pieces) for one in lines], [shown_text(one.pieces) for one in paragraphs]
        if sum(map(len, old)) * sum(map(len, new)) > _MOST_LETTER_PAIRS:
            continue
        pairs = counterparts(old, new, lambda was, now: False)
        stayed = set(pairs.values())
        cut |= {line: old[at] for at, line in enumerate(lines) if at not in stayed and not line.is_between_blocks}
        pasted |= {one: new[at] for at, one in enumerate(paragraphs) if at not in pairs and len(new[at]) >= _SHORTEST}
    if sum(map(len, cut.values())) * sum(map(len, pasted.values())) > _MOST_LETTER_PAIRS:
        return
    stretch_of = {one: stretch for stretch in stretches for one in (*stretch[0], *stretch[1])}
    for paragraph, text in pasted.items():
        if found := process.extractOne(text, cut, scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS):
            line = found[2]
            del cut[line], stretch_of[line][0][line], stretch_of[paragraph][1][paragraph]
            yield line, paragraph
