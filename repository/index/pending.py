"""The works that an index has yet to read. Saving only notes them, so it stays quick however long the text."""

import operator
from collections.abc import Callable, Collection, Iterable
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sqlalchemy import func, select

from izvod.core import Progress
from izvod.core.workers import batches, process_count, spread
from izvod.repository.storage import blobs
from izvod.repository.storage.database import Database
from izvod.repository.storage.schema import nodes, unindexed

T = TypeVar("T")
LINKS, WORDS = "links", "words"
_BATCH_BYTES = 400_000
"""Small, so that a save never waits long behind the index."""


def mark_unindexed(db: Database, ids: Iterable[int]) -> None:
    for batch in batches(ids):
        db.run_among(unindexed.delete().where(unindexed.c.part.in_((LINKS, WORDS))), unindexed.c.node_id, batch)
        db.insert(unindexed, [{"part": part, "node_id": node_id} for part in (LINKS, WORDS) for node_id in batch])


def count_pending(db: Database, part: str) -> int:
    return int(db.value(select(func.count()).where(unindexed.c.part == part)))


@dataclass(frozen=True)
class Indexer(Generic[T]):
    part: str
    label: str
    plan: Callable[[dict[int, bytes]], Callable[[], dict[int, T]]]
    """Given texts by work, the job of reading them. It must pickle, and runs outside any lock."""
    store: Callable[[dict[int, T]], None]


def catch_up(
    db: Database, indexer: Indexer[T], progress: Progress, jobs: int = 1, among: Collection[int] | None = None
) -> None:
    """Index the waiting works, or those of them that are `among` some. `jobs` is as `process_count` takes it."""
    if db.in_snapshot:
        return
    own = unindexed.c.part == indexer.part
    waiting = select(nodes.c.id, nodes.c.sha256, nodes.c.size).where(own, unindexed.c.node_id == nodes.c.id)
    works = sorted(db.rows_among(waiting, unindexed.c.node_id, among))
    if not works:
        return
    progress.start(indexer.label, len(works))
    groups = list(blobs.by_weight(works, lambda work: work.size, _BATCH_BYTES))

    def still_waiting(group: list[Any]) -> list[Any]:
        """Since the listing, a work may have been saved again, or indexed by someone else."""
        found = set(db.rows_among(waiting, unindexed.c.node_id, [work.id for work in group]))
        return [work for work in group if work in found]

    def plan(group: list[Any]) -> Callable[[], dict[int, T]]:
        # A damaged text counts as empty here: naming it is the job of `verify`.
        texts = blobs.read_sound(db, [work.sha256 for work in group])
        return indexer.plan({work.id: texts.get(work.sha256, b"") for work in group})

    processes = min(len(groups), process_count(jobs, sum(work.size for work in works)))
    with closing(spread(operator.call, (plan(still_waiting(group)) for group in groups), processes, progress)) as done:
        for group, prepared in zip(groups, done, strict=True):
            if prepared:
                with db.writing(counted=False):
                    ready = {work.id: prepared[work.id] for work in still_waiting(group) if work.id in prepared}
                    indexer.store(ready)
                    db.run_among(unindexed.delete().where(own), unindexed.c.node_id, ready)
            progress.advance(len(group))
