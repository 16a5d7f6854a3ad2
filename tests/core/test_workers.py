import multiprocessing
import os
import time
from itertools import count

import pytest

from izvod.core import SILENT, Cancelled, ComputerError, Refused
from izvod.core.workers import batches_by_weight, spread


def square(job):
    if job == "refuse":
        raise Refused("no")
    if job == "die":
        os._exit(1)
    time.sleep(0.05 * (job % 2))
    return job * job, os.getpid()


def test_results_come_in_order_from_other_processes():
    before = set(multiprocessing.active_children())
    squares, processes = zip(*spread(square, range(12), 2, SILENT), strict=True)
    assert squares == tuple(number * number for number in range(12))
    assert len(set(processes) - {os.getpid()}) == 2
    assert set(multiprocessing.active_children()) <= before


@pytest.mark.parametrize(("job", "error"), [("refuse", Refused), ("die", ComputerError)])
def test_a_failed_job_stops_the_rest(job, error):
    with pytest.raises(error):
        list(spread(square, [1, job, 3], 2, SILENT))


def test_cancelling_takes_no_more_jobs_and_leaves_no_process():
    class Cancelling:
        def advance(self, steps=1):
            raise Cancelled

    before, jobs = set(multiprocessing.active_children()), count()
    with pytest.raises(Cancelled):
        list(spread(time.sleep, (0.5 for _ in jobs), 2, Cancelling()))
    assert next(jobs) == 5
    assert set(multiprocessing.active_children()) <= before


def test_batches_are_cut_by_weight_and_by_length():
    assert list(batches_by_weight([400_000, 400_000, 1], int)) == [[400_000, 400_000], [1]]
    assert [len(batch) for batch in batches_by_weight([1] * 200, int)] == [150, 50]
