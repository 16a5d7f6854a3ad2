"""Incremental builds: only the works that changed since the last build are read from the repository.

Whenever anything else may have changed, the whole edition is gathered instead.
"""

import hashlib
from collections.abc import Sequence
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, NamedTuple

from izvod.core import Progress
from izvod.core.i18n import language
from izvod.pipelines.edition.cache.cached_edition import CachedEdition
from izvod.pipelines.edition.cache.database import BuildCache, maker
from izvod.pipelines.edition.gatherer import Candidate, Gatherer
from izvod.pipelines.edition.model.contents import Selection
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.report import Unready
from izvod.pipelines.edition.revalidation import checked_by
from izvod.repository.project import database_of

if TYPE_CHECKING:
    from izvod.repository import Project
    from izvod.repository.model import Entry as LogEntry

_MOST_CHANGES = 5000
"""Past this many it is as quick to gather everything."""
_LOG_PAGE = 100
_IN_PLACE = frozenset({
    "save", "merge", "restore", "replace", "advance", "send-back", "card", "describe", "attach", "detach", "undo",
    "draft", "dismiss", "tick", "untick", "assign", "check-out", "check-in", "release", "waive", "unwaive",
    "person", "record",
})  # fmt: skip
"""The log's actions that leave every node at its place and path. What an undoing does is logged besides."""


class _ProjectStamp(NamedTuple):
    """The state of the project that a build cache reflects."""

    terms: str
    """A digest of all but the repository's nodes that decides what a build takes and says."""
    counter: int
    last_logged: str
    """An older copy of the database, put back and changed, could come to the same counter; but not by the same way."""


def up_to_date(
    project: "Project", selection: Selection, jobs: int, progress: Progress
) -> tuple[Edition, list[Unready]]:
    """The edition, surveyed, and the selected works that are not ready."""
    gatherer = Gatherer(project, selection, jobs, progress)
    # The mark is taken first, so that whatever is saved during the build counts as changed after it.
    with database_of(project).snapshot():
        mark = _ProjectStamp(_terms(gatherer), project.changes.counter(), _signed(project.history.log(limit=1)))
    with ExitStack() as on_failure:
        resumed = _resume(
            gatherer, mark, on_failure.enter_context(closing(BuildCache(gatherer.store.cache, selection)))
        )
        if resumed is None:
            on_failure.close()
        edition, candidates = resumed or gatherer.take()
        build_cache = on_failure.enter_context(edition).survey(progress).build_cache
        with build_cache.database:
            _enter(build_cache, candidates, afresh=resumed is None)
            CachedEdition.keep(edition)
            build_cache.put("mark", [build_cache.generation, *mark])
        query = "SELECT path, message, left_out, line, place FROM considered WHERE message IS NOT NULL"
        unready = [
            Unready(path, message, bool(left_out), line, column)
            for path, message, left_out, line, column in build_cache.database.execute(f"{query} ORDER BY position")
        ]
        on_failure.pop_all()
    return edition, unready


def _resume(gatherer: Gatherer, now: _ProjectStamp, build_cache: BuildCache) -> tuple[Edition, list[Candidate]] | None:
    """The last build's edition with the changed works in it, and those works; None if in doubt."""
    project = gatherer.project
    # Making a release again, or a build that stopped half-way, leaves a generation that no mark speaks for.
    generation, *marked = build_cache.get("mark", [None])
    if generation != build_cache.generation or (then := _ProjectStamp(*marked)).terms != now.terms:
        return None
    with database_of(project).snapshot():
        changes = project.changes.since(then.counter)
        if len(changes.nodes) > _MOST_CHANGES or not _keeps_its_shape(project, then):
            return None
        nodes = project.tree.get_many(sorted(changes.nodes))
        if any(node.work_id != node.id or node.withdrawn for node in nodes):
            return None
        query = "SELECT 1 FROM considered WHERE node = ?"
        nodes = [node for node in nodes if build_cache.database.execute(query, (node.id,)).fetchone()]
        ids = [node.id for node in nodes]
        cards, attached = project.cards.get_many(ids), project.files.of_many(ids)
        homes = project.tree.get_many({node.parent_id or 0 for node in nodes})
    works = [(node, gatherer.entry(node, cards[node.id], attached.get(node.id, ()))) for node in nodes]
    candidates = gatherer.assess_works(works, homes)
    edition = CachedEdition(gatherer, build_cache, (one.entry for one in candidates if one.taken))
    if any(one.taken != bool(edition.with_uid(one.entry.uid)) for one in candidates):
        return None
    return edition, candidates


def _keeps_its_shape(project: "Project", then: _ProjectStamp) -> bool:
    """Whether the log leads back to the mark, with no change to a tree on the way."""
    before = None
    for _ in range(_MOST_CHANGES // _LOG_PAGE):
        page = project.history.log(limit=_LOG_PAGE, before=before)
        for line in page:
            if line.change <= then.counter:
                return _signed([line]) == then.last_logged
            if line.action not in _IN_PLACE:
                return False
        if not page:
            break
        before = page[-1].id
    return False


def _signed(lines: Sequence["LogEntry"]) -> str:
    return repr([(one.id, one.change, one.date, one.author, one.action, one.node_id, one.detail) for one in lines])


def _terms(gatherer: Gatherer) -> str:
    project, selected = gatherer.project, gatherer.selected
    code = [maker(), language(), checked_by(project), gatherer.store.rule_files]
    settings = [project.uid, project.title, project.settings.stages, gatherer.settings]
    own_files = [(name, hashlib.sha256(data).digest()) for name, data in gatherer.own_files.items()]
    return hashlib.sha256(repr([code, settings, own_files, selected and sorted(selected)]).encode()).hexdigest()


def _enter(build_cache: BuildCache, candidates: Sequence[Candidate], afresh: bool) -> None:
    """Keep each selected work's line of the report, at its place."""
    database = build_cache.database
    if afresh:
        database.execute("DELETE FROM considered")
        statement = "INSERT INTO considered (path, message, left_out, line, place, node) VALUES (?, ?, ?, ?, ?, ?)"
    else:
        statement = "UPDATE considered SET (path, message, left_out, line, place) = (?, ?, ?, ?, ?) WHERE node = ?"
    database.executemany(statement, ((*_columns(one.unready), one.node.id) for one in candidates))


def _columns(line: Unready | None) -> tuple[object, ...]:
    return (line.path, line.message, line.left_out, line.line, line.column) if line else (None,) * 5
