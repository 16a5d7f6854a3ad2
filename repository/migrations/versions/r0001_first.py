"""The first schema."""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, ForeignKey, Integer, LargeBinary, Text

from izvod.repository.storage import guards

revision = "0001"
down_revision = None

_TYPES: dict[str, Any] = {
    "text": Text,
    "key": Text().with_variant(Text(collation="C"), "postgresql"),
    "int": Integer,
    "big": BigInteger,
    "bool": Boolean,
    "bytes": LargeBinary,
    "node": Integer,
    "hash": Text().with_variant(Text(collation="C"), "postgresql"),
}
_REFERENCES: dict[str, Any] = {
    "node": {"column": "nodes.id", "deferrable": True, "initially": "DEFERRED"},
    "hash": {"column": "texts.sha256"},
}

# Each column is name:type. A star marks the primary key, and a question mark a column that may be null.
_TABLES = {
    "state": "id:int* counter:big tree_changed:big last_passage:int retired:bool",
    "people": "login:key* name:text roles:text active:bool",
    "nodes": (
        "id:int* uid:key kind:text name:text title:text description:text path:key? parent_id:int? "
        "book_id:int? tree_id:int work_id:int? stage:int version:text sha256:key size:int changed:big "
        "assignee:key holder:key created:key modified:key withdrawn:key? due:key? withdrawn_with:int? "
        "position:key rank:key? card:int text_changed:big"
    ),
    "trees": "id:int* name:text kind:text root_id:node",
    "paths": "path:key* node_id:node book_id:int?",
    "texts": "sha256:key* base:key? data:bytes",
    "versions": (
        "id:int* node_id:node stage:int number:int author:text date:key message:text action:text sha256:hash size:int"
    ),
    "drafts": "id:int* node_id:node base:text author:text date:key sha256:hash dismissed:bool",
    "cards": "node_id:node* number:int* fields:text author:text date:key message:text",
    "attachments": "node_id:node* name:key* role:text sha256:key size:big author:text date:key",
    "ticks": "node_id:node* scan:key* author:text date:key",
    "queue": "id:int* node_id:node login:key",
    "waivers": "node_id:node* key:key* reason:text author:text date:key",
    "records": "id:int* kind:key key:key value:text",
    "log": "id:int* change:big author:text date:key action:text node_id:node? detail:text undo:text",
    "fields": "name:key* node_id:int* number:int* value:text folded:key opening:key year:int? amount:int?",
    "tallies": "book_id:int* stage:int* assignee:key* due:key* works:int",
    "unindexed": "part:key* node_id:int*",
    "places": "node_id:int* kind:key* name:key* number:int",
    "links": "node_id:int* path:key* kind:key* name:key*",
    "passages": "id:int* node_id:int number:int digest:key",
    "passage_texts": "id:int* data:bytes",
}
_WITHOUT_ROWID = ("fields", "tallies", "places", "links")
_INDEXES = {
    "nodes_by_change": ("nodes", "changed", False),
    "nodes_by_parent": ("nodes", "parent_id withdrawn position", False),
    "nodes_by_rank": ("nodes", "rank", False),
    "nodes_by_uid": ("nodes", "uid", True),
    "nodes_by_work": ("nodes", "work_id", False),
    "nodes_for_selecting": (
        "nodes",
        "tree_id withdrawn kind book_id stage assignee due holder card parent_id position id",
        False,
    ),
    "paths_by_book": ("paths", "book_id", False),
    "paths_by_node": ("paths", "node_id", False),
    "versions_by_label": ("versions", "node_id stage number", True),
    "records_by_key": ("records", "kind key", True),
    "log_by_change": ("log", "change", False),
    "log_by_node": ("log", "node_id", False),
    "fields_by_node": ("fields", "node_id", False),
    "fields_by_opening": ("fields", "name opening node_id", False),
    "fields_by_year": ("fields", "name year node_id", False),
    "links_by_path": ("links", "path", False),
    "passages_by_node": ("passages", "node_id", False),
}


def upgrade() -> None:
    for name, columns in _TABLES.items():
        op.create_table(name, *map(_column, columns.split()), sqlite_with_rowid=name not in _WITHOUT_ROWID)
    for name, (table, columns, unique) in _INDEXES.items():
        op.create_index(name, table, columns.split(), unique=unique)
    connection = op.get_bind()
    for statement in guards.POSTGRESQL if connection.dialect.name == "postgresql" else guards.SQLITE:
        connection.exec_driver_sql(statement, execution_options={"no_parameters": True})


def _column(spec: str) -> Column[Any]:
    name, kind = spec.rstrip("*?").split(":")
    keys = [ForeignKey(**_REFERENCES[kind])] if kind in _REFERENCES else []
    return Column(name, _TYPES[kind], *keys, primary_key="*" in spec, nullable="?" in spec, autoincrement=False)
