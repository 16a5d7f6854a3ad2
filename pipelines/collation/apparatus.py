"""Writes entries into the base text. Every edit only inserts, so the base keeps each of its bytes."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from izvod.dtd.markup import escape
from izvod.dtd.text.edits import Edit, encoded
from izvod.dtd.text.entries import WitnessReading, naming, reading_added
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.collation.tokenised_text import TokenisedText

_SPACE = re.compile(rb"\s*")
_CLOSING, _WHOLE, _OPENING = range(3)


class NewEntry(NamedTuple):
    """The base's source from `start` to `end` as a lemma, and by each witness's id, the markup of its reading."""

    start: int
    end: int
    readings: dict[str, str]
    is_moved: bool = False

    def grouped(self) -> list[WitnessReading]:
        alike = defaultdict(list)
        for witness, markup in self.readings.items():
            alike[markup].append(witness)
        return [WitnessReading(tuple(witnesses), markup) for markup, witnesses in alike.items()]


def reading_markup(text: str) -> str:
    """A witness's words as markup. The space before a line break parts the words even for a program that skips tags."""
    return escape(text).replace("\n", " <lb/>")


def entry_after(data: bytes, offset: int, entries: Mapping[int, ElementNode]) -> ElementNode | None:
    """The entry for an addition that the base already has at this place. `entries` are by their starts."""
    space = _SPACE.match(data, offset)
    entry = entries.get(space.end()) if space else None
    return entry if entry and not one_line(data, entry.start, entry.end) else None


def apparatus_edits(base: TokenisedText, entries: Sequence[NewEntry], witnesses: Sequence[str]) -> list[Edit]:
    """The insertions, in the order in which to make them. Of two entries on one range, the earlier is the outer."""
    existing = {(entry.start, entry.end): entry for entry in base.entries}
    ranked: list[tuple[tuple[int, ...], Edit]] = []
    for number, entry in enumerate(entries):
        start, end = entry.start, entry.end
        if old := existing.get((start, end)):
            ranked += [((edit.start, _WHOLE), edit) for edit in _joined(base, old, entry)]
            continue
        opening = '<app type="transposition">' if entry.is_moved else "<app>"
        readings = sorted(entry.grouped(), key=lambda reading: witnesses.index(reading.witnesses[0]))
        closing = "".join(reading.source() for reading in readings) + "</app>"
        if start < end:
            ranked.append(((start, _OPENING, -end, number), Edit(start, start, f"{opening}<lem>")))
            ranked.append(((end, _CLOSING, -start, -number), Edit(end, end, f"</lem>{closing}")))
        else:
            ranked.append(((start, _WHOLE), Edit(start, start, _on_own_line(base, start, f"{opening}<lem/>{closing}"))))
    ranked += [((edit.start, _WHOLE), edit) for edit in _agreements(base, entries, witnesses)]
    return [edit for _, edit in sorted(ranked, key=lambda pair: pair[0])]


def _on_own_line(base: TokenisedText, offset: int, markup: str) -> str:
    """An entry for added blocks, which have line ends, stands on lines of its own."""
    if "\n" not in markup:
        return markup
    markup = markup.replace("\n</rdg>", "</rdg>")
    return f"{markup}\n" if base.data.endswith(b"\n", 0, offset) else f"\n{markup}"


def _joined(base: TokenisedText, old: ElementNode, entry: NewEntry) -> Iterator[Edit]:
    """Add the witnesses to an entry that is there: to a reading that they share, or else with their own."""
    before, after = (base.data[offset : offset + 1].isspace() for offset in (old.start - 1, old.end))

    def as_read(markup: str) -> str:
        return one_line(encoded(f"[{' ' * before}{markup}{' ' * after}]"))

    known = {as_read("".join(node.source() for node in one.children)): one for one in old.elements("rdg")}
    for reading in entry.grouped():
        same = known.get(as_read(reading.markup))
        yield naming(same, reading.witnesses) if same and same.get("wit") else reading_added(old, reading)


def _agreements(base: TokenisedText, entries: Sequence[NewEntry], witnesses: Sequence[str]) -> Iterator[Edit]:
    """Where a lemma names its witnesses, it gains those that agree with it."""
    lemmas = [(entry, lemma) for entry in base.entries for lemma in entry.elements("lem") if lemma.get("wit")]
    differing = {one: sorted(entry[:2] for entry in entries if one in entry.readings) for one in witnesses if lemmas}
    for entry, lemma in lemmas:
        agreeing = []
        for witness, ranges in differing.items():
            index = bisect_right(ranges, (entry.start, len(base.data)))
            if not index or ranges[index - 1][1] < entry.end:
                agreeing.append(witness)
        if agreeing:
            yield naming(lemma, agreeing)
