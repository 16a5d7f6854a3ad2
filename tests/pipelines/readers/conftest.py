import pytest

from izvod.pipelines.readers import read


@pytest.fixture
def opened(tmp_path):
    """Reads these bytes as a file."""

    def open_(data, name="sample", **options):
        (tmp_path / name).write_bytes(data)
        return read(tmp_path / name, **options)

    return open_
