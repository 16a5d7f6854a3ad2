"""Runs work off the interface thread, and brings its result or its error back."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from izvod.app.window.background.text_workers import TextWorkers
from izvod.app.window.messages import Messages
from izvod.core import Cancelled, IzvodError, Progress
from izvod.core.files import user_error
from izvod.core.progress import Cancellable

T = TypeVar("T")
Failed = Callable[[IzvodError], object]


class Task(Cancellable):
    """A long job's `Progress`. The worker writes the fields; the status bar reads them on a timer."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self.label = label
        self.total = 0
        self.done = 0

    def start(self, label: str, total: int = 0) -> None:
        self.label, self.total, self.done = label, total, 0
        self.advance(0)

    def advance(self, steps: int = 1) -> None:
        self.done += steps
        super().advance(steps)


@dataclass(frozen=True)
class _QueuedJob(Generic[T]):
    work: Callable[[], T]
    finish: Callable[[Future[T]], object]
    outcome: Future[T]

    def perform(self) -> None:
        try:
            self.outcome.set_result(self.work())
        except BaseException as error:
            self.outcome.set_exception(error)


class TaskRunner(QObject):
    started = Signal()
    finished = Signal()
    _returned = Signal(object)

    def __init__(self, parent: QObject, messages: Messages) -> None:
        super().__init__(parent)
        self.running: list[Task] = []
        self.text_workers = TextWorkers()
        self._messages = messages
        # Separate pools, so that hours of recognition never hold up validation or the preview, nor either a save.
        self._long = ThreadPoolExecutor(8, "task")
        self._quiet = ThreadPoolExecutor(4, "background")
        self._sure = ThreadPoolExecutor(4, "saving")
        self._busy: set[Hashable] = set()
        self._jobs: dict[int, _QueuedJob[Any]] = {}
        self._stale: set[Hashable] = set()
        self._waiting: dict[Hashable, tuple[Callable[[], Any], Callable[[Any], object], Failed | None]] = {}
        self._unattended: dict[Hashable, Task] = {}
        self._closed = False
        self._returned.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def idle(self) -> bool:
        return not (self.running or self._busy or self._jobs)

    def run(
        self,
        label: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object] | None = None,
        failed: Failed | None = None,
    ) -> Task:
        """Run `work` with a progress bar and Cancel. `done` and `failed` are called on the interface thread."""
        task = Task(label)

        def finish(future: Future[T]) -> None:
            self.running.remove(task)
            self.finished.emit()
            self._conclude(future, done, failed)

        if not self._closed:
            self.running.append(task)
            self._submit(self._long, lambda: work(task), finish)
            self.started.emit()
        return task

    def latest(
        self, key: Hashable, work: Callable[[], T], done: Callable[[T], object], failed: Failed | None = None
    ) -> None:
        """Run `work` quietly. One job runs per key, and a result that a newer request overtook is dropped."""
        if key in self._busy:
            self._stale.add(key)
            self._waiting[key] = (work, done, failed)
            return

        def finish(future: Future[T]) -> None:
            self._busy.remove(key)
            if key not in self._stale:
                self._conclude(future, done, failed)
                return
            self._stale.remove(key)
            if key in self._waiting:
                self.latest(key, *self._waiting.pop(key))

        def begin() -> None:
            if key in self._stale:
                finish(Future())
            else:
                self._submit(self._quiet, work, finish)

        if not self._closed:
            self._busy.add(key)
            # Once the present step is done and painted: a worker would take turns with it at the interpreter.
            QTimer.singleShot(0, self, begin)

    def run_to_completion(self, work: Callable[[], T], ended: Callable[[Future[T]], object]) -> Future[T]:
        """Run `work` quietly and at once. Nothing drops or stops it, and the caller may wait for it."""
        return self._submit(self._sure, work, ended)

    def run_unattended(
        self, key: Hashable, work: Callable[[Progress], object], done: Callable[[], object] | None = None
    ) -> None:
        """Like `latest`, for long work that nobody waits for: forgetting its key, or closing, stops it."""
        self.forget(key)
        task = self._unattended[key] = Task("")
        self.latest(key, lambda: work(task), lambda _: done and done())

    def forget(self, key: Hashable) -> None:
        """Drop whatever is running or waiting under `key`."""
        if task := self._unattended.pop(key, None):
            task.cancel()
        self._waiting.pop(key, None)
        if key in self._busy:
            self._stale.add(key)

    def forget_all(self) -> None:
        for key in self._busy:
            self.forget(key)

    def shut_down(self) -> None:
        """Cancel everything and wait for the workers, so that none outlives the project that it uses."""
        self._closed = True
        for task in (*self.running, *self._unattended.values()):
            task.cancel()
        self.text_workers.close()
        for pool in (self._long, self._quiet):
            pool.shutdown(cancel_futures=True)
        self._sure.shutdown()
        self._jobs.clear()

    def _submit(
        self, pool: ThreadPoolExecutor, work: Callable[[], T], finish: Callable[[Future[T]], object]
    ) -> Future[T]:
        job = _QueuedJob(work, finish, Future())
        if not self._closed:
            self._jobs[id(job)] = job
            pool.submit(self._perform, id(job))
        return job.outcome

    def _perform(self, number: int) -> None:
        """The worker lets go of the job before it tells. Were it the last to hold a dialog, it would crash Qt."""
        self._jobs[number].perform()
        self._returned.emit(number)

    def _deliver(self, number: int) -> None:
        if not self._closed:
            job = self._jobs.pop(number)
            with self._messages.reporting():
                job.finish(job.outcome)

    def _conclude(self, future: Future[T], done: Callable[[T], object] | None, failed: Failed | None) -> None:
        try:
            result = future.result()
        except Exception as error:
            if shown := user_error(error):
                (failed or self._messages.error)(shown)
                return
            # The fault goes to the log, but whoever waits for the work must still learn that it is over.
            if failed:
                failed(Cancelled())
            raise
        else:
            if done:
                done(result)
