"""What the parts of a project share: the database, and signing and logging what they change."""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from izvod.repository.storage.database import Values, now
from izvod.repository.storage.schema import log, nodes, state

if TYPE_CHECKING:
    from izvod.repository.project import Project


class Note(NamedTuple):
    """A line for the log. `undo` is what reversing it would need to know."""

    node_id: int | None
    detail: str = ""
    undo: dict[str, Any] | None = None


class Part:
    def __init__(self, project: "Project") -> None:
        self._project = project
        self._db = project._db

    def _signature(self) -> Values:
        return {"author": self._project.user, "date": now()}

    def _log(self, action: str, *notes: Note) -> None:
        shared = {"change": self._db.change, "action": action, **self._signature()}
        rows = [
            shared | note._asdict() | {"undo": "" if note.undo is None else json.dumps(note.undo, ensure_ascii=False)}
            for note in notes
        ]
        self._db.append(log, rows)

    def _touch(self, ids: Iterable[int], **values: Any) -> None:
        """Set columns of nodes, and mark them as changed."""
        self._db.run_among(nodes.update().values(changed=self._db.change, **values), nodes.c.id, ids)

    def _reshaped(self) -> None:
        self._db.run(state.update().values(tree_changed=self._db.change))
