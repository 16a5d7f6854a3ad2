"""Checking every hash and every reference in a project."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import func, select

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.core.workers import batches
from izvod.repository.describing.card import Card
from izvod.repository.errors import Damaged
from izvod.repository.model import Damage, Kind
from izvod.repository.storage import blobs, schema
from izvod.repository.storage.database import Database
from izvod.repository.storage.file_store import FileStore
from izvod.repository.storage.schema import attachments, cards, drafts, nodes, paths, trees, versions


def find_damage(db: Database, store: FileStore, progress: Progress) -> list[Damage]:
    """The damaged or missing references, texts, cards and files."""
    return _gathered(db, broken_references(db), _texts(db, progress), _cards(db), _files(db, store, progress))


def damaged_pages(db: Database) -> list[Damage]:
    """What SQLite finds wrong with its own file."""
    return _gathered(db, _database(db))


def _gathered(db: Database, *checks: Iterator[Damage]) -> list[Damage]:
    found = []
    for check in checks:
        try:
            for damage in check:
                found.append(damage)
        except Damaged as error:
            found.append(Damage(db.name, str(error)))
    return list(dict.fromkeys(found))


def _database(db: Database) -> Iterator[Damage]:
    if not db.is_team:
        with db.connection() as connection:
            complaints = connection.exec_driver_sql("PRAGMA integrity_check(20)").scalars().all()
        yield from (Damage(db.name, " ".join(one.split())) for one in complaints if one != "ok")


def broken_references(db: Database) -> Iterator[Damage]:
    with db.snapshot():
        rows = {row.id: row for row in db.rows(select(nodes))}
        known = db.mapping(select(paths.c.path, paths.c.node_id))
        roots = db.mapping(select(trees.c.id, trees.c.root_id))
        newest = versions.c.id.in_(select(func.max(versions.c.id)).group_by(versions.c.node_id).correlate(None))
        heads = {row.node_id: row for row in db.rows(select(versions).where(newest))}
        numbers = db.mapping(select(cards.c.node_id, func.max(cards.c.number)).group_by(cards.c.node_id))
        for table in schema.KEPT:
            if "node_id" in table.c:
                lost = select(table.c.node_id).where(table.c.node_id.not_in(select(nodes.c.id))).distinct()
                for node_id in db.column(lost):
                    yield Damage(f"{table.name} #{node_id}", tr("the object that it belongs to is missing"))
    for row in rows.values():
        name = row.path or f"#{row.id}"
        if not _is_placed(row, rows, roots) or (row.path is not None and known.get(row.path) != row.id):
            yield Damage(name, tr("its place in the tree is broken"))
        head = heads.get(row.id)
        stored = (f"{head.stage}.{head.number}", head.stage, head.sha256) if head else ("", 0, "")
        if stored != (row.version, row.stage, row.sha256):
            yield Damage(f"{name} {row.version}", tr("its newest version is missing from its history"))
        if numbers.get(row.id, 0) != row.card:
            yield Damage(name, tr("its card is damaged or missing"))


def _is_placed(row: Any, rows: dict[int, Any], roots: dict[int, int]) -> bool:
    if row.parent_id is None:
        return row.kind == Kind.COLLECTION and roots.get(row.tree_id) == row.id and bool(row.rank)
    parent = rows.get(row.parent_id)
    if parent is None or not parent.rank or parent.tree_id != row.tree_id or not row.position:
        return False
    if row.kind == Kind.WORK:
        return row.work_id in rows and row.rank is None and (row.work_id == row.id) == (row.path is not None)
    allowed = parent.kind in (Kind.COLLECTION, Kind.SECTION, row.kind) and row.kind != Kind.COLLECTION
    # A rank longer than the parent's also rules out a circle.
    return allowed and row.path is not None and bool(row.rank == parent.rank + row.position)


def _texts(db: Database, progress: Progress) -> Iterator[Damage]:
    for item, _ in damaged_texts(db, progress):
        yield Damage(item, tr("the text is damaged or missing"))


def damaged_texts(db: Database, progress: Progress) -> Iterator[tuple[str, str]]:
    """The name and the hash of each version or draft that cannot be read back."""
    query = select(nodes.c.path, versions.c.stage, versions.c.number, versions.c.sha256, versions.c.size).join(nodes)
    stored = db.rows(query.order_by(versions.c.node_id, versions.c.id))
    wanted = [(f"{row.path} {row.stage}.{row.number}", row.sha256, row.size) for row in stored]
    for row in db.rows(select(nodes.c.path, drafts.c.id, drafts.c.sha256).join(nodes)):
        wanted.append((tr("{path}, draft {number}", path=row.path, number=row.id), row.sha256, 1 << 30))
    progress.start(tr("Checking texts"), len(wanted))
    for batch in blobs.by_weight(wanted, lambda one: one[2]):
        sound = _sound_texts(db, {sha256 for _, sha256, _ in batch})
        yield from ((item, one) for item, one, _ in batch if one not in sound)
        progress.advance(len(batch))


def _sound_texts(db: Database, names: set[str]) -> set[str]:
    try:
        return set(blobs.read_sound(db, names))
    except Damaged:
        # One unreadable page must not condemn the whole batch.
        return set() if len(names) == 1 else {name for name in names if _sound_texts(db, {name})}


def _cards(db: Database) -> Iterator[Damage]:
    for batch in batches(db.column(select(cards.c.node_id).distinct()), 2000):
        for path, stored in db.rows(select(nodes.c.path, cards.c.fields).join(nodes).where(nodes.c.id.in_(batch))):
            if not is_card(stored):
                yield Damage(path, tr("its card is damaged or missing"))


def is_card(stored: str) -> bool:
    try:
        Card.loads(stored)
    except (ValueError, KeyError, TypeError, AttributeError):
        return False
    return True


def _files(db: Database, store: FileStore, progress: Progress) -> Iterator[Damage]:
    query = select(nodes.c.path, attachments.c.name, attachments.c.sha256).join(nodes).order_by(nodes.c.path)
    sound: set[str] = set()
    for path, name, sha256 in track(db.rows(query), tr("Checking files"), progress):
        file = store.path(sha256)
        if sha256 in sound or store.is_sound(sha256):
            sound.add(sha256)
        elif file.exists():
            yield Damage(f"{path} {name}", tr("the stored file {file} is damaged", file=file))
        else:
            yield Damage(f"{path} {name}", tr("the stored file {file} is missing", file=file))
