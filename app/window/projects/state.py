"""The open project and its selection, with signals for their changes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.messages import Messages
from izvod.core import IzvodError
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Project

_POLL_MILLISECONDS = 2000


class ProjectState(QObject):
    closing = Signal()
    """The project is about to be replaced; it can still be used."""
    opened = Signal()
    changed = Signal()
    selection_changed = Signal()
    files_dropped = Signal(list)

    def __init__(self, parent: QObject, tasks: TaskRunner, messages: Messages) -> None:
        super().__init__(parent)
        self.project: Project | None = None
        self.selection: tuple[int, ...] = ()
        self._tasks = tasks
        self._messages = messages
        self._counter = 0
        self._connected = True
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self.poll)
        tasks.finished.connect(self.poll)

    def require_project(self) -> Project:
        assert self.project is not None
        return self.project

    def open(self, project: Project | None) -> None:
        """Take `project` over, closing the one before it. Unsaved texts must have been dealt with."""
        self.closing.emit()
        self._tasks.forget_all()
        previous, self.project, self.selection = self.project, project, ()
        self._counter = project.changes.counter() if project else 0
        if project:
            self._timer.start()
        else:
            self._timer.stop()
        self.opened.emit()
        self.selection_changed.emit()
        if previous is not None and previous is not project:
            previous.close()

    def select(self, ids: Iterable[int]) -> None:
        selection = tuple(ids)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def refresh(self) -> None:
        """Announce at once what this window has just written."""
        if self.project:
            self._tasks.forget(self)
            try:
                self._counter = self.project.changes.counter()
            except IzvodError as error:
                self._lost(error)
            else:
                self.changed.emit()

    def poll(self) -> None:
        """Look, off the interface thread, for changes made by a task, a command line or a colleague."""
        if self.project:
            self._tasks.latest(self, self.project.changes.counter, self._polled, self._lost)

    def _polled(self, counter: int) -> None:
        if not self._connected:
            self._connected = True
            self._messages.status(tr("The project can be reached again."))
        if counter != self._counter:
            self._counter = counter
            self.changed.emit()

    def _lost(self, error: IzvodError) -> None:
        self._connected = False
        self._messages.status(str(error))
