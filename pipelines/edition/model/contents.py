"""The contents of an edition, in reading order: its tree, its texts and its files."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path

from izvod.core.i18n import tr
from izvod.dtd.errors import XmlError
from izvod.dtd.sources import Sources
from izvod.pipelines.edition.model.entries import EditionEntry, WithdrawnWork, arrange
from izvod.pipelines.edition.model.news import ReleaseNews
from izvod.pipelines.edition.model.settings import EditionSettings
from izvod.pipelines.edition.model.texts import BLANK, published
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.vocabulary import Element
from izvod.repository.describing.profile import Profile
from izvod.repository.storage.blobs import by_weight


@dataclass(frozen=True)
class Selection:
    """The choice of works and of the tree for a build."""

    draft: bool = False
    where: str = ""
    tree: str = ""


@dataclass(frozen=True)
class EditionStore:
    """Gives access to an edition's texts and files."""

    read: Callable[[Sequence[str]], Mapping[str, bytes]]
    """Texts, by their SHA-256."""
    path: Callable[[str], Path]
    """A stored file, by its SHA-256."""
    sources: Sources
    rule_files: str
    """Changes with any DTD or entity file that a text may draw on."""
    cache: Path


@dataclass(eq=False)
class EditionContents:
    """An edition without its links. `entries` is its tree in reading order, and `works` the works among them.

    A work that stands twice in the tree is listed once. `everything` has the entries, and then the containers of the
    main tree that an alternative one does not show.
    """

    uid: str
    title: str
    root: EditionEntry
    settings: EditionSettings
    selection: Selection
    profile: Profile
    store: EditionStore
    aliases: Mapping[str, str] = field(default_factory=dict)
    """The uid that each former path leads to."""
    moved_out: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For a book's uid, the works that once stood in it and whose pages are still found there."""
    withdrawn: Sequence[WithdrawnWork] = ()
    own_files: Mapping[str, bytes] = field(default_factory=dict)
    """The project's profile, templates and styles, by their names in its shared folder."""
    jobs: int = 0
    notices: list[str] = field(default_factory=list)
    news: Sequence[ReleaseNews] = ()
    """Of the last releases of this selection, up to this one. Only the site's feed depends on it."""

    def __post_init__(self) -> None:
        self.entries, self.everything, self.works = arrange(self.root)

    @property
    def draft(self) -> bool:
        return self.selection.draft

    @cached_property
    def containers(self) -> list[EditionEntry]:
        """Those of `everything` that are not works."""
        return [entry for entry in self.everything if not entry.is_work]

    @cached_property
    def modified(self) -> datetime:
        """When anything in it last changed."""
        return max([*(entry.modified for entry in self.everything), *(work.date for work in self.withdrawn)])

    @cached_property
    def by_key(self) -> dict[int, EditionEntry]:
        """In reading order. The entries have their keys once the edition is surveyed."""
        return {entry.key: entry for entry in self.everything}

    @cached_property
    def _by_path(self) -> dict[str, EditionEntry]:
        return {entry.path: entry for entry in self.everything}

    @cached_property
    def _by_uid(self) -> dict[str, EditionEntry]:
        return {entry.uid: entry for entry in self.everything}

    def notify(self, notice: str) -> None:
        """Add a notice for the user, unless it is there already."""
        if notice not in self.notices:
            self.notices.append(notice)

    def with_uid(self, uid: str) -> EditionEntry | None:
        return self._by_uid.get(uid)

    def find(self, path: str) -> EditionEntry | None:
        """By its path, or by one that it had before."""
        return self.with_uid(self.aliases[path]) if path in self.aliases else self._by_path.get(path)

    def file(self, entry: EditionEntry, name: str) -> Path | None:
        """A file attached to `entry`, as it lies in the store."""
        return self.store.path(entry.files[name].sha256) if name in entry.files else None

    def source(self, work: EditionEntry) -> bytes:
        """The text as it is stored, working comments and all; empty if the work has none."""
        return next(self.sources([work]))[1]

    def sources(self, works: Iterable[EditionEntry]) -> Iterator[tuple[EditionEntry, bytes]]:
        for batch in by_weight(works, lambda work: work.size):
            found = self.store.read([work.sha256 for work in batch if work.sha256])
            yield from ((work, found.get(work.sha256, b"")) for work in batch)

    def text(self, work: EditionEntry) -> WorkOutline:
        """The text to publish: it has no working comments. One that is ill-formed comes empty, with a notice."""
        return next(self.texts([work]))[1]

    def markup(self, work: EditionEntry) -> Element:
        """The text to publish, as an lxml tree."""
        return self.text(work).root

    def texts(self, works: Iterable[EditionEntry]) -> Iterator[tuple[EditionEntry, WorkOutline]]:
        for work, data in self.sources(works):
            try:
                outline = published(data, work.path, self.store.sources)
            except XmlError:
                self.notify(tr("{path} is not well-formed XML, so its text is left out.", path=work.path))
                outline = published(BLANK, work.path, self.store.sources)
            yield work, outline

    def records(self, start: int, stop: int) -> bytes:
        """Those of a run of `everything`, a line each."""
        return "\n".join(entry.record() for entry in self.everything[start:stop]).encode()

    @cached_property
    def head(self) -> dict[str, object]:
        """All else that the output depends on."""
        return {
            "uid": self.uid,
            "title": self.title,
            "settings": self.settings.recorded(),
            "draft": self.draft,
            "aliases": dict(sorted(self.aliases.items())),
            "moved_out": dict(sorted(self.moved_out.items())),
            "withdrawn": [[*work[:3], work.date.isoformat()] for work in self.withdrawn],
            "own_files": {name: hashlib.sha256(data).hexdigest() for name, data in sorted(self.own_files.items())},
        }
