"""The edition that every format writes: its contents, and the links among them."""

import hashlib
import json
import zlib
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

from izvod.core import SILENT, Progress
from izvod.core.workers import collector_paused
from izvod.pipelines.edition.cache.database import BuildCache, maker, stamp
from izvod.pipelines.edition.cache.refresh import refresh
from izvod.pipelines.edition.cache.roster import compare
from izvod.pipelines.edition.model.contents import EditionContents
from izvod.pipelines.edition.model.links import LinkIndex

_OF_THE_TREE = ("aliases", "moved_out", "withdrawn")
_FEW_CHANGES = 1000
_RECORDS_PER_BUNDLE = 1024


class Bundle(NamedTuple):
    """The records of a run of `Edition.everything`, which a release stores as one file."""

    start: int
    stop: int
    sha256: str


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
            build_cache = BuildCache(self.store.cache, self.selection)
            try:
                self._links = self._surveyed(build_cache, progress)
            except BaseException:
                build_cache.close()
                raise
        return self._links

    def _surveyed(self, build_cache: BuildCache, progress: Progress) -> LinkIndex:
        """The cache is emptied if what every page depends on has changed, or if that is quicker than amending it."""
        settings = {name: value for name, value in self.head.items() if name not in _OF_THE_TREE}
        shape = stamp(f"{maker()} {self.store.rule_files} {self.root.uid} {json.dumps(settings)}")
        if build_cache.get("shape") != shape:
            build_cache.start_afresh(shape)
        with collector_paused():
            changes = compare(self, build_cache)
            if build_cache.get("generation") and len(changes.changed) > max(_FEW_CHANGES, len(self.works) // 2):
                build_cache.start_afresh(shape)
                changes = compare(self, build_cache)
        links = LinkIndex(self, build_cache)
        with build_cache.database:
            refresh(self, links, changes, progress)
        return links

    @cached_property
    def bundles(self) -> list[Bundle]:
        """The digests of the runs that have not changed are kept in the build cache."""
        build_cache, digests, bundles = self.links.build_cache, {}, []
        known = build_cache.get("bundles", {})
        # Cut where an identifier says so: one change, even a new work, then makes one new bundle.
        cuts = [one.number for one in self.everything[1:] if zlib.crc32(one.uid.encode()) % _RECORDS_PER_BUNDLE == 0]
        for start, stop in pairwise([0, *cuts, len(self.everything)]):
            signature = str(hash(tuple(entry.stamp for entry in self.everything[start:stop])))
            digests[signature] = known.get(signature) or hashlib.sha256(self.records(start, stop)).hexdigest()
            bundles.append(Bundle(start, stop, digests[signature]))
        with build_cache.database:
            build_cache.put("bundles", digests)
        return bundles

    @cached_property
    def digest(self) -> str:
        """Two editions with one digest give the same output."""
        return hashlib.sha256(json.dumps([self.head, self.bundles]).encode()).hexdigest()

    @property
    def links(self) -> LinkIndex:
        return self.survey()
