"""The repository's rows on a throw-away PostgreSQL: for one person, then for twenty processes at once."""

import multiprocessing
import random
import shutil
import time
import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import chain
from pathlib import Path
from threading import Barrier
from urllib.parse import urlsplit

from benchmarks.harness import flush_disk, timed
from benchmarks.scale.figures import Figure
from benchmarks.scale.operations import Person, at_95th_percentile, one_person, queries
from benchmarks.scale.workspace import Workspace, populate
from izvod.repository import Project
from izvod.repository.settings import ProjectSettings, settings_text, write_settings
from izvod.repository.storage.schema import versions
from tests.repository import postgres

CLIENTS = 20
MEAN_PAUSE = 2.0
"""Seconds between one client's operations: far brisker than a person, but the clients share the server's cores."""


def _client(space: Workspace, login: str, searches: list[str], start: Barrier) -> list[tuple[str, float]]:
    with Project.open(space.team / "project", user=login, password=postgres.PASSWORD) as project:
        operations = list(Person(project, space.size, searches).operations().items())
        project.search.find("река", limit=1)
        start.wait(600)
        took = []
        for _ in range(_rounds(space)):
            for name, one in random.sample(operations, len(operations)):
                time.sleep(random.uniform(0, 2 * MEAN_PAUSE))
                took.append((name, timed(one.call)))
        return took


def _rounds(space: Workspace) -> int:
    return max(1, space.repeats // 6)


def _together(project: Project, space: Workspace) -> Iterator[Figure]:
    logins = [f"client-{uuid.uuid4().hex[:8]}" for _ in range(CLIENTS)]
    searches, before = queries(), project._db.count(versions)
    for login in logins:
        project.people.add(login, roles=["lead"], password=postgres.PASSWORD)
    context, seconds = multiprocessing.get_context("spawn"), defaultdict(list)
    with context.Manager() as manager, ProcessPoolExecutor(CLIENTS, context) as pool:
        start = manager.Barrier(CLIENTS)
        clients = [pool.submit(_client, space, login, searches, start) for login in logins]
        for name, took in chain.from_iterable(client.result() for client in clients):
            seconds[name].append(took)
    yield from at_95th_percentile(Person(project, space.size, searches).operations(), seconds)
    yield Figure("Saves lost", len(seconds["Save a version"]) - (project._db.count(versions) - before), at_most=0)


def _labelled(label: str, figures: Iterable[Figure]) -> Iterator[Figure]:
    return (replace(figure, name=f"{label}: {figure.name}") for figure in figures)


def _generate(space: Workspace) -> Iterator[Figure]:
    shutil.rmtree(space.team, ignore_errors=True)
    with postgres.running(durable=True) as server:
        with Project.create(space.team / "project", database=server.new_url()) as project:
            yield from populate(project, space.size)
            # As the server does by itself within a minute or two of a large import.
            project._db.script("VACUUM")
        server.keep(space.team / "server")


def _open_on(server: postgres.Server, folder: Path) -> Project:
    """A server started anew has another port."""
    settings = ProjectSettings(folder)
    address = urlsplit(settings.database)._replace(netloc=f"127.0.0.1:{server.port}")
    write_settings(settings.file, settings_text(settings.file), address.geturl())
    return Project.open(folder, user=postgres.OWNER, password=postgres.PASSWORD)


def measure(space: Workspace) -> Iterator[Figure]:
    """The server is filled once. Each run works on a copy of it, so all start from the same state."""
    kept = space.team / "server"
    with postgres.own_logins(space.team):
        if not kept.exists():
            yield from _labelled("PostgreSQL", _generate(space))
        with postgres.running(durable=True, kept=kept) as server, _open_on(server, space.team / "project") as project:
            flush_disk()
            yield from _labelled("PostgreSQL", one_person(project, space))
            yield from _labelled(f"PostgreSQL, {CLIENTS} clients", _together(project, space))
