"""Sending a project's work, or a loose XML file, to Word and taking it back."""

import hashlib
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from izvod.core.errors import InputError, Refused
from izvod.core.files import file_within, read_input
from izvod.core.i18n import tr
from izvod.core.progress import SILENT, Progress
from izvod.dtd.sources import Sources
from izvod.pipelines.formatted.model import Notice
from izvod.pipelines.readers import limits, read
from izvod.pipelines.word.round_trip.conversion import WorkMarkup, from_word, origin_of
from izvod.repository import Node, Project
from izvod.validator import Layer, Rules, validate


class UnknownOrigin(InputError):
    """A Word file no longer says which work, or which version of it, it was exported from."""


@dataclass(frozen=True)
class PendingReturn:
    """The changes made in a Word file, as markup that has not been stored yet."""

    word_file: Path
    exported: bytes
    data: bytes
    notices: list[Notice]
    title: str
    work: Node | None = None
    base: str = ""
    """The version of `work` that was exported."""

    @property
    def is_changed(self) -> bool:
        return self.data != self.exported

    @property
    def message(self) -> str:
        return tr("Returned from Word: {file}", file=self.word_file.name)


def work_markup(project: Project, ref: Node | int | str, version: str = "") -> WorkMarkup:
    work = project.tree.work(ref)

    def picture(name: str) -> Path | None:
        attachment = project.files.find(work, name)
        return project.files.path(attachment) if attachment else None

    return WorkMarkup(
        project.texts.read(work, version=version), work.path, project.checks.rules().sources, picture, work.uid
    )


def file_markup(file: Path) -> WorkMarkup:
    picture = partial(file_within, file.resolve().parent)
    return WorkMarkup(read_input(file, limits.FILE_SIZE), str(file), Sources.beside(file), picture)


def return_to_project(
    project: Project, word_file: Path, path: str = "", base: str = "", force: bool = False, progress: Progress = SILENT
) -> PendingReturn:
    """What a Word file makes of the version that was exported. Unless forced, it must hold the same text.

    The file itself says which work and version it came from; `path` and `base` are for one that no longer does.
    """
    document = read(word_file, progress=progress)
    origin = origin_of(document)
    work = project.tree.work(path) if path else project.tree.find(origin.work) if origin.work else None
    if work is None:
        raise UnknownOrigin(
            tr(
                "{file} does not say which work of this project it was exported from. "
                "Name the work and its version with `izvod from-word --work --base`, or import it as a new work.",
                file=word_file,
            )
        )
    versions = [version.label for version in project.texts.history(work) if version.sha256 == origin.sha256]
    if not base and not versions:
        raise UnknownOrigin(
            tr(
                "{file} does not say which version of {path} it was exported from. Name it with --base.",
                file=word_file,
                path=work.path,
            )
        )
    base = base or versions[-1]
    exported = work_markup(project, work, base)
    returned = from_word(document, exported, progress, force=force)
    notices = [*returned.notices, *_new_errors(exported, returned.data)]
    return PendingReturn(word_file, exported.data, returned.data, notices, work.title, work, base)


def return_to_file(file: Path, word_file: Path, force: bool = False, progress: Progress = SILENT) -> PendingReturn:
    """What a Word file makes of `file`. Unless forced, that must be as it was when it was exported."""
    exported, document = file_markup(file), read(word_file, progress=progress)
    returned = from_word(document, exported, progress, force=force)
    if not force and origin_of(document).sha256 != hashlib.sha256(exported.data).hexdigest():
        raise Refused(
            tr(
                "{word_file} was not exported from {file} as it is now, so later changes to its text would be undone. "
                "Use the XML file that was exported, or `izvod from-word --force`.",
                word_file=word_file,
                file=file,
            )
        )
    notices = [*returned.notices, *_new_errors(exported, returned.data)]
    return PendingReturn(word_file, exported.data, returned.data, notices, file.name)


def _new_errors(before: WorkMarkup, after: bytes) -> list[Notice]:
    if before.data == after:
        return []
    check = partial(validate, name=before.name, layers={Layer.SYNTAX, Layer.DTD}, rules=Rules(before.sources))
    known = {problem.key for problem in check(before.data)}
    return [
        Notice("invalid", problem.message, tr("line {number}", number=problem.line))
        for problem in check(after)
        if problem.severity == "error" and problem.key not in known
    ]
