"""The edition: what was taken from the repository, in reading order, for every format to write."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Self

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.dtd.errors import XmlError
from izvod.dtd.sources import Sources
from izvod.pipelines.edition.entries import Entry, Withdrawn
from izvod.pipelines.edition.linking import LinkIndex
from izvod.pipelines.edition.settings import Settings
from izvod.pipelines.edition.texts import BLANK, published
from izvod.pipelines.render import Outline
from izvod.repository.describing.profile import Profile

_READ_AT_ONCE = 200


@dataclass(frozen=True)
class Selection:
    """Which works to take, and in which tree."""

    draft: bool = False
    where: str = ""
    tree: str = ""


@dataclass(frozen=True)
class Store:
    """Where an edition's texts and files are."""

    read: Callable[[Sequence[Entry]], Mapping[str, bytes]]
    """The texts of these works, by uid."""
    path: Callable[[str], Path]
    """A stored file, by its SHA-256."""
    sources: Sources
    cache: Path


@dataclass(eq=False)
class Edition:
    """What a writer is given. `entries` is its tree in reading order, and `works` the works among them.

    Texts are read when they are asked for, and are not kept. Close it after use.
    """

    uid: str
    title: str
    root: Entry
    settings: Settings
    selection: Selection
    profile: Profile
    store: Store
    aliases: Mapping[str, str] = field(default_factory=dict)
    """The uid that each former path leads to."""
    moved_out: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For a book's uid, the works that once stood in it and whose pages are still found there."""
    withdrawn: Sequence[Withdrawn] = ()
    own_files: Mapping[str, bytes] = field(default_factory=dict)
    """The project's profile, templates and styles, by their names in its shared folder."""
    jobs: int = 0
    notices: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.entries: list[Entry] = []
        """The tree in reading order; a work that stands in it twice is here once."""
        self.works: list[Entry] = []
        self.by_uid: dict[str, Entry] = {}
        self._links: LinkIndex | None = None
        waiting = [self.root]
        while waiting:
            entry = waiting.pop()
            if self.by_uid.setdefault(entry.uid, entry) is entry and entry.number < 0:
                entry.number = len(self.entries)
                self.entries.append(entry)
                waiting += reversed(entry.children)
                if entry.is_work:
                    entry.order = len(self.works)
                    self.works.append(entry)
        self.everything = list(self.entries)
        """`entries`, then the containers of the main tree that an alternative one does not show."""
        for entry in self.everything:
            if (home := entry.home) and home.number < 0:
                home.number = len(self.everything)
                self.everything.append(self.by_uid.setdefault(home.uid, home))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._links:
            self._links.close()
            self._links = None

    @property
    def draft(self) -> bool:
        return self.selection.draft

    @cached_property
    def modified(self) -> datetime:
        """When anything in it last changed."""
        return max([*(entry.modified for entry in self.everything), *(work.date for work in self.withdrawn)])

    @cached_property
    def _by_path(self) -> dict[str, Entry]:
        former = {path: self.by_uid[uid] for path, uid in self.aliases.items() if uid in self.by_uid}
        return former | {entry.path: entry for entry in self.everything}

    def find(self, path: str) -> Entry | None:
        """By its path, or by one that it had before."""
        return self._by_path.get(path)

    def file(self, entry: Entry, name: str) -> Path | None:
        """A file attached to `entry`, as it lies in the store."""
        return self.store.path(entry.files[name].sha256) if name in entry.files else None

    def source(self, work: Entry) -> bytes:
        """The text as it is stored, working comments and all; empty if the work has none."""
        return next(self.sources([work]))[1]

    def sources(self, works: Iterable[Entry]) -> Iterator[tuple[Entry, bytes]]:
        works = list(works)
        for start in range(0, len(works), _READ_AT_ONCE):
            batch = works[start : start + _READ_AT_ONCE]
            # Two hundred novels must not be in memory at once.
            for group in [batch] if sum(work.size for work in batch) < 16 << 20 else [[work] for work in batch]:
                found = self.store.read([work for work in group if work.sha256])
                yield from ((work, found[work.uid] if work.sha256 else b"") for work in group)

    def text(self, work: Entry) -> Outline:
        """The text to publish: it has no working comments. One that is ill-formed comes empty, with a notice."""
        return next(self.texts([work]))[1]

    def texts(self, works: Iterable[Entry]) -> Iterator[tuple[Entry, Outline]]:
        for work, data in self.sources(works):
            try:
                outline = published(data, work.path, self.store.sources)
            except XmlError:
                notice = tr("{path} is not well-formed XML, so its text is left out.", path=work.path)
                if notice not in self.notices:
                    self.notices.append(notice)
                outline = published(BLANK, work.path, self.store.sources)
            yield work, outline

    def survey(self, progress: Progress = SILENT) -> LinkIndex:
        """Read the works that have changed since the last time, for their links and places."""
        if self._links is None:
            self._links = LinkIndex(self, progress)
        return self._links

    @property
    def links(self) -> LinkIndex:
        return self.survey()

    @cached_property
    def records(self) -> list[str]:
        """Each of `everything` as one line of JSON, which is what a release keeps."""
        encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode
        return [encode(_record(entry)) for entry in self.everything]

    @cached_property
    def head(self) -> dict[str, object]:
        """All else that the output depends on."""
        return {
            "uid": self.uid,
            "title": self.title,
            "settings": vars(self.settings),
            "draft": self.draft,
            "aliases": dict(sorted(self.aliases.items())),
            "moved_out": dict(sorted(self.moved_out.items())),
            "withdrawn": [[*work[:3], work.date.isoformat()] for work in self.withdrawn],
            "own_files": {name: hashlib.sha256(data).hexdigest() for name, data in sorted(self.own_files.items())},
        }

    @cached_property
    def digest(self) -> str:
        """Two editions with one digest give the same output."""
        return hashlib.sha256("\n".join([json.dumps(self.head), *self.records]).encode()).hexdigest()


def _record(entry: Entry) -> list[object]:
    return [
        entry.uid,
        entry.kind,
        entry.path,
        entry.title,
        entry.description,
        entry.own_card.fields,
        entry.modified.isoformat(),
        entry.version,
        entry.stage,
        entry.ready,
        entry.sha256,
        entry.size,
        entry.files,
        entry.home and entry.home.uid,
        entry.book and entry.book.uid,
        [child.uid for child in entry.children],
    ]
