"""Spreading work over the cores, with little waiting in memory and the garbage collector out of its way."""

import gc
import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import TypeVar

from izvod.core.errors import ComputerError
from izvod.core.i18n import tr
from izvod.core.progress import Progress

Job = TypeVar("Job")
Result = TypeVar("Result")

WORTH_PROCESSES = 6 << 20
"""Below this many bytes of text, starting processes takes longer than it saves."""

_MOST_PROCESSES = 8
_NICENESS = 10


@contextmanager
def collector_paused() -> Iterator[None]:
    """While a million lasting objects are made, looking for garbage among them doubles the time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def core_count() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def process_count(jobs: int, weight: int) -> int:
    """`jobs`, or for 0 as many as `weight` bytes of text are worth."""
    if jobs:
        return jobs
    return min(core_count(), _MOST_PROCESSES) if weight >= WORTH_PROCESSES else 1


def spread(
    work: Callable[[Job], Result], jobs: Iterable[Job], processes: int, progress: Progress
) -> Generator[Result, None, None]:
    """`map(work, jobs)`, in order. Both `work` and the jobs must pickle."""
    if processes <= 1:
        yield from map(work, jobs)
        return
    # Imported here, so that short commands do not wait for them.
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    # Never fork: the window's threads and the database's connections would be copied half-way.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), initializer=become_worker)
    running: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            running.append(pool.submit(work, job))
            if len(running) > 2 * processes:
                yield _result(running.popleft(), progress)
        while running:
            yield _result(running.popleft(), progress)
    except BrokenProcessPool as error:
        raise lost_worker() from error
    finally:
        pool.shutdown(cancel_futures=True)


def _result(future: Future[Result], progress: Progress) -> Result:
    while True:
        try:
            return future.result(timeout=0.2)
        except TimeoutError:
            progress.advance(0)


def lost_worker() -> ComputerError:
    return ComputerError(
        tr("A worker process was stopped, perhaps for lack of memory. Close other programs and try again.")
    )


def become_worker() -> None:
    """Give way to the window, and leave Ctrl+C to the parent, which then stops its workers in good order."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
