"""Finding where each word of a page's present text stands on its scan.

Nothing is stored in the text: the two are compared afresh, so the tie survives any editing and any markup.
"""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from rapidfuzz.distance import Indel

from izvod.core.spelling import WORD, fold
from izvod.pipelines.ocr.options import OWN_ENGINE
from izvod.pipelines.ocr.record import Box, PageRecord, RecordedLine, RecordedWord, Role
from izvod.pipelines.proofing.tokens import WordToken, bare

_BROKEN = re.compile(r"(?<=\w)[-¬\u00ad\u2010]$")
_ASIDES: tuple[Role, ...] = ("note", "margin", "running-head", "signature", "page-number")
_PLAIN_MARKS = str.maketrans("«»„“”–—’", '"""""--\'')
_MOST_MOVED_BLOCKS = 8


@dataclass(frozen=True, eq=False)
class PrintedWord:
    """A word on the scan: two pieces where it is broken across lines."""

    pieces: tuple[RecordedWord, ...]
    role: Role
    confidence: float
    is_overleaf: bool = False
    """It stands on the next page, in a note that runs on there."""
    is_weighed: bool = False
    """Its confidence already takes the dictionary and its rivals into account."""

    @property
    def text(self) -> str:
        return _joined([piece.text for piece in self.pieces])

    @property
    def boxes(self) -> list[Box]:
        return [piece.box for piece in self.pieces]

    def reads_as(self, token: str) -> bool:
        """Whether the token still has the letters that were recognised; its punctuation may have changed."""
        if not (parts := WORD.findall(token)):
            return plain_marks(token) in plain_marks(self.text)
        own = WORD.findall(self.text)
        return "".join(own) == "".join(parts) or all(part in own for part in parts)

    def rivals(self, token: str) -> Iterator[str]:
        """The token as each of the other readings would have it."""
        texts = [piece.text for piece in self.pieces]
        for place, piece in enumerate(self.pieces):
            for rival in piece.rivals:
                yield self._carried([*texts[:place], rival, *texts[place + 1 :]], token)

    def as_read(self, token: str) -> str:
        """The token with the automatic corrections undone; the same if it has been edited since."""
        return self._carried([piece.as_read for piece in self.pieces], token)

    def as_token(self, token: str) -> str:
        """This reading, keeping a line-end hyphen only if the token has it."""
        whole = "".join(piece.text for piece in self.pieces)
        kept = len(self.pieces) > 1 and bare(token).count("-") >= bare(whole).count("-") > 0
        text = whole if kept else self.text
        return text if _BROKEN.search(token) else _BROKEN.sub("", text)

    def _carried(self, other: list[str], token: str) -> str:
        texts = [piece.text for piece in self.pieces]
        for old, new in ((_joined(texts), _joined(other)), ("".join(texts), "".join(other))):
            if token == old:
                return new
            if bare(token) == bare(old):
                return token.replace(bare(old), bare(new), 1)
        return token


def plain_marks(text: str) -> str:
    """With the differences between kinds of quotes and of dashes taken out."""
    return text.translate(_PLAIN_MARKS)


def printed_words(record: PageRecord) -> list[PrintedWord]:
    """The page's words: the running text first, then the notes and other asides."""
    lines = [line for line in record.printed_lines() if line.words]
    groups = [[line for line in lines if line.role not in _ASIDES]]
    groups += [[line for line in lines if line.role == role] for role in _ASIDES]
    words = [word for group in groups for word in _whole_words(group)]
    return [replace(word, is_weighed=True) for word in words] if record.engine == OWN_ENGINE else words


def align(tokens: Sequence[WordToken], printed: Sequence[PrintedWord]) -> list[list[PrintedWord]]:
    """For each token, the printed words that it stands for: usually one, and none for what was typed in."""
    ours, theirs = [_key(token.text) for token in tokens], [_key(word.text) for word in printed]
    pairs = _same_words(ours, theirs)
    ties = {mine: [other] for mine, other in pairs.items()}
    taken = set(pairs.values())
    for is_tied, run in itertools.groupby(range(len(ours)), pairs.__contains__):
        if not is_tied:
            gap = list(run)
            after = pairs.get(gap[0] - 1, -1) + 1
            before = pairs.get(gap[-1] + 1, len(theirs)) - 1
            forward = itertools.takewhile(lambda place: place not in taken, range(after, len(theirs)))
            backward = itertools.takewhile(lambda place: place not in taken, range(before, -1, -1))
            free = list(dict.fromkeys([*forward, *reversed(list(backward))]))
            edited = _edited_words({place: ours[place] for place in gap}, {place: theirs[place] for place in free})
            ties |= edited
            taken.update(*edited.values())
    return [[printed[place] for place in ties.get(number, ())] for number in range(len(tokens))]


