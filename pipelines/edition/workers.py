"""Spreading a build over the cores, with little waiting in memory."""

import gc
import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import TypeVar

from izvod.core import InputError, Progress
from izvod.core.i18n import tr

Job = TypeVar("Job")
Result = TypeVar("Result")

WORTH_PROCESSES = 6 << 20
"""Below this many bytes of text, starting processes takes longer than it saves."""

_MOST_PROCESSES = 8
_BATCH_WEIGHT = 600_000
_BATCH_LENGTH = 150


def process_count(jobs: int, weight: int) -> int:
    if jobs:
        return jobs
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_PROCESSES) if weight >= WORTH_PROCESSES else 1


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


def batches(jobs: Iterable[Job], weigh: Callable[[Job], int]) -> Iterator[list[Job]]:
    batch: list[Job] = []
    weight = 0
    for job in jobs:
        batch.append(job)
        weight += weigh(job)
        if weight >= _BATCH_WEIGHT or len(batch) >= _BATCH_LENGTH:
            yield batch
            batch, weight = [], 0
    if batch:
        yield batch


def spread(work: Callable[[Job], Result], jobs: Iterable[Job], processes: int, progress: Progress) -> Iterator[Result]:
    """`map(work, jobs)`, in order. Both `work` and the jobs must pickle."""
    if processes <= 1:
        yield from map(work, jobs)
        return
    # Never fork: the window's threads and the database's connections would be copied half-way.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), initializer=_leave_interrupts)
    running: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            running.append(pool.submit(work, job))
            if len(running) > 2 * processes:
                yield _result(running.popleft(), progress)
        while running:
            yield _result(running.popleft(), progress)
    except BrokenProcessPool as error:
        raise InputError(
            tr("A worker process was stopped, perhaps for lack of memory. Build again with --jobs 1.")
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _result(future: Future[Result], progress: Progress) -> Result:
    while True:
        try:
            return future.result(timeout=0.2)
        except TimeoutError:
            progress.advance(0)


def _leave_interrupts() -> None:
    """Ctrl+C is for the parent, which then stops its workers in good order."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
