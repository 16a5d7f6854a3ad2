"""Automatic backups of the open project, and indexing after a large import."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer

from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.projects.state import ProjectState
from izvod.core import Progress

if TYPE_CHECKING:
    from izvod.repository import Project

_HOUR = 3_600_000
_BACKLOG = 2000
"""Fewer works than this are indexed in a few seconds by whatever next needs them."""
_BACKUP, _INDEXES = "backup", "indexes"


class Maintenance(QObject):
    """Runs the backups and the indexing.

    Indexing gives way to the backup and to every task with a progress bar, and then goes on where it stopped.
    """

    def __init__(self, parent: QObject, state: ProjectState, tasks: TaskRunner) -> None:
        super().__init__(parent)
        self._state, self._tasks = state, tasks
        state.opened.connect(self._back_up)
        tasks.started.connect(self._stop_indexing)
        tasks.finished.connect(self._index)
        timer = QTimer(self, interval=_HOUR)
        timer.timeout.connect(self._back_up)
        timer.start()

    def _back_up(self) -> None:
        if project := self._state.project:
            self._stop_indexing()
            self._tasks.run_unattended(
                _BACKUP, lambda progress: project.backups.make_if_due(progress=progress), self._index
            )

    def _stop_indexing(self) -> None:
        self._tasks.forget(_INDEXES)

    def _index(self) -> None:
        if (project := self._state.project) and not self._tasks.running:
            self._tasks.run_unattended(_INDEXES, partial(_clear_backlog, project))


def _clear_backlog(project: Project, progress: Progress) -> None:
    from izvod.repository.errors import Unreachable
    from izvod.repository.index.pending import WORDS, count_pending
    from izvod.repository.project import database_of

    # A lost connection is announced elsewhere, and the indexes can wait for it.
    with suppress(Unreachable):
        if count_pending(database_of(project), WORDS) >= _BACKLOG:
            project.links.refresh(progress=progress, jobs=0)
            project.search.refresh(progress=progress, jobs=0)
