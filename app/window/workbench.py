"""The parts of the window that a feature is handed when it is installed."""

from dataclasses import dataclass

from PySide6.QtWidgets import QMainWindow

from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.commands.registry import CommandRegistry
from izvod.app.window.messages import Messages
from izvod.app.window.panels import Panels
from izvod.app.window.projects.state import ProjectState
from izvod.app.window.settings.model import WindowSettings
from izvod.app.window.tabs import Tabs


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
