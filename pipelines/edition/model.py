"""The edition that every format writes: its contents, and the links among them."""

import hashlib
import json
from dataclasses import dataclass
from typing import Self

from izvod.core import SILENT, Progress
from izvod.pipelines.edition.contents import EditionContents
from izvod.pipelines.edition.entries import Entry
from izvod.pipelines.edition.ledger import Ledger, maker
from izvod.pipelines.edition.linking import LinkIndex
from izvod.pipelines.edition.refreshing import refresh


@dataclass(eq=False)
class Edition(EditionContents):
    """What a writer is given. `entries` is its tree in reading order, and `works` the works among them.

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
            self._links.ledger.close()
            self._links = None

    def survey(self, progress: Progress = SILENT) -> LinkIndex:
        """Read the works that have changed since the last time, for their links and places."""
        if self._links is None:
            ledger = self._ledger()
            try:
                links = LinkIndex(self, ledger)
                with ledger.database:
                    refresh(self, links, self._unrecorded(ledger), progress)
            except BaseException:
                ledger.close()
                raise
            self._links = links
        return self._links

    def _ledger(self) -> Ledger:
        """It is emptied if anything has changed that every page depends on: the code, the settings or the tree."""
        shape = hashlib.sha256(f"{maker()} {self.store.rule_files} {json.dumps(self.head)}".encode())
        for entry in self.everything:
            inside = "" if entry.is_work else f"{entry.described()} {[child.number for child in entry.children]}"
            relatives = [one and one.number for one in (entry.home, entry.book)]
            shape.update(f"\n{entry.uid} {entry.path} {relatives} {inside}".encode())
        ledger = Ledger(self.store.cache, self.selection)
        ledger.expect(shape.hexdigest())
        return ledger

    def _unrecorded(self, ledger: Ledger) -> list[Entry]:
        """The entries that are not in the ledger as they are now."""
        recorded = ledger.database.execute("SELECT number, record FROM entries")
        same = {number for number, record in recorded if record == self._records[number]}
        return [entry for entry in self.everything if entry.number not in same]

    @property
    def links(self) -> LinkIndex:
        return self.survey()
