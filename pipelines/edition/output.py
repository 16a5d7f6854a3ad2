"""Putting a build's output in place: the old output stays whole until the new one is."""

import filecmp
import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from izvod.core import InputError, Progress, Refused
from izvod.core.files import file_error, files_under, rename, replacing, retry_while_held, write_atomically
from izvod.core.i18n import tr
from izvod.pipelines.edition.cache.database import maker
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.output_stamp import OutputStamp
from izvod.pipelines.edition.writers import FormatWriter

MARKER = ".izvod-build.json"
LITTER = frozenset({".DS_Store", "Thumbs.db", "desktop.ini"})


def check_place(out: Path, writer: FormatWriter) -> None:
    """Refuse an output that would take the place of something that no build made."""
    if writer.suffix:
        if out.is_dir():
            raise InputError(tr("{file} is a folder. Name a {suffix} file to write.", file=out, suffix=writer.suffix))
        if out.exists() and out.suffix.lower() != writer.suffix:
            raise Refused(
                tr("{file} exists and is no {suffix} file. Choose another name.", file=out, suffix=writer.suffix)
            )
        return
    if out.exists() and not out.is_dir():
        raise InputError(tr("{file} is a file. Name a folder to write.", file=out))
    if out.parent == out:
        raise InputError(tr("{folder} is the top of a drive. Name a folder on it.", folder=out))
    _StagingFolder(out).recover()
    if out.exists() and not _marker(out) and {path.name for path in out.iterdir()} - LITTER:
        raise Refused(
            tr("{folder} holds files that no build made, so it is left alone. Name a new or empty folder.", folder=out)
        )


def made_in(out: Path) -> set[str]:
    """What the last build made at the top of a folder."""
    return set(_marker(out).get("made", ()))


def publish(
    edition: Edition, name: str, writer: FormatWriter, out: Path, progress: Progress, look: Callable[[], OutputStamp]
) -> None:
    """`look` is from `looking_over`."""
    if writer.suffix:
        with replacing(out) as scratch:
            writer.write(edition, scratch, progress)
            progress.advance(0)
        return
    try:
        with _StagingFolder(out).opened() as staging:
            _publish_folder(edition, name, writer, staging, progress, look())
    except OSError as error:
        raise file_error(error, out) from error


def _publish_folder(
    edition: Edition, name: str, writer: FormatWriter, staging: "_StagingFolder", progress: Progress, stamp: OutputStamp
) -> None:
    out, new = staging.out, staging.new
    before = _marker(out)
    ours = made_in(out)
    removed = None
    if writer.amend and before.get("format") == name and before.get("maker") == maker() and stamp.is_whole:
        removed = writer.amend(edition, new, str(before.get("edition")), progress)
    if removed is None:
        writer.write(edition, new, progress)
    made = {path.name for path in new.iterdir()}
    if clashes := sorted(one for one in made - ours if os.path.lexists(out / one)):
        raise Refused(
            tr("{file} was not made by a build, and this one would replace it. Move it away.", file=out / clashes[0])
        )
    if removed is None:
        changes = sorted(made | ours)
    else:
        made |= ours.difference(removed)
        written = set(files_under(new))
        changes = sorted({*removed} - written | {one for one in written if not _same(new / one, out / one)})
    marker = {"version": 1, "format": name, "edition": edition.digest, "maker": maker(), "made": sorted(made)}
    (new / MARKER).write_bytes(json.dumps(marker, indent=1).encode())
    progress.advance(0)
    staging.exchange([*changes, MARKER])
    if writer.amend:
        stamp.renew(made, None if removed is None else changes)


def _marker(folder: Path) -> dict[str, Any]:
    try:
        marker = json.loads((folder / MARKER).read_bytes())
    except (OSError, ValueError):
        return {}
    made = marker.get("made") if isinstance(marker, dict) else None
    return marker if isinstance(made, list) and all(_is_inside(name) and "/" not in name for name in made) else {}


def _is_inside(name: object) -> bool:
    return isinstance(name, str) and not {"", ".", ".."} & set(name.split("/")) and not {"\\", ":"} & set(name)


def _same(new: Path, old: Path) -> bool:
    return old.is_file() and filecmp.cmp(new, old, shallow=False)


class _StagingFolder:
    """A hidden folder beside the output, with the new files, the old ones they replace, and the plan of the exchange.

    While the plan exists the exchange is unfinished, and is undone by this build or, after a crash, by the next.
    """

    def __init__(self, out: Path) -> None:
        self.out = out
        self.folder = out.with_name(f".{out.name}.izvod-building")
        self.new, self.old, self.plan = (self.folder / name for name in ("new", "old", "plan.json"))

    @contextmanager
    def opened(self) -> Iterator["_StagingFolder"]:
        self.new.mkdir(parents=True)
        try:
            yield self
        finally:
            self.recover()

    def exchange(self, names: list[str]) -> None:
        """Each of `names`, a file or a folder, gives way to the new one of that name, if there is one."""
        plan = {"fresh": not self.out.exists(), "steps": [[name, (self.new / name).exists()] for name in names]}
        write_atomically(self.plan, json.dumps(plan).encode())
        self.out.mkdir(exist_ok=True)
        for name in names:
            _move(self.out / name, self.old / name)
            if not _move(self.new / name, self.out / name):
                self._prune(name)
        self.plan.unlink()

    def recover(self) -> None:
        if self.plan.exists():
            plan = json.loads(self.plan.read_bytes())
            for name, replaced in reversed(plan["steps"]):
                if _is_inside(name):
                    if replaced and not (self.new / name).exists():
                        _move(self.out / name, self.new / name)
                    if not _move(self.old / name, self.out / name):
                        self._prune(name)
            if plan["fresh"]:
                with suppress(OSError):
                    self.out.rmdir()
            self.plan.unlink()
        if self.folder.exists():
            retry_while_held(lambda: shutil.rmtree(self.folder))

    def _prune(self, name: str) -> None:
        with suppress(OSError):
            for folder in Path(name).parents[:-1]:
                (self.out / folder).rmdir()


def _move(source: Path, target: Path) -> Path | None:
    """None if there is nothing to move."""
    if not os.path.lexists(source):
        return None
    target.parent.mkdir(parents=True, exist_ok=True)
    rename(source, target)
    return target
