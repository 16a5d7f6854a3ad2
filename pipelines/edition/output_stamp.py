"""Tells whether anybody has touched a build's output since it was written."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from izvod.core.files import write_atomically
from izvod.core.worker_process import WorkerProcess

_LARGE_STAMP = 20_000
"""In bytes; that of a site of some ten thousand works."""


class OutputStamp:
    """The sizes and times of an output's files. One that anybody has touched since is written afresh, not amended."""

    def __init__(self, cache: Path, out: Path) -> None:
        self._out = out
        self._file = cache / f"seal-{hashlib.sha256(os.fsencode(out)).hexdigest()[:16]}.json"
        self._folders: dict[str, str] = {}
        self.is_whole = False

    @property
    def is_large(self) -> bool:
        return self._file.exists() and self._file.stat().st_size > _LARGE_STAMP

    def taken(self, made: set[str]) -> "OutputStamp":
        """Itself, having found whether the output `is_whole`."""
        with suppress(OSError, ValueError):
            kept = json.loads(self._file.read_bytes())
            self._read_all(made)
            self.is_whole = kept == self._folders
        return self

    def renew(self, made: set[str], changes: list[str] | None) -> None:
        if changes is None:
            self._read_all(made)
        else:
            for folder in {
                "/".join(name.split("/")[:depth]) for name in changes for depth in range(name.count("/") + 1)
            }:
                self._folders.pop(folder, None)
                if (self._out / folder).is_dir():
                    self._read(folder, made)
        write_atomically(self._file, json.dumps(self._folders).encode())

    def _read_all(self, made: set[str]) -> None:
        self._folders, waiting = {}, [""]
        while waiting:
            waiting += self._read(waiting.pop(), made)

    def _read(self, folder: str, made: set[str]) -> list[str]:
        inner, lines = [], []
        with os.scandir(self._out / folder) as listing:
            for file in listing:
                if not folder and file.name not in made:
                    continue
                if file.is_dir(follow_symlinks=False):
                    inner.append(f"{folder}/{file.name}".lstrip("/"))
                else:
                    status = file.stat(follow_symlinks=False)
                    lines.append(f"{file.name} {status.st_size} {status.st_mtime_ns}")
        self._folders[folder] = hashlib.sha256(os.fsencode("\n".join(sorted(lines)))).hexdigest()[:24]
        return inner


@contextmanager
def looking_over(cache: Path, out: Path, made: set[str], jobs: int) -> Iterator[Callable[[], OutputStamp]]:
    """Gives a function that gives the output's stamp. A large output is read by another process in the meantime."""
    stamp = OutputStamp(cache, out)
    if jobs == 1 or not stamp.is_large:
        yield lambda: stamp.taken(made)
        return
    with ThreadPoolExecutor(1) as thread, closing(WorkerProcess()) as worker:
        yield thread.submit(worker.call, stamp.taken, made).result
