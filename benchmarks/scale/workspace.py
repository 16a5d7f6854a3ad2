"""The folder in which one size is generated and measured."""

import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Self

from sqlalchemy import func, select

from benchmarks.harness import Cost, timed
from benchmarks.scale.figures import WHOLE_EDITION, Figure
from benchmarks.scale.generating import Size, fill
from izvod.repository import Project
from izvod.repository.storage import schema


@dataclass(frozen=True)
class Workspace:
    folder: Path
    size: Size
    repeats: int = 20
    """How many times a quick operation is tried."""

    @property
    def runs(self) -> int:
        """How many times a whole process is run, for the median."""
        return 1 + self.repeats // 10

    def cost_after(self, change: Callable[[Self], None], run: Callable[[Self], Cost]) -> Cost:
        """The median time and the most memory of several runs, each after a change."""
        costs = []
        for _ in range(self.runs):
            change(self)
            costs.append(run(self))
        return Cost(median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))

    @property
    def project(self) -> Path:
        return self.folder / "project"

    @property
    def team(self) -> Path:
        """Holds the same project on PostgreSQL, and its server's data."""
        return self.folder / "team"

    @property
    def site(self) -> Path:
        return self.folder / "site"


def populate(project: Project, size: Size) -> Iterator[Figure]:
    """Fill an empty project, and index it."""
    seconds = fill(project, size)
    yield Figure("Bulk import", size.works / seconds, "works/s", at_least=500)
    yield Figure("Bulk import, time", seconds, "s", growth=WHOLE_EDITION)
    yield Figure("First indexing of links", timed(lambda: project.links.refresh(jobs=0)), "s", growth=WHOLE_EDITION)
    yield Figure(
        "First indexing of words", timed(lambda: project.search.refresh(jobs=0)), "s", 90, growth=WHOLE_EDITION
    )
    project._db.analyse()


def generate(space: Workspace) -> Iterator[Figure]:
    unfinished = space.folder / "unfinished"
    for folder in (unfinished, space.project, space.site):
        shutil.rmtree(folder, ignore_errors=True)
    with Project.create(unfinished, title="Большое издание") as project:
        yield from populate(project, space.size)
        db = project._db
        yield Figure("Works", project.selections.count())
        yield Figure("Fragments", db.value(select(func.count()).where(schema.places.c.kind == "id")))
        yield Figure("Links", db.count(schema.links))
        yield Figure("Versions", db.count(schema.versions))
        yield Figure("Newest texts, with their markup", db.value(select(func.sum(schema.nodes.c.size))) / 1e6, "MB")
    unfinished.rename(space.project)
    yield Figure("The database", (space.project / "izvod.sqlite").stat().st_size / 1e6, "MB")
