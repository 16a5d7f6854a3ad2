"""Sends the window's work on long texts to worker processes. No Qt here.

On a thread, single steps of such work (validating a novel's tree, or freeing it) hold the interpreter for longer than
a keystroke may wait.
"""

import threading
from collections import defaultdict
from collections.abc import Callable
from typing import TypeVar

from izvod.core import Cancelled
from izvod.core.worker_process import WorkerProcess

T = TypeVar("T")

LONG_TEXT = 400_000
"""Bytes. The steps of work on a shorter text are too short to be felt."""


class TextWorkers:
    """Keeps a process for the work of each module, so that none waits for another, and each may cache what it likes."""

    def __init__(self) -> None:
        self._workers: dict[str, WorkerProcess] = defaultdict(WorkerProcess)
        self._lock = threading.Lock()
        self._closed = False

    def call(
        self, work: Callable[..., T], data: bytes, *arguments: object, home: object = None, is_slow: bool = False
    ) -> T:
        """`work(data, *arguments)`: on this thread if it will be quick, or else as `WorkerProcess.call` runs it."""
        if len(data) < LONG_TEXT and not is_slow:
            return work(data, *arguments, *([] if home is None else [home]))
        with self._lock:
            if self._closed:
                raise Cancelled
            worker = self._workers[work.__module__]
        return worker.call(work, data, *arguments, home=home)

    def close(self) -> None:
        """Calls under way end at once, with an error."""
        with self._lock:
            self._closed = True
        for worker in self._workers.values():
            worker.close()
