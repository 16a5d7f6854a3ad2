"""Rows of the `nodes` table: making them, reading them, and their order.

A node's `position` orders it among its siblings, with gaps, so that a move changes one row. An inner node's `rank` is
the positions from the root down to it. Works have none, so moving a branch never touches its works.
"""

import uuid
from collections.abc import Sequence
from dataclasses import fields, replace
from datetime import date, datetime
from typing import Any

from sqlalchemy import ColumnElement, Table, and_, bindparam, false, func, literal, select

from izvod.repository.model import Kind, Node
from izvod.repository.storage.database import AnySelect, Database, Values, now
from izvod.repository.storage.schema import nodes

MAIN_TREE = 1
ROOT = 1
COLUMNS = [nodes.c[field.name] for field in fields(Node)]
LIVE = nodes.c.withdrawn.is_(None)
LIVE_WORK = and_(nodes.c.tree_id == MAIN_TREE, LIVE, nodes.c.kind == Kind.WORK.value)
parents = nodes.alias("parents")
TREE_ORDER = parents.c.rank + nodes.c.position

_KINDS = {kind.value: kind for kind in Kind}
_GAP = 1 << 16
_TOP_SHARE = 16
_FROM_WORK = ("uid", "path", "stage", "version", "sha256", "size", "assignee", "holder", "due", "modified")


def new_row(db: Database, node_id: int, kind: Kind, name: str, **values: Any) -> Values:
    row: Values = dict.fromkeys(nodes.c.keys())
    row |= dict.fromkeys(("description", "version", "sha256", "assignee", "holder", "position"), "")
    row |= dict.fromkeys(("stage", "size", "card", "text_changed"), 0)
    row |= dict.fromkeys(("created", "modified"), now())
    row |= {"id": node_id, "uid": str(uuid.uuid4()), "kind": kind.value, "name": name, "title": name}
    return row | {"changed": db.change, "work_id": node_id if kind is Kind.WORK else None} | values


def root_row(db: Database, node_id: int, tree_id: int, name: str, path: str) -> Values:
    return new_row(db, node_id, Kind.COLLECTION, name, tree_id=tree_id, path=path, rank=_key(tree_id))


def to_nodes(db: Database, rows: Sequence[Any]) -> list[Node]:
    """Rows of `COLUMNS` as nodes. A leaf of another tree shows the state of its work."""
    found = [_node(*row) for row in rows]
    wanted = {node.work_id for node in found if node.work_id not in (None, node.id)}
    if not wanted:
        return found
    works = {row.id: _node(*row) for row in db.rows_among(select(*COLUMNS), nodes.c.id, wanted)}
    return [_with_state_of_work(node, works[node.work_id]) if node.work_id in wanted else node for node in found]


def _node(*values: Any) -> Node:
    created, modified, withdrawn, due = values[-4:]
    return Node(  # type: ignore[call-arg]
        *values[:2],
        _KINDS[values[2]],
        *values[3:-4],
        datetime.fromisoformat(created),
        datetime.fromisoformat(modified),
        withdrawn and datetime.fromisoformat(withdrawn),
        due and date.fromisoformat(due),
    )


def _with_state_of_work(leaf: Node, work: Node) -> Node:
    # Only the leaves of a frozen tree have names of their own.
    taken = _FROM_WORK if leaf.name else (*_FROM_WORK, "name", "title", "description", "book_id")
    return replace(leaf, changed=max(leaf.changed, work.changed), **{name: getattr(work, name) for name in taken})


def in_tree_order(*columns: Any) -> AnySelect:
    return select(*columns).join_from(nodes, parents, parents.c.id == nodes.c.parent_id).order_by(TREE_ORDER)


def overdue(last_stage: int, table: Table = nodes) -> ColumnElement[bool]:
    due = table.c.due
    return and_(due.is_not(None), due != "", due < date.today().isoformat(), table.c.stage < last_stage)


def rank_of(db: Database, node_id: int) -> str:
    """ "" for a work."""
    return str(db.value(select(nodes.c.rank).where(nodes.c.id == node_id)) or "")


def ranked_under(rank: ColumnElement[str], top: str) -> ColumnElement[bool]:
    return and_(rank >= top, rank < top + "g")


def below(db: Database, node_id: int) -> ColumnElement[bool]:
    """Picks every descendant of a node."""
    inner = nodes.alias()
    rank = rank_of(db, node_id)
    return nodes.c.parent_id.in_(select(inner.c.id).where(ranked_under(inner.c.rank, rank)) if rank else [])


def free_positions(db: Database, parent_id: int, index: int | None, count: int = 1, moving: int = 0) -> list[str]:
    """Positions for `count` nodes before the parent's live child `index`, or last. `moving` is not counted."""
    siblings = and_(nodes.c.parent_id == parent_id, nodes.c.id != moving)
    following = None
    if index is not None:
        live = select(nodes.c.position).where(siblings, LIVE).order_by(nodes.c.position)
        following = db.value(live.offset(max(index, 0)).limit(1))
    # Withdrawn siblings keep their positions, to come back to.
    earlier = [nodes.c.position < following] if following else []
    last = select(func.max(nodes.c.position)).where(siblings, *earlier)
    # Asked apart, the live ones are answered from the end of the index, however many they are.
    lasts = db.row(select(*(last.where(some).scalar_subquery() for some in (LIVE, nodes.c.withdrawn > ""))))
    low = max(int(position or "0", 16) for position in lasts)
    step = min(_GAP, (int(following, 16) - low) // (count + 1)) if following else _GAP
    if step == 0:
        _space_evenly(db, parent_id, following or "", count)
        return free_positions(db, parent_id, index, count, moving)
    if following and not low and step >= _TOP_SHARE:
        # One thing after another put at the top would soon use the room up by halves.
        step //= _TOP_SHARE
        low = int(following, 16) - step * (count + 1)
    return [_key(low + step * number) for number in range(1, count + 1)]


def rerank(db: Database, old: str, new: str) -> None:
    """Give a branch the rank `new` in place of `old`."""
    moved = literal(new).concat(func.substr(nodes.c.rank, len(old) + 1))
    db.run(nodes.update().where(ranked_under(nodes.c.rank, old)).values(rank=moved))


def _space_evenly(db: Database, parent_id: int, following: str, room: int) -> None:
    """Space a parent's children evenly again, leaving `room` more gaps before the position `following`."""
    children = db.rows(
        select(nodes.c.id, nodes.c.position).where(nodes.c.parent_id == parent_id).order_by(nodes.c.position)
    )
    spaced = [_key(_GAP * (n + (room if row.position >= following else 0))) for n, row in enumerate(children, 1)]
    db.update(nodes, {row.id: {"position": new} for row, new in zip(children, spaced, strict=True)})
    renamed = {row.position: new for row, new in zip(children, spaced, strict=True)}
    top = rank_of(db, parent_id)
    start, end = len(top), len(top) + len(spaced[0])
    inner = db.mapping(select(nodes.c.id, nodes.c.rank).where(ranked_under(nodes.c.rank, top), nodes.c.rank != top))
    db.update(nodes, {one: {"rank": top + renamed[rank[start:end]] + rank[end:]} for one, rank in inner.items()})


def _key(number: int) -> str:
    return f"{number:010x}"


def among(column: ColumnElement[Any], ids: Sequence[int | str]) -> ColumnElement[bool]:
    """Written into the statement, since a database takes only so many parameters."""
    return column.in_(bindparam(None, ids, expanding=True, literal_execute=True)) if ids else false()
