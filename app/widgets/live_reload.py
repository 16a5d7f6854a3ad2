"""Keeps a view in step with the project, reading off the interface thread and only while the view can be seen."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, Slot
from PySide6.QtWidgets import QWidget

from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError

T = TypeVar("T")


class LiveReload(QObject):
    """Calls `reload` when the project has changed and `view` is shown. With none, it only reads for `view`."""

    def __init__(self, view: QWidget, bench: Workbench, reload: Callable[[], object] = lambda: None) -> None:
        super().__init__(view)
        self._view = view
        self._tasks = bench.tasks
        self._messages = bench.messages
        self._reload = reload
        self._stale = True
        view.installEventFilter(self)
        bench.state.opened.connect(self.outdate)
        bench.state.changed.connect(self.outdate)
        # A result must not arrive for a view that has been closed. Only the key is kept, as this object goes too.
        key, tasks = object(), bench.tasks
        self._key = key
        view.destroyed.connect(lambda: tasks.forget(key))

    @Slot()
    def outdate(self) -> None:
        self._stale = not self._view.isVisible()
        if not self._stale:
            self._reload()

    def read(
        self, work: Callable[[], T], done: Callable[[T], object], failed: Callable[[str], object] | None = None
    ) -> None:
        """Run `work` in the background; a later read overtakes it. A failure is told quietly: nobody asked."""

        def tell(error: IzvodError) -> None:
            self._stale = True
            (failed or self._messages.status)(str(error))

        self._tasks.latest(self._key, work, done, tell)

    def forget(self) -> None:
        self._tasks.forget(self._key)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and self._stale:
            self._stale = False
            self._reload()
        return False
