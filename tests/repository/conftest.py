import uuid

import pytest

from izvod.repository import Project
from tests.repository import postgres


@pytest.fixture(scope="session")
def server():
    with postgres.running() as started:
        yield started


@pytest.fixture(params=["sqlite", "postgresql"])
def new_project(request, tmp_path, monkeypatch):
    """Makes empty projects on one database, and closes them afterwards."""
    monkeypatch.setenv("IZVOD_USER", postgres.OWNER)
    made = []

    def make(name="edition"):
        url = request.getfixturevalue("server").new_url() if request.param == "postgresql" else ""
        made.append(Project.create(tmp_path / name, title="Пробное издание", database=url))
        return made[-1]

    yield make
    for project in made:
        project.close()


@pytest.fixture
def either(new_project):
    """An empty project, on each database in turn."""
    return new_project()


@pytest.fixture
def alone(tmp_path, monkeypatch):
    """An empty project on SQLite."""
    monkeypatch.setenv("IZVOD_USER", postgres.OWNER)
    with Project.create(tmp_path / "edition", title="Пробное издание") as project:
        yield project


@pytest.fixture
def team(server, tmp_path):
    with Project.create(tmp_path / "team", title="Общее издание", database=server.new_url()) as project:
        yield project


@pytest.fixture
def colleague():
    """Adds a person to a project, and opens it as them."""
    opened = []

    def add(project, *roles):
        login = f"reader_{uuid.uuid4().hex[:8]}"
        project.people.add(login, name="Читатель", roles=roles, password="their-secret")
        opened.append(Project.open(project.folder, user=login, password="their-secret"))
        return opened[-1]

    yield add
    for project in opened:
        project.close()
