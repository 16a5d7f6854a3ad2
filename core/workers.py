"""Spreads jobs over worker processes, and pauses the garbage collector for bulk work."""

import gc
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from queue import SimpleQueue
from typing import TypeVar

from izvod.core.progress import Progress
from izvod.core.system import core_count
from izvod.core.worker_process import WorkerProcess

Job = TypeVar("Job")
Result = TypeVar("Result")

WORTH_PROCESSES = 6 << 20
"""Below this many bytes of text, starting processes takes longer than it saves."""

_MOST_PROCESSES = 8
_BATCH_WEIGHT = 600_000
_BATCH_LENGTH = 150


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


def process_count(jobs: int, weight: int) -> int:
    """`jobs`, or for 0 as many as `weight` bytes of text are worth."""
    if jobs:
        return jobs
    return min(core_count(), _MOST_PROCESSES) if weight >= WORTH_PROCESSES else 1


def batches(items: Iterable[Job], size: int = 500) -> Iterator[list[Job]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def batches_by_weight(
    jobs: Iterable[Job], weigh: Callable[[Job], int], most_bytes: int = _BATCH_WEIGHT, most_jobs: int = _BATCH_LENGTH
) -> Iterator[list[Job]]:
    """The jobs in groups, by default each worth sending to a process. `weigh` gives a job's bytes of text."""
    batch: list[Job] = []
    weight = 0
    for job in jobs:
        batch.append(job)
        weight += weigh(job)
        if weight >= most_bytes or len(batch) >= most_jobs:
            yield batch
            batch, weight = [], 0
    if batch:
        yield batch


def spread(
    work: Callable[[Job], Result], jobs: Iterable[Job], processes: int, progress: Progress
) -> Generator[Result, None, None]:
    """`map(work, jobs)`, in order. Both `work` and the jobs must pickle."""
    if processes <= 1:
        yield from map(work, jobs)
        return
    workers = [WorkerProcess() for _ in range(processes)]
    idle: SimpleQueue[WorkerProcess] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(job: Job) -> Result:
        worker = idle.get()
        try:
            return worker.call(work, job)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(processes, "worker")
    running: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            running.append(threads.submit(run, job))
            if len(running) > 2 * processes:
                yield _result(running.popleft(), progress)
        while running:
            yield _result(running.popleft(), progress)
    finally:
        # The jobs under way may be writing files, so they are left to finish.
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()


def _result(future: Future[Result], progress: Progress) -> Result:
    while not wait([future], timeout=0.2).done:
        progress.advance(0)
    return future.result()
