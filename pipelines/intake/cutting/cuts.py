"""A cut: where a work or a part of a book starts, and its title."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.intake.cutting.titles import is_mark, title_at
from izvod.pipelines.intake.cutting.volume import FRAGMENTS, PARTS, VolumeBlock, VolumeText

Starts = Literal["part", "work", "apart"]
"""A part of the book; a work, within the last part if there is one; or a work outside the parts."""
_ANCHOR_LENGTH = 60


class BlockAnchor(NamedTuple):
    """Names a block by its words, so that it is found again when the text is marked under other rules."""

    words: str
    occurrence: int = 1


@dataclass(frozen=True)
class Cut:
    anchor: BlockAnchor
    title: str
    starts: Starts = "work"


class Boundary(NamedTuple):
    """A cut at its block. One that a deeper one follows opens a part of the book."""

    block: int
    title: str
    depth: int


def anchors_of(volume: VolumeText) -> list[BlockAnchor]:
    """One for each block."""
    seen: dict[str, int] = {}
    anchors = []
    for block in volume.blocks:
        words = _anchor_words(block.text)
        seen[words] = seen.get(words, 0) + 1
        anchors.append(BlockAnchor(words, seen[words]))
    return anchors


def _anchor_words(text: str) -> str:
    return " ".join(text[: 2 * _ANCHOR_LENGTH].replace("|", " ").split())[:_ANCHOR_LENGTH].rstrip()


def boundaries_of(volume: VolumeText, cuts: Sequence[Cut]) -> list[Boundary]:
    """In the order of the text. An anchor may also give only the first few words of its block."""
    anchors = anchors_of(volume)
    exact = {anchor: number for number, anchor in enumerate(anchors)}
    placed: dict[int, Cut] = {}
    for cut in cuts:
        words, occurrence = _anchor_words(cut.anchor.words), cut.anchor.occurrence
        number = exact.get(BlockAnchor(words, occurrence))
        if number is None:
            found = [at for at, anchor in enumerate(anchors) if words and anchor.words.startswith(words)]
            number = found[occurrence - 1] if 0 < occurrence <= len(found) else None
        if number is None or not volume.blocks[number].can_start_work:
            raise InputError(
                tr("No paragraph that can start a work opens with “{words}”. Correct the cut.", words=words)
            )
        placed[number] = cut
    return boundaries_at(volume, placed)


def boundaries_at(volume: VolumeText, placed: Mapping[int, Cut]) -> list[Boundary]:
    """For cuts by the numbers of their blocks."""
    boundaries, in_part, previous = [], False, -1
    for number, cut in sorted(placed.items()):
        title = " ".join(cut.title.split()) or title_at(volume, volume.blocks[number])
        start = _with_marks_above(volume, number, previous)
        boundaries.append(Boundary(start, title, int(in_part and cut.starts == "work")))
        in_part, previous = in_part if cut.starts == "work" else cut.starts == "part", number
    return boundaries


def _with_marks_above(volume: VolumeText, number: int, previous: int) -> int:
    """A section's number or an ornament above a heading belongs with it, not with the work before.

    So does all that stands above it on the first page of a new series of numbers.
    """
    blocks, page = volume.blocks, volume.blocks[number].page
    takes_page = volume.restarts(page) and (previous < 0 or blocks[previous].page < page)
    while number - 1 > previous and (above := blocks[number - 1]).page == page and above.can_start_work:
        if not (takes_page or (above.is_heading and above.opens) or (page and above.at_top and is_mark(above))):
            break
        number -= 1
    return number


def boundaries_at_level(volume: VolumeText, level: int, title: str) -> list[Boundary]:
    """One for each fragment down to this depth. `title` is for text that stands outside them."""

    def within(holder: ElementNode, depth: int) -> Iterator[Boundary]:
        for fragment in holder.elements(*FRAGMENTS, *PARTS) if depth < level else ():
            if holder.name == "text":
                yield from within(fragment, depth)
            elif block := volume.first_blocks.get(fragment):
                # A text is named by its body, not by a dedication before it.
                named = volume.first_blocks.get(next(iter(fragment.elements("body")), fragment), block)
                yield Boundary(block.number, title_at(volume, named, _end_of(volume, named, fragment)), depth)
                yield from within(fragment, depth + 1)

    boundaries = []
    for part in volume.parts:
        first = volume.first_blocks.get(part)
        if first and first.number and len(first.opens) == 1:
            boundaries.append(Boundary(first.number, title, 0))
        boundaries += within(part, 0)
    return boundaries


def _end_of(volume: VolumeText, first: VolumeBlock, fragment: ElementNode) -> int:
    beyond = (
        one.number for one in volume.blocks[first.number : first.number + 20] if one.element.start >= fragment.end
    )
    return next(beyond, len(volume.blocks))
