import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from izvod.repository.storage import compression

NOISE = random.Random(1).randbytes(200_000)
PLACES = st.integers(0, len(NOISE))


@given(
    st.sampled_from([NOISE, NOISE[: 1 << 15], NOISE[:700] * 200, b"a" * 70_000, b""]),
    st.lists(
        st.tuples(PLACES, st.sampled_from([0, 5, 300, 20_000, 90_000]), PLACES, st.sampled_from([0, 7, 3000, 70_000]))
    ),
)
def test_any_revision_comes_back_from_its_difference(base, edits):
    data = base
    for place, removed, source, added in edits[:20]:
        data = data[:place] + base[source : source + added] + data[place + removed :]
    assert compression.unpack(compression.difference(data, base), base) == data


@pytest.mark.parametrize(
    "data", [NOISE[:9] + NOISE[12:150_000] + b"new" + NOISE[150_000:], NOISE[99_000:] + NOISE[:99_000]]
)
def test_small_edits_and_moved_chapters_make_small_differences(data):
    assert len(compression.difference(data, NOISE)) < 200


def test_little_is_left_for_zstd_to_index_after_edits_all_over_a_text():
    chance, data = random.Random(2), bytearray(NOISE)
    for _ in range(50):
        place = chance.randrange(len(data))
        data[place : place + chance.randrange(9)] = b"word"
    assert sum(run.length for run in compression._common_runs(bytes(data), NOISE)) > 0.9 * len(NOISE)
    assert compression.unpack(compression.difference(bytes(data), NOISE), NOISE) == data


def test_a_difference_cut_short_is_not_taken_for_a_text():
    packed = compression.difference(NOISE + b"the end", NOISE)
    assert [length for length in range(len(packed)) if compression.unpack(packed[:length], NOISE) is not None] == []
