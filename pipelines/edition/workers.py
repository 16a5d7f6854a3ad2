"""Cutting a build into jobs for the cores."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Job = TypeVar("Job")

_BATCH_WEIGHT = 600_000
_BATCH_LENGTH = 150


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
