"""Bringing damaged or missing items back from backups."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import ColumnElement, Table, Text, cast, exists, select, text

from izvod.core import InputError, Progress, Refused
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.repository.damage.detection import damaged_texts, is_card
from izvod.repository.index.pending import mark_unindexed
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.safekeeping.folders import STORE
from izvod.repository.storage import blobs
from izvod.repository.storage.database import Database, Values
from izvod.repository.storage.file_store import FileStore
from izvod.repository.storage.schema import attachments, cards, nodes, texts, versions
from izvod.repository.storage.setup import file_database, owns_tables, tables_owner

_LABEL = cast(versions.c.stage, Text) + "." + cast(versions.c.number, Text)


def copy_files(db: Database, source: FileStore, target: FileStore, progress: Progress) -> None:
    """Make every attached file sound in `target`, as far as `source` has it sound."""
    target.fill(track(db.column(select(attachments.c.sha256).distinct()), tr("Copying files"), progress), source)


@dataclass(eq=False)
class Repairer(ProjectPart):
    """Repairs a database and a store from the folder of backups. A text or file counts only if its hash is right."""

    _backups: Path

    def repair_files(self, store: FileStore, progress: Progress) -> None:
        copy_files(self._db, FileStore(self._backups / STORE), store, progress)

    def repair_rows(self, progress: Progress) -> None:
        """Texts first, since a version's row must find its text."""
        lost_versions, lost_cards = self._lost_versions(), self._lost_cards()
        hashes = {sha256 for _, sha256 in damaged_texts(self._db, progress)} | set(lost_versions.values())
        if not hashes and not lost_cards:
            return
        # The databases that a restore or a move has set aside serve too.
        for file in track(sorted(self._backups.glob("*/*.sqlite"), reverse=True), tr("Repairing"), progress):
            with closing(file_database(file)) as saved:
                hashes -= {sha256 for sha256 in hashes if self._take_text(saved, sha256)}
                lost_versions = {uid: one for uid, one in lost_versions.items() if not self._take_version(saved, uid)}
                lost_cards = [card for card in lost_cards if not self._take_card(saved, *card)]

    def _lost_versions(self) -> dict[str, str]:
        """The hash that each work shows, by its permanent identifier, where its history lacks that version."""
        listed = exists().where(versions.c.node_id == nodes.c.id, nodes.c.version == _LABEL)
        return self._db.mapping(select(nodes.c.uid, nodes.c.sha256).where(nodes.c.stage > 0, ~listed))

    def _lost_cards(self) -> list[tuple[str, int]]:
        listed = exists().where(cards.c.node_id == nodes.c.id, cards.c.number == nodes.c.card)
        missing = self._db.rows(select(nodes.c.uid, nodes.c.card).where(nodes.c.card > 0, ~listed))
        stored = self._db.rows(select(nodes.c.uid, cards.c.number, cards.c.fields).join_from(cards, nodes))
        return [(uid, number) for uid, number, *_ in (*missing, *(row for row in stored if not is_card(row.fields)))]

    def _take_text(self, saved: Database, sha256: str) -> bool:
        data = None
        with suppress(InputError):
            data = blobs.read_sound(saved, [sha256]).get(sha256)
        if data is None:
            return False
        revisions = select(texts.c.sha256).where(texts.c.base == sha256)
        works = self._db.column(select(nodes.c.id).where((nodes.c.sha256 == sha256) | nodes.c.sha256.in_(revisions)))
        # Stored whole, so that it serves again as the base of later revisions.
        row = blobs.pack(self._db, data)
        with self._db.writing() as change:
            self._put(texts, row)
            mark_unindexed(self._db, works)
            self._touch(works, text_changed=change)
            self._log("repair", *([LogNote(one) for one in works] or [LogNote(None, sha256[:12])]))
        return True

    def _take_version(self, saved: Database, uid: str) -> bool:
        work = self._db.row(select(nodes).where(nodes.c.uid == uid))
        same = (work.version == _LABEL) & (versions.c.sha256 == work.sha256)
        row = _row_of(saved, versions, uid, same)
        if row is None or not blobs.read_sound(self._db, [work.sha256]):
            return False
        with self._db.writing():
            self._put(versions, row | {"id": self._db.next_id(versions), "node_id": work.id})
            self._log("repair", LogNote(work.id, work.version))
        return True

    def _take_card(self, saved: Database, uid: str, number: int) -> bool:
        node_id = self._db.value(select(nodes.c.id).where(nodes.c.uid == uid))
        date = self._db.value(select(cards.c.date).where(cards.c.node_id == node_id, cards.c.number == number))
        row = _row_of(saved, cards, uid, cards.c.number == number)
        # After a restore, another card may have had this number.
        if row is None or not is_card(row["fields"]) or date not in (None, row["date"]):
            return False
        with self._db.writing():
            self._put(cards, row | {"node_id": node_id})
            self._touch([node_id])
            self._log("repair", LogNote(node_id))
        return True

    def _put(self, table: Table, row: Values) -> None:
        same = [column == row[column.name] for column in table.primary_key]
        if self._db.row(select(*table.primary_key).where(*same)) is None:
            self._db.insert(table, [row])
        else:
            with _changeable(self._db, table):
                self._db.run(table.update().where(*same).values(row))


def _row_of(saved: Database, table: Table, uid: str, wanted: ColumnElement[bool]) -> Values | None:
    """A node's row in a backup, which may itself be damaged."""
    with suppress(InputError):
        if row := saved.row(select(table).join(nodes).where(nodes.c.uid == uid, wanted)):
            return dict(row._asdict())
    return None


@contextmanager
def _changeable(db: Database, table: Table) -> Iterator[None]:
    """Lifts the rule that a table is append-only, within the caller's transaction alone."""
    if not db.is_team:
        name = f"{table.name}_no_update"
        trigger = db.column(text("SELECT sql FROM sqlite_master WHERE name = :name").bindparams(name=name))
        db.script(f"DROP TRIGGER IF EXISTS {name}")
        yield
        db.script(*trigger)
    elif owns_tables(db):
        db.script(f"ALTER TABLE {table.name} DISABLE TRIGGER append_only")
        yield
        db.script(f"ALTER TABLE {table.name} ENABLE TRIGGER append_only")
    else:
        message = tr(
            "Only “{login}”, who owns the team's database, can repair its texts and cards.", login=tables_owner(db)
        )
        raise Refused(message)
