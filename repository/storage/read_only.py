"""An SQLite project on a disc, or in a folder, where nothing can be written."""

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from izvod.core import SILENT, ComputerError
from izvod.core.i18n import tr
from izvod.repository.storage.connection import sqlite_engine
from izvod.repository.storage.database import Database
from izvod.repository.storage.row_copy import copy_file


def is_read_only(file: Path) -> bool:
    """SQLite needs the folder too, for its journal."""
    return file.is_file() and not (os.access(file, os.W_OK) and os.access(file.parent, os.W_OK))


class ReadOnlyDatabase(Database):
    """Refuses changes. When an index or a migration must be written, it goes over to a temporary copy of the file."""

    def __init__(self, file: Path) -> None:
        super().__init__(sqlite_engine(file), str(file))
        self.warning = tr(
            "{folder} cannot be written to, so the project can be read but not changed. "
            "To change it, copy the folder or ask for permission to write.",
            folder=file.parent,
        )
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._copying = threading.Lock()

    @contextmanager
    def writing(self, counted: bool = True) -> Iterator[int]:
        if counted:
            raise ComputerError(self.warning)
        with self._copying:
            if self._scratch is None:
                scratch = tempfile.TemporaryDirectory(prefix="izvod-", ignore_cleanup_errors=True)
                file = Path(scratch.name, "copy.sqlite")
                copy_file(self, file, SILENT)
                self.engine.dispose()
                self._scratch, self.engine = scratch, sqlite_engine(file)
        with super().writing(counted) as change:
            yield change

    def close(self) -> None:
        super().close()
        if self._scratch is not None:
            self._scratch.cleanup()
