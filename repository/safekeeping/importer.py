"""Bringing an export into an empty project, whole or not at all."""

import json
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from typing import Any

from sqlalchemy import Table, func, select
from sqlalchemy.exc import DataError, IntegrityError

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.files import MEGABYTE, file_within, read_input
from izvod.core.i18n import tr
from izvod.core.workers import batches
from izvod.repository.cards import CURRENT_CARDS
from izvod.repository.damage.detection import broken_references
from izvod.repository.describing.card import Card
from izvod.repository.index.fields import field_rows
from izvod.repository.index.pending import mark_unindexed
from izvod.repository.model import Kind, Role
from izvod.repository.project import Project, database_of
from izvod.repository.safekeeping.exporter import COUNTERS, FORMAT, MANIFEST, NESTED, SETTINGS, TABLES
from izvod.repository.safekeeping.folders import STORE, copy_shared
from izvod.repository.settings import ProjectSettings, portable_settings, write_settings
from izvod.repository.storage import blobs, schema
from izvod.repository.storage.database import Values
from izvod.repository.storage.file_store import FileStore
from izvod.repository.storage.schema import nodes
from izvod.repository.storage.setup import too_new
from izvod.repository.team.access import require_lead
from izvod.repository.texts.texts import LARGEST_TEXT
from izvod.repository.tree.nodes import MAIN_TREE, ROOT

_READERS: dict[str, Any] = {
    **dict.fromkeys(("date", "created", "modified", "withdrawn"), datetime.fromisoformat),
    "due": date.fromisoformat,
    "role": Role,
    "fields": lambda text: [part.strip() for field in Card.loads(text) for part in field],
    "undo": lambda text: text and dict(json.loads(text)),
}


def is_export(folder: Path) -> bool:
    return (folder / MANIFEST).is_file()


def import_project(project: Project, folder: Path, *, progress: Progress = SILENT) -> None:
    """The project must have no tree yet. People already added to it stay as they are."""
    counts = _read_manifest(folder)
    settings = portable_settings(ProjectSettings(folder, SETTINGS).file)
    db = database_of(project)
    require_lead(database_of(project), project.user)
    progress.start(tr("Importing"), sum(counts.values()))
    with db.writing():
        used = (schema.cards, schema.attachments, schema.records)
        if db.count(nodes) > 1 or any(map(db.count, used)):
            raise Refused(
                tr(
                    "{folder} is not empty. Import into a new one: File › New project, or `izvod init`.",
                    folder=project.folder,
                )
            )
        db.run(schema.paths.delete())
        db.run(schema.trees.delete())
        loader = _ExportLoader(project, folder)
        for table in TABLES:
            file = _inside(folder, f"tables/{table.name}.jsonl")
            for batch in batches(_read_table(file, table, counts[table.name])):
                try:
                    loader.load(table, batch)
                except (IntegrityError, DataError, OverflowError) as error:
                    raise _damaged(file) from error
                progress.advance(len(batch))
        if broken := [str(damage) for damage in broken_references(db)]:
            raise InputError("\n".join([str(_damaged(folder)), *broken[:20]]))
        if db.value(select(schema.trees.c.root_id).where(schema.trees.c.id == MAIN_TREE)) != ROOT:
            raise _damaged(folder / "tables" / "trees.jsonl")
        loader.finish()
        copy_shared(folder, project.folder)
        write_settings(project.settings.file, settings, project.settings.database)
    db.analyse()


