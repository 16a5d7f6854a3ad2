"""Saves a tab's text, one save at a time: at once, or while the user goes on typing."""

from concurrent.futures import Future, wait

from PySide6.QtCore import QObject, Signal

from izvod.app.editing.storage.origins import StoredText
from izvod.app.editing.storage.tab_storage import PendingSave, TabStorage
from izvod.app.window.background.tasks import TaskRunner
from izvod.core.i18n import tr


class Saver(QObject):
    done = Signal(str)
    """With a word on how it went."""

    def __init__(self, storage: TabStorage, tasks: TaskRunner) -> None:
        super().__init__(storage)
        self._storage, self._tasks = storage, tasks
        self._under_way: tuple[PendingSave, Future[StoredText]] | None = None
        self._next_message: str | None = None

    def now(self, message: str) -> None:
        if self.finish() and (outgoing := self._take(message)):
            self.done.emit(self._storage.conclude(outgoing, outgoing.write))

    def soon(self, message: str) -> None:
        """The text counts as unsaved until it is safely stored."""
        if self._under_way:
            self._next_message = message or self._next_message or ""
        elif outgoing := self._take(message):
            self._under_way = outgoing, self._tasks.run_to_completion(outgoing.write, self._ended)

    def finish(self) -> bool:
        """Wait for the saves that have been asked for. False if one met a clash, which the user must see first."""
        is_clear = True
        while self._under_way:
            is_clear = self._conclude()
        return is_clear

    def abandon(self) -> None:
        """The tab is closing. What is being written is still written, before its project can be closed."""
        under_way, self._under_way = self._under_way, None
        if under_way:
            wait([under_way[1]])

    def _take(self, message: str) -> PendingSave | None:
        if (outgoing := self._storage.outgoing(message)) is None:
            self.done.emit(tr("There are no changes to save."))
        return outgoing

    def _ended(self, future: Future[StoredText]) -> None:
        if self._under_way and self._under_way[1] is future:
            self._conclude()

    def _conclude(self) -> bool:
        assert self._under_way
        (outgoing, future), message = self._under_way, self._next_message
        self._under_way = self._next_message = None
        self.done.emit(self._storage.conclude(outgoing, future.result))
        if future.exception() or self._storage.conflicts.is_open:
            return False
        if message is not None and (message or self._storage.modified):
            self.soon(message)
        return True
