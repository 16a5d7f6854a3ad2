"""The main window: it holds the tabs and panels, takes dropped files, and closes safely."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QByteArray, QChildEvent, QEvent, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QIcon
from PySide6.QtWidgets import QMainWindow, QSizePolicy, QStackedWidget, QTabBar, QWidget

from izvod.app.window.background.task_bar import TaskBar
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.commands.menus import Menus
from izvod.app.window.commands.registry import CommandRegistry
from izvod.app.window.commands.shortcuts import ShortcutFilter
from izvod.app.window.messages import Messages
from izvod.app.window.panels import Panels
from izvod.app.window.projects.next_steps import NextSteps
from izvod.app.window.projects.state import ProjectState
from izvod.app.window.projects.undo import UndoStack
from izvod.app.window.saved_state import SavedState
from izvod.app.window.settings.model import WindowSettings
from izvod.app.window.tabs import Tabs
from izvod.app.window.theme import PANEL_TABS, apply_theme
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError
from izvod.core.i18n import tr
from izvod.resources import resource_path


class MainWindow(QMainWindow):
    dropped = Signal(list)

    def __init__(self, saved_state: SavedState) -> None:
        super().__init__()
        self._saved_state = saved_state
        self._may_close = False
        self._panels_arranged = False
        settings = WindowSettings(self)
        settings.changed.connect(self._apply_theme)
        messages = Messages(self)
        QGuiApplication.styleHints().colorSchemeChanged.connect(settings.changed)
        settings.faulted.connect(messages.error)
        tasks = TaskRunner(self, messages)
        commands = CommandRegistry(self, settings, messages)
        state = ProjectState(self, tasks, messages)
        tabs = Tabs(messages)
        panels, undo_stack = Panels(self, commands), UndoStack(state, tasks, messages)
        self.bench = Workbench(self, commands, tasks, state, tabs, panels, messages, settings, undo_stack)
        self.bench.panels.role = saved_state.get("role")
        self._apply_theme()
        self.menus = Menus(self, commands, settings)
        ShortcutFilter(self, commands)

        self._next_steps, self._welcome = NextSteps(commands), QWidget()
        self._centre = QStackedWidget()
        for page in (tabs, self._next_steps):
            self._centre.addWidget(page)
        self.setCentralWidget(self._centre)
        self.statusBar().addPermanentWidget(TaskBar(tasks))
        self.setWindowIcon(QIcon(str(resource_path("izvod.svg"))))
        self.setAcceptDrops(True)
        self.resize(1366, 700)
        self.restoreGeometry(QByteArray.fromBase64(saved_state.get("geometry").encode()))

        for signal in (state.opened, tabs.current_changed):
            signal.connect(self._show_centre)
        for signal in (state.opened, state.changed, state.selection_changed, tabs.current_changed):
            signal.connect(commands.refresh_soon)
        tabs.added.connect(lambda tab: tab.title_changed.connect(commands.refresh_soon))

    def set_welcome(self, welcome: QWidget) -> None:
        self._welcome = welcome
        # A stack is as wide as its widest page, shown or not, which would leave the panels no room.
        welcome.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._centre.addWidget(welcome)
        self._show_centre()

    def use_role(self, role: str) -> None:
        """Arrange the panels for `role`, now or as soon as there is something to work on."""
        self._saved_state.put(role=role, panels="")
        self.bench.panels.role = role
        if self._panels_arranged:
            self.bench.panels.arrange(role)

    def shut_down(self) -> None:
        """Close without asking."""
        self._may_close = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        bench = self.bench
        if not self._may_close and (bench.tasks.running or any(tab.modified() for tab in bench.tabs.all())):
            self._ask_before_closing()
            # If there was only a save to wait for, the answer has come already, and Qt ignored the second `close`.
            if not self._may_close:
                event.ignore()
                return
        self._saved_state.put(geometry=self.saveGeometry().toBase64().toStdString())
        self._saved_state.put(last_project=bench.state.project.folder.resolve() if bench.state.project else "")
        self._remember_panels()
        bench.tasks.shut_down()
        bench.state.open(None)
        event.accept()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            # The user may be back from editing the settings file.
            self.bench.settings.reload()
        super().changeEvent(event)

    def childEvent(self, event: QChildEvent) -> None:
        # Qt makes the panels' tab bars by itself, as they are needed.
        if event.polished() and isinstance(bar := event.child(), QTabBar):
            bar.setStyleSheet(PANEL_TABS)
        super().childEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.dropped.emit([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def _ask_before_closing(self) -> None:
        bench = self.bench

        def check_texts() -> None:
            bench.tabs.resolve_unsaved(bench.tabs.all(), self.shut_down)

        if bench.tasks.running:
            question = tr("“{task}” is still running. Stop it and quit?", task=bench.tasks.running[0].label)
            bench.messages.confirm(question, tr("Stop and quit"), check_texts)
        else:
            check_texts()

    def _apply_theme(self) -> None:
        apply_theme(self.bench.settings.get("theme"))
        # A style sheet reads the palette only when it is set.
        for bar in self.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            bar.setStyleSheet(PANEL_TABS)

    def _show_centre(self) -> None:
        project, tabs = self.bench.state.project, self.bench.tabs
        # With the server out of reach the title stays as it is, and the open texts can still be worked on.
        with suppress(IzvodError):
            names = (project.title, project.user if project.is_team else "") if project else ()
            self.setWindowTitle(" — ".join([*filter(None, names), tr("Izvod")]))
        at_work = project is not None or tabs.count() > 0
        self._centre.setCurrentWidget(tabs if tabs.count() else self._next_steps if project else self._welcome)
        if at_work and not self._panels_arranged:
            if not self.restoreState(QByteArray.fromBase64(self._saved_state.get("panels").encode())):
                self.bench.panels.arrange(self.bench.panels.role or "editor")
        elif not at_work:
            self._remember_panels()
            self.bench.panels.arrange("")
        self._panels_arranged = at_work
        self.menus.toolbar.setVisible(at_work)

    def _remember_panels(self) -> None:
        if self._panels_arranged:
            for prepare in self.bench.panels.before_saving:
                prepare()
            self._saved_state.put(panels=self.saveState().toBase64().toStdString())
            self._panels_arranged = False