class _ExportLoader:
    def __init__(self, project: Project, folder: Path) -> None:
        self._db, self._store, self._folder = database_of(project), FileStore(project.folder / STORE), folder
        self._people = set(self._db.column(select(schema.people.c.login)))
        self._logged = self._db.next_id(schema.log) - 1
        self._newest: dict[int, str] = {}
        self._stored: set[str] = set()

    def load(self, table: Table, rows: list[Values]) -> None:
        if table is nodes:
            rows = [row | dict.fromkeys(COUNTERS, 0) for row in rows]
            if rows[0]["id"] == ROOT:
                self._db.run(nodes.update().where(nodes.c.id == ROOT).values(rows.pop(0)))
        elif table is schema.people:
            rows = [row for row in rows if row["login"] not in self._people]
        elif table is schema.log:
            rows = [row | {"id": row["id"] + self._logged} for row in rows]
        elif table is schema.attachments:
            for sha256 in {row["sha256"] for row in rows}:
                if not self._store.is_sound(sha256):
                    _inside(self._folder, str(FileStore(Path(STORE)).path(sha256)))
                    self._store.take(sha256, FileStore(self._folder / STORE))
        elif table in (schema.versions, schema.drafts):
            self._load_texts(rows)
        self._db.insert(table, rows)

    def _load_texts(self, rows: list[Values]) -> None:
        packed: dict[str, Values] = {}
        for row in rows:
            file, previous = _inside(self._folder, row.pop("file")), self._newest.get(row["node_id"], "")
            self._newest[row["node_id"]] = sha256 = row["sha256"]
            if sha256 in self._stored:
                continue
            if previous in packed:
                blobs.store(self._db, packed.values())
                packed.clear()
            data = read_input(file, LARGEST_TEXT) if file.stat().st_size else b""
            packed[sha256] = blobs.pack(self._db, data, previous)
            if packed[sha256]["sha256"] != sha256:
                raise _damaged(file)
            self._stored.add(sha256)
        blobs.store(self._db, packed.values())

    def finish(self) -> None:
        db = self._db
        for batch in batches(db.rows(CURRENT_CARDS), 2000):
            db.insert(schema.fields, [row for one, stored in batch for row in field_rows(one, Card.loads(stored))])
        mark_unindexed(db, db.column(select(nodes.c.id).where(nodes.c.stage > 0)))
        counter = max(db.value(select(func.max(schema.log.c.change))) or 0, db.change) + 1
        db.run(schema.state.update().values(counter=counter, tree_changed=counter))
        db.run(nodes.update().values(dict.fromkeys(COUNTERS, counter)))


def _read_manifest(folder: Path) -> dict[str, int]:
    if not is_export(folder):
        raise InputError(tr("{folder} is not an export: it has no {file}.", folder=folder, file=MANIFEST))
    try:
        manifest = json.loads(read_input(folder / MANIFEST, MEGABYTE))
        if manifest["format"] > FORMAT:
            raise too_new(folder)
        return {table.name: int(manifest["rows"][table.name]) for table in TABLES}
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise _damaged(folder / MANIFEST) from error


def _read_table(file: Path, table: Table, count: int) -> Iterator[Values]:
    types = {column.name: column.type.python_type for column in table.columns if column.name not in COUNTERS}
    if table in (schema.versions, schema.drafts):
        types["file"] = str
    with file.open("rb") as lines:
        for number, line in enumerate(lines, 1):
            if line.strip():
                count -= 1
                try:
                    yield _checked(json.loads(line), table, types)
                except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
                    raise _damaged(f"{file}:{number}") from error
    if count:
        raise _damaged(file)


def _checked(row: Values, table: Table, types: dict[str, type]) -> Values:
    if nested := NESTED.get(table.name):
        row[nested] = json.dumps(row[nested], ensure_ascii=False, separators=(",", ":"))
    if row.keys() != types.keys():
        raise KeyError(row.keys() ^ types.keys())
    for name, value in row.items():
        if value is None and table.c[name].nullable:
            continue
        if type(value) is not types[name]:
            raise TypeError(name)
        if name in _READERS:
            _READERS[name](value)
    if table is nodes:
        Kind(row["kind"])
    return row


def _inside(folder: Path, name: str) -> Path:
    file = folder / name
    if not file_within(folder, name):
        raise InputError(tr("{file} is missing from the export. Copy or export the folder again.", file=file))
    return file


def _damaged(file: Path | str) -> InputError:
    return InputError(tr("{file} has been damaged or altered. Copy or export the folder again.", file=file))
