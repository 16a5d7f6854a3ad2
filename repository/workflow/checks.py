"""Validating a project's works under its own rules, and waiving warnings."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core import SILENT, InputError, Progress
from izvod.core.i18n import tr
from izvod.repository.index.links import Links
from izvod.repository.model import Node, Ref
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.storage import schema
from izvod.repository.texts.texts import Texts
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.workflow.validator_view import ProjectEdition

if TYPE_CHECKING:
    from izvod.validator import Layer, Problem, Rules


@dataclass(eq=False)
class Checks(ProjectPart):
    """Validating works under the project's own rules, and waiving warnings."""

    _tree: TreeBrowser
    _texts: Texts
    _links: Links
    _edition: ProjectEdition
    _cache: Path

    def rules(self) -> "Rules":
        """The DTD, catalog and Schematron files in the project's shared folder, or else Izvod's DTD."""
        return self._edition.rules()

    def validate(
        self, ref: Ref, *, data: bytes | str | None = None, layers: "Collection[Layer] | None" = None
    ) -> "list[Problem]":
        """The problems of a work's newest text, or of `data` in its place: of these layers, or of all."""
        from izvod.validator.codes import ALL_LAYERS
        from izvod.validator.validation import validate_work

        work = self._tree.work(ref)
        text = self._texts.read(work) if data is None else data
        return validate_work(text, work.path, self._edition, ALL_LAYERS if layers is None else layers)

    def validate_many(
        self,
        paths: Collection[str] | None = None,
        *,
        rules: "Rules | None" = None,
        jobs: int = 0,
        progress: Progress = SILENT,
    ) -> "list[Problem]":
        """The problems of the works at these paths, or of all, work by work. No unchanged text is checked again."""
        from izvod.validator.bulk import validate_edition
        from izvod.validator.cache import CACHE_NAME

        self._links.refresh(progress=progress, jobs=jobs)
        cache = self._cache / CACHE_NAME
        return validate_edition(self._edition, paths, rules=rules, cache=cache, jobs=jobs, progress=progress)

    def waivers(self, paths: Collection[str] | None = None) -> Mapping[str, Mapping[str, str]]:
        """For each of the works at these paths, or of all, that has any: the reasons by `Problem.key`."""
        return self._edition.waivers(paths)

    def waive(self, ref: Ref, key: str, reason: str) -> None:
        """Let the warning with this `Problem.key` stand in one work."""
        if not reason.strip():
            raise InputError(tr("A waiver needs a reason. Say why the text is right as it is."))
        with self._db.writing():
            work = self._forget_waiver(ref, key)
            self._db.insert(schema.waivers, [{"node_id": work.id, "key": key, "reason": reason, **self._signature()}])
            self._log("waive", LogNote(work.id, f"{key}: {reason}"))

    def unwaive(self, ref: Ref, key: str) -> None:
        """Withdraw a waiver, so that its warning is listed again."""
        with self._db.writing():
            self._log("unwaive", LogNote(self._forget_waiver(ref, key).id, key))

    def _forget_waiver(self, ref: Ref, key: str) -> Node:
        work, table = self._tree.work(ref), schema.waivers
        self._db.run(table.delete().where(table.c.node_id == work.id, table.c.key == key))
        self._touch([work.id])
        return work
