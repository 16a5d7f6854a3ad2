"""The menu bar and the toolbar, drawn from the command registry."""

from itertools import groupby

from PySide6.QtCore import QObject, QSize, Qt, QTimer
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from izvod.app.window.commands.registry import Command, CommandRegistry
from izvod.app.window.settings.model import WindowSettings
from izvod.core.i18n import later, tr

MENUS = {
    "file": later("File"),
    "edit": later("Edit"),
    "markup": later("Markup"),
    "go": later("Go"),
    "proofing": later("Proofreading"),
    "work": later("Work"),
    "project": later("Project"),
    "edition": later("Edition"),
    "tools": later("Tools"),
    "view": later("View"),
    "help": later("Help"),
}
# The steps of the process carry their names; the universal editing icons need none.
_NAMED_ON_TOOLBAR = {"file.import", "file.save", "desk.open", "work.validate", "work.advance", "edition.build"}


def full_title(command: Command) -> str:
    """With the menus that lead to it."""
    return " › ".join(tr(part) for part in (MENUS.get(command.menu), command.submenu, command.title) if part)


class Menus(QObject):
    def __init__(self, window: QMainWindow, commands: CommandRegistry, settings: WindowSettings) -> None:
        super().__init__(window)
        self._commands = commands
        self._settings = settings
        self._menus = {name: window.menuBar().addMenu(tr(title)) for name, title in MENUS.items()}
        for name, menu in self._menus.items():
            menu.aboutToShow.connect(lambda name=name: self._fill(name))
        self.toolbar = window.addToolBar(tr("Toolbar"))
        self.toolbar.setObjectName("toolbar")
        self.toolbar.setMovable(False)
        self.toolbar.toggleViewAction().setVisible(False)
        self.toolbar.setIconSize(QSize(20, 20))
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.rebuild)
        commands.changed.connect(self._soon.start)
        settings.changed.connect(self._soon.start)

    def rebuild(self) -> None:
        self._soon.stop()
        used = {command.menu for command in self._commands}
        for name, menu in self._menus.items():
            menu.menuAction().setVisible(name in used)
            if menu.isEmpty():
                # macOS hides an empty menu, which then could never be opened and filled.
                menu.addAction("…")
        self.toolbar.clear()
        for id in self._settings.get("toolbar"):
            if id == "|":
                self.toolbar.addSeparator()
            elif id in self._commands:
                action = self._commands.action(id)
                self.toolbar.addAction(action)
                button = self.toolbar.widgetForAction(action)
                if id in _NAMED_ON_TOOLBAR and isinstance(button, QToolButton):
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._commands.refresh()

    def _fill(self, name: str) -> None:
        self._commands.refresh()
        menu = self._menus[name]
        menu.clear()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        submenus: dict[str, QMenu] = {}
        commands = sorted((one for one in self._commands if one.menu == name), key=lambda one: one.group)
        for _, group in groupby(commands, key=lambda one: one.group):
            for command in group:
                if command.submenu and command.submenu not in submenus:
                    submenus[command.submenu] = menu.addMenu(tr(command.submenu))
                submenus.get(command.submenu, menu).addAction(self._commands.action(command.id))
            menu.addSeparator()
