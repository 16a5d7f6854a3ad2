"""The build cache: a disposable SQLite file in the project's cache folder, one for each selection."""

import hashlib
import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from izvod.core import Progress, spelling
from izvod.core.i18n import catalog_file, tr
from izvod.resources import resource_path

_KEPT = 3
_SCHEMA = """
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT);
CREATE TABLE entries (key INTEGER PRIMARY KEY, uid, placed, described, touched);
CREATE TABLE passages (work INTEGER PRIMARY KEY, packed BLOB);
CREATE TABLE places (work, name, book, part, anchor, fragment, page, block, words, is_note, PRIMARY KEY (work, name))
    WITHOUT ROWID;
CREATE INDEX places_in_book ON places (book, name, work) WHERE book IS NOT NULL;
CREATE TABLE links (source, position, written, named, name, line, listed_in, part, anchor, fragment, page, block,
    to_entry, to_part, to_anchor, to_fragment, to_page, to_block, to_words, to_note, PRIMARY KEY (source, position))
    WITHOUT ROWID;
CREATE TABLE terms (work, position, listed_in, heading, part, anchor, fragment, page, PRIMARY KEY (work, position))
    WITHOUT ROWID;
CREATE TABLE register_entries (work, id, kind, record, PRIMARY KEY (work, id)) WITHOUT ROWID;
CREATE TABLE mentions (source, position, path, id, part, anchor, fragment, page, block, line, before, words, after,
    PRIMARY KEY (source, position)) WITHOUT ROWID;
CREATE TABLE faults (work, position, kind, subject, line, place, PRIMARY KEY (work, position)) WITHOUT ROWID;
CREATE TABLE outputs (name TEXT PRIMARY KEY, signature, files TEXT) WITHOUT ROWID;
CREATE TABLE index_rows (name, key, within, work, position, stamp, heading, href, label, remark);
CREATE INDEX index_rows_in_order ON index_rows (name, key, within, work, position, stamp);
CREATE INDEX index_rows_by_work ON index_rows (work);
CREATE TABLE search_blocks (name TEXT PRIMARY KEY, packed);
CREATE TABLE search_segments (name TEXT PRIMARY KEY, length, stems, stems_by_term);
"""
_LATER_INDEXES = (
    "links_by_name ON links (named)",
    "links_by_end ON links (to_entry)",
    "mentions_by_id ON mentions (id, path)",
)
_CACHE_KILOBYTES = 32_000


class BuildCache:
    """The database of what earlier builds read and wrote.

    Its tables name an entry by its `key`. In a query, `in_order(key)` is the entry's place in reading order.
    """

    def __init__(self, folder: Path, selection: object) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.path = folder / f"ledger-{hashlib.sha256(repr(selection).encode()).hexdigest()[:16]}.sqlite"
        others = sorted(set(folder.glob("ledger-*.sqlite")) - {self.path}, key=lambda path: -path.stat().st_mtime)
        for stale in others[_KEPT - 1 :]:
            _remove(stale)
        self.database = self._connect()
        try:
            self.get("shape")
            self.database.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
        except sqlite3.DatabaseError:
            self._empty()

    def close(self) -> None:
        self.database.close()

    def start_afresh(self, shape: int) -> None:
        """Forget everything. `shape` stands for what all that is learned from now on depends on."""
        self._empty()
        with self.database:
            self.put("shape", shape)

    def index(self) -> None:
        """Index the large tables. That is quicker once they are filled."""
        for index in _LATER_INDEXES:
            self.database.execute(f"CREATE INDEX {index}")

    def _empty(self) -> None:
        self.close()
        _remove(self.path)
        self.database = self._connect()
        self.database.executescript(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}; BEGIN; {_SCHEMA} COMMIT;")

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self.path, check_same_thread=False, timeout=60)

    def get(self, name: str, default: Any = None) -> Any:
        row = self.database.execute("SELECT value FROM facts WHERE name = ?", (name,)).fetchone()
        return json.loads(row[0]) if row else default

    def put(self, name: str, value: object) -> None:
        self.database.execute("INSERT OR REPLACE INTO facts VALUES (?, ?)", (name, json.dumps(value)))


def stamp(text: str) -> int:
    """Stands for a text where it is enough to know whether it has changed."""
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), signed=True)


def _remove(path: Path) -> None:
    path.with_name(f"{path.name}-journal").unlink(missing_ok=True)
    path.unlink(missing_ok=True)


@contextmanager
def one_at_a_time(folder: Path, progress: Progress) -> Iterator[None]:
    """Wait for any other build of the project. SQLite's lock is portable, and ends with its process."""
    folder.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(folder / "lock", timeout=0, isolation_level=None)) as lock:
        waiting = False
        while True:
            try:
                lock.execute("BEGIN IMMEDIATE")
                break
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
            if not waiting:
                progress.start(tr("Waiting for another build to end"))
                waiting = True
            progress.advance(0)
            time.sleep(0.1)
        yield


@cache
def maker() -> str:
    """Names the code, templates and libraries that shape the output."""
    pipelines = Path(__file__).parents[2]
    files = [
        *sorted(path for folder in ("render", "edition") for path in (pipelines / folder).rglob("*.py")),
        *sorted((pipelines.parent / "dtd").rglob("*.py")),
        *sorted(path for folder in ("site", "packages") for path in resource_path(folder).rglob("*")),
        catalog_file("ru"),
        resource_path("profiles", "default.toml"),
        Path(spelling.__file__),
    ]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in files if path.is_file()))
    digest.update(" ".join(map(version, ("Pillow", "latex2mathml", "pymorphy3-dicts-ru", "typst"))).encode())
    return f"{version('izvod')}+{digest.hexdigest()[:12]}"
