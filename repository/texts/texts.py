"""Stores and reads the versions of texts, byte for byte."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

from sqlalchemy import select

from izvod.core import InputError, Refused
from izvod.core.files import MEGABYTE
from izvod.core.i18n import tr
from izvod.repository.errors import Conflict, Held, NotFound
from izvod.repository.model import Difference, Draft, Node, Ref, Saved, Version
from izvod.repository.part import LogNote, ProjectPart, checked_out
from izvod.repository.settings import ProjectSettings
from izvod.repository.storage import blobs
from izvod.repository.storage.database import Values
from izvod.repository.storage.schema import drafts, nodes, versions
from izvod.repository.team.access import require_lead
from izvod.repository.texts.versions import Versions, to_version
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.workflow.stage_roles import require_starting_stage

LARGEST_TEXT = 200 * MEGABYTE
_VERSIONS = select(*(versions.c[field.name] for field in fields(Version)))


def check_size(name: str, data: bytes) -> None:
    if len(data) > LARGEST_TEXT:
        raise InputError(
            tr("{file} is larger than the limit of {limit} MB. Split it up.", file=name, limit=LARGEST_TEXT // MEGABYTE)
        )


def written_work(tree: TreeBrowser, ref: Ref) -> Node:
    """The work, which must have a text."""
    work = tree.work(ref)
    if not work.has_text:
        raise NotFound(tr("{path} has no text yet. Open it and type one, or use `izvod commit`.", path=work.path))
    return work


@dataclass(eq=False)
class Texts(ProjectPart):
    """Every version of each work's text, and the drafts that were refused."""

    _tree: TreeBrowser
    _versions: Versions
    _settings: ProjectSettings

    def read(self, ref: Ref, *, version: str = "") -> bytes:
        """The newest text, or that of the version named."""
        work = written_work(self._tree, ref)
        return blobs.read(self._db, self.version(work, version).sha256 if version else work.sha256)

    def read_many(self, works: Iterable[Node]) -> Iterator[tuple[Node, bytes]]:
        """Each work with the very version that its node names. Works with no text are left out."""
        for batch in blobs.by_weight((work for work in works if work.has_text), lambda work: work.size):
            found = blobs.read_many(self._db, [work.sha256 for work in batch])
            yield from ((work, found[work.sha256]) for work in batch)

    def history(self, ref: Ref) -> list[Version]:
        """Oldest first."""
        query = _VERSIONS.where(versions.c.node_id == self._tree.work(ref).id).order_by(versions.c.id)
        return [to_version(row._asdict()) for row in self._db.rows(query)]

    def version(self, work: Node, label: str) -> Version:
        """The version with a label such as "3.1", or `NotFound`."""
        stage, _, number = label.strip().partition(".")
        row = None
        if stage.isdecimal() and number.isdecimal() and len(label) < 10:
            named = (versions.c.stage == int(stage)) & (versions.c.number == int(number))
            row = self._db.row(_VERSIONS.where(versions.c.node_id == (work.work_id or work.id), named))
        if row is None:
            raise NotFound(
                tr(
                    "{path} has no version {version}. The History panel and `izvod history` list them.",
                    path=work.path,
                    version=label,
                )
            )
        return to_version(row._asdict())

    def save(
        self,
        ref: Ref,
        data: bytes,
        *,
        base: str = "",
        message: str = "",
        stage: int | None = None,
        action: str = "save",
    ) -> Saved:
        """Store a version, valid or not. When this returns, it is safe on disk.

        If `base` is no longer the newest version, the two sets of changes are merged. Where they clash, or someone
        else holds the work, the text is kept as a draft and `Conflict` or `Held` is raised.
        `stage` places a work's first version, without asking the gates.
        """
        seen = self._tree.work(ref)
        check_size(seen.path, data)
        # Compressing comes before the turn to write, which others may be waiting for.
        packed = blobs.pack(self._db, data, seen.sha256)
        with self._db.writing():
            outcome = self._save(self._tree.work(seen.id), data, packed, base, message, stage, action)
        if isinstance(outcome, Refused):
            raise outcome
        return outcome

    def _save(
        self, work: Node, data: bytes, packed: Values, base: str, message: str, stage: int | None, action: str
    ) -> Saved | Refused:
        if packed["sha256"] == work.sha256:
            return Saved(self.version(work, work.version), False, data)
        if work.holder not in ("", self._user):
            draft = self._keep(work, packed, base or work.version)
            return Held(f"{checked_out(work)} {_kept(draft)}", work.holder, draft)
        started = self.version(work, base).sha256 if base not in ("", work.version) else work.sha256
        merged = started != work.sha256
        if merged:
            from izvod.repository.texts.merge import merge

            outcome = merge(blobs.read(self._db, started), data, blobs.read(self._db, work.sha256), work.version)
            if outcome.clashes:
                draft = self._keep(work, packed, base)
                text = tr(
                    "Version {version} of {path}, by {person}, changed the same words.",
                    version=work.version,
                    path=work.path,
                    person=self.version(work, work.version).author,
                )
                if outcome.loss:
                    text = tr("Version {version} lacks a part of your text.", version=work.version) + f" {outcome.loss}"
                return Conflict(f"{text} {_kept(draft)}", work.version, outcome.data, draft)
            data, action = outcome.data, "merge" if action == "save" else action
            packed = blobs.pack(self._db, data, work.sha256)
            if packed["sha256"] == work.sha256:
                return Saved(self.version(work, work.version), True, data)
        blobs.store(self._db, [packed])
        stage = work.stage or require_starting_stage(self._db, self._user, self._settings, stage or 1)
        return Saved(self._versions.record(work, stage, action, message, packed["sha256"], len(data)), merged, data)

    def restore(self, ref: Ref, version: str, *, message: str = "") -> Version:
        """Store an earlier text as a new version, at the work's present stage."""
        with self._db.writing():
            work = self._require_free(written_work(self._tree, ref))
            old = self.version(work, version)
            blobs.read(self._db, old.sha256)
            message = message or tr("Restored from {version}", version=old.label)
            return self._versions.record(work, work.stage, "restore", message, old.sha256, old.size)

    def compare(self, ref: Ref, old: str, *, new: str = "", tags: bool = True) -> list[Difference]:
        """Two versions word by word; `new` is the newest unless it is named. Without `tags`, their reading texts."""
        from izvod.repository.texts.comparison import compare

        return compare(self.read(ref, version=old), self.read(ref, version=new), tags)

    def drafts(self, ref: Ref | None = None) -> list[Draft]:
        """The refused texts that nobody has dealt with yet, oldest first."""
        query = select(drafts).where(~drafts.c.dismissed).order_by(drafts.c.id)
        if ref is not None:
            query = query.where(drafts.c.node_id == self._tree.work(ref).id)
        return [
            Draft(row.id, row.node_id, row.base, row.author, datetime.fromisoformat(row.date), row.sha256)
            for row in self._db.rows(query)
        ]

    def read_draft(self, draft: int) -> bytes:
        """A draft can still be read after it has been dismissed."""
        return blobs.read(self._db, self._draft(draft).sha256)

    def merge_draft(self, draft: int) -> bytes:
        """A draft merged with its work's newest version, with any clashes marked. Nothing is stored."""
        from izvod.repository.texts.merge import merge

        row = self._draft(draft)
        work = self._tree.get(row.node_id)
        base = self.read(work, version=row.base) if row.base else b""
        return merge(base, self.read_draft(draft), self.read(work) if work.has_text else b"", work.version).data

    def dismiss_draft(self, draft: int) -> None:
        """Take a draft off the list. Only a lead can dismiss someone else's."""
        with self._db.writing():
            row = self._draft(draft)
            if row.author != self._user:
                require_lead(self._db, self._user)
            self._db.run(drafts.update().where(drafts.c.id == draft).values(dismissed=True))
            self._touch([row.node_id])
            self._log("dismiss", LogNote(row.node_id, str(draft)))

    def _draft(self, draft: int) -> Any:
        row = self._db.row(select(drafts).join(nodes).where(drafts.c.id == draft)) if 0 < draft < 1 << 31 else None
        if row is None:
            raise NotFound(
                tr("There is no draft {number}. The History panel and `izvod drafts` list them.", number=draft)
            )
        return row

    def _keep(self, work: Node, packed: Values, base: str) -> int:
        for draft in self.drafts(work):
            if (draft.sha256, draft.author) == (packed["sha256"], self._user):
                return draft.id
        blobs.store(self._db, [packed])
        row = {"node_id": work.id, "base": base, "sha256": packed["sha256"], "dismissed": False}
        number = self._db.next_id(drafts)
        self._db.insert(drafts, [row | {"id": number} | self._signature()])
        self._touch([work.id])
        self._log("draft", LogNote(work.id, str(number)))
        return number


def _kept(draft: int) -> str:
    return tr("Your text is kept as draft {number}.", number=draft)
