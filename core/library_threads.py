"""Keeps NumPy and OpenCV to one thread each.

Izvod's matrices are small and its pages are read side by side, so the libraries' own threads would only spin.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_lock = threading.Lock()
_limits = ExitStack()
_open_blocks = 0


def start_without_library_threads() -> None:
    """For Izvod's own process and its workers: NumPy, if it is not yet loaded, then starts no threads at all."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@contextmanager
def one_library_thread() -> Iterator[None]:
    """A block or a decorator. The limit is the whole process's, so the last block to end restores the caller's."""
    from threadpoolctl import threadpool_limits

    global _open_blocks
    with _lock:
        if not _open_blocks:
            _limits.enter_context(threadpool_limits(1, "blas"))
            if opencv := sys.modules.get("cv2"):
                _limits.callback(opencv.setNumThreads, opencv.getNumThreads())
                opencv.setNumThreads(1)
        _open_blocks += 1
    try:
        yield
    finally:
        with _lock:
            _open_blocks -= 1
            if not _open_blocks:
                _limits.close()
