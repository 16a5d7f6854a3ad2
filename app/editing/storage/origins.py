"""The two origins of a tab's text: a project's repository and a loose file. Any thread may call these."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.window.background.text_workers import TextWorkers
from izvod.core import IzvodError, Refused
from izvod.core.files import MEGABYTE, read_input, write_atomically
from izvod.core.i18n import tr
from izvod.dtd.markup import skeleton
from izvod.dtd.sources import Sources

if TYPE_CHECKING:
    from izvod.repository import Node, Project
    from izvod.validator import Problem
    from izvod.validator.project_interface import EditionSource

LARGEST_FILE = 200 * MEGABYTE

_PROLOG = 4000


@dataclass(frozen=True)
class StoredText:
    """A text as it is kept. `version` is a work's version, or a file's hash; empty while nothing is stored."""

    data: bytes
    version: str


class SaveConflict(Refused):
    """Someone else changed the same words. `marked` holds both readings; `newest` is what they stored."""

    def __init__(self, message: str, marked: bytes, newest: StoredText) -> None:
        super().__init__(message)
        self.marked, self.newest = marked, newest


class LossNeedsConfirmation(Refused):
    """The save would drop much of the text or some of its pages, so the user must confirm it."""


class FileOrigin:
    def __init__(self, file: Path) -> None:
        self.file = file.absolute()
        self.key = f"file:{self.file.resolve()}"
        self.title = self.file.name
        self.name = str(self.file)
        self.sources = Sources.beside(self.file)
        self.schema: Path | None = None
        """The RELAX NG schema that the user has chosen for it."""

    @property
    def size(self) -> int:
        return self.file.stat().st_size if self.file.is_file() else 0

    def read(self) -> StoredText:
        is_blank = self.file.is_file() and not self.size
        return _hashed(b"" if is_blank else read_input(self.file, LARGEST_FILE))

    def newer_than(self, base: StoredText) -> StoredText | None:
        newest = self.read() if self.file.exists() else base
        return newest if newest.version != base.version else None

    def write(self, data: bytes, base: StoredText, message: str = "") -> StoredText:
        """What another program has saved meanwhile is merged in, never overwritten."""
        if newest := self.newer_than(base):
            data = merged(base.data, data, newest, self.title)
        write_atomically(self.file, data)
        return _hashed(data)

    def check(self, data: bytes, as_text: bool, text_workers: TextWorkers) -> list[Problem]:
        # Compiling a schema of TEI's size takes many seconds, in which no other thread of Python can run.
        is_slow = bool(self.schema) or b"<?xml-model" in data[:_PROLOG]
        return text_workers.call(_check_file, data, as_text, self.name, self.sources, self.schema, is_slow=is_slow)


class WorkOrigin:
    def __init__(self, project: Project, node: Node) -> None:
        self.project = project
        self.node = node
        self.key = f"work:{node.uid}"
        # Asked for now, since the copy kept against a crash must be written while the server is out of reach.
        self.project_uid = project.uid
        self.sources = project.checks.rules().sources
        self._drafts: set[int] = set()

    @property
    def title(self) -> str:
        return self.node.title

    @property
    def name(self) -> str:
        return self.node.path

    @property
    def size(self) -> int:
        return self.node.size

    def read(self) -> StoredText:
        node = self.node
        if not node.has_text:
            return StoredText(skeleton(node.title).encode(), "")
        return StoredText(self.project.texts.read(node, version=node.version), node.version)

    def newer_than(self, base: StoredText) -> StoredText | None:
        """It also brings `node` and `sources` up to date."""
        node = self.node = self.project.tree.work(self.node.id)
        self.sources = self.project.checks.rules().sources
        if node.version == base.version:
            return None
        return StoredText(base.data, node.version) if node.sha256 == _hashed(base.data).version else self.read()

    def write(self, data: bytes, base: StoredText, message: str = "") -> StoredText:
        from izvod.repository.errors import Conflict, Held

        version = base.version
        if not version and (newest := self.newer_than(base)):
            # Two people began the same empty work, so the repository knows no common version to merge from.
            data, version = merged(base.data, data, newest, self.name), newest.version
        try:
            saved = self.project.texts.save(self.node.id, data, base=version, message=message)
        except Conflict as conflict:
            self._drafts.add(conflict.draft)
            newest = StoredText(self.project.texts.read(self.node.id, version=conflict.current), conflict.current)
            raise SaveConflict(str(conflict), conflict.marked, newest) from conflict
        except Held as held:
            self._drafts |= {held.draft} if held.draft else set()
            raise
        # The text is safe now, whatever becomes of this tidying up.
        with suppress(IzvodError):
            self.node = self.project.tree.work(self.node.id)
            while self._drafts:
                self.project.texts.dismiss_draft(self._drafts.pop())
        return StoredText(saved.data, saved.version.label)

    def check(self, data: bytes, as_text: bool, text_workers: TextWorkers) -> list[Problem]:
        from izvod.repository.errors import Unreachable
        from izvod.repository.project import edition_of

        try:
            return text_workers.call(_check_work, data, as_text, self.name, home=edition_of(self.project))
        except Unreachable:
            return text_workers.call(_check_markup, data, as_text, self.name, self.sources)


Origin = FileOrigin | WorkOrigin


def _check_file(data: bytes, as_text: bool, name: str, sources: Sources, schema: Path | None) -> list[Problem]:
    """`as_text` says that the encoding which the text declares is not that of `data`, but the one to be saved in."""
    from izvod.validator import Rules, validate

    return validate(data.decode() if as_text else data, name=name, rules=Rules(sources, schema=schema))


def _check_work(data: bytes, as_text: bool, path: str, edition: EditionSource) -> list[Problem]:
    from izvod.validator.validation import validate_work

    return validate_work(data.decode() if as_text else data, path, edition)


def _check_markup(data: bytes, as_text: bool, path: str, sources: Sources) -> list[Problem]:
    """As much as can be told of a work without its project."""
    from izvod.validator import Layer, Rules, validate

    return validate(
        data.decode() if as_text else data, name=path, layers={Layer.SYNTAX, Layer.DTD}, rules=Rules(sources)
    )


def _hashed(data: bytes) -> StoredText:
    return StoredText(data, hashlib.sha256(data).hexdigest())


def merged(base: bytes, mine: bytes, newest: StoredText, name: str) -> bytes:
    from izvod.repository.texts.merge import merge

    outcome = merge(base, mine, newest.data, "stored")
    if outcome.clashes:
        cause = tr("{name} was changed elsewhere in the same places.", name=name)
        if outcome.loss:
            cause = tr("A part of {name} was removed elsewhere.", name=name) + f" {outcome.loss}"
        raise SaveConflict(cause, outcome.data, newest)
    return outcome.data
