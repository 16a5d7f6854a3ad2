"""The materials for proofreading a text: its scans, their records, and earlier decisions."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core import InputError, Refused
from izvod.core.files import write_atomically
from izvod.core.i18n import tr
from izvod.pipelines.ocr.record import PageRecord, record_name
from izvod.pipelines.proofing.alignment import PrintedWord, printed_words
from izvod.pipelines.proofing.book import book_of, texts_of, word_counts

if TYPE_CHECKING:
    from izvod.repository import Node, Project

_ACCEPTED = "accepted"
LEARNT = "learnt.npz"
"""The name under which what the recogniser has learnt from a book is attached to it."""


class ProofMaterials:
    """The scans, records and decisions of a loose file, whose scans lie beside it. Any thread may call it."""

    def __init__(self, folder: Path) -> None:
        self.own_words = frozenset[str]()
        self.read = frozenset[str]()
        """The scans that are ticked off."""
        self._folder = folder
        self._fresh: dict[str, frozenset[str]] = {}

    def refresh(self) -> None:
        """Take in what has changed in the project."""

    def learnt(self) -> Path | None:
        """What the recogniser has learnt from the book."""
        return None

    def path(self, name: str) -> Path | None:
        path = self._folder / name
        return path if name and Path(name).name == name and path.is_file() else None

    def record(self, scan: str) -> PageRecord | None:
        """None also for a damaged one: the page can be read without it, and recognised again."""
        return self.recognised(scan)[0]

    def recognised(self, scan: str) -> tuple[PageRecord | None, tuple[PrintedWord, ...]]:
        """The record, and its words."""
        with suppress(InputError, OSError):
            if scan and (path := self.path(record_name(scan))):
                return _loaded(path, path.stat().st_mtime_ns)
        return None, ()

    def put_record(self, scan: str, record: PageRecord) -> None:
        write_atomically(self._folder / record_name(scan), record.to_json())

    def accepted(self, scan: str) -> frozenset[str]:
        """The signatures of the words accepted on a page; the pages with no scan share one set."""
        return self._fresh.get(scan, frozenset())

    def accept(self, scan: str, signature: str) -> None:
        """It holds at once, and is stored by `flush`."""
        self._fresh[scan] = self._fresh.get(scan, frozenset()) | {signature}

    def unaccept(self, scan: str, signature: str) -> None:
        self._fresh[scan] = self._fresh.get(scan, frozenset()) - {signature}

    def flush(self) -> None:
        pass

    def forget_accepted(self, scan: str) -> None:
        self._fresh.pop(scan, None)

    def book_words(self, data: bytes) -> Counter[str]:
        """The words of the whole book, this text being `data`."""
        return word_counts([data])

    def lost_scans(self, data: bytes) -> list[str]:
        """The work's scans that have no page in `data`, though nobody removed them."""
        return []

    def add_words(self, words: Iterable[str]) -> None:
        raise Refused(tr("Only a project has a word list. Import this file into one."))

    def remove_words(self, words: Iterable[str]) -> None:
        pass

    def tick(self, scan: str, read: bool) -> None:
        raise Refused(tr("Pages are ticked off only in a project. Import this file into one."))


class WorkProofMaterials(ProofMaterials):
    def __init__(self, project: Project, work: Node) -> None:
        super().__init__(project.folder)
        self.project = project
        self.work = work
        self._files: dict[str, str] = {}
        self._stored: dict[str, frozenset[str]] = {}
        self._unsaved: set[str] = set()
        self._storing = threading.Lock()

    def refresh(self) -> None:
        project = self.project
        self._files = {file.name: file.sha256 for file in project.files.of(self.work.id)}
        self.read = frozenset(page.scan for page in project.pages.of(self.work.id) if page.read_by)
        self.own_words = project.words.all()
        self._stored = {}

    def learnt(self) -> Path | None:
        return learnt_file(self.project, self.work)

    def path(self, name: str) -> Path | None:
        return self.project.files.path(self._files[name]) if name in self._files else None

    def put_record(self, scan: str, record: PageRecord) -> None:
        from izvod.repository.model import Role

        stored = self.project.files.attach(self.work.id, record_name(scan), Role.RECOGNITION, record.to_json())
        self._files = self._files | {stored.name: stored.sha256}

    def accepted(self, scan: str) -> frozenset[str]:
        stored = self._stored
        if scan not in stored:
            stored[scan] = self._stored_for(scan)
        return stored[scan] | super().accepted(scan)

    def accept(self, scan: str, signature: str) -> None:
        super().accept(scan, signature)
        self._unsaved.add(scan)

    def unaccept(self, scan: str, signature: str) -> None:
        with self._storing:
            super().unaccept(scan, signature)
            if signature in (stored := self._stored_for(scan)):
                self.project.records.put(_ACCEPTED, self._key(scan), sorted(stored - {signature}))
            self._stored = {}

    def flush(self) -> None:
        """Acceptances are stored in batches, since each write is a line in the project's log."""
        with self._storing:
            for scan in list(self._unsaved):
                fresh = self._fresh.get(scan, frozenset())
                with self.project.transaction():
                    self.project.records.put(_ACCEPTED, self._key(scan), sorted(self._stored_for(scan) | fresh))
                if fresh == self._fresh.get(scan, frozenset()):
                    self._unsaved.discard(scan)

    def forget_accepted(self, scan: str) -> None:
        with self._storing:
            self.project.records.remove(_ACCEPTED, self._key(scan))
            super().forget_accepted(scan)
            self._unsaved.discard(scan)
            self._stored = {}

    def book_words(self, data: bytes) -> Counter[str]:
        works = self.project.tree.works(book_of(self.project, self.work))
        return word_counts(text for _, text in texts_of(self.project, works, {self.work.id: data}))

    def lost_scans(self, data: bytes) -> list[str]:
        return self.project.pages.lost(self.work.id, data=data)

    def add_words(self, words: Iterable[str]) -> None:
        for word in words:
            self.project.words.add(word)
            self.own_words |= {word}

    def remove_words(self, words: Iterable[str]) -> None:
        for word in words:
            self.project.words.remove(word)
            self.own_words -= {word}

    def tick(self, scan: str, read: bool) -> None:
        self.project.pages.tick(self.work.id, scans=[scan], read=read)
        self.read = self.read | {scan} if read else self.read - {scan}

    def _key(self, scan: str) -> str:
        return f"{self.work.uid}/{scan}"

    def _stored_for(self, scan: str) -> frozenset[str]:
        return frozenset(self.project.records.get(_ACCEPTED, self._key(scan)) or ())


def learnt_file(project: Project, node: Node) -> Path | None:
    """The stored file of what the recogniser has learnt from the node's book."""
    file = project.files.find(book_of(project, node), LEARNT)
    return project.files.path(file) if file else None


@lru_cache(maxsize=32)
def _loaded(path: Path, modified: int) -> tuple[PageRecord, tuple[PrintedWord, ...]]:
    record = PageRecord.from_json(path.read_bytes())
    return record, tuple(printed_words(record))
