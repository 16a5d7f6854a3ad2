"""The interface through which the validator asks about the project. The repository implements it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, runtime_checkable

from izvod.dtd.markup import Target
from izvod.dtd.sources import NO_SOURCES, Sources


@dataclass(frozen=True)
class Rules:
    """The DTD, catalogs and Schematron files that documents are held to."""

    sources: Sources = NO_SOURCES
    schematron: tuple[Path, ...] = ()
    schema: Path | None = None
    """A RELAX NG schema that takes the place of the DTD and of the edition's own checks."""


class LinkContext(Protocol):
    """Answers the checks' questions about the links and files that one text names."""

    def missing_targets(self, targets: Collection[Target]) -> Collection[Target]:
        """Those of these targets in other works that do not exist."""

    def nearby_targets(self, target: Target) -> Iterable[Target]:
        """Existing targets among which to look for the one that was meant."""

    def attachments(self, path: str) -> Collection[str]:
        """The file names that a work may use in `url` and `facs`."""


class EditionSource(LinkContext, Protocol):
    """A whole edition, whose works are named by their paths. Where `paths` is None, all of them are meant."""

    def rules(self) -> Rules:
        """The project's own rules."""

    def missing_fields(self, paths: Collection[str] | None) -> Mapping[str, Sequence[str]]:
        """For each work whose card lacks required fields, their labels."""

    def lost_scans(self, paths: Collection[str] | None, data: bytes | None = None) -> Mapping[str, Sequence[str]]:
        """For each work that has any, the scans with no page in its newest text, or in `data`."""

    def waivers(self, paths: Collection[str] | None) -> Mapping[str, Mapping[str, str]]:
        """For each work that has any, the reasons by `Problem.key`."""

    def digests(self, paths: Collection[str] | None) -> Mapping[str, str]:
        """For each work that has a text, the hash of its newest version."""

    def texts(self, paths: Sequence[str]) -> Iterable[tuple[str, bytes]]:
        """The newest version of each."""

    def dangling(self, paths: Collection[str] | None) -> Mapping[str, Collection[Target | str]]:
        """For each work that has any: its links with no target in other works, and files named but not attached."""


@runtime_checkable
class ChangeJournal(Protocol):
    """An edition that can also tell what has changed, so that validating it again need not list all of it."""

    def mark(self) -> str:
        """Names the edition's present state."""

    def touched_since(self, mark: str) -> Collection[str] | None:
        """The works that have changed, and those that link to them. None if that is not known."""

    def in_order(self, paths: Collection[str]) -> Sequence[str]:
        """Those of these paths at which a work of the edition now stands, in the order of the tree."""
