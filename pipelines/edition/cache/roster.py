"""Compares an edition's tree with the one in the build cache: what is new, changed, moved or gone."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from izvod.pipelines.edition.cache.database import BuildCache, stamp
from izvod.pipelines.edition.model.contents import EditionContents
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.repository.describing.card import Card

_UNKNOWN = (-1, 0, 0, 0)


@dataclass
class TreeChanges:
    """How an edition differs from the last one of its selection."""

    changed: list[EditionEntry] = field(default_factory=list)
    """Those that are new, or have another text, path, home or set of children."""
    redescribed: list[EditionEntry] = field(default_factory=list)
    """Those of which other pages now say something else: a title or a card has changed, or an inherited field."""
    gone: list[int] = field(default_factory=list)
    """The keys of those that have left the edition."""
    moved: list[EditionEntry] = field(default_factory=list)
    """As few as explain the new reading order: of any two that have changed places, one is here."""
    former_numbers: dict[int, int] = field(default_factory=dict)
    """By key, where each stood. It is empty if the order is the same."""

    def __bool__(self) -> bool:
        return bool(self.changed or self.redescribed or self.gone or self.moved)


def compare(edition: EditionContents, build_cache: BuildCache) -> TreeChanges:
    """Give each entry its key and its stamps, and find what differs."""
    rows = build_cache.database.execute("SELECT uid, key, placed, described, touched FROM entries")
    known = {row[0]: row[1:] for row in rows}
    next_key, changes = build_cache.get("next key", 0), TreeChanges()

    @cache
    def inherited(home: EditionEntry | None, book: EditionEntry | None) -> int:
        handed_down = home and edition.profile.inherit(Card(), home.card)
        return stamp(repr([handed_down, book and [book.title, book.kind, book.card]]))

    for entry in edition.everything:
        entry.key, placed, described, entry.touched = known.pop(entry.uid, _UNKNOWN)
        if entry.key < 0:
            entry.key, next_key = next_key, next_key + 1
        entry.placed = stamp(entry.placement())
        entry.described = hash((stamp(entry.summary()), inherited(entry.home, entry.book)))
        if entry.placed != placed:
            changes.changed.append(entry)
        if entry.described != described:
            changes.redescribed.append(entry)
    changes.gone = [row[0] for row in known.values()]
    if (before := build_cache.get("order", [])) != [entry.key for entry in edition.everything]:
        changes.former_numbers = dict(zip(before, range(len(before)), strict=True))
        changes.moved = _out_of_order(edition.everything, changes.former_numbers)
    return changes


def enter(edition: EditionContents, build_cache: BuildCache, changes: TreeChanges, touched: set[int]) -> None:
    """Keep the tree as it is now. `touched` has the keys of those whose links have changed."""
    generation = build_cache.get("generation", 0) + 1
    entries = {*changes.changed, *changes.redescribed, *filter(None, map(edition.by_key.get, touched))}
    for entry in entries:
        entry.touched = generation
    rows = sorted((one.key, one.uid, one.placed, one.described, generation) for one in entries)
    build_cache.database.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?, ?)", rows)
    build_cache.database.executemany("DELETE FROM entries WHERE key = ?", zip(changes.gone))
    build_cache.put("generation", generation)
    build_cache.put("order", list(edition.by_key))
    build_cache.put("next key", max(build_cache.get("next key", 0), max(edition.by_key) + 1))


def _out_of_order(entries: Sequence[EditionEntry], former: Mapping[int, int]) -> list[EditionEntry]:
    """Those outside the longest run, with gaps, whose former numbers still rise."""
    kept = [entry for entry in entries if entry.key in former]
    ends: list[int] = []
    lengths = []
    for entry in kept:
        lengths.append(length := bisect_left(ends, number := former[entry.key]))
        ends[length : length + 1] = [number]
    moved, wanted = [], len(ends) - 1
    for entry, length in zip(reversed(kept), reversed(lengths), strict=True):
        if length == wanted:
            wanted -= 1
        else:
            moved.append(entry)
    return moved
