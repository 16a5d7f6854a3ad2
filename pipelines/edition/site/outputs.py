"""The site's files in groups, each with a signature of what it was made from."""

import json
import sqlite3
from collections.abc import Iterable


class OutputGroups:
    """Tells which groups a build must write again, and which files no group makes any more.

    A signature has only integers, such as the entries' stamps, since their `hash` is the same in every process.
    """

    def __init__(self, database: sqlite3.Connection, afresh: bool) -> None:
        self._database, self._afresh = database, afresh
        if afresh:
            database.execute("DELETE FROM outputs")
        self._unclaimed = dict(database.execute("SELECT name, signature FROM outputs"))
        self._signatures: dict[str, int] = {}
        self._removed: set[str] = set()

    def claim(self, group: str, signature: Iterable[int]) -> bool:
        """Say that the site has this group. Returns whether it must be written, and then closed."""
        if self._unclaimed.pop(group, None) == (now := hash(tuple(signature))):
            return False
        self._signatures[group] = now
        return True

    def close(self, group: str, files: list[str]) -> None:
        """A group that is written at every build needs no claim."""
        self._unclaimed.pop(group, None)
        if not self._afresh:
            self._removed |= set(self.files(group)).difference(files)
        row = (group, self._signatures.pop(group, None), json.dumps(files))
        self._database.execute("INSERT OR REPLACE INTO outputs VALUES (?, ?, ?)", row)

    def files(self, group: str) -> list[str]:
        row = self._database.execute("SELECT files FROM outputs WHERE name = ?", (group,)).fetchone()
        return json.loads(row[0]) if row else []

    def finish(self) -> list[str]:
        """Forget the groups that were not claimed. Returns the files that have left their groups."""
        for group in self._unclaimed:
            self._removed.update(self.files(group))
        self._database.executemany("DELETE FROM outputs WHERE name = ?", zip(self._unclaimed))
        return sorted(self._removed)
