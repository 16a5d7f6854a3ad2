"""Printed page numbers, checked against each other."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from izvod.core.i18n import tr

_REACH = 4


@dataclass(frozen=True)
class PageNumbers:
    labels: list[str]
    remarks: dict[int, tuple[str, str]]
    """A notice's code and message, by the page's place."""


def check_numbers(read: Sequence[str], doubtful: Container[int] = ()) -> PageNumbers:
    """Mend a number that its neighbours contradict, supply one that they imply, and remark on gaps and repeats."""
    offsets = {place: int(label) - place for place, label in enumerate(read) if re.fullmatch("[0-9]+", label)}
    trusted = {
        place: offset
        for place, offset in offsets.items()
        if any(offsets.get(other) == offset for other in range(place - _REACH, place + _REACH + 1) if other != place)
    }
    labels, remarks = list(read), {}
    for place, label in enumerate(read):
        if place in trusted or (label and place not in offsets):
            continue
        before = next((trusted[other] for other in range(place, place - 3 * _REACH, -1) if other in trusted), None)
        after = next((trusted[other] for other in range(place, place + 3 * _REACH) if other in trusted), None)
        known = {offset for offset in (before, after) if offset is not None}
        if len(known) != 1 or (number := place + known.pop()) < 1:
            continue
        # At either end of the book only one side speaks, and it overrules only a doubtful number or a slip.
        slip = bool(label) and abs(int(label) - number) > 9 and Levenshtein.distance(label, str(number)) == 1
        if before == after or slip or (label and place in doubtful):
            labels[place] = str(number)
            if label:
                message = tr(
                    "The page number was read as {read}; its neighbours make it {number}.", read=label, number=number
                )
                remarks[place] = ("page-misread", message)
    return PageNumbers(labels, _breaks_in(labels) | remarks)


def _breaks_in(labels: list[str]) -> dict[int, tuple[str, str]]:
    remarks = {}
    seen: set[int] = set()
    last: tuple[int, int] | None = None
    for place, label in enumerate(labels):
        if not re.fullmatch("[0-9]+", label):
            continue
        number = int(label)
        if last and number != last[1] + place - last[0]:
            if number in seen:
                message = tr("Page {number} comes again. Check whether it was scanned twice.", number=number)
                remarks[place] = ("page-repeat", message)
            elif not 0 < number - last[1] < place - last[0]:
                # Fewer numbers than scans is only an unnumbered plate.
                message = tr(
                    "Page {number} follows page {last}. Check whether pages are missing or out of order.",
                    number=number,
                    last=last[1],
                )
                remarks[place] = ("page-gap", message)
        seen.add(number)
        last = (place, number)
    return remarks
