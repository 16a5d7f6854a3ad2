"""A whole project, history included, as plain files. The same project always gives the same files."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sqlalchemy import Table

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.repository.creation import require_empty
from izvod.repository.project import Project, database_of
from izvod.repository.safekeeping.folders import STORE, building, copy_shared
from izvod.repository.settings import portable_settings
from izvod.repository.storage import blobs, schema
from izvod.repository.storage.database import Values
from izvod.repository.storage.file_store import FileStore
from izvod.repository.tree.nodes import MAIN_TREE

FORMAT = 1
MANIFEST = "izvod-export.json"
SETTINGS = "settings.toml"
TABLES = tuple(table for table in schema.KEPT if table is not schema.texts)
COUNTERS = ("changed", "text_changed")
"""Columns of `nodes` that mean something only within one database."""
NESTED = {"cards": "fields", "records": "value"}
"""Columns that hold JSON, and are written as such."""

_README = """This folder is an edition exported from Izvod. It can be read without Izvod.

contents.txt    The main tree: each work's path, title and newest text.
texts/          Every version of every text, as TEI XML, a folder for each work.
store/          Scans, pictures and originals, named by SHA-256. tables/attachments.jsonl gives their names.
tables/         One JSON object on each line: nodes (the trees), versions, cards, people, the log and the rest.
shared/         The project's DTD, rules, card profile, templates and macros, if it has its own.
settings.toml   Its stages and other settings.

To bring it back: izvod init PROJECT, then izvod import PROJECT THIS-FOLDER.
"""


def export_project(project: Project, folder: Path, *, where: str = "", progress: Progress = SILENT) -> None:
    """Write the project into a new or empty folder; with `where`, only those works and what stands above them."""
    require_empty(folder)
    if folder.resolve().is_relative_to(project.shared.resolve()):
        # Every later backup and export would carry it along.
        raise InputError(tr("{folder} is among the project's own files. Name a place outside them.", folder=folder))
    chosen = set(project.selections.ids(where)) if where else None
    if chosen is not None and not chosen:
        raise Refused(tr("The selection holds no works, so nothing was exported."))
    with building(folder.absolute()) as scratch:
        (scratch / "tables").mkdir()
        # Stored texts and files never change, so only the tables need to be read at one moment.
        with database_of(project).snapshot():
            tree = list(_rows(project, schema.nodes))
            kept = None if chosen is None else _with_ancestors(chosen, tree)
            held = {
                table.name: list(_chosen(table, _rows(project, table), kept))
                for table in (schema.versions, schema.drafts, schema.attachments)
            }
            counts = {
                table.name: _write_table(scratch, table, _chosen(table, _rows(project, table), kept))
                for table in TABLES
                if table.name not in held
            }
        places = {row["id"]: _folder_name(row) for row in tree if row["path"]}
        files = _write_texts(project, scratch, places, held["versions"] + held["drafts"], progress)
        counts |= {name: _write_table(scratch, schema.metadata.tables[name], iter(rows)) for name, rows in held.items()}
        for sha256 in track({row["sha256"] for row in held["attachments"]}, tr("Copying files"), progress):
            FileStore(scratch / STORE).take(sha256, FileStore(project.folder / STORE))
        copy_shared(project.folder, scratch)
        contents = _contents(list(_chosen(schema.nodes, iter(tree), kept)), files)
        for name, text in (
            ("README.txt", _README),
            ("contents.txt", contents),
            (SETTINGS, portable_settings(project.settings.file)),
            (MANIFEST, json.dumps({"format": FORMAT, "rows": counts}, indent=1, sort_keys=True) + "\n"),
        ):
            (scratch / name).write_bytes(text.encode())


def _rows(project: Project, table: Table) -> Iterator[Values]:
    names = table.c.keys()
    return (dict(zip(names, row, strict=True)) for batch in database_of(project).scan(table, 5000) for row in batch)


def _with_ancestors(works: set[int], tree: list[Values]) -> set[int]:
    parents = {row["id"]: row["parent_id"] for row in tree}
    kept, level = {tree[0]["id"]}, works
    while level:
        kept |= level
        level = {parents[one] for one in level} - kept
    return kept


def _chosen(table: Table, rows: Iterator[Values], kept: set[int] | None) -> Iterator[Values]:
    if kept is None or table is schema.people:
        return rows
    if table is schema.trees:
        return (row for row in rows if row["id"] == MAIN_TREE)
    if table is schema.records:
        return (row for row in rows if row["kind"] == "word")
    rows = (row for row in rows if row["id" if table is schema.nodes else "node_id"] in kept)
    # What is left out must not be referred to: its number may be given to something else.
    if table is schema.log:
        return (row | {"undo": ""} for row in rows)
    if table is schema.paths:
        return (row if row["book_id"] in kept else row | {"book_id": None} for row in rows)
    return rows


def _write_table(folder: Path, table: Table, rows: Iterator[Values]) -> int:
    count = 0
    with (folder / "tables" / f"{table.name}.jsonl").open("wb") as file:
        for row in rows:
            values = {name: value for name, value in row.items() if name not in COUNTERS}
            if nested := NESTED.get(table.name):
                values[nested] = json.loads(values[nested])
            file.write(json.dumps(values, ensure_ascii=False).encode() + b"\n")
            count += 1
    return count


def _folder_name(node: Values) -> str:
    """Readable, and with the numbers unique and lawful on any file system."""
    code, _, name = node["path"].rpartition("/")
    code, name = (re.sub(r"[\W_]+", "-", part)[:40].strip("-") for part in (code, name))
    return f"texts/{code}-{node['book_id'] or 0}/{name}-{node['id']}".replace("/-", "/")


def _write_texts(
    project: Project, folder: Path, places: dict[int, str], rows: list[Values], progress: Progress
) -> dict[tuple[int, str], str]:
    """Write each work's different texts, and tell each row its `file`."""
    files: dict[tuple[int, str], str] = {}
    progress.start(tr("Writing texts"), len(rows))
    for batch in blobs.by_weight(rows, lambda row: row.get("size", 1 << 30)):
        texts = blobs.read_many(database_of(project), {row["sha256"] for row in batch})
        for row in batch:
            key = (row["node_id"], row["sha256"])
            if key not in files:
                label = f"{row['stage']}.{row['number']}" if "stage" in row else f"draft-{row['id']}"
                files[key] = f"{places[row['node_id']]}/{label}.xml"
                (folder / files[key]).parent.mkdir(parents=True, exist_ok=True)
                (folder / files[key]).write_bytes(texts[row["sha256"]])
            row["file"] = files[key]
        progress.advance(len(batch))
    return files


def _contents(tree: list[Values], files: dict[Any, str]) -> str:
    ranks = {row["id"]: row["rank"] for row in tree}
    live = [row for row in tree if row["tree_id"] == MAIN_TREE and not row["withdrawn"]]
    lines = []
    for rank, row in sorted(
        ((row["rank"] or ranks[row["parent_id"]] + row["position"], row) for row in live), key=lambda pair: pair[0]
    ):
        depth = len(rank) // len(tree[0]["rank"]) - 1
        cells = (row["path"], " ".join(row["title"].split()), files.get((row["id"], row["sha256"]), ""))
        lines.append("  " * depth + " | ".join(filter(None, cells)) + "\n")
    return "".join(lines)
