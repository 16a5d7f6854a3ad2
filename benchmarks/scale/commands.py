"""Whole `izvod` processes: validating the edition, and the short commands on the sample."""

import shutil
import uuid
from collections.abc import Iterator
from statistics import median

from benchmarks.harness import IZVOD, run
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


def validation(space: Workspace) -> Iterator[Figure]:
    """The edition has no error, so any exit status but 0 stops the run."""
    command = [*IZVOD, "validate", space.project]
    (space.project / "cache" / CACHE_NAME).unlink(missing_ok=True)
    whole = run(command)
    yield Figure("Validate the whole edition", whole.seconds, "s", 120, growth=WHOLE_EDITION)
    yield Figure("Validate the whole edition, memory", whole.megabytes, "MB", growth=WHOLE_EDITION)
    change_one_work(space)
    yield Figure("Validate again after a changed text", run(command).seconds, "s", 1, growth=ONE_OBJECT)
    with Project.open(space.project) as project:
        project.tree.move("B0", "S1", index=0)
    yield Figure("Validate again after a moved book", run(command).seconds, "s", 1, growth=ONE_OBJECT)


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
