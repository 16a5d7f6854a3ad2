import pytest

from tests.app.journeys.person import Person


@pytest.fixture
def me(bench, settle, qtbot):
    return Person(bench, settle, qtbot)
