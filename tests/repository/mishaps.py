"""Real commands, killed at random, starved of disk, or run all at once. Each trial returns what went wrong."""

import contextlib
import hashlib
import io
import json
import multiprocessing
import os
import random
import resource
import shutil
import signal
import time
import uuid
from itertools import count

from izvod.app.cli import main
from izvod.dtd.markup import skeleton
from izvod.repository import NewWork, Project
from izvod.repository.safekeeping.exporter import export_project
from izvod.repository.safekeeping.verification import verify
from tests.repository.postgres import OWNER, PASSWORD

COMMANDS = ("commit", "add", "replace", "import")
WORKS = 8
_WRITERS = (
    "SELECT 1 FROM pg_locks JOIN pg_class ON oid = relation WHERE relname = 'state' AND mode = 'RowExclusiveLock'"
)

# The children start with the libraries loaded, so that a kill falls within the work and not within the imports.
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(
    [f"izvod.repository.{name}" for name in ("safekeeping.importer", "texts.replacement", "texts.merge")]
    + [
        "izvod.app.cli",
        "izvod.pipelines.intake.importer",
        "sqlalchemy.dialects.sqlite",
        "sqlalchemy.dialects.postgresql",
        "psycopg",
    ]
)


def _text(seed, size=3000):
    return skeleton("Проба", f"<p>чётный</p>\n<p>{random.Random(seed).randbytes(size).hex()}</p>").encode()


def prepare(folder, url=""):
    """A project to work on, and an export of it to import."""
    with Project.create(folder / "project", database=url) as project:
        for code in ("B", "R"):
            works = [NewWork(f"w{n}", _text(f"{code}{n}"), files=[("o", "original", b"%d" % n)]) for n in range(WORKS)]
            project.bulk.add(project.tree.ensure_book(code), works)
        export_project(project, folder / "export")
    Project.create(folder / "empty").close()


def _izvod(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(one) for one in arguments])
    return status, out.getvalue().split(), err.getvalue()


def _attempt(command, folder, inputs, tag, size):
    """Run one command, and tell what it acknowledged."""
    project = folder / "project"
    if command == "commit":
        (file := inputs / f"{tag}.xml").write_bytes(data := _text(tag, size))
        return (*_izvod("commit", project, "B/w0", file), hashlib.sha256(data).hexdigest())
    if command == "add":
        files = [inputs / f"{tag}-{n}.xml" for n in range(3)]
        for file in files:
            file.write_bytes(_text(file.name, size))
        return (*_izvod("add", project, *files, "--book", "A"), "")
    if command == "replace":
        return (*_izvod("replace", project, "^чётный.*", f"чётный {tag}", "--regex", "--where=book:R", "--apply"), tag)
    return (*_izvod("import", _empty_project(folder, inputs / f"import-{tag}"), folder / "export"), tag)


def _empty_project(folder, target):
    """On the same kind of database as the trial's project. It gets its name only once it is whole."""
    scratch = target.with_name(f"new-{target.name}")
    with Project.open(folder / "project") as project:
        if project.is_team:
            schema = f"empty_{uuid.uuid4().hex}"
            project._db.script(f"CREATE SCHEMA {schema}")
            server = project.settings.database.partition("?")[0]
            login = server.replace("//", f"//{OWNER}:{PASSWORD}@")
            Project.create(scratch, database=f"{login}?options=-csearch_path%3D{schema}").close()
        else:
            shutil.copytree(folder / "empty", scratch)
    return scratch.rename(target)


def _work(command, folder, inputs, tag, times, size, room, environment, pipe, together):
    os.environ.clear()
    os.environ.update(environment)
    if room:
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    if together:
        together.wait(120)
    for turn in range(times) if times else count():
        started = time.perf_counter()
        outcome = _attempt(command, folder, inputs, f"{tag}x{turn}", size)
        pipe.send_bytes(json.dumps([*outcome, time.perf_counter() - started]).encode())


