"""Whole `izvod` processes: validating the edition, and the short commands on the sample."""

import shutil
import uuid
from collections.abc import Callable, Iterator
from statistics import median

from benchmarks.harness import IZVOD, Cost, run, typical
from benchmarks.scale.figures import ONE_OBJECT, WHOLE_EDITION, Figure
from benchmarks.scale.generating import revised
from benchmarks.scale.prose import Prose
from benchmarks.scale.workspace import Workspace
from izvod.repository import Project
from izvod.validator.cache import CACHE_NAME


def change_one_work(space: Workspace) -> None:
    with Project.open(space.project) as project:
        work = space.size.path(7)
        project.texts.save(work, revised(project.texts.read(work), Prose(uuid.uuid4())))


def _forget_results(space: Workspace) -> None:
    (space.project / "cache" / CACHE_NAME).unlink(missing_ok=True)


def _move_a_book(space: Workspace) -> None:
    with Project.open(space.project) as project:
        first, second = map(project.tree.get, ("S0", "S1"))
        project.tree.move("B0", second if project.tree.get("B0").parent_id == first.id else first, index=0)


def validation(space: Workspace) -> Iterator[Figure]:
    """The edition has no error, so any exit status but 0 stops the run."""

    def after(change: Callable[[Workspace], None]) -> Cost:
        costs = []
        for _ in range(space.runs):
            change(space)
            costs.append(run([*IZVOD, "validate", space.project]))
        return typical(costs)

    whole = after(_forget_results)
    yield Figure("Validate the whole edition", whole.seconds, "s", 120, growth=WHOLE_EDITION)
    yield Figure("Validate the whole edition, memory", whole.megabytes, "MB", growth=WHOLE_EDITION)
    yield Figure("Validate again after a changed text", after(change_one_work).seconds, "s", 1, growth=ONE_OBJECT)
    yield Figure("Validate again after a moved book", after(_move_a_book).seconds, "s", 1, growth=ONE_OBJECT)


def short_commands(space: Workspace) -> Iterator[Figure]:
    sample = space.folder / "sample"
    shutil.rmtree(sample, ignore_errors=True)
    run([*IZVOD, "init", sample, "--sample"])
    with Project.open(sample) as project:
        path = next(work.path for work in project.tree.works() if work.has_text)
    for name, arguments in (
        ("izvod list on the sample", ["list", sample]),
        ("izvod show on the sample", ["show", sample, path]),
        ("izvod show on this edition", ["show", space.project, space.size.path(7)]),
    ):
        seconds = median(run([*IZVOD, *arguments]).seconds for _ in range(1 + space.repeats // 5))
        yield Figure(name, seconds, "s", 0.5, growth=ONE_OBJECT)
