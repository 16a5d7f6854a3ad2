"""Compares an edition with the release before it."""

import json
from collections.abc import Callable, Iterable, Sequence

from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry, from_record, utc_stamp
from izvod.pipelines.edition.model.news import ReleaseNews

_LISTED = 200


def news_of(
    edition: Edition, number: int, earlier_parts: Sequence[str] | None, read: Callable[[str], bytes]
) -> ReleaseNews | None:
    """None if no reader would see a change. `read` gives a stored part of a release by its digest."""
    kinds = {"added": edition.works} if earlier_parts is None else _differences(edition, set(earlier_parts), read)
    if not (kinds := {kind: entries for kind, entries in kinds.items() if entries}):
        return None
    return ReleaseNews(
        number,
        utc_stamp(edition.modified),
        edition.digest,
        {kind: len(entries) for kind, entries in kinds.items()},
        {kind: [[one.uid, one.title] for one in entries[:_LISTED]] for kind, entries in kinds.items()},
    )


def _differences(
    edition: Edition, earlier: set[str], read: Callable[[str], bytes]
) -> dict[str, Sequence[EditionEntry]]:
    """Only the parts that the two do not share are read, and of those only the lines that differ are parsed."""

    def lines(parts: Iterable[bytes]) -> dict[bytes, None]:
        return dict.fromkeys(line for part in parts for line in part.split(b"\n"))

    def entries(some: Iterable[bytes], known: dict[bytes, None]) -> dict[str, EditionEntry]:
        parsed = (from_record(json.loads(line), edition.profile) for line in some if line not in known)
        return {entry.uid: entry for entry in parsed}

    old = lines(map(read, sorted(earlier - {bundle.sha256 for bundle in edition.bundles})))
    new = lines(edition.records(start, stop) for start, stop, sha256 in edition.bundles if sha256 not in earlier)
    before, after = entries(old, new), entries(new, old)
    return {
        "added": [one for uid, one in after.items() if uid not in before and one.is_work],
        "changed": [one for uid, one in after.items() if uid in before and _shown(one) != _shown(before[uid])],
        "removed": [one for uid, one in before.items() if uid not in after and one.is_work],
    }


def _shown(entry: EditionEntry) -> tuple[object, ...]:
    return entry.title, entry.description, entry.own_card, entry.sha256, entry.files
