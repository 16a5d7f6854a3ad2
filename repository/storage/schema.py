"""The tables. docs/internals/storage.md describes them; a change here needs a migration.

Writers take turns, so each numbers its new rows itself, and no table needs a sequence.
Times are ISO 8601 text in UTC, alike in both databases and in an export.
"""

from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, ForeignKey, Index, Integer, LargeBinary, MetaData, Table, Text

REVISIONS = ("0001", "0002", "0003")
"""Every migration, oldest first. Listed here so that opening a project need not import Alembic."""

metadata = MetaData()

# Keys are compared byte by byte, whatever the server's locale.
Key = Text().with_variant(Text(collation="C"), "postgresql")


def _column(name: str, kind: Any = Text, *rest: Any, key: bool = False, null: bool = False) -> Column[Any]:
    return Column(name, kind, *rest, primary_key=key, nullable=null, autoincrement=False)


def _id() -> Column[int]:
    return _column("id", Integer, key=True)


def _node(name: str = "node_id", *, key: bool = False, null: bool = False) -> Column[int]:
    return _column(name, Integer, ForeignKey("nodes.id", deferrable=True, initially="DEFERRED"), key=key, null=null)


def _signature() -> tuple[Column[str], Column[str]]:
    return _column("author"), _column("date", Key)


state = Table(
    "state",
    metadata,
    _id(),
    _column("counter", BigInteger),
    _column("tree_changed", BigInteger),
    _column("last_passage", Integer),
    _column("retired", Boolean),
)
people = Table(
    "people", metadata, _column("login", Key, key=True), _column("name"), _column("roles"), _column("active", Boolean)
)
nodes = Table(
    "nodes",
    metadata,
    _id(),
    _column("uid", Key),
    _column("kind"),
    _column("name"),
    _column("title"),
    _column("description"),
    _column("path", Key, null=True),
    _column("parent_id", Integer, null=True),
    _column("book_id", Integer, null=True),
    _column("tree_id", Integer),
    _column("work_id", Integer, null=True),
    _column("stage", Integer),
    _column("version"),
    _column("sha256", Key),
    _column("size", Integer),
    _column("changed", BigInteger),
    _column("assignee", Key),
    _column("holder", Key),
    _column("created", Key),
    _column("modified", Key),
    _column("withdrawn", Key, null=True),
    _column("due", Key, null=True),
    _column("withdrawn_with", Integer, null=True),
    _column("position", Key),
    _column("rank", Key, null=True),
    _column("card", Integer),
    _column("text_changed", BigInteger),
    Index("nodes_by_uid", "uid", unique=True),
    Index("nodes_by_parent", "parent_id", "withdrawn", "position"),
    Index("nodes_by_rank", "rank"),
    Index("nodes_by_work", "work_id"),
    Index("nodes_by_change", "changed"),
    # Most selections read nothing but this.
    Index(
        "nodes_for_selecting",
        *("tree_id", "withdrawn", "kind", "book_id", "stage", "assignee", "due", "holder"),
        *("card", "parent_id", "position", "id"),
    ),
)
trees = Table("trees", metadata, _id(), _column("name"), _column("kind"), _node("root_id"))
paths = Table(
    "paths",
    metadata,
    _column("path", Key, key=True),
    _node(),
    _column("book_id", Integer, null=True),
    Index("paths_by_node", "node_id"),
    Index("paths_by_book", "book_id"),
)
texts = Table(
    "texts", metadata, _column("sha256", Key, key=True), _column("base", Key, null=True), _column("data", LargeBinary)
)
versions = Table(
    "versions",
    metadata,
    _id(),
    _node(),
    _column("stage", Integer),
    _column("number", Integer),
    *_signature(),
    _column("message"),
    _column("action"),
    _column("sha256", Key, ForeignKey("texts.sha256")),
    _column("size", Integer),
    Index("versions_by_label", "node_id", "stage", "number", unique=True),
)
drafts = Table(
    "drafts",
    metadata,
    _id(),
    _node(),
    _column("base"),
    *_signature(),
    _column("sha256", Key, ForeignKey("texts.sha256")),
    _column("dismissed", Boolean),
)
cards = Table(
    "cards",
    metadata,
    _node(key=True),
    _column("number", Integer, key=True),
    _column("fields"),
    *_signature(),
    _column("message"),
)
attachments = Table(
    "attachments",
    metadata,
    _node(key=True),
    _column("name", Key, key=True),
    _column("role"),
    _column("sha256", Key),
    _column("size", BigInteger),
    *_signature(),
)
ticks = Table("ticks", metadata, _node(key=True), _column("scan", Key, key=True), *_signature())
queue = Table("queue", metadata, _id(), _node(), _column("login", Key))
waivers = Table("waivers", metadata, _node(key=True), _column("key", Key, key=True), _column("reason"), *_signature())
records = Table(
    "records",
    metadata,
    _id(),
    _column("kind", Key),
    _column("key", Key),
    _column("value"),
    Index("records_by_key", "kind", "key", unique=True),
)
log = Table(
    "log",
    metadata,
    _id(),
    _column("change", BigInteger),
    *_signature(),
    _column("action"),
    _node(null=True),
    _column("detail"),
    _column("undo"),
    Index("log_by_node", "node_id"),
    Index("log_by_change", "change"),
)
folders = Table(
    "folders", metadata, _column("computer", Key, key=True), _column("path", Key, key=True), _column("inode")
)

# The rest is worked out from the tables above.
fields = Table(
    "fields",
    metadata,
    _column("name", Key, key=True),
    _column("node_id", Integer, key=True),
    _column("number", Integer, key=True),
    _column("value"),
    _column("folded", Key),
    _column("opening", Key),
    _column("year", Integer, null=True),
    _column("amount", Integer, null=True),
    Index("fields_by_node", "node_id"),
    Index("fields_by_opening", "name", "opening", "node_id"),
    Index("fields_by_year", "name", "year", "node_id"),
    sqlite_with_rowid=False,
)
tallies = Table(
    "tallies",
    metadata,
    _column("book_id", Integer, key=True),
    _column("stage", Integer, key=True),
    _column("assignee", Key, key=True),
    _column("due", Key, key=True),
    _column("works", Integer),
    sqlite_with_rowid=False,
)
unindexed = Table("unindexed", metadata, _column("part", Key, key=True), _column("node_id", Integer, key=True))
places = Table(
    "places",
    metadata,
    _column("node_id", Integer, key=True),
    _column("kind", Key, key=True),
    _column("name", Key, key=True),
    _column("number", Integer),
    sqlite_with_rowid=False,
)
links = Table(
    "links",
    metadata,
    _column("node_id", Integer, key=True),
    _column("path", Key, key=True),
    _column("kind", Key, key=True),
    _column("name", Key, key=True),
    Index("links_by_path", "path"),
    sqlite_with_rowid=False,
)
passages = Table(
    "passages",
    metadata,
    _id(),
    _column("node_id", Integer),
    _column("number", Integer),
    _column("digest", Key),
    Index("passages_by_node", "node_id"),
)
passage_texts = Table("passage_texts", metadata, _id(), _column("data", LargeBinary))

KEPT = (people, nodes, trees, paths, texts, versions, drafts, cards, attachments, ticks, queue, waivers, records, log)
"""What cannot be worked out again, in an order in which it can be loaded."""
INDEXES = (unindexed, places, links, passages, passage_texts)
"""What is worked out from the texts when it is first wanted."""
