"""Small things that a project remembers: releases, projections, its word list."""

import json
import unicodedata
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select

from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.storage.schema import records


class Records(ProjectPart):
    """JSON values by kind and key. They are exported and backed up with everything else."""

    def put(self, kind: str, key: str, value: object) -> None:
        """Keep a value in place of any earlier one. A script or plug-in opens `kind` with its own name and a dot."""
        stored = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        with self._db.writing():
            named = (records.c.kind == kind) & (records.c.key == key)
            if not self._db.rows(records.update().where(named).values(value=stored).returning(records.c.id)):
                self._db.append(records, [{"kind": kind, "key": key, "value": stored}])
            self._log("record", LogNote(None, f"+ {kind}: {key}"))

    def get(self, kind: str, key: str) -> Any:
        """The value, or None."""
        stored = self._db.value(select(records.c.value).where(records.c.kind == kind, records.c.key == key))
        return None if stored is None else json.loads(stored)

    def all(self, kind: str) -> dict[str, Any]:
        """Oldest first."""
        query = select(records.c.key, records.c.value).where(records.c.kind == kind).order_by(records.c.id)
        return {key: json.loads(stored) for key, stored in self._db.rows(query)}

    def remove(self, kind: str, key: str) -> None:
        """Forget the value, if there is one."""
        with self._db.writing():
            if self._db.rows(
                records.delete().where(records.c.kind == kind, records.c.key == key).returning(records.c.id)
            ):
                self._log("record", LogNote(None, f"− {kind}: {key}"))


@dataclass(eq=False)
class Words(ProjectPart):
    """Words that the project's people have declared rightly spelt."""

    _records: Records

    def all(self) -> frozenset[str]:
        """As they were typed."""
        return frozenset(self._db.column(select(records.c.key).where(records.c.kind == "word")))

    def add(self, word: str) -> None:
        """Declare a word rightly spelt."""
        self._records.put("word", unicodedata.normalize("NFC", word.strip()), True)

    def remove(self, word: str) -> None:
        """Take a word off the list."""
        self._records.remove("word", unicodedata.normalize("NFC", word.strip()))