class _Child:
    def __init__(self, command, folder, inputs, tag, times=0, size=3000, room=0, together=None):
        self.pipe, theirs = _PROCESSES.Pipe(duplex=False)
        arguments = (command, folder, inputs, tag, times, size, room, dict(os.environ), theirs, together)
        self.process = _PROCESSES.Process(target=_work, args=arguments, daemon=True)
        self.process.start()
        theirs.close()

    def next(self):
        return json.loads(self.pipe.recv_bytes())

    def rest(self):
        outcomes = []
        with self.pipe, contextlib.suppress(EOFError, OSError):
            while True:
                outcomes.append(self.next())
        self.process.join()
        return outcomes


def _faults(command, folder, inputs, outcomes):
    done = [(printed, mark) for status, printed, _, mark, _ in outcomes if status == 0]
    if command == "import":
        return _import_faults(folder, inputs, {mark for _, mark in done})
    with Project.open(folder / "project") as project:
        faults = [str(damage) for damage in verify(project)]
        if command == "commit":
            stored = {(version.label, version.sha256) for version in project.texts.history("B/w0")}
            faults += [f"version {printed[0]} is lost" for printed, mark in done if (printed[0], mark) not in stored]
        elif command == "add":
            faults += [f"{path} is lost" for printed, _ in done for path in printed if not project.tree.find(path)]
            faults += ["an addition is half done"] * bool(project.selections.count("path:A/*") % 3)
        else:
            histories = {tuple(one.message for one in project.texts.history(work)) for work in project.tree.works("R")}
            faults += ["a replacement is half done"] * (len(histories) != 1)
            faults += [f"replacement {mark} is lost" for _, mark in done if f"{mark}»" not in str(histories)]
    return faults


def _import_faults(folder, inputs, done):
    faults = []
    for target in inputs.glob("import-*"):
        with Project.open(target) as project:
            works = project.selections.count()
            if works == 0 and target.name.removeprefix("import-") not in done:
                faults += filter(None, [_izvod("import", target, folder / "export")[0] and "it cannot be repeated"])
            elif works != 2 * WORKS:
                faults.append(f"{target.name} has {works} works")
            faults += map(str, verify(project))
        shutil.rmtree(target)
    return faults


def kill(command, folder, number, server=None):
    """The faults, and whether the kill fell in the middle of writing. `server` has the project, if it is a team's."""
    journal = f"{'import-*' if command == 'import' else 'project'}/izvod.sqlite-journal"
    with server.connect() if server else contextlib.nullcontext() as watcher:

        def is_writing():
            return bool(watcher.execute(_WRITERS).fetchone()) if server else any(folder.glob(journal))

        child = _Child(command, folder, folder, f"k{number}")
        first = child.next()
        time.sleep(random.Random(number).uniform(0, min(first[-1], 2) / 2))
        if number % 8 >= 4:
            # Writing is a small part of a command, so half the kills wait until it has begun.
            deadline = time.monotonic() + 2
            while time.monotonic() < deadline and not is_writing():
                time.sleep(0.0005)
            time.sleep(random.Random(number).uniform(0, 0.004))
        writing = is_writing()
        child.process.kill()
    outcomes = [first, *child.rest()]
    return [one[2] for one in outcomes if one[0]] + _faults(command, folder, folder, outcomes), writing


def run_out_of_room(command, folder, inputs, tag, room=0, times=4):
    """With `room`, no file can grow past that size; without, the disk that holds `folder` should be nearly full."""
    outcomes = _Child(command, folder, inputs, tag, times, 40_000, room).rest()
    refusals = [message for status, _, message, *_ in outcomes if status]
    faults = [] if refusals and len(outcomes) == times else [f"{command} crashed, or never ran out of room"]
    faults += [message for message in refusals if "space" not in message and "drive" not in message]
    return faults + _faults(command, folder, inputs, outcomes)


def commit_together(folder, processes, times):
    together = _PROCESSES.Barrier(processes)
    children = [_Child("commit", folder, folder, f"p{n}", times, together=together) for n in range(processes)]
    outcomes = [outcome for child in children for outcome in child.rest()]
    labels = sorted(label for _, printed, *_ in outcomes for label in printed)
    expected = sorted(f"1.{number + 1}" for number in range(processes * times))
    return ([] if labels == expected else [f"the numbers are {labels}"]) + _faults("commit", folder, folder, outcomes)
