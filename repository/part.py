"""The base class of a project's parts: it holds the database, and signs and logs their changes."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from izvod.core.i18n import tr
from izvod.repository.errors import Held
from izvod.repository.model import Node
from izvod.repository.storage.database import Database, Values, now
from izvod.repository.storage.schema import log, nodes, state


class LogNote(NamedTuple):
    """A line for the log. `undo` is what reversing it would need to know."""

    node_id: int | None
    detail: str = ""
    undo: dict[str, Any] | None = None


@dataclass(eq=False)
class ProjectPart:
    """Works on one database in one user's name. A subclass lists, as its fields, whatever else it needs."""

    _db: Database
    _user: str

    def _signature(self) -> Values:
        return {"author": self._user, "date": now()}

    def _log(self, action: str, *notes: LogNote) -> None:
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

    def _require_free(self, work: Node) -> Node:
        """`work`, unless someone else has it checked out."""
        if work.holder not in ("", self._user):
            raise Held(checked_out(work), work.holder)
        return work


def checked_out(work: Node) -> str:
    return tr("{path} is checked out by {person}.", path=work.path, person=work.holder)
