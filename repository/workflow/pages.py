"""Scanned pages, and ticking them off as read."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select

from izvod.repository.files import Files
from izvod.repository.model import Page, Ref, Role
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.records import Records
from izvod.repository.storage.schema import ticks
from izvod.repository.texts.texts import Texts
from izvod.repository.tree.browser import TreeBrowser

SCAN_NOTES = "scans"
"""The kind of the records, one for each work, that tell why a scan has no page (docs/internals/desk.md)."""


@dataclass(eq=False)
class Pages(ProjectPart):
    """Scanned pages, and which of them have been read."""

    _tree: TreeBrowser
    _texts: Texts
    _files: Files
    _records: Records

    def of(self, ref: Ref) -> list[Page]:
        """The work's pages whose scans are attached, in the order of its text."""
        from izvod.dtd.survey import survey

        work = self._tree.work(ref)
        attached = {file.name for file in self._files.of(work)}
        if not attached or not work.has_text:
            return []
        read = {row.scan: row for row in self._db.rows(select(ticks).where(ticks.c.node_id == work.id))}
        pages = []
        for page in survey(self._texts.read(work)).pages:
            if tick := read.get(page.facs):
                pages.append(Page(page.label, page.facs, tick.author, datetime.fromisoformat(tick.date)))
            elif page.facs in attached:
                pages.append(Page(page.label, page.facs, "", None))
        return pages

    def lost(self, ref: Ref, *, data: bytes | None = None) -> list[str]:
        """The scans that have no page in the work's text, or in `data`, though nobody removed or replaced them."""
        from izvod.dtd.survey import survey

        work = self._tree.work(ref)
        scans = [file.name for file in self._files.of(work, role=Role.SCAN)]
        if not scans or not work.has_text:
            return []
        notes = self._records.get(SCAN_NOTES, work.uid) or {}
        # A scan and those that took its place are one page, whichever of them a version of the text names.
        first = {name: note.get("replaces", name) for name, note in notes.items()}
        shown = [page.facs for page in survey(self._texts.read(work) if data is None else data).pages]
        removed = [name for name, note in notes.items() if "removed" in note]
        settled = {first.get(name, name) for name in (*shown, *removed)}
        newest = {first.get(name, name): name for name in (*scans, *notes) if name in scans}
        return [name for page, name in newest.items() if page not in settled]

    def tick(self, ref: Ref, *, scans: Sequence[str] | None = None, read: bool = True) -> None:
        """Tick pages off as read, by the names of their scans; all of them for None."""
        work = self._tree.work(ref)
        names = list(dict.fromkeys([page.scan for page in self.of(work)] if scans is None else scans))
        with self._db.writing():
            ticked = set(self._db.column(select(ticks.c.scan).where(ticks.c.node_id == work.id)))
            changed = [self._files.get(work, name).name for name in names if (name in ticked) != read]
            if not changed:
                return
            if read:
                self._db.insert(ticks, [{"node_id": work.id, "scan": name, **self._signature()} for name in changed])
            else:
                self._db.run(ticks.delete().where(ticks.c.node_id == work.id, ticks.c.scan.in_(changed)))
            self._touch([work.id])
            self._log("tick" if read else "untick", LogNote(work.id, ", ".join(changed)))
