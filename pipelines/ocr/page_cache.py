"""Pages read by a run that was cancelled or crashed, kept so that the next run need not read them again."""

import contextlib
import os
import shutil
import tempfile
import time
from pathlib import Path

from izvod.core.errors import InputError
from izvod.core.files import rename
from izvod.core.folders import user_folder
from izvod.core.system import sync_folder
from izvod.pipelines.ocr.record import RECORD_SUFFIX, PageRecord

_DAYS_KEPT = 30
_DAYS_A_RUN = 2
"""A run's folder that is idle for longer was left by a crash."""


class PageCache:
    """A run's own folder, and the folder of finished pages that all runs share. Each page is a folder in both."""

    def __init__(self) -> None:
        self._shelf = user_folder("cache") / "recognition"
        try:
            self._shelf.mkdir(parents=True, exist_ok=True)
            self._own = tempfile.TemporaryDirectory(prefix="run-", dir=self._shelf, ignore_cleanup_errors=True)
        except OSError:
            # With no cache folder to write in, recognition still works; it only cannot resume.
            self._own = tempfile.TemporaryDirectory(prefix="izvod-", ignore_cleanup_errors=True)
        self.folder = Path(self._own.name)
        self._keys: set[str] = set()
        for entry in self._shelf.glob("*"):
            with contextlib.suppress(OSError):
                days = _DAYS_A_RUN if entry.name.startswith("run-") else _DAYS_KEPT
                if entry.stat().st_mtime < time.time() - days * 86_400:
                    shutil.rmtree(entry)

    def fetch(self, key: str, folder: Path) -> list[Path]:
        """The records of a page that is on the shelf and whole, now also in `folder`; none otherwise."""
        self._keys.add(key)
        try:
            shutil.copytree(self._shelf / key, folder, copy_function=_link)
            records = sorted(folder.glob(f"*{RECORD_SUFFIX}"))
            if records and all((folder / PageRecord.from_json(each.read_bytes()).scan).is_file() for each in records):
                return records
        except (OSError, InputError):
            pass
        for damaged in (folder, self._shelf / key):
            shutil.rmtree(damaged, ignore_errors=True)
        return []

    def shelve(self, key: str, folder: Path) -> None:
        # Another run may have shelved the same page meanwhile.
        with contextlib.suppress(OSError):
            copy = Path(shutil.copytree(folder, folder.with_suffix(".copy"), copy_function=_link))
            sync_folder(copy)
            rename(copy, self._shelf / key)

    def close(self, finished: bool) -> None:
        self._own.cleanup()
        for key in self._keys if finished else ():
            shutil.rmtree(self._shelf / key, ignore_errors=True)


def _link(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
