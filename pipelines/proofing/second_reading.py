"""A new recognition of a page or a zone, as changes to the page's present text."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from izvod.core.i18n import tr
from izvod.pipelines.ocr.record import Box, PageRecord, RecordedLine
from izvod.pipelines.proofing.alignment import PrintedWord, align, plain_marks, printed_words
from izvod.pipelines.proofing.tokens import Proposal, WordToken, tokens_of

_NOT_TEXT = ("page-number", "running-head", "signature")


def merged(old: PageRecord | None, new: PageRecord, zone: Box | None) -> PageRecord:
    """The page's record with the zone's words replaced by the new ones."""
    if old is None:
        return new
    if zone is None:
        return replace(
            old,
            lines=new.lines,
            rules=new.rules,
            engine=new.engine,
            languages=new.languages,
            spelling=new.spelling,
            failure="",
        )
    lines = [replace(line, words=[word for word in line.words if not zone.holds(word.box)]) for line in old.lines]
    rows = [(line, was.box) for line, was in zip(lines, old.lines, strict=True) if was.words and line.role != "noise"]
    for fresh in new.printed_lines():
        level = [(line, box) for line, box in rows if box.top <= fresh.box.middle <= box.bottom]
        if level:
            line, _ = min(level, key=lambda row: max(row[1].left - fresh.box.right, fresh.box.left - row[1].right))
            line.words = sorted([*line.words, *fresh.words], key=lambda word: word.box.left)
        else:
            below = (place for place, line in enumerate(lines) if line.words and line.box.middle > fresh.box.middle)
            lines.insert(next(below, len(lines)), fresh)
    return replace(old, lines=[line for line in lines if line.words], failure="")


def restored(old: PageRecord, noise: Sequence[RecordedLine]) -> PageRecord:
    """The page's record with those lines as text, each word in doubt."""
    kept = replace(old, lines=[line for line in old.lines if line not in noise])
    for line in noise:
        fresh = replace(
            line, role="text", words=[replace(word, confidence=min(word.confidence, 0.5)) for word in line.words]
        )
        kept = merged(kept, replace(old, lines=[fresh]), Box(-1, -1, -1, -1))
    return kept


def differences(
    text: str, old: PageRecord | None, new: PageRecord, zone: Box | None, is_garbled: bool = False
) -> list[Proposal]:
    """`new` is the merged record. A change that would undo a person's own edit is offered, but not advised.

    Nor is a deletion, unless the old reading `is_garbled`.
    """
    tokens, printed = tokens_of(text), printed_words(new)
    earlier = printed_words(old) if old else []
    was, ties = align(tokens, earlier), align(tokens, printed)

    def within(words: Sequence[PrintedWord]) -> bool:
        return any(zone is None or zone.holds(box) for word in words for box in word.boxes)

    def known_before(word: PrintedWord) -> bool:
        return any(one.text == word.text and one.boxes[0].holds(word.boxes[0]) for one in earlier)

    proposals = []
    for numbers in _groups(ties):
        first, last = tokens[numbers[0]], tokens[numbers[-1]]
        words = list(dict.fromkeys(word for number in numbers for word in ties[number]))
        present = text[first.start : last.end]
        untouched = all(any(one.reads_as(tokens[number].text) for one in was[number]) for number in numbers)
        if within(words):
            reading = " ".join(word.as_token(present) for word in words)
            if plain_marks(reading) != plain_marks(present) and not set(present) & set("\0\n\ufffc"):
                advised = old is None or (untouched and not all(map(known_before, words)))
                proposals.append(Proposal(first.start, last.end, reading, tr("Read differently"), advised))
        elif not words and within(was[numbers[0]]):
            start = first.start - (text[first.start - 1 : first.start] == " ")
            proposals.append(Proposal(start, last.end, "", tr("Not found on the scan"), is_garbled and untouched))
    for run, place, pattern in _missing(tokens, ties, printed):
        if fresh := [word for word in run if within([word]) and word.role not in _NOT_TEXT]:
            addition = pattern.format(" ".join(word.text for word in fresh))
            advised = not tokens or not all(map(known_before, fresh))
            proposals.append(Proposal(place, place, addition, tr("Missing from the text"), advised))
    return sorted(proposals, key=lambda proposal: (proposal.start, proposal.end))


def _groups(ties: list[list[PrintedWord]]) -> list[list[int]]:
    """The tokens' numbers, with neighbours that share a printed word together."""
    groups: list[list[int]] = []
    for number, words in enumerate(ties):
        if number and set(words) & set(ties[number - 1]):
            groups[-1].append(number)
        else:
            groups.append([number])
    return groups


def _missing(
    tokens: list[WordToken], ties: list[list[PrintedWord]], printed: list[PrintedWord]
) -> Iterator[tuple[list[PrintedWord], int, str]]:
    """Runs of printed words that the text lacks, where each belongs, and on which side it needs a space."""
    owners = {word: token for token, words in zip(tokens, ties, strict=True) for word in words}
    for is_tied, run in itertools.groupby(range(len(printed)), lambda place: printed[place] in owners):
        places = list(run)
        if is_tied:
            continue
        words = [printed[place] for place in places]
        previous = printed[places[0] - 1] if places[0] else None
        following = printed[places[-1] + 1] if places[-1] + 1 < len(printed) else None
        if following and (previous is None or (_share_line(words[-1], following) > _share_line(previous, words[0]))):
            yield words, owners[following].start, "{} "
        elif previous:
            yield words, owners[previous].end, " {}"
        else:
            yield words, tokens[0].start if tokens else 0, "{} " if tokens else "{}"


def _share_line(left: PrintedWord, right: PrintedWord) -> bool:
    return left.boxes[-1].top <= right.boxes[0].middle <= left.boxes[-1].bottom
