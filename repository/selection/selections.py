"""Choosing works by their attributes, and saved choices, which are called projections."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sqlalchemy import Text, cast, func, select

from izvod.repository.describing.profile import Profile
from izvod.repository.model import Node
from izvod.repository.part import ProjectPart
from izvod.repository.records import Records
from izvod.repository.selection.conditions import ATTRIBUTES, PROJECTION, Conditions, projection_query
from izvod.repository.storage.schema import nodes
from izvod.repository.tree.browser import TreeBrowser
from izvod.repository.tree.nodes import COLUMNS, LIVE_WORK, TREE_ORDER, in_tree_order, to_nodes
from izvod.repository.tree.paths import checked_name


@dataclass(eq=False)
class Selections(ProjectPart):
    """Chooses works by a query, and keeps projections.

    `where` is a query as docs/internals/repository.md describes; "" takes every work that is not withdrawn.
    """

    _tree: TreeBrowser
    _conditions: Conditions
    _records: Records
    _profile: Callable[[], Profile]

    def select(self, where: str = "", *, limit: int | None = None, offset: int = 0) -> list[Node]:
        """The works, in the order of the main tree."""
        if limit is not None:
            return self._tree.get_many(self.ids(where, limit=limit, offset=offset))
        query = in_tree_order(*COLUMNS).where(LIVE_WORK, self._conditions.of(where))
        return to_nodes(self._db, self._db.rows(query.offset(offset)))

    def ids(self, where: str = "", *, limit: int | None = None, offset: int = 0) -> list[int]:
        """As `select`, but only the works' ids, which is quicker."""
        query = in_tree_order(nodes.c.id).where(LIVE_WORK, self._conditions.of(where))
        if limit is not None or offset:
            return self._db.column(query.limit(limit).offset(offset))
        # As one text, sorted here: a row for each work of a large edition takes twice as long.
        keyed = func.aggregate_strings(TREE_ORDER + ":" + cast(nodes.c.id, Text), " ")
        listed = self._db.value(query.with_only_columns(keyed).order_by(None)) or ""
        return [int(key.rpartition(":")[2]) for key in sorted(listed.split())]

    def count(self, where: str = "") -> int:
        """How many works answer the query."""
        return int(self._db.value(select(func.count()).select_from(nodes).where(LIVE_WORK, self._conditions.of(where))))

    def where_for(self, ids: Iterable[int]) -> str:
        """A query for these nodes, an inner one standing for all the works below it."""
        return "id:" + (",".join(map(str, ids)) or "0")

    def attributes(self) -> list[str]:
        """What a query can ask about: a work's own attributes, then the searchable fields of the profile."""
        searchable = [name for name, spec in self._profile().fields.items() if spec.searchable]
        return list(dict.fromkeys([*ATTRIBUTES, *searchable]))

    def saved(self) -> dict[str, str]:
        """Each projection's query, by name."""
        return self._records.all(PROJECTION)

    def query_of(self, name: str) -> str:
        """The query of a projection, or `NotFound`."""
        return projection_query(self._records, name)

    def save(self, name: str, where: str) -> None:
        """Keep a query, to be used in others as `@name`. It is answered afresh each time."""
        self._conditions.of(where)
        with self._db.writing():
            self._records.put(PROJECTION, checked_name(name), where)
            # Once it is stored, a projection that leads back to itself shows.
            self._conditions.of(where)

    def forget(self, name: str) -> None:
        """Remove a projection. Its works are not touched."""
        self.query_of(name)
        self._records.remove(PROJECTION, name)
