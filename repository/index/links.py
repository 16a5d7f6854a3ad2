"""The index of each work's link targets, outgoing links and incoming links."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from sqlalchemy import and_, exists, or_, select

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.repository.index.pending import LINKS, Indexer, catch_up
from izvod.repository.model import Kind, Link, Place, Ref
from izvod.repository.part import ProjectPart
from izvod.repository.storage.database import Database, Values
from izvod.repository.storage.schema import attachments, links, nodes, paths, places
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.nodes import LIVE, LIVE_WORK, TREE_ORDER, in_tree_order, parents

if TYPE_CHECKING:
    # `izvod.dtd` loads lxml, which most commands never need.
    from izvod.dtd.markup import Target

_ID, _PAGE, _FILE = "id", "page", "file"
_LONGEST = 600
"""No real name is longer, and PostgreSQL cannot index one that is much longer."""


def _parts(target: Target) -> tuple[str, str, str]:
    kind = _PAGE if target.page else _ID if target.id else ""
    return target.path, kind, target.page or target.id


def _target(path: str, kind: str, name: str) -> Target:
    from izvod.dtd.markup import Target

    return Target(path, page=name) if kind == _PAGE else Target(path, id=name)


def _storable(name: str) -> str:
    return name[:_LONGEST].replace("\0", "�")


def _read(node_id: int, data: bytes) -> tuple[list[Values], list[Values]]:
    from izvod.dtd.markup import Target
    from izvod.dtd.survey import survey

    found = survey(data)
    offered = [(_ID, place.id) for place in found.ids] + [(_PAGE, page.label) for page in found.pages if page.label]
    wanted = [_parts(target) for target in found.links if target.path]
    files = (*found.pictures, *(page.facs for page in found.pages))
    wanted += [("", _FILE, name) for name in files if name and not Target.parse(name).url]
    return (
        [
            {"node_id": node_id, "kind": kind, "name": name, "number": number}
            for number, (kind, name) in enumerate(dict.fromkeys((kind, _storable(name)) for kind, name in offered))
        ],
        [
            {"node_id": node_id, "path": path, "kind": kind, "name": name}
            for path, kind, name in dict.fromkeys(
                (_storable(path), kind, _storable(name)) for path, kind, name in wanted
            )
        ],
    )


def _read_all(texts: dict[int, bytes]) -> dict[int, tuple[list[Values], list[Values]]]:
    return {node_id: _read(node_id, data) for node_id, data in texts.items()}


def linking_works(db: Database, ids: Collection[int]) -> set[int]:
    """The works whose links may lead into these: by one of their paths, or by a page of one of their books."""
    known = db.rows_among(select(paths), paths.c.node_id, ids)
    books = {row.book_id for row in known}
    codes = [path for (path,) in db.rows_among(select(paths.c.path), paths.c.node_id, books)]
    query = select(links.c.node_id)
    rows = db.rows_among(query, links.c.path, [row.path for row in known])
    return {one for (one,) in rows + db.rows_among(query.where(links.c.kind == _PAGE), links.c.path, codes)}


@dataclass(eq=False)
class Links(ProjectPart):
    """The index of identifiers, pages and links between works."""

    _tree: TreeBrowser

    def refresh(self, *, progress: Progress = SILENT, jobs: int = 1) -> None:
        """Read the works saved since the last time. Every question below does this first, for those that it needs.

        With `jobs=0` a long backlog takes a process per core, and a script then needs `if __name__ == "__main__":`.
        """
        self._catch_up(None, progress, jobs)

    def _catch_up(self, among: Collection[int] | None, progress: Progress = SILENT, jobs: int = 1) -> None:
        indexer = Indexer(LINKS, tr("Indexing links"), lambda texts: partial(_read_all, texts), self._store)
        catch_up(self._db, indexer, progress, jobs, among)

    def _catch_up_books(self, books: Collection[int]) -> None:
        self._catch_up([one for (one,) in self._db.rows_among(select(paths.c.node_id), paths.c.book_id, books)])

    def _store(self, works: dict[int, tuple[list[Values], list[Values]]]) -> None:
        for side, table in enumerate((places, links)):
            self._db.run_among(table.delete(), table.c.node_id, works)
            self._db.insert(table, [row for rows in works.values() for row in rows[side]])

    def aliases(self) -> dict[str, int]:
        """Every path, present or former, of every node that is not withdrawn."""
        return self._db.mapping(select(paths.c.path, paths.c.node_id).join(nodes).where(LIVE))

    def former_books(self) -> dict[int, list[int]]:
        """The works that have been moved out of each book. `BOOK#page=` still finds their pages."""
        moved = paths.c.book_id.is_distinct_from(nodes.c.book_id) & paths.c.book_id.is_not(None)
        found: dict[int, list[int]] = defaultdict(list)
        query = select(paths.c.book_id, nodes.c.id).join_from(paths, nodes).where(LIVE_WORK, moved)
        for book_id, work_id in self._db.rows(query.distinct().order_by(nodes.c.id)):
            found[book_id].append(work_id)
        return dict(found)

    def ids(self, ref: Ref) -> list[str]:
        """Every `xml:id` of a work."""
        return self._offered(ref, _ID)

    def pages(self, ref: Ref) -> list[str]:
        """The printed page numbers of a work, or of a whole book."""
        return self._offered(ref, _PAGE)

    def _offered(self, ref: Ref, kind: str) -> list[str]:
        node = self._tree.subject(ref)
        if node.is_work:
            self._catch_up([node.id])
        else:
            self._catch_up_books([node.id])
        holder = nodes.c.id == node.id if node.is_work else LIVE_WORK & (nodes.c.book_id == node.id)
        query = in_tree_order(places.c.name).join(places, places.c.node_id == nodes.c.id)
        return list(
            dict.fromkeys(self._db.column(query.where(holder, places.c.kind == kind).order_by(places.c.number)))
        )

    def resolve(self, targets: Iterable[Target], *, source: Ref | None = None) -> dict[Target, Place]:
        """Where each target leads; a broken one, or an outside address, is left out. `source` is for `#id`."""
        wanted = {target for target in targets if not target.url}
        query = select(paths.c.path.label("asked"), nodes.c.id, nodes.c.path, nodes.c.kind).join(nodes).where(LIVE)
        named: dict[str, Any] = {
            row.asked: row for row in self._db.rows_among(query, paths.c.path, {_storable(one.path) for one in wanted})
        }
        if source is not None:
            named[""] = self._tree.subject(source)
        reached = [(target, named[target.path]) for target in wanted if target.path in named]
        inside = {node.id for target, node in reached if node.kind == Kind.WORK and (target.id or target.page)}
        self._catch_up(inside)
        query = select(places.c.node_id, places.c.kind, places.c.name)
        offered = {tuple(row) for row in self._db.rows_among(query, places.c.node_id, inside)}
        in_books = self._book_pages({node.id for target, node in reached if node.kind != Kind.WORK and target.page})
        found = {}
        for target, node in reached:
            _, kind, name = _parts(target)
            if not kind or (node.id, kind, name) in offered:
                found[target] = Place(node.id, node.path, target.id, target.page)
            elif kind == _PAGE and (node.id, name) in in_books:
                found[target] = in_books[node.id, name]
        return found

    def _book_pages(self, books: Collection[int]) -> dict[tuple[int, str], Place]:
        """A page that two works share belongs to the first; a work that has left the book comes after the rest."""
        if not books:
            return {}
        self._catch_up_books(books)
        query = (
            select(paths.c.book_id, places.c.name, nodes.c.id, nodes.c.path)
            .join_from(paths, nodes)
            .join(places, (places.c.node_id == nodes.c.id) & (places.c.kind == _PAGE))
            .join(parents, parents.c.id == nodes.c.parent_id)
            .where(LIVE)
            .order_by(paths.c.book_id.is_distinct_from(nodes.c.book_id), TREE_ORDER)
        )
        rows = self._db.rows_among(query, paths.c.book_id, books)
        return {(book, page): Place(work, path, page=page) for book, page, work, path in reversed(rows)}

    def outgoing(self, ref: Ref) -> list[Link]:
        """A work's links to other works and to books."""
        return self._links((links.c.node_id == self._tree.work(ref).id) & (links.c.kind != _FILE))

    def backlinks(self, ref: Ref) -> list[Link]:
        """The links that lead to a node by any of its paths, or to its pages by way of its book."""
        node = self._tree.subject(ref)
        own = select(paths.c.path).where(paths.c.node_id == node.id)
        direct = self._links(links.c.path.in_(own))
        if not node.is_work:
            return direct
        books = select(paths.c.book_id).where(paths.c.node_id == node.id)
        codes = self._db.column(select(paths.c.path).where(paths.c.node_id.in_(books.correlate(None))))
        pages = select(places.c.name).where(places.c.node_id == node.id, places.c.kind == _PAGE)
        by_page = self._links(and_(links.c.path.in_(codes), links.c.kind == _PAGE, links.c.name.in_(pages)))
        reached = self.resolve(link.target for link in by_page)
        return direct + [link for link in by_page if (to := reached.get(link.target)) and to.node_id == node.id]

    def _links(self, condition: Any) -> list[Link]:
        self.refresh()
        query = in_tree_order(nodes.c.id, nodes.c.path, links.c.path, links.c.kind, links.c.name)
        query = query.join(links, links.c.node_id == nodes.c.id).where(condition, LIVE)
        return [Link(row[0], row[1], _target(*row[2:])) for row in self._db.rows(query.order_by(*links.primary_key))]

    def dangling(self, ids: Collection[int] | None = None) -> dict[int, list[Target | str]]:
        """Each work's links that lead nowhere, and the pictures and scans that it names but does not have."""
        self.refresh()
        to = nodes.alias()
        offered = exists().where(
            places.c.node_id == to.c.id, places.c.kind == links.c.kind, places.c.name == links.c.name
        )
        arrives = exists().where(
            paths.c.path == links.c.path,
            to.c.id == paths.c.node_id,
            to.c.withdrawn.is_(None),
            or_(links.c.kind == "", offered.correlate(to, links)),
        )
        attached = exists().where(attachments.c.node_id == links.c.node_id, attachments.c.name == links.c.name)
        query = select(links).where(~arrives, or_(links.c.kind != _FILE, ~attached))
        suspects = self._db.rows_among(query, links.c.node_id, ids)
        # Pages named by way of their book are left to the fuller check.
        reached = self.resolve(_target(*row[1:]) for row in suspects if row.kind == _PAGE)
        found: dict[int, list[Target | str]] = defaultdict(list)
        for row in suspects:
            if row.kind == _FILE:
                found[row.node_id].append(row.name)
            elif (target := _target(*row[1:])) not in reached:
                found[row.node_id].append(target)
        return dict(found)
