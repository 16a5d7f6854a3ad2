"""Texts in the database, compressed and named by SHA-256.

A revision is stored as its difference from a whole earlier text, never from another difference, so reading takes
two steps at most and a damaged revision spoils no other.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from hashlib import sha256
from typing import TypeVar

from sqlalchemy import select

from izvod.core.i18n import tr
from izvod.core.workers import batches_by_weight
from izvod.repository.errors import Damaged
from izvod.repository.storage import compression
from izvod.repository.storage.database import Database, Values
from izvod.repository.storage.schema import texts

T = TypeVar("T")
_TEXTS = select(texts).execution_options(binary=True)
_DIFFERENCE_SHARE = 10
"""A difference that outgrows this part of its base is stored whole, and becomes the next base."""


def digest(data: bytes) -> str:
    return sha256(data).hexdigest()


def pack(db: Database, data: bytes, previous: str = "") -> Values:
    """The row for `data`, which revises the stored text `previous`. It has been unpacked again and compared."""
    row: Values = {"sha256": digest(data), "base": None}
    base = b""
    if previous:
        name = db.value(select(texts.c.base).where(texts.c.sha256 == previous)) or previous
        stored = db.row(_TEXTS.where(texts.c.sha256 == name))
        # A damaged earlier version must not keep a new one from being saved.
        if stored and (whole := compression.unpack(stored.data)) and digest(whole) == stored.sha256:
            difference = compression.difference(data, whole)
            if len(difference) <= max(len(stored.data) // _DIFFERENCE_SHARE, 64):
                row |= {"base": stored.sha256, "data": difference}
                base = whole
    if not base:
        row["data"] = compression.whole(data)
    if compression.unpack(row["data"], base) != data:
        raise Damaged(tr("The text could not be read back, so it was not stored. Check this computer's memory."))
    return row


def store(db: Database, rows: Iterable[Values]) -> None:
    """Insert packed texts, apart from those already there, which must be sound."""
    new = {row["sha256"]: row for row in rows}
    known = {name for (name,) in db.rows_among(select(texts.c.sha256), texts.c.sha256, new)}
    read_many(db, known)
    db.insert(texts, [row for name, row in new.items() if name not in known])


def read(db: Database, name: str) -> bytes:
    return read_many(db, [name])[name]


def read_many(db: Database, names: Collection[str]) -> dict[str, bytes]:
    found = read_sound(db, names)
    for name in names:
        if name not in found:
            raise Damaged(
                tr(
                    "The stored text {hash} is damaged or missing. "
                    "Use Project › Verify the project, or `izvod verify`.",
                    hash=name[:12],
                )
            )
    return found


def read_sound(db: Database, names: Collection[str]) -> dict[str, bytes]:
    """Those of the named texts that are there and match their hashes."""
    rows = db.rows_among(_TEXTS, texts.c.sha256, set(names))
    whole = {row.sha256: compression.unpack(row.data) for row in rows if row.base is None}
    bases = {row.base for row in rows if row.base} - whole.keys()
    whole |= {row.sha256: compression.unpack(row.data) for row in db.rows_among(_TEXTS, texts.c.sha256, bases)}
    found = {
        row.sha256: compression.unpack(row.data, whole.get(row.base) or b"") if row.base else whole[row.sha256]
        for row in rows
    }
    return {name: data for name, data in found.items() if data is not None and digest(data) == name}


def by_weight(items: Iterable[T], size: Callable[[T], int], limit: int = 8 << 20) -> Iterator[list[T]]:
    """Batches whose texts fit in memory together."""
    return batches_by_weight(items, size, limit, 500)
