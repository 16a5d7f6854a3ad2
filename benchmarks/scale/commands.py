"""Whole `izvod` processes: validating the edition, and the short commands on the sample."""

import shutil
import uuid
from collections.abc import Iterator
from statistics import median

from benchmarks.harness import IZVOD, Cost, run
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


def move_a_book(space: Workspace) -> None:
    with Project.open(space.project) as project:
        first, second = map(project.tree.get, ("S0", "S1"))
        project.tree.move("B0", second if project.tree.get("B0").parent_id == first.id else first, index=0)


def _validate(space: Workspace) -> Cost:
    """The edition has no error, so any exit status but 0 stops the run."""
    return run([*IZVOD, "validate", space.project])


def validation(space: Workspace) -> Iterator[Figure]:
    whole = space.cost_after(_forget_results, _validate)
    yield Figure("Validate the whole edition", whole.seconds, "s", 120, growth=WHOLE_EDITION)
    yield Figure("Validate the whole edition, memory", whole.megabytes, "MB", growth=WHOLE_EDITION)
    for name, change in (("a changed text", change_one_work), ("a moved book", move_a_book)):
        again = space.cost_after(change, _validate)
        yield Figure(f"Validate again after {name}", again.seconds, "s", 1, growth=ONE_OBJECT)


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
