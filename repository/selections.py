"""Choosing works by their attributes, and saved choices, which are called projections."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import ColumnElement, Text, cast, func, select, true

from izvod.core.i18n import tr
from izvod.repository.errors import NotFound
from izvod.repository.model import Node
from izvod.repository.nodes import COLUMNS, LIVE_WORK, TREE_ORDER, in_tree_order, to_nodes
from izvod.repository.part import Part
from izvod.repository.paths import checked_name
from izvod.repository.storage.schema import nodes

_PROJECTION = "projection"


class Selections(Part):
    """`where` is a query as docs/repository.md describes; "" takes every work that is not withdrawn."""

    def select(self, where: str = "", *, limit: int | None = None, offset: int = 0) -> list[Node]:
        """The works, in the order of the main tree."""
        if limit is not None:
            return self._project.tree.get_many(self.ids(where, limit=limit, offset=offset))
        query = in_tree_order(*COLUMNS).where(LIVE_WORK, self._condition(where))
        return to_nodes(self._db, self._db.rows(query.offset(offset)))

    def ids(self, where: str = "", *, limit: int | None = None, offset: int = 0) -> list[int]:
        """As `select`, but only the works' ids, which is quicker."""
        query = in_tree_order(nodes.c.id).where(LIVE_WORK, self._condition(where))
        if limit is not None or offset:
            return self._db.column(query.limit(limit).offset(offset))
        # As one text, sorted here: a row for each work of a large edition takes twice as long.
        keyed = func.aggregate_strings(TREE_ORDER + ":" + cast(nodes.c.id, Text), " ")
        listed = self._db.value(query.with_only_columns(keyed).order_by(None)) or ""
        return [int(key.rpartition(":")[2]) for key in sorted(listed.split())]

    def count(self, where: str = "") -> int:
        """How many works answer the query."""
        return int(self._db.value(select(func.count()).select_from(nodes).where(LIVE_WORK, self._condition(where))))

    def where_for(self, ids: Iterable[int]) -> str:
        """A query for these nodes, an inner one standing for all the works below it."""
        return "id:" + (",".join(map(str, ids)) or "0")

    def attributes(self) -> list[str]:
        """What a query can ask about: a work's own attributes, then the searchable fields of the profile."""
        from izvod.repository.conditions import ATTRIBUTES

        searchable = [name for name, spec in self._project.profile.fields.items() if spec.searchable]
        return list(dict.fromkeys([*ATTRIBUTES, *searchable]))

    def _condition(self, where: str) -> ColumnElement[Any]:
        if not where.strip():
            return true()
        from izvod.repository.conditions import Conditions

        return Conditions(self._project).of(where)

    def saved(self) -> dict[str, str]:
        """Each projection's query, by name."""
        return self._project.records.all(_PROJECTION)

    def query_of(self, name: str) -> str:
        """The query of a projection, or `NotFound`."""
        where = self._project.records.get(_PROJECTION, name)
        if where is None:
            raise NotFound(
                tr(
                    "There is no projection “{name}”. Project › Find works and `izvod projections` list them.",
                    name=name,
                )
            )
        return str(where)

    def save(self, name: str, where: str) -> None:
        """Keep a query, to be used in others as `@name`. It is answered afresh each time."""
        self._condition(where)
        with self._db.writing():
            self._project.records.put(_PROJECTION, checked_name(name), where)
            # Once it is stored, a projection that leads back to itself shows.
            self._condition(where)

    def forget(self, name: str) -> None:
        """Remove a projection. Its works are not touched."""
        self.query_of(name)
        self._project.records.remove(_PROJECTION, name)
