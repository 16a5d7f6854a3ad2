"""Files attached to works: originals, pictures, scans and recognition records."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from sqlalchemy import select

from izvod.core import InputError
from izvod.core.files import check_input, natural_key
from izvod.core.i18n import tr
from izvod.repository.errors import Damaged, NotFound
from izvod.repository.model import Attachment, Ref, Role
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.storage.database import Values
from izvod.repository.storage.file_store import FileStore
from izvod.repository.storage.schema import attachments, ticks
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.rules import require_unfrozen


def _attachment(row: Any) -> Attachment:
    return Attachment(**row._asdict() | {"role": Role(row.role), "date": datetime.fromisoformat(row.date)})


def store_file(store: FileStore, name: str, role: Role, content: bytes | Path) -> Values:
    """Put a file into the store, which comes before any row refers to it, and give that row, unsigned."""
    if not name.strip() or len(name) > 500 or not name.replace("\xa0", " ").isprintable():
        raise InputError(tr("“{name}” cannot be the name of an attached file.", name=name[:80]))
    if isinstance(content, Path):
        check_input(content)
    sha256, size = store.put(content)
    return {"name": name, "role": Role(role).value, "sha256": sha256, "size": size}


@dataclass(eq=False)
class Files(ProjectPart):
    """The originals, pictures and scans attached to nodes."""

    _tree: TreeBrowser
    _store: FileStore

    def attach(self, ref: Ref, name: str, role: Role, content: bytes | Path) -> Attachment:
        """Keep a file under the name that the markup uses for it, in place of any other of that name."""
        node = self._tree.subject(ref)
        require_unfrozen(self._db, [node.id])
        row = store_file(self._store, name, role, content) | {"node_id": node.id, **self._signature()}
        with self._db.writing():
            if old := self.find(node, name):
                if (old.sha256, old.role) == (row["sha256"], role):
                    return old
                self._remove(old, untick=old.sha256 != row["sha256"])
            self._db.insert(attachments, [row])
            self._touch([node.id])
            self._log("attach", LogNote(node.id, f"{name} {row['sha256']}"))
            return self.get(node, name)

    def detach(self, ref: Ref, name: str) -> None:
        """The file stays in the store, and the log keeps its hash."""
        with self._db.writing():
            self._remove(self.get(ref, name), untick=True)

    def _remove(self, file: Attachment, untick: bool) -> None:
        # Logged first: a team's database deletes the row only if the log names it.
        self._log("detach", LogNote(file.node_id, f"{file.name} {file.sha256}"))
        own = attachments.c.node_id == file.node_id
        self._db.run(attachments.delete().where(own, attachments.c.name == file.name))
        if untick:
            self._db.run(ticks.delete().where(ticks.c.node_id == file.node_id, ticks.c.scan == file.name))
        self._touch([file.node_id])

    def of(self, ref: Ref, *, role: Role | None = None) -> list[Attachment]:
        """The node's files, or those in one role, in the order of their names."""
        node = self._tree.subject(ref)
        return [one for one in self.of_many([node.id]).get(node.id, []) if role in (None, one.role)]

    def of_many(self, ids: Iterable[int] | None = None) -> dict[int, list[Attachment]]:
        """By node, in the order of their names. Nodes with no files are left out."""
        found: dict[int, list[Attachment]] = defaultdict(list)
        rows = self._db.rows_among(select(attachments), attachments.c.node_id, ids)
        for row in sorted(rows, key=lambda row: natural_key(row.name)):
            found[row.node_id].append(_attachment(row))
        return dict(found)

    def find(self, ref: Ref, name: str) -> Attachment | None:
        """The node's file of this name, or None."""
        node = self._tree.subject(ref)
        row = self._db.row(select(attachments).where(attachments.c.node_id == node.id, attachments.c.name == name))
        return None if row is None else _attachment(row)

    def get(self, ref: Ref, name: str) -> Attachment:
        """The node's file of this name, or `NotFound`."""
        if found := self.find(ref, name):
            return found
        raise NotFound(tr("{path} has no attached file “{name}”.", path=self._tree.get(ref).path, name=name))

    def path(self, file: Attachment | str) -> Path:
        """Where the store keeps an attachment, or the file with this hash. Never write to it."""
        return self._store.path(file if isinstance(file, str) else file.sha256)

    def read(self, ref: Ref, name: str) -> bytes:
        """The file's bytes, checked against its hash."""
        file = self.get(ref, name)
        if not self._store.is_sound(file.sha256):
            raise Damaged(
                tr(
                    "The stored file “{name}” is damaged or missing. "
                    "Use Project › Verify the project, or `izvod verify`.",
                    name=name,
                )
            )
        return self.path(file).read_bytes()
