import cv2
import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from izvod.core.library_threads import one_library_thread
from izvod.pipelines.ocr.recogniser.line_reader import read_lines


def limits():
    return {library["num_threads"] for library in threadpool_info()} | {cv2.getNumThreads()}


@pytest.fixture(autouse=True)
def callers_limit():
    before = cv2.getNumThreads()
    cv2.setNumThreads(2)
    with threadpool_limits(2):
        yield
    cv2.setNumThreads(before)


def test_the_limit_lasts_until_the_last_of_overlapping_blocks_ends():
    first, second = one_library_thread(), one_library_thread()
    first.__enter__()
    with second:
        first.__exit__(None, None, None)
        assert limits() == {1}
    assert limits() == {2}


def test_the_recogniser_leaves_a_calling_program_its_threads():
    read_lines(np.full((60, 60), 255, np.uint8), [])
    assert limits() == {2}
