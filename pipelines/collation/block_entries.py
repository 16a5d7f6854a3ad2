"""Entries for whole lines, stanzas, speeches and paragraphs that a witness omits or adds."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.collation.apparatus import NewEntry, entry_after, reading_markup
from izvod.pipelines.collation.comparison import WitnessComparison
from izvod.pipelines.collation.tokenised_text import TextBlock, TokenisedText

_LINES = ("l", "p")
_GROUPS = ("lg", "sp")
_FEWEST_MOVED_WORDS = 2


@dataclass(slots=True)
class _OmittedRun:
    """Neighbouring blocks that the same witnesses lack."""

    blocks: list[TextBlock]
    witnesses: list[WitnessComparison]


class BlockEntries:
    """What the DTD has no place for among the blocks is left in the comparisons, for entries within the lines."""

    def __init__(self, base: TokenisedText, comparisons: Sequence[WitnessComparison]) -> None:
        self._base, self._comparisons = base, comparisons
        self._passage_starts = [first for first, _ in base.passages]
        self.omitted: set[tuple[WitnessComparison, int]] = set()
        """The passages, by number, whose omission has its entry."""
        self.entries = [*self._additions(), *self._omissions(base.root, list(comparisons))]

    def _passages(self, first: int, last: int) -> range:
        return range(bisect_left(self._passage_starts, first), bisect_left(self._passage_starts, last))

    def _omissions(self, parent: TextBlock, witnesses: list[WitnessComparison]) -> Iterator[NewEntry]:
        runs: list[_OmittedRun] = []
        for block in parent.children:
            if lacking := [one for one in witnesses if self._lacks(one, block)]:
                if runs and runs[-1].witnesses == lacking and self._follows(runs[-1].blocks[-1], block):
                    runs[-1].blocks.append(block)
                else:
                    runs.append(_OmittedRun([block], lacking))
        if not self._may_hold(parent.element.name, "app"):
            runs = []
        # A stanza, for one, must keep a line of its own outside any entry.
        while runs and not self._stays_valid(parent.element, runs):
            del runs[0].blocks[0]
            runs = [run for run in runs if run.blocks]
        handled = {block.element: run.witnesses for run in runs for block in run.blocks}
        for run in runs:
            first, last = run.blocks[0].first, run.blocks[-1].last
            self.omitted.update((one, number) for one in run.witnesses for number in self._passages(first, last))
            is_moved = any(one.is_moved(first, last, 0, 0, _FEWEST_MOVED_WORDS) for one in run.witnesses)
            readings = {one.id: "" for one in run.witnesses}
            yield NewEntry(run.blocks[0].element.start, run.blocks[-1].element.end, readings, is_moved)
        for block in parent.children:
            if block.children:
                yield from self._omissions(
                    block, [one for one in witnesses if one not in handled.get(block.element, ())]
                )

    def _lacks(self, witness: WitnessComparison, block: TextBlock) -> bool:
        base, numbers = self._base, self._passages(block.first, block.last)
        return (
            not any(map(witness.has, numbers))
            and base.spaced[block.first]
            and base.spaced[block.last]
            and bool(base.key(block.first, block.last))
            and base.grammar.may_contain("lem", block.element.name)
        )

    def _follows(self, before: TextBlock, block: TextBlock) -> bool:
        """Whether nothing stands between them that a lemma could not hold."""
        assert block.element.parent
        siblings = block.element.parent.children
        first, last = (bisect_left(siblings, one.element.start, key=lambda node: node.start) for one in (before, block))
        between = siblings[first + 1 : last]
        names = (one.name for one in between if isinstance(one, ElementNode) and one.name)
        return before.last == block.first and all(self._may_hold("lem", name) for name in names)

    def _may_hold(self, parent: str, child: str) -> bool:
        return self._base.grammar.may_contain(parent, child)

    def _stays_valid(self, parent: ElementNode, runs: list[_OmittedRun]) -> bool:
        grammar, children = self._base.grammar, parent.elements()
        taken = {block.element for run in runs for block in run.blocks}
        after = ["app" if child in taken else child.name for child in children]
        return grammar.accepts(parent.name, after) or not grammar.accepts(parent.name, [one.name for one in children])

    def _additions(self) -> Iterator[NewEntry]:
        base = self._base
        readings: dict[int, dict[str, str]] = defaultdict(dict)
        moved = set()
        for one in self._comparisons:
            for edge, (low, high) in one.additions.items():
                if not one.witness.key(low, high):
                    continue
                if found := self._added_blocks(one, edge, low, high):
                    readings[found[0]][one.id] = found[1]
                    if one.is_moved(0, 0, low, high, _FEWEST_MOVED_WORDS):
                        moved.add(found[0])
                elif edge:
                    one.passages[edge - 1][1] = high
                else:
                    one.passages[0][0] = low
        existing = {entry.start: entry for entry in base.entries}
        for offset, added in readings.items():
            entry = entry_after(base.data, offset, existing)
            yield NewEntry(*((entry.start, entry.end) if entry else (offset, offset)), added, offset in moved)

    def _added_blocks(self, one: WitnessComparison, edge: int, low: int, high: int) -> tuple[int, str] | None:
        """Where added lines go and their markup, which is that of the base's blocks before or after them."""
        base, witness = self._base, one.witness
        hosts: list[tuple[ElementNode, int]] = []
        for numbers in (range(edge - 1, -1, -1), range(edge, len(base.passages))):
            # The witness would not read what stood inside a block that it omits.
            number = next((number for number in numbers if one.has(number)), None)
            if number is not None:
                first, last = base.passages[number]
                if number < edge:
                    hosts += [(b.element, b.element.end) for b in base.blocks_at(last - 1) if b.last == last]
                else:
                    hosts += [(b.element, b.element.start) for b in base.blocks_at(first) if b.first == first]
        hosts = [(host, offset) for host, offset in hosts if host.parent and self._may_hold(host.parent.name, "app")]
        for host, offset in hosts:
            if host.name in _GROUPS and (groups := _whole_blocks(witness, low, high, host.name)):
                return offset, "".join(self._copy(witness, group) for group in groups)
        if any(block.element.name in _GROUPS and block.first == low for block in witness.blocks_at(high)):
            hosts.reverse()
        for host, offset in hosts:
            if host.name in _LINES and self._may_hold("rdg", host.name):
                return offset, "".join(_line(host.name, witness, *line) for line in witness.lines(low, high))
        return None

    def _copy(self, witness: TokenisedText, block: TextBlock) -> str:
        """A block of the witness with its words and its parts, but none of its other markup."""
        name = block.element.name
        if name not in _GROUPS:
            return _line(name, witness, block.first, block.last)
        return f"<{name}>\n{''.join(self._copy(witness, child) for child in block.children)}</{name}>\n"


def _line(name: str, witness: TokenisedText, first: int, last: int) -> str:
    return f"<{name}>{reading_markup(witness.text(first, last))}</{name}>\n"


def _whole_blocks(witness: TokenisedText, low: int, high: int, name: str) -> list[TextBlock]:
    """The plain stanzas or speeches that these tokens make up, if that is all that they are."""
    found = []
    while low < high:
        fitting = [b for b in witness.blocks_at(low) if b.element.name == name and b.first == low and b.last <= high]
        if not (fitting and _is_plain(fitting[0])):
            return []
        found.append(fitting[0])
        low = fitting[0].last
    return found


def _is_plain(block: TextBlock) -> bool:
    if block.element.name not in _GROUPS:
        return block.element.name in (*_LINES, "speaker", "stage", "head")
    is_filled = sum(child.last - child.first for child in block.children) == block.last - block.first
    return is_filled and all(map(_is_plain, block.children))