def with_overleaf(
    tokens: Sequence[WordToken], ties: list[list[PrintedWord]], notes_start: int, next_page: Sequence[PrintedWord]
) -> list[list[PrintedWord]]:
    """The ties, with the rest of a note that runs on found among the next page's notes."""
    rest = [number for number, token in enumerate(tokens) if token.start > notes_start and not ties[number]]
    notes = [replace(word, is_overleaf=True) for word in next_page if word.role == "note"] if rest else []
    found = dict(zip(rest, align([tokens[number] for number in rest], notes[: len(rest) + 10]), strict=True))
    same = sum(word.reads_as(tokens[number].text) for number, words in found.items() for word in words)
    if same < 2 or 2 * same < min(len(rest), len(notes)):
        return ties
    return [found.get(number, words) for number, words in enumerate(ties)]


def _joined(texts: list[str]) -> str:
    return "".join([*(_BROKEN.sub("", text) for text in texts[:-1]), texts[-1]])


def _whole_words(lines: list[RecordedLine]) -> Iterator[PrintedWord]:
    half: tuple[RecordedWord, ...] = ()
    for line in lines:
        # A heading is set in a type of its own, so one poor word in it casts doubt on the others.
        shared = line.words if line.role == "heading" else []
        for word in line.words:
            if word is line.words[-1] and line is not lines[-1] and _BROKEN.search(word.text):
                half += (word,)
            else:
                yield PrintedWord((*half, word), line.role, min(one.confidence for one in (*half, word, *shared)))
                half = ()


@lru_cache(maxsize=50_000)
def _key(text: str) -> str:
    return fold("".join(WORD.findall(text))) or plain_marks(text)


def _same_words(ours: list[str], theirs: list[str]) -> dict[int, int]:
    """Equal words in the same order; then, among the rest, blocks that markup has moved, such as notes."""
    pairs: dict[int, int] = {}
    for attempt in range(_MOST_MOVED_BLOCKS):
        taken = set(pairs.values())
        mine = [place for place in range(len(ours)) if place not in pairs]
        other = [place for place in range(len(theirs)) if place not in taken]
        blocks = Indel.opcodes([ours[place] for place in mine], [theirs[place] for place in other])
        found = {
            mine[block.a + step]: other[block.b + step]
            for block in blocks.as_matching_blocks()
            if block.size > 1 or (block.size and (not attempt or len(ours[mine[block.a]]) > 3))
            for step in range(block.size)
        }
        if not found:
            break
        pairs |= found
    return pairs


def _edited_words(ours: dict[int, str], theirs: dict[int, str]) -> dict[int, list[int]]:
    """Words that were corrected, split or joined, by the letters that they still share."""
    if len(ours) == len(theirs) <= 2 and not set(ours.values()) & set(theirs.values()):
        lengths = zip(ours.values(), theirs.values(), strict=True)
        if len(ours) == 1 or all(abs(len(mine) - len(other)) < 2 for mine, other in lengths):
            return {mine: [other] for mine, other in zip(ours, theirs, strict=True)}
    our_owners, their_owners = ([place for place, key in side.items() for _ in key] for side in (ours, theirs))
    blocks = Indel.opcodes("".join(ours.values()), "".join(theirs.values())).as_matching_blocks()
    shared = Counter(
        (our_owners[block.a + step], their_owners[block.b + step]) for block in blocks for step in range(block.size)
    )
    ties: dict[int, list[int]] = {}
    for (mine, other), letters in shared.items():
        if 2 * letters > min(len(ours[mine]), len(theirs[other])):
            ties.setdefault(mine, []).append(other)
    return ties
