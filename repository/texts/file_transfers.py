"""Files that pass from one work to another with their ticks, in a way that the log can undo."""

from collections.abc import Collection, Iterable, Mapping

from sqlalchemy import select

from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.storage.database import Values
from izvod.repository.storage.schema import attachments, ticks
from izvod.repository.team.access import may_sign_for_others


class FileTransfers(ProjectPart):
    """Moves attached files between works.

    A file is described by its `name`, `role`, `sha256` and `size`, and by who `ticked` it as read and when, if anyone.
    """

    def files_of(self, work_id: int) -> dict[str, Values]:
        read = self._db.rows(select(ticks).where(ticks.c.node_id == work_id))
        ticked = {tick.scan: {"author": tick.author, "date": tick.date} for tick in read}
        columns = (attachments.c[name] for name in ("name", "role", "sha256", "size"))
        rows = self._db.rows(select(*columns).where(attachments.c.node_id == work_id))
        return {row.name: row._asdict() | {"ticked": ticked.get(row.name)} for row in rows}

    def change(self, work_id: int, added: Iterable[Values], removed: Collection[str] = ()) -> None:
        """Take files off a work, and give it files that the store holds already."""
        with self._db.writing():
            present = self.files_of(work_id)
            gone = [present.pop(name) for name in removed if name in present]
            new = [file for file in added if file["name"] not in present]
            if not (gone or new):
                return
            for file in gone:
                # Logged first: a team's database deletes the row only if the log names it.
                self._log("detach", LogNote(work_id, f"{file['name']} {file['sha256']}"))
                own = (attachments.c.node_id == work_id) & (attachments.c.name == file["name"])
                self._db.run(attachments.delete().where(own))
                self._db.run(ticks.delete().where(ticks.c.node_id == work_id, ticks.c.scan == file["name"]))
            signed = {"node_id": work_id, **self._signature()}
            rows = [{key: value for key, value in file.items() if key != "ticked"} | signed for file in new]
            self._db.insert(attachments, rows)
            self._tick(work_id, {file["name"]: file["ticked"] for file in new if file["ticked"]})
            self._touch([work_id])
            undo = {"added": gone, "removed": [file["name"] for file in new]}
            self._log("transfer", LogNote(work_id, f"+{len(new)} −{len(gone)}", undo))

    def copy_ticks(self, work_id: int, sources: Mapping[str, str]) -> None:
        """Give new scans of a work the ticks of those that they replace."""
        with self._db.writing():
            ticked = {name: file["ticked"] for name, file in self.files_of(work_id).items() if file["ticked"]}
            if copied := {new: ticked[old] for new, old in sources.items() if old in ticked and new not in ticked}:
                self._tick(work_id, copied)
                self._touch([work_id])
                self._log("tick", LogNote(work_id, ", ".join(copied)))

    def _tick(self, work_id: int, signatures: Mapping[str, Values]) -> None:
        own = {} if may_sign_for_others(self._db, self._user) else self._signature()
        self._db.insert(ticks, [{"node_id": work_id, "scan": scan, **one, **own} for scan, one in signatures.items()])
