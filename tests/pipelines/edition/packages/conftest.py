from functools import cache

import pytest

from izvod.pipelines.edition import build
from izvod.pipelines.edition.writers import FORMATS
from tests.pipelines.edition.packages.shelf import make_shelf


@pytest.fixture(scope="session")
def shelf(tmp_path_factory):
    """Read it only."""
    with make_shelf(tmp_path_factory.mktemp("shelf") / "project") as project:
        yield project


@pytest.fixture(scope="session")
def built(shelf, tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    return cache(lambda format: build(shelf, folder / f"{format}{FORMATS.load(format).suffix}", format=format))
