"""Builds an edition: gathers it, writes it beside its place, puts it there, and records the release."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.i18n import tr
from izvod.pipelines.edition.cache.database import maker, one_at_a_time
from izvod.pipelines.edition.gatherer import cache_of, gather
from izvod.pipelines.edition.model.contents import Selection
from izvod.pipelines.edition.output import check_place, made_in, publish
from izvod.pipelines.edition.output_stamp import looking_over
from izvod.pipelines.edition.release_records import Release, add_news, keep_sources, load_release, record
from izvod.pipelines.edition.report import Readiness, Unready, full_report
from izvod.pipelines.edition.writers import FORMATS, FormatWriter

if TYPE_CHECKING:
    from izvod.repository import Project

_REASONS_SHOWN = 20


@dataclass(frozen=True)
class Built:
    """The result of a build."""

    path: Path
    start: Path
    """What to open to read it."""
    release: Release
    unready: list[Unready]
    notices: list[str]


def readiness(
    project: "Project", *, draft: bool = False, where: str = "", tree: str = "", progress: Progress = SILENT
) -> Readiness:
    """What a build would take, and what it would leave out or show unfinished. It also speeds up that build."""
    with _building(project, progress):
        edition, unready = gather(project, Selection(draft, where, tree), 0, progress)
        with edition:
            return Readiness(len(edition.works), full_report(project, edition, unready, progress))


def build(
    project: "Project",
    out: Path,
    *,
    format: str = "site",
    draft: bool = False,
    where: str = "",
    tree: str = "",
    jobs: int = 0,
    progress: Progress = SILENT,
) -> Built:
    """Write the ready works, or with `draft` the newest version of all, to `out`, and record a release.

    If it fails or is cancelled, `out` is as it was. A large edition is built by a process per core, so a script
    that calls this needs the usual `if __name__ == "__main__":`.
    """
    writer = FORMATS.load(format)
    with _building(project, progress), ExitStack() as stack:
        out = _checked(project, out, writer)
        look = stack.enter_context(looking_over(cache_of(project), out, made_in(out), jobs))
        edition, unready = gather(project, Selection(draft, where, tree), jobs, progress)
        with edition:
            if not edition.works:
                raise _nothing_to_build(unready, draft)
            unready = full_report(project, edition, unready, progress)
            sources = keep_sources(project, edition) | add_news(project, edition, format)
            publish(edition, format, writer, out, progress, look)
            return Built(out, out / writer.start, record(project, edition, format, sources), unready, edition.notices)


def rebuild(project: "Project", release: int, out: Path, *, jobs: int = 0, progress: Progress = SILENT) -> Built:
    """Make a recorded release again, byte for byte."""
    with _building(project, progress):
        edition, recorded = load_release(project, release, jobs)
        with edition:
            writer = FORMATS.load(recorded.format)
            out = _checked(project, out, writer)
            if recorded.maker != maker():
                edition.notices.append(
                    tr(
                        "The release was made by Izvod {then}, and this is {now}: "
                        "the texts and cards are the same, but the files may differ.",
                        then=recorded.maker,
                        now=maker(),
                    )
                )
            with looking_over(cache_of(project), out, made_in(out), jobs) as look:
                publish(edition, recorded.format, writer, out, progress, look)
            return Built(out, out / writer.start, recorded, [], edition.notices)


@contextmanager
def _building(project: "Project", progress: Progress) -> Iterator[None]:
    cache = cache_of(project)
    try:
        with one_at_a_time(cache, progress):
            yield
    except sqlite3.Error as error:
        raise InputError(
            tr(
                "The build's working files in {folder} cannot be used: {cause}. "
                "Check that the disk has room, delete that folder and build again.",
                folder=cache,
                cause=error,
            )
        ) from error


def _checked(project: "Project", out: Path, writer: FormatWriter) -> Path:
    out = Path(out).resolve()
    own = (project.cache, project.shared, project.folder / "store")
    if any(out.is_relative_to(folder.resolve()) for folder in own):
        raise InputError(tr("{folder} is among the project's own files. Name a place outside them.", folder=out))
    check_place(out, writer)
    return out


def _nothing_to_build(unready: list[Unready], draft: bool) -> Refused:
    reasons = [str(one) for one in unready[:_REASONS_SHOWN]]
    if draft or not unready:
        return Refused(tr("There is no work with a text to build. Add one, or widen the selection."), reasons)
    return Refused(tr("No work is ready. Advance one to the last stage, or build a proof (--draft)."), reasons)
