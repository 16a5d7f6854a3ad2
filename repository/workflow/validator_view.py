"""The project as the validator sees it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import exists, select

from izvod.repository.cards import Cards
from izvod.repository.changes import ChangeCounter
from izvod.repository.describing.profile import Profile
from izvod.repository.files import Files
from izvod.repository.index.links import Links, linking_works
from izvod.repository.model import Kind, Node, Role
from izvod.repository.part import ProjectPart
from izvod.repository.selection.conditions import Conditions
from izvod.repository.storage import schema
from izvod.repository.storage.database import AnySelect
from izvod.repository.storage.schema import fields, nodes
from izvod.repository.texts.texts import Texts
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.nodes import COLUMNS, LIVE, LIVE_WORK, MAIN_TREE, TREE_ORDER, in_tree_order, to_nodes
from izvod.repository.workflow.pages import Pages

if TYPE_CHECKING:
    from izvod.dtd.markup import Target
    from izvod.validator import Rules

_MOST_TOUCHED = 2000
"""Past this many changes it is quicker to look at everything."""
_LIVE_WORK_UNINDEXED = (nodes.c.work_id + 0 == nodes.c.id) & LIVE
"""Written so that SQLite starts from the paths asked for, and not from an index of all works."""


@dataclass(eq=False)
class ProjectEdition(ProjectPart):
    """Implements `Edition` and `ChangeJournal` of `izvod.validator.project_interface`."""

    _tree: TreeBrowser
    _texts: Texts
    _cards: Cards
    _files: Files
    _pages: Pages
    _links: Links
    _changes: ChangeCounter
    _conditions: Conditions
    _profile: Callable[[], Profile]
    _shared: Path

    def rules(self) -> Rules:
        from izvod.dtd.markup import EDITION_DTD
        from izvod.dtd.sources import Sources
        from izvod.validator import Rules

        shared = self._shared
        dtd, catalog = shared / "edition.dtd", shared / "catalog.xml"
        sources = Sources(
            folder=shared,
            project=shared,
            catalogs=(catalog,) if catalog.is_file() else (),
            dtd=dtd if dtd.is_file() else EDITION_DTD,
        )
        return Rules(sources, tuple(sorted(shared.glob("*.sch"))))

    def missing_targets(self, targets: Collection[Target]) -> Collection[Target]:
        return set(targets) - self._links.resolve(targets).keys()

    def nearby_targets(self, target: Target) -> Iterable[Target]:
        from izvod.dtd.markup import Target

        tree, links = self._tree, self._links
        if (node := tree.find(target.path)) and not node.withdrawn:
            if target.page:
                return [Target(node.path, page=page) for page in links.pages(node)]
            return [Target(node.path, id=name) for name in links.ids(node)]
        book = tree.find(target.path.partition("/")[0])
        near = LIVE_WORK & (nodes.c.book_id == book.id) if book else LIVE & (nodes.c.book_id == nodes.c.id)
        return [Target(path) for path in self._db.column(select(nodes.c.path).where(near))]

    def attachments(self, path: str) -> Collection[str]:
        return {file.name for file in self._files.of(path)}

    def missing_fields(self, paths: Collection[str] | None) -> Mapping[str, Sequence[str]]:
        profile = self._profile()
        required = [name for name, spec in profile.fields.items() if Kind.WORK in spec.required]
        missing: dict[str, list[str]] = defaultdict(list)
        for name in required:
            if paths is None:
                lacking = select(nodes.c.path).where(LIVE_WORK, ~self._conditions.of(f"has:{name}"))
                found = self._db.column(lacking)
            else:
                stated = exists().where(fields.c.node_id == nodes.c.id, fields.c.name == name)
                works = self._works(select(*COLUMNS).where(~stated), paths)
                cards = self._cards.effective_many(works)
                found = [work.path for work in works if not cards[work.id].named(name)]
            label = profile.label(name)
            for path in found:
                missing[path].append(label)
        return dict(missing)

    def lost_scans(self, paths: Collection[str] | None, data: bytes | None = None) -> Mapping[str, Sequence[str]]:
        files = schema.attachments.c
        scanned = select(*COLUMNS).where(exists().where(files.node_id == nodes.c.id, files.role == Role.SCAN))
        if paths is None:
            works = to_nodes(self._db, self._db.rows(scanned.where(LIVE_WORK)))
        else:
            works = self._works(scanned, paths)
        return {work.path: lost for work in works if (lost := self._pages.lost(work, data=data))}

    def waivers(self, paths: Collection[str] | None) -> Mapping[str, Mapping[str, str]]:
        table = schema.waivers
        wanted = None if paths is None else set(paths)
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for path, key, reason in self._db.rows(select(nodes.c.path, table.c.key, table.c.reason).join(nodes)):
            if wanted is None or path in wanted:
                found[path][key] = reason
        return dict(found)

    def digests(self, paths: Collection[str] | None) -> Mapping[str, str]:
        if paths is None:
            return self._db.mapping(in_tree_order(nodes.c.path, nodes.c.sha256).where(LIVE_WORK, nodes.c.stage > 0))
        return {work.path: work.sha256 for work in self._works(select(*COLUMNS), paths) if work.has_text}

    def texts(self, paths: Sequence[str]) -> Iterator[tuple[str, bytes]]:
        for work, data in self._texts.read_many(self._works(select(*COLUMNS), paths)):
            yield work.path, data

    def dangling(self, paths: Collection[str] | None) -> Mapping[str, Collection[Target | str]]:
        ids = None if paths is None else [work.id for work in self._works(select(*COLUMNS), paths)]
        found = self._links.dangling(ids)
        return {work.path: found[work.id] for work in self._tree.get_many(found) if not work.withdrawn}

    def mark(self) -> str:
        return f"{self._tree.root().uid}:{self._changes.counter()}"

    def touched_since(self, mark: str) -> Collection[str] | None:
        uid, _, counter = mark.partition(":")
        if uid != self._tree.root().uid or not counter.isdecimal():
            return None
        changes = self._changes.since(int(counter))
        if changes.counter < int(counter) or len(changes.nodes) > _MOST_TOUCHED:
            return None
        changed = self._tree.get_many(changes.nodes)
        specs = self._profile().fields.values()
        if any(not node.is_work for node in changed) and any(
            one.inherited and Kind.WORK in one.required for one in specs
        ):
            return None
        self._links.refresh()
        linking = linking_works(self._db, changes.nodes if changes.tree else changes.texts)
        works = (*changed, *self._tree.get_many(linking))
        return {one.path for one in works if one.work_id == one.id and not one.withdrawn}

    def in_order(self, paths: Collection[str]) -> Sequence[str]:
        query = in_tree_order(TREE_ORDER, nodes.c.path).join(schema.paths, schema.paths.c.node_id == nodes.c.id)
        query = query.where(_LIVE_WORK_UNINDEXED, schema.paths.c.path == nodes.c.path)
        return [path for _, path in sorted(self._db.rows_among(query, schema.paths.c.path, paths))]

    def _works(self, query: AnySelect, paths: Collection[str]) -> list[Node]:
        """The works at these paths, in that order."""
        query = query.join(schema.paths).where(nodes.c.tree_id + 0 == MAIN_TREE, nodes.c.work_id.is_not(None))
        order = {path: number for number, path in enumerate(paths)}
        works = to_nodes(self._db, self._db.rows_among(query, schema.paths.c.path, order))
        return sorted(works, key=lambda work: order.get(work.path, 0))
