"""Making, opening, joining and closing projects, and bringing back their tabs."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer

from izvod.app.window.background.maintenance import Maintenance
from izvod.app.window.projects.switch import require_no_task, switch_to
from izvod.app.window.saved_state import SavedState
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Progress
from izvod.core.folders import user_folder
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Project

_NOTING_MILLISECONDS = 5000


class ProjectManager(QObject):
    def __init__(self, bench: Workbench, saved_state: SavedState) -> None:
        super().__init__(bench.window)
        self._bench = bench
        self._saved_state = saved_state
        bench.state.closing.connect(self._put_tabs_away)
        bench.state.opened.connect(self._opened)
        # Not only at closing, which a power cut skips.
        self._noting = QTimer(self, singleShot=True, interval=_NOTING_MILLISECONDS)
        self._noting.timeout.connect(self._note_tabs)
        bench.tabs.current_changed.connect(self._noting.start)
        bench.tabs.removed.connect(lambda: self._noting.start())
        Maintenance(self, bench.state, bench.tasks)

    def ask_new(self) -> None:
        from izvod.app.window.projects.dialogs import NewProjectDialog

        def made(project: Project) -> None:
            switch_to(self._bench, project)
            # Whoever starts an edition is its lead, unless they have said otherwise.
            if not self._bench.panels.role:
                self._bench.commands.run("layout.lead")

        NewProjectDialog(self._bench, made).open()

    def ask_open(self) -> None:
        self._bench.messages.pick_folder(tr("Choose the project's folder"), self.open)

    def ask_join(self, folder: Path | None = None) -> None:
        from izvod.app.window.projects.dialogs import JoinDialog

        JoinDialog(self._bench, folder).open()

    def open(self, folder: Path) -> None:
        from izvod.repository import Project
        from izvod.repository.errors import Damaged, FolderCopied, LoginNeeded

        def failed(error: IzvodError) -> None:
            if isinstance(error, Damaged):
                self._offer_backup(folder, error)
            elif isinstance(error, LoginNeeded):
                self.ask_join(folder)
            elif isinstance(error, FolderCopied):
                from izvod.app.project.team.database_dialog import offer_to_claim

                offer_to_claim(self._bench, folder, error)
            else:
                self._bench.messages.error(error)

        self._switch(lambda _: Project.open(folder), failed)

    def open_sample(self) -> None:
        from izvod.pipelines.sample import create_sample
        from izvod.repository import is_project

        folder = user_folder("data") / "sample"
        if is_project(folder):
            self.open(folder)
        else:
            self._switch(lambda _: create_sample(folder))

    def close(self) -> None:
        require_no_task(self._bench)
        switch_to(self._bench, None)

    def take_dropped(self, paths: list[Path]) -> None:
        """A project opens, anything else is imported; with no project open, XML files open as loose files."""
        from izvod.repository import is_project

        bench = self._bench
        with bench.messages.reporting():
            if is_project(paths[0]):
                self.open(paths[0])
            elif bench.state.project:
                bench.state.files_dropped.emit(paths)
            elif all(path.suffix.lower() in (".xml", ".tei", ".xhtml") for path in paths):
                for path in paths:
                    bench.tabs.open(TextPlace(file=path))
            else:
                bench.messages.inform(tr("Files are imported into a project. Make or open one, then drop them again."))

    def restore_tabs(self) -> None:
        tabs, project = self._bench.tabs, self._bench.state.project
        places, current = self._saved_state.tabs(project.folder.resolve() if project else None)
        for place in places:
            # What has been withdrawn or deleted since is simply not reopened.
            with contextlib.suppress(IzvodError):
                if isinstance(place, str):
                    if place in self._bench.commands:
                        self._bench.commands.run(place)
                else:
                    tabs.opener.open(place)
        if current < tabs.count():
            tabs.bring_up(tabs.all()[current])

    def _offer_backup(self, folder: Path, error: IzvodError) -> None:
        from izvod.app.project.safekeeping.backups import RestoreDialog

        bench = self._bench
        bench.messages.confirm(str(error), tr("Restore a backup…"), lambda: RestoreDialog(bench, folder).open())

    def _switch(self, make: Callable[[Progress], Project], failed: Callable[[IzvodError], None] | None = None) -> None:
        require_no_task(self._bench)
        self._bench.tasks.run(tr("Opening the project"), make, partial(switch_to, self._bench), failed)

    def _put_tabs_away(self) -> None:
        self._note_tabs()
        self._bench.tabs.discard(self._bench.tabs.all())
        self._noting.stop()

    def _note_tabs(self) -> None:
        tabs, project = self._bench.tabs, self._bench.state.project
        places = {tab: place for tab in tabs.all() if (place := tab.place() or tab.command)}
        current = list(places).index(tabs.current) if tabs.current in places else 0
        if project or places:
            self._saved_state.put_tabs(project.folder.resolve() if project else None, list(places.values()), current)

    def _opened(self) -> None:
        bench, project = self._bench, self._bench.state.project
        bench.settings.use_project(project.shared if project else None)
        if not project:
            return
        self._saved_state.note_opened(project.folder.resolve(), project.title)
        bench.messages.folder = bench.messages.project_folder = project.folder
        # Once every feature has heard of the new project.
        QTimer.singleShot(0, self, self.restore_tabs)
        for warning in project.warnings:
            bench.messages.error(warning)
