"""Changes to a text. Offsets count bytes of UTF-8."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter

Data = bytes | bytearray


@dataclass(frozen=True, slots=True)
class Edit:
    """Put `new` between two offsets in the text as UTF-8. `old` is what stood there, where that is to be checked."""

    start: int
    end: int
    new: str = ""
    old: str = ""

    @property
    def growth(self) -> int:
        """How many bytes longer it makes the text."""
        return size(self.new) - (self.end - self.start)


def decoded(data: Data) -> str:
    """UTF-8 as text. Bytes that are not UTF-8 come back unchanged from `encoded`."""
    return data.decode("utf-8", "surrogateescape")


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def size(text: str) -> int:
    return len(encoded(text))


def in_order(edits: Iterable[Edit]) -> list[Edit]:
    """The edits from first to last; insertions at one place keep their order."""
    ordered = sorted(edits, key=attrgetter("start", "end"))
    reached = 0
    for edit in ordered:
        if not reached <= edit.start <= edit.end:
            raise ValueError(f"edits overlap at {edit.start}")
        reached = edit.end
    return ordered


def applied(data: Data, edits: Iterable[Edit]) -> bytes:
    parts: list[Data] = []
    reached = 0
    for edit in in_order(edits):
        parts += (data[reached : edit.start], encoded(edit.new))
        reached = edit.end
    return b"".join([*parts, data[reached:]])


def moved(offset: int, edits: Iterable[Edit]) -> int:
    """Where `offset` is after the edits. It stays before what is inserted at that very place."""
    shift = 0
    for edit in edits:
        if edit.start < offset:
            shift += edit.growth if edit.end <= offset else edit.start - offset
    return offset + shift


def guarded(data: Data, edits: Iterable[Edit]) -> list[Edit]:
    """Edits of content, with any `>` escaped that they would bring next to `]]`, where XML forbids it."""
    ordered = in_order(edits)
    if not any(data.find(b">", edit.end, edit.end + 2) >= 0 for edit in ordered):
        return ordered
    result = []
    tail, reached = b"", 0
    for index, edit in enumerate(ordered):
        tail = (tail + data[max(reached, edit.start - 2) : edit.start] + encoded(edit.new))[-2:]
        reached = edit.end
        limit = ordered[index + 1].start if index + 1 < len(ordered) else len(data)
        result.append(edit)
        found = (tail + data[edit.end : min(limit, edit.end + 2)]).find(b"]]>")
        if found >= 0:
            bracket = edit.end + found + 2 - len(tail)
            result.append(Edit(bracket, bracket + 1, "&gt;"))
    return result


def difference(old: bytes, new: bytes) -> list[Edit]:
    """One edit that turns `old` into `new` and leaves their common start and end alone."""
    if old == new:
        return []
    head = _common_length(old, new)
    while head and any(is_continuation(data, head) for data in (old, new)):
        head -= 1
    tail = _common_length(old[head:][::-1], new[head:][::-1])
    while tail and is_continuation(old, len(old) - tail):
        tail -= 1
    return [Edit(head, len(old) - tail, new[head : len(new) - tail].decode())]


def is_continuation(data: Data, offset: int) -> bool:
    """Whether `offset` falls inside a character."""
    return offset < len(data) and data[offset] & 0xC0 == 0x80


def _common_length(one: bytes, other: bytes) -> int:
    low, high = 0, min(len(one), len(other))
    while low < high:
        middle = (low + high + 1) // 2
        if one[low:middle] == other[low:middle]:
            low = middle
        else:
            high = middle - 1
    return low
