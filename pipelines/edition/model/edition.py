"""The edition that every format writes: its contents, and the links among them."""

import hashlib
import json
from dataclasses import dataclass
from typing import Self

from izvod.core import SILENT, Progress
from izvod.pipelines.edition.cache.database import BuildCache, maker
from izvod.pipelines.edition.cache.refresh import refresh
from izvod.pipelines.edition.model.contents import EditionContents
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import LinkIndex


@dataclass(eq=False)
class Edition(EditionContents):
    """The edition that a writer is given. `entries` is its tree in reading order, and `works` the works in it.

    Texts are read when they are asked for, and are not kept. Close it after use.
    """

    def __post_init__(self) -> None:
        self._links: LinkIndex | None = None
        super().__post_init__()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._links:
            self._links.build_cache.close()
            self._links = None

    def survey(self, progress: Progress = SILENT) -> LinkIndex:
        """Read the works that have changed since the last time, for their links and places."""
        if self._links is None:
            build_cache = self._build_cache()
            try:
                links = LinkIndex(self, build_cache)
                with build_cache.database:
                    refresh(self, links, self._unrecorded(build_cache), progress)
            except BaseException:
                build_cache.close()
                raise
            self._links = links
        return self._links

    def _build_cache(self) -> BuildCache:
        """It is emptied if anything has changed that every page depends on: the code, the settings or the tree."""
        shape = hashlib.sha256(f"{maker()} {self.store.rule_files} {json.dumps(self.head)}".encode())
        for entry in self.everything:
            inside = "" if entry.is_work else f"{entry.described()} {[child.number for child in entry.children]}"
            relatives = [one and one.number for one in (entry.home, entry.book)]
            shape.update(f"\n{entry.uid} {entry.path} {relatives} {inside}".encode())
        build_cache = BuildCache(self.store.cache, self.selection)
        build_cache.expect(shape.hexdigest())
        return build_cache

    def _unrecorded(self, build_cache: BuildCache) -> list[EditionEntry]:
        """The entries that are not in the build cache as they are now."""
        recorded = build_cache.database.execute("SELECT number, record FROM entries")
        same = {number for number, record in recorded if record == self._records[number]}
        return [entry for entry in self.everything if entry.number not in same]

    @property
    def links(self) -> LinkIndex:
        return self.survey()
