"""The cache of each work's problems. Its file can be deleted at any time, and an unusable one is ignored."""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from operator import attrgetter
from pathlib import Path
from typing import Any, Self

import izvod.dtd
from izvod.core.i18n import language
from izvod.dtd.errors import XmlError
from izvod.dtd.grammar import grammar_for
from izvod.dtd.sources import stamp
from izvod.dtd.text.edits import Edit
from izvod.validator.codes import Layer, Severity
from izvod.validator.problems import Fix, Problem
from izvod.validator.project_interface import Rules
from izvod.validator.validation import CHECKS

CACHE_NAME = "validation.sqlite"
_FORMAT = 2
_RULE_FILES = (".dtd", ".ent", ".mod", ".xml", ".sch", ".toml")
_SCHEMA = """
    PRAGMA synchronous = OFF;
    CREATE TABLE IF NOT EXISTS made_with (fingerprint TEXT NOT NULL);
    CREATE TABLE IF NOT EXISTS results (path TEXT PRIMARY KEY, key TEXT NOT NULL, problems TEXT) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS last_run (mark TEXT NOT NULL, problems TEXT NOT NULL);
"""


_FIELDS = attrgetter(*(field.name for field in fields(Problem)))
# Looking works up one by one is quicker than reading them all, up to about this many.
_FEW = 5000


@dataclass(frozen=True)
class CachedReport:
    """The outcome of a run over the whole edition as it was at `mark`: the works that have problems, in order."""

    mark: str
    by_work: dict[str, Sequence[Problem]]


def fingerprint(rules: Rules) -> str:
    """Changes with anything that could change a result: the rules, the language, the plug-ins, the validator itself."""
    sources = rules.sources
    files = [sources.dtd, *sources.catalogs, *rules.schematron]
    with suppress(XmlError):
        files += [file for file, _, _ in grammar_for(b"", sources).stamps]
    if sources.project:
        # A work's own DOCTYPE may name any of the files that the project shares.
        files += sorted(file for file in sources.project.rglob("*") if file.suffix in _RULE_FILES)
    for module in (__file__, izvod.dtd.__file__):
        files += sorted(Path(module).parent.rglob("*.py"))
    return hashlib.sha256(repr((_FORMAT, language(), CHECKS.plugged_in, stamp(files))).encode()).hexdigest()


class ResultCache:
    def __init__(self, file: Path | None, made_with: str) -> None:
        self._file = file
        self._made_with = made_with

    def __enter__(self) -> Self:
        try:
            self._database = self._open(self._file)
        except (sqlite3.Error, OSError) as error:
            self._discard_if_damaged(error)
            self._database = self._open(None)
        return self

    def __exit__(self, *_: object) -> None:
        self._database.close()

    def load(self, keys: Mapping[str, str], is_whole_edition: bool) -> dict[str, list[Problem]]:
        """The problems of those works whose keys are as they were. A run over all drops works that are gone."""
        try:
            query = "SELECT path, key, problems FROM results"
            if is_whole_edition or len(keys) > _FEW:
                rows = self._database.execute(query).fetchall()
            else:
                rows = [row for path in keys for row in self._database.execute(f"{query} WHERE path = ?", (path,))]
            if is_whole_edition and (gone := [(path,) for path, _, _ in rows if path not in keys]):
                with self._database:
                    self._database.executemany("DELETE FROM results WHERE path = ?", gone)
            return {path: _loads(problems) if problems else [] for path, key, problems in rows if keys.get(path) == key}
        except (sqlite3.Error, ValueError, TypeError) as error:
            self._discard_if_damaged(error)
            return {}

    def store(self, results: Iterable[tuple[str, str, list[Problem]]]) -> None:
        rows = [(path, key, _dumps(found) if found else None) for path, key, found in results]
        with suppress(sqlite3.Error), self._database:
            self._database.executemany("INSERT OR REPLACE INTO results VALUES (?, ?, ?)", rows)

    def last_report(self) -> CachedReport | None:
        with suppress(sqlite3.Error, ValueError, TypeError):
            for mark, problems in self._database.execute("SELECT * FROM last_run").fetchall():
                found: dict[str, list[Problem]] = {}
                for problem in _loads(problems):
                    found.setdefault(problem.file, []).append(problem)
                return CachedReport(mark, dict(found))
        return None

    def keep_report(self, report: CachedReport) -> None:
        problems = _dumps(problem for found in report.by_work.values() for problem in found)
        with suppress(sqlite3.Error), self._database:
            self._database.execute("DELETE FROM last_run")
            self._database.execute("INSERT INTO last_run VALUES (?, ?)", (report.mark, problems))

    def _open(self, file: Path | None) -> sqlite3.Connection:
        if file:
            file.parent.mkdir(parents=True, exist_ok=True)
        database = sqlite3.connect(file or ":memory:", timeout=1)
        try:
            database.executescript(_SCHEMA)
            if database.execute("SELECT fingerprint FROM made_with").fetchall() != [(self._made_with,)]:
                with database:
                    database.execute("DELETE FROM results")
                    database.execute("DELETE FROM last_run")
                    database.execute("DELETE FROM made_with")
                    database.execute("INSERT INTO made_with VALUES (?)", (self._made_with,))
        except sqlite3.Error:
            database.close()
            raise
        return database

    def _discard_if_damaged(self, error: Exception) -> None:
        if self._file and not isinstance(error, sqlite3.OperationalError | OSError):
            with suppress(OSError):
                self._file.unlink()


def _dumps(problems: Iterable[Problem]) -> str:
    def plain(fix: Fix) -> object:
        return fix.title, [(edit.start, edit.end, edit.new, edit.old) for edit in fix.edits]

    return json.dumps(list(map(_FIELDS, problems)), default=plain, ensure_ascii=False)


def _loads(text: str) -> list[Problem]:
    return [_problem(*values) for values in json.loads(text)]


def _problem(*values: Any) -> Problem:
    file, line, column, end_line, end_column, severity, code, message, layer, start, end, subject, fixes, waived = (
        values
    )
    mending = tuple(Fix(title, tuple(Edit(*edit) for edit in edits)) for title, edits in fixes)
    where = line, column, end_line, end_column
    return Problem(file, *where, Severity(severity), code, message, Layer(layer), start, end, subject, mending, waived)
