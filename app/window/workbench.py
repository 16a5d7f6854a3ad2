"""The parts of the window that a feature is handed when it is installed."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMainWindow

from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.commands.registry import CommandRegistry
from izvod.app.window.messages import Messages
from izvod.app.window.panels import Panels
from izvod.app.window.projects.state import ProjectState
from izvod.app.window.projects.undo import UndoStack
from izvod.app.window.settings.model import WindowSettings
from izvod.app.window.tabs import Tabs

if TYPE_CHECKING:
    from izvod.repository import Project


@dataclass(frozen=True)
class Workbench:
    window: QMainWindow
    commands: CommandRegistry
    tasks: TaskRunner
    state: ProjectState
    tabs: Tabs
    panels: Panels
    messages: Messages
    settings: WindowSettings
    undo_stack: UndoStack

    @property
    def project(self) -> "Project":
        """The open project, for a command or a tab that exists only while there is one."""
        return self.state.require_project()
