"""The log of who did what, and undoing from it."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import func, select

from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.repository.cards import Cards
from izvod.repository.errors import Conflict, Held
from izvod.repository.model import Entry, Ref
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.storage.schema import log, nodes
from izvod.repository.texts.file_transfers import FileTransfers
from izvod.repository.texts.texts import Texts, written_work
from izvod.repository.tree.edition_tree import EditionTree


@dataclass(eq=False)
class History(ProjectPart):
    """The log of changes, and undoing them."""

    _tree: EditionTree
    _texts: Texts
    _cards: Cards

    def log(
        self, ref: Ref | None = None, *, author: str = "", limit: int | None = 200, before: int | None = None
    ) -> list[Entry]:
        """Newest first. `before` is the id of the last entry already seen."""
        works = nodes.alias()
        query = (
            select(log, func.coalesce(nodes.c.path, works.c.path, "").label("path"))
            .outerjoin(nodes)
            .outerjoin(works, works.c.id == nodes.c.work_id)
        )
        if ref is not None:
            query = query.where(log.c.node_id == self._tree.subject(ref).id)
        if author:
            query = query.where(log.c.author == author)
        if before is not None:
            query = query.where(log.c.id < before)
        return [
            Entry(r.id, r.change, datetime.fromisoformat(r.date), r.author, r.action, r.node_id, r.path, r.detail)
            for r in self._db.rows(query.order_by(log.c.id.desc()).limit(limit))
        ]

    def last_change(self, action: str = "") -> int | None:
        """This person's latest change that can be undone and has not been; with `action`, the latest of that sort."""
        undoings = self._db.rows(select(log.c.change, log.c.detail).where(log.c.action == "undo").order_by(-log.c.id))
        undone: set[int] = set()
        for change, target in undoings:
            if change not in undone:
                undone.add(int(target))
        mine = select(func.max(log.c.change)).where(
            log.c.author == self._user,
            log.c.undo != "",
            log.c.change.not_in(sorted(undone.union(change for change, _ in undoings))),
        )
        found: int | None = self._db.value(mine.where(log.c.action == action) if action else mine)
        return found

    def revert(self, change: int) -> int:
        """Undo one transaction's changes to trees, cards and texts, as a new change."""
        with self._db.writing() as undoing:
            entries = self._db.rows(select(log).where(log.c.change == change, log.c.undo != "").order_by(-log.c.id))
            if not entries:
                raise Refused(tr("Change {number} has nothing that can be undone.", number=change))
            created = {entry.node_id for entry in entries if entry.action == "create"}
            inner = self._db.rows_among(select(nodes.c.id, nodes.c.parent_id), nodes.c.id, created)
            # What was made inside a new branch goes out, and comes back, with the branch.
            skipped = {node_id for node_id, parent_id in inner if parent_id in created}
            for entry in entries:
                if entry.node_id not in (skipped if entry.action == "create" else created):
                    self._reverse(entry.action, entry.node_id, json.loads(entry.undo))
            self._log("undo", LogNote(None, str(change)))
            return undoing

    def _reverse(self, action: str, node_id: int, undo: dict[str, Any]) -> None:
        tree, cards = self._tree, self._cards
        match action:
            case "create" | "reinstate":
                tree.withdraw(node_id)
            case "withdraw":
                tree.reinstate(node_id)
            case "rename":
                tree.rename(node_id, undo["name"])
            case "describe":
                tree.describe(node_id, undo["description"])
            case "move":
                tree.move(node_id, undo["parent"], index=undo["index"], volume=undo["volume"])
            case "transfer":
                FileTransfers(self._db, self._user).change(node_id, undo["added"], undo["removed"])
            case "card":
                cards.set(
                    node_id, cards.get(node_id, number=undo["number"] - 1), message=tr("Undone"), base=undo["number"]
                )
            case _:
                self._put_back(node_id, undo["from"], undo["to"])

    def _put_back(self, work_id: int, before: str, after: str) -> None:
        texts = self._texts
        try:
            # Saved with the undone version as its base, so that later edits are merged and kept.
            texts.save(work_id, texts.read(work_id, version=before), base=after, message=tr("Undone"), action="restore")
        except Held:
            self._require_free(written_work(self._tree, work_id))
            raise
        except Conflict as conflict:
            raise Refused(
                tr(
                    "Nothing was undone: the same words of {path} have been edited since. "
                    "Restore its version {version} first.",
                    path=written_work(self._tree, work_id).path,
                    version=after,
                )
            ) from conflict
