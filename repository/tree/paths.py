"""Names and paths. A node keeps every path it has had, so that renaming and moving break no link."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

from sqlalchemy import or_, select

from izvod.core import InputError, Refused
from izvod.core.i18n import tr
from izvod.repository.index.links import Links
from izvod.repository.model import Kind, Node
from izvod.repository.part import ProjectPart
from izvod.repository.storage.database import Database
from izvod.repository.storage.schema import links, nodes, paths
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.nodes import LIVE, MAIN_TREE, below

LONGEST_NAME = 250
_FORBIDDEN = re.compile(r"[/\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


class Address(NamedTuple):
    node_id: int
    path: str
    book_id: int | None
    exact: bool
    """Links name works and books, so those get their path or nothing. A section or a part takes a number."""


def checked_name(name: str) -> str:
    name = unicodedata.normalize("NFC", name).strip()
    if not name.strip(".") or len(name) > LONGEST_NAME or _FORBIDDEN.search(name):
        raise InputError(
            tr(
                "“{name}” cannot be a name. Use 1 to {limit} characters on one line, without “/”.",
                name=_FORBIDDEN.sub(lambda found: found[0] if found[0] == "/" else "�", name[:80]),
                limit=LONGEST_NAME,
            )
        )
    return name


def cleaned_name(wanted: str) -> str:
    """The nearest thing to `wanted` that can be a name, with room for a number after it."""
    name = " ".join(_FORBIDDEN.sub(" ", wanted.replace("/", "-")).split())
    return checked_name(name[: LONGEST_NAME - 10] if name.strip(". ") else "untitled")


def numbered(name: str) -> Iterator[str]:
    yield name
    yield from (f"{name}-{number}" for number in count(2))


def has_own_code(node: Node) -> bool:
    return node.book_id == node.id


def address(node_id: int, kind: Kind, name: str, parent: Node, volume: bool = False) -> Address:
    """Where a node of this name belongs under `parent`."""
    if parent.tree_id != MAIN_TREE:
        return Address(node_id, f"/{parent.path.split('/')[1]}/{name}", None, exact=False)
    if kind is not Kind.WORK and (volume or parent.kind in (Kind.COLLECTION, Kind.SECTION)):
        return Address(node_id, name, node_id, exact=kind is not Kind.SECTION)
    code = parent.path.partition("/")[0]
    return Address(node_id, f"{code}/{name}" if code else name, parent.book_id, exact=kind is Kind.WORK)


@dataclass(eq=False)
class Paths(ProjectPart):
    """Grants paths to nodes."""

    _tree: TreeBrowser
    _links: Links

    def is_free(self, path: str) -> bool:
        holder = self._holders([path]).get(path)
        return holder is None or self._objection(holder) is None

    def claim(self, addresses: list[Address]) -> list[Address]:
        """Enter the addresses in the table of paths, and give them back as granted."""
        holders = self._holders([one.path for one in addresses])
        granted: dict[str, Address] = {}
        for one in sorted(addresses, key=lambda one: not one.exact):
            for path in numbered(one.path):
                holder = (holders if path == one.path else self._holders([path])).get(path)
                objection = _in_use(path) if path in granted else None
                if not objection and holder and holder.id != one.node_id:
                    objection = self._objection(holder)
                    if not objection and holder.current == path:
                        self._set_aside(holder.id)
                if not objection:
                    granted[path] = one._replace(path=path)
                    break
                if one.exact:
                    raise Refused(objection)
        self._db.run_among(paths.delete(), paths.c.path, granted)
        self._db.insert(paths, [{"path": a.path, "node_id": a.node_id, "book_id": a.book_id} for a in granted.values()])
        by_node = {one.node_id: one for one in granted.values()}
        return [by_node[one.node_id] for one in addresses]

    def readdress(self, node: Node, name: str, parent: Node, volume: bool) -> None:
        """Give a renamed or moved node, and whatever shares its code, their new paths."""
        if node.is_work and node.tree_id != MAIN_TREE:
            return
        wanted = address(node.id, node.kind, name, parent, volume)
        if (wanted.path, wanted.book_id) == (node.path, node.book_id):
            return
        [top] = granted = self.claim([wanted])
        code = top.path.partition("/")[0]
        if not node.is_work and (code, top.book_id) != (node.path.partition("/")[0], node.book_id):
            inside = self._db.rows(
                select(nodes.c.id, nodes.c.name, nodes.c.kind, nodes.c.withdrawn)
                .where(below(self._db, node.id), nodes.c.book_id == node.book_id)
                .order_by(nodes.c.id)
            )
            granted += self.claim(
                [
                    Address(row.id, f"{code}/{row.name}", top.book_id, row.kind == Kind.WORK and not row.withdrawn)
                    for row in inside
                ]
            )
        self._record(granted)

    def rename_tree(self, root: Node, name: str) -> None:
        """Give the inner nodes of an alternative tree paths under its new name."""
        [top] = self.claim([Address(root.id, f"/{name}", None, exact=False)])
        inner = select(nodes.c.id, nodes.c.name).where(below(self._db, root.id), nodes.c.path.is_not(None))
        rows = self._db.rows(inner.order_by(nodes.c.id))
        self._record([top, *self.claim([Address(row.id, f"{top.path}/{row.name}", None, exact=False) for row in rows])])

    def _record(self, granted: list[Address]) -> None:
        change = self._db.change
        self._db.update(nodes, {a.node_id: {"path": a.path, "book_id": a.book_id, "changed": change} for a in granted})

    def _holders(self, wanted: Collection[str]) -> dict[str, Any]:
        query = select(paths.c.path, nodes.c.id, nodes.c.path.label("current"), nodes.c.withdrawn).join(nodes)
        return {row.path: row for row in self._db.rows_among(query, paths.c.path, wanted)}

    def _objection(self, holder: Any) -> str | None:
        """A former path, or a withdrawn node's, is given up unless a link would then lead somewhere else."""
        if holder.current == holder.path and not holder.withdrawn:
            return _in_use(holder.path)
        self._links.refresh()
        inside = (links.c.path > holder.path + "/") & (links.c.path < holder.path + "0")
        source = self._db.value(
            select(nodes.c.path)
            .join(links, links.c.node_id == nodes.c.id)
            .where(or_(links.c.path == holder.path, inside), LIVE)
            .limit(1)
        )
        if source is None:
            return None
        return tr(
            "A link in {source} still uses the path {path} for another object. Choose another name.",
            source=source,
            path=holder.path,
        )

    def _set_aside(self, node_id: int) -> None:
        """Rename a withdrawn node whose path is wanted."""
        node = self._tree.get(node_id)
        name = f"{node.name}~{node.id}"
        if node.parent_id is None:
            self.rename_tree(node, name)
        else:
            self.readdress(node, name, self._tree.get(node.parent_id), has_own_code(node))
        self._touch([node.id], name=name)


def add_former_paths(db: Database, former: Mapping[str, int]) -> None:
    """Let links by these paths lead to the nodes with these ids, unless a path leads somewhere already."""
    codes = {path.partition("/")[0] for path in former}
    with db.writing():
        known = dict(db.rows_among(select(paths.c.path, paths.c.node_id), paths.c.path, {*former, *codes}))
        books = {**former, **known}
        rows = [
            {"path": path, "node_id": node_id, "book_id": books.get(path.partition("/")[0])}
            for path, node_id in former.items()
            if path not in known
        ]
        db.insert(paths, rows)


def _in_use(path: str) -> str:
    return tr("The project already has {path}. Choose another name.", path=path)
