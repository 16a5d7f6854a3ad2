"""Cutting a build into jobs for the cores, and keeping the garbage collector out of their way."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Job = TypeVar("Job")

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
