"""The works that an index has yet to read. Saving only notes them, so it stays quick however long the text."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from sqlalchemy import func, select

from izvod.core import Progress
from izvod.repository.nodes import COLUMNS, to_nodes
from izvod.repository.storage import blobs
from izvod.repository.storage.database import Database, batches
from izvod.repository.storage.schema import nodes, unindexed

T = TypeVar("T")
LINKS, WORDS = "links", "words"
_BATCH_BYTES = 600_000
"""Small, so that a save never waits long behind the index."""


def mark_unindexed(db: Database, ids: Iterable[int]) -> None:
    for batch in batches(ids):
        db.run(unindexed.delete().where(unindexed.c.part.in_((LINKS, WORDS)), unindexed.c.node_id.in_(batch)))
        db.insert(unindexed, [{"part": part, "node_id": node_id} for part in (LINKS, WORDS) for node_id in batch])


def count_pending(db: Database, part: str) -> int:
    return int(db.value(select(func.count()).where(unindexed.c.part == part)))


def catch_up(
    db: Database,
    part: str,
    prepare: Callable[[int, bytes], T],
    store: Callable[[dict[int, T]], None],
    label: str,
    progress: Progress,
) -> None:
    """Read each waiting work with `prepare`, outside any lock, and `store` what is still current."""
    waiting = (unindexed.c.part == part) & (unindexed.c.node_id == nodes.c.id)
    if db.in_snapshot or not (ids := db.column(select(unindexed.c.node_id).where(unindexed.c.part == part))):
        return
    progress.start(label, len(ids))
    for group in batches(ids):
        works = to_nodes(db, db.rows_among(select(*COLUMNS).where(waiting), nodes.c.id, group))
        for batch in blobs.by_weight(works, lambda work: work.size, _BATCH_BYTES):
            # A damaged text counts as empty here: naming it is the job of `verify`.
            texts = blobs.read_sound(db, [work.sha256 for work in batch])
            prepared = {work.id: prepare(work.id, texts.get(work.sha256, b"")) for work in batch}
            with db.writing(counted=False):
                current = dict(db.rows_among(select(nodes.c.id, nodes.c.sha256).where(waiting), nodes.c.id, prepared))
                ready = {work.id: prepared[work.id] for work in batch if current.get(work.id) == work.sha256}
                store(ready)
                db.run(unindexed.delete().where(unindexed.c.part == part, unindexed.c.node_id.in_(list(ready))))
            progress.advance(len(batch))
