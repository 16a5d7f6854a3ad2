"""Keeps a view in step with the project, reading off the interface thread and only while the view can be seen."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import QEvent, QObject, Slot
from PySide6.QtWidgets import QWidget

from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Refused
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Project

T = TypeVar("T")
AnyTab = TypeVar("AnyTab", bound=Tab)


def project_of(bench: Workbench) -> Project:
    """The open project, for a command or a tab that exists only while there is one."""
    assert bench.state.project is not None
    return bench.state.project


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


def show_tab(bench: Workbench, kind: type[AnyTab], *arguments: Any) -> AnyTab:
    """Raise the one tab of this kind, making it first if need be."""
    tab = bench.tabs.find(kind.key)
    if isinstance(tab, kind):
        bench.tabs.bring_up(tab)
        return tab
    made = kind(*arguments)
    bench.tabs.add(made)
    return made


def save_open_texts(bench: Workbench, *paths: str) -> None:
    """Store what is typed in the tabs of these works, or of all, so that the next step sees it."""
    for tab in bench.tabs.all():
        place = tab.place()
        if tab.modified() and place and place.work and (not paths or place.work in paths):
            tab.save()
            if tab.modified():
                bench.tabs.bring_up(tab)
                raise Refused(tr("“{title}” is not saved yet. Finish saving it, then try again.", title=tab.title()))
