"""Adds or changes many works at once, all or nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from izvod.core import SILENT, Progress, Refused
from izvod.core.i18n import tr
from izvod.core.workers import batches
from izvod.repository.cards import Cards, card_columns, insert_first_cards
from izvod.repository.files import Files, store_file
from izvod.repository.index.pending import mark_unindexed
from izvod.repository.model import Kind, NewWork, Node, Ref
from izvod.repository.part import LogNote, ProjectPart
from izvod.repository.settings import ProjectSettings
from izvod.repository.storage import blobs
from izvod.repository.storage.database import Values
from izvod.repository.storage.file_store import FileStore
from izvod.repository.storage.schema import attachments, nodes, versions
from izvod.repository.texts.texts import Texts, check_size
from izvod.repository.texts.versions import version_columns
from izvod.repository.tree.alternative_trees import Trees
from izvod.repository.tree.edition_tree import EditionTree
from izvod.repository.tree.nodes import MAIN_TREE, free_positions, new_row
from izvod.repository.tree.paths import Paths, address, checked_name
from izvod.repository.tree.rules import open_place
from izvod.repository.workflow.stage_roles import require_starting_stage


@dataclass(eq=False)
class Bulk(ProjectPart):
    """Changes to many works in one transaction."""

    _tree: EditionTree
    _trees: Trees
    _paths: Paths
    _texts: Texts
    _cards: Cards
    _files: Files
    _store: FileStore
    _settings: ProjectSettings

    def add(self, parent: Ref, works: Sequence[NewWork], *, progress: Progress = SILENT) -> list[Node]:
        """New works at the end of `parent`. No gate is asked about their stages, but the stages' roles hold."""
        for stage in {work.stage for work in works}:
            require_starting_stage(self._db, self._user, self._settings, stage)
        progress.start(tr("Storing works"), len(works))
        with self._db.writing():
            place = open_place(self._db, self._tree, parent, Kind.WORK)
            if place.tree_id != MAIN_TREE:
                raise Refused(tr("A new work goes into the main tree. Other trees only arrange the same works."))
            first = self._db.next_id(nodes)
            for batch in batches(enumerate(works, first)):
                self._add_batch(place, dict(batch), progress)
            self._reshaped()
            return self._tree.get_many(range(first, first + len(works)))

    def _add_batch(self, place: Node, works: dict[int, NewWork], progress: Progress) -> None:
        # Each row is written once, whole: an update would enter it in all the indexes again.
        rows = self._node_rows(place, works)
        first_versions, files = self._store_contents(works, progress)
        for version in first_versions:
            rows[version["node_id"]] |= version_columns(version, self._db.change)
        self._db.insert(nodes, list(rows.values()))
        self._db.append(versions, first_versions)
        mark_unindexed(self._db, [version["node_id"] for version in first_versions])
        insert_first_cards(self._db, {node_id: work.card for node_id, work in works.items()}, self._signature())
        self._db.insert(attachments, files)
        self._log("create", *(LogNote(node_id, work.message, {}) for node_id, work in works.items()))

    def _node_rows(self, place: Node, works: dict[int, NewWork]) -> dict[int, Values]:
        names = {node_id: checked_name(work.name) for node_id, work in works.items()}
        granted = self._paths.claim([address(n, Kind.WORK, name, place) for n, name in names.items()])
        positions = free_positions(self._db, place.id, None, len(works))
        return {
            node_id: new_row(self._db, node_id, Kind.WORK, names[node_id], path=one.path, book_id=one.book_id)
            | {"parent_id": place.id, "tree_id": MAIN_TREE, "position": position, "description": work.description}
            | card_columns(work.card, names[node_id])
            for (node_id, work), one, position in zip(works.items(), granted, positions, strict=True)
        }

    def _store_contents(self, works: dict[int, NewWork], progress: Progress) -> tuple[list[Values], list[Values]]:
        """Store texts and files, and give the rows of their versions and attachments."""
        packed: list[Values] = []
        rows: list[Values] = []
        files: list[Values] = []
        signature = self._signature()
        shared = {"number": 0, "action": "create", **signature}
        for node_id, work in works.items():
            if work.data is not None:
                check_size(work.name, work.data)
                packed.append(blobs.pack(self._db, work.data))
                own = {"node_id": node_id, "stage": work.stage, "message": work.message, "size": len(work.data)}
                rows.append(shared | own | {"sha256": packed[-1]["sha256"]})
            named = {file[0]: file for file in work.files}
            files += [store_file(self._store, *file) | {"node_id": node_id} | signature for file in named.values()]
            progress.advance()
        blobs.store(self._db, packed)
        return rows, files

    def copy(self, works: Iterable[Ref], parent: Ref, *, progress: Progress = SILENT) -> list[Node]:
        """In the main tree, new works with the same texts, cards and files. In another, places for the same works."""
        with self._db.writing():
            if self._tree.get(parent).tree_id != MAIN_TREE:
                return self._trees.place(works, parent)
            originals = self._tree.get_many(self._tree.work_ids(works))
            progress.start(tr("Copying works"), len(originals))
            copies = []
            for work in originals:
                new = NewWork(
                    self._tree.free_name(parent, work.name),
                    self._texts.read(work) if work.has_text else None,
                    self._cards.get(work),
                    work.stage or 1,
                    work.description,
                    tr("Copied from {path}", path=f"{work.path} {work.version}".strip()),
                    [(file.name, file.role, self._files.path(file)) for file in self._files.of(work)],
                )
                copies += self.add(parent, [new])
                progress.advance()
            return copies

    def set_field(self, works: Iterable[Ref], name: str, values: Sequence[str], *, language: str = "") -> None:
        """Give one field of each work's card these values, as `Cards.with_field` does."""
        cards = self._cards
        name = cards.field_name(name)
        with self._db.writing():
            old = cards.get_many(self._tree.work_ids(works))
            cards.set_many({one: cards.with_field(card, name, values, language=language) for one, card in old.items()})
