"""The changes between two texts, what has been decided about each, and the text that results."""

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress

from izvod.core import InputError
from izvod.dtd.encoding import XmlText, decode, encode
from izvod.dtd.text.edits import decoded, encoded
from izvod.dtd.text.tokens import TokenKind, scan, scan_for
from izvod.repository.review.segments import Segment, landmarks, segments_of, words_of
from izvod.repository.texts.losses import Loss, serious_loss

_SHORTEST_MOVE = 3
_SHORTEST_PASSAGE = 5


class Review:
    """The changes between two texts, with the decision on each.

    Accepting a change takes the right text's side of it, and rejecting it the left's.

    One change may have several places: the two ends of an element, or where a passage was and where it went. So if
    both texts are well-formed, any set of decisions gives a well-formed text. `present` is the side, 0 or 1, that the
    result will replace, against which a loss is measured. With `as_stored`, each text is in its declared encoding,
    and otherwise in UTF-8.
    """

    def __init__(self, left: bytes, right: bytes, present: int = 0, as_stored: bool = True) -> None:
        self.texts, self._present = (left, right), present
        forms = [_form(text) if as_stored else None for text in self.texts]
        self._form = forms[1]
        left, right = (encoded(form.text) if form else text for form, text in zip(forms, self.texts, strict=True))
        if (b"\r\n" in left) != (b"\r\n" in right):
            left = left.replace(b"\r\n", b"\n") if b"\r\n" in left else left.replace(b"\n", b"\r\n")
        self.segments = list(segments_of(left, right))
        self.change_of = _changes(self.segments)
        """The number of the change to which each differing segment belongs."""
        self.decisions: list[bool | None] = [None] * len(set(self.change_of.values()))
        """True for accepted. A change that is not decided counts as accepted."""

    def result(self) -> bytes:
        rejected = self.decisions.count(False)
        if rejected in (0, len(self.decisions)):
            return self.texts[not rejected]
        data = b"".join(
            segment.left if at in self.change_of and self.decisions[self.change_of[at]] is False else segment.right
            for at, segment in enumerate(self.segments)
        )
        return encode(decoded(data), self._form).data if self._form else data

    def loss(self) -> Loss | None:
        """What the result would drop, if that is much of the present text or any of its pages."""
        return serious_loss(self.texts[self._present], self.result())

    def restore_losses(self) -> None:
        """Keep the present text wherever a passage or a page would go, and if that is not enough, any word."""
        sides = [self._sides(places) for places in self._places()]
        for fewest in (_SHORTEST_PASSAGE, 1, 0):
            for number, (present, other) in enumerate(sides):
                gone = Counter(words_of(present)) - Counter(words_of(other))
                if gone.total() >= fewest or _page_count(present) > _page_count(other):
                    self.decisions[number] = bool(self._present)
            if not self.loss():
                return

    def word_counts(self) -> tuple[int, int]:
        """How many words the changes remove, and how many they add."""
        removed, added = (sum(len(words_of(self.segments[at][side])) for at in self.change_of) for side in (0, 1))
        return removed, added

    def _places(self) -> list[list[Segment]]:
        places: list[list[Segment]] = [[] for _ in self.decisions]
        for at, number in self.change_of.items():
            places[number].append(self.segments[at])
        return places

    def _sides(self, places: list[Segment]) -> tuple[bytes, bytes]:
        present, other = (b" ".join(place[side] for place in places) for side in (self._present, 1 - self._present))
        return present, other


def _form(data: bytes) -> XmlText | None:
    with suppress(InputError):
        return decode(data)
    return None


def _page_count(data: bytes) -> int:
    return len(list(scan_for(data, ["pb"])))


def _changes(segments: list[Segment]) -> dict[int, int]:
    """Number the differing segments, giving one number to those that must be decided together."""
    leaders = {at: at for at in range(1, len(segments), 2)}

    def leader(at: int) -> int:
        while leaders[at] != at:
            leaders[at] = leaders[leaders[at]]
            at = leaders[at]
        return at

    for first, second in [*_tag_partners(segments), *_moves(segments)]:
        leaders[leader(second)] = leader(first)
    numbers: dict[int, int] = {}
    return {at: numbers.setdefault(leader(at), len(numbers)) for at in leaders}


def _tag_partners(segments: list[Segment]) -> Iterator[tuple[int, int]]:
    """Changes with unmatched tags belong together, until the same elements are open in both texts again."""
    stacks: tuple[list[str], list[str]] = ([], [])
    first = 0
    for at, segment in enumerate(segments):
        balanced = [_follow(stack, text) for stack, text in zip(stacks, segment, strict=True)]
        if at % 2 and not all(balanced):
            first = first or at
            yield first, at
        if stacks[0] == stacks[1]:
            first = 0


def _follow(stack: list[str], data: bytes) -> bool:
    """Bring the list of open elements to the end of `data`. True if its tags all match each other."""
    depth = lowest = len(stack)
    for tag in scan(data):
        if tag.kind is TokenKind.OPEN:
            stack.append(tag.name)
        elif tag.kind is TokenKind.CLOSE and stack:
            stack.pop()
            lowest = min(lowest, len(stack))
    return depth == lowest == len(stack)


def _moves(segments: list[Segment]) -> Iterator[tuple[int, int]]:
    """Where a passage, an identifier or a page was, and where it went. Deciding one end alone would double it."""

    def keys(at: int, side: int) -> list[Hashable]:
        own, other = segments[at][side], segments[at][1 - side]
        words, kept = tuple(words_of(own)), set(landmarks(other))
        is_passage = len(words) >= _SHORTEST_MOVE or (words and own.strip().startswith(b"<") and not other)
        return [*(mark for mark in landmarks(own) if mark not in kept), *([words] if is_passage else [])]

    differing = range(1, len(segments), 2)
    removed = {key: at for at in differing for key in keys(at, 0)}
    yield from ((removed.pop(key), at) for at in differing for key in keys(at, 1) if key in removed)
