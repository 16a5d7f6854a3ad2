"""Adding versions to the histories of works."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import func, select

from izvod.repository.index.pending import mark_unindexed
from izvod.repository.model import Node, Version
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.storage.database import Values
from izvod.repository.storage.schema import nodes, versions


def to_version(row: Values) -> Version:
    dated: Values = row | {"date": datetime.fromisoformat(row["date"])}
    return Version(**dated)


def version_columns(version: Values, change: int) -> Values:
    """What the row of a work says of its newest version."""
    label = f"{version['stage']}.{version['number']}"
    return {name: version[name] for name in ("stage", "sha256", "size")} | {"version": label, "text_changed": change}


class Versions(ProjectPart):
    """Writes the row of a version, for saving and for a change of stage alike."""

    def record(self, work: Node, stage: int, action: str, message: str, sha256: str, size: int) -> Version:
        """Make a stored text the work's newest version, under the next free number of `stage`."""
        last = self._db.value(
            select(func.max(versions.c.number)).where(versions.c.node_id == work.id, versions.c.stage == stage)
        )
        row = {"stage": stage, "number": 0 if last is None else last + 1, "sha256": sha256, "size": size}
        row |= {"action": action, "message": message, **self._signature()}
        self.record_many([row | {"node_id": work.id}], reindex=sha256 != work.sha256)
        version = to_version(row)
        undo = {"from": work.version, "to": version.label} if work.has_text and sha256 != work.sha256 else None
        self._log(action, LogNote(work.id, f"{version.label} {message}".strip(), undo))
        return version

    def record_many(self, rows: Sequence[Values], reindex: bool = True) -> None:
        """Make each row the newest version of its work."""
        signature = self._signature()
        self._db.append(versions, [signature | row for row in rows])
        stamp = {"modified": signature["date"], "changed": self._db.change}
        self._db.update(nodes, {row["node_id"]: version_columns(row, self._db.change) | stamp for row in rows})
        if reindex:
            mark_unindexed(self._db, [row["node_id"] for row in rows])
