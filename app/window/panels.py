"""The panels around the tabs, and their arrangement for each role."""

from collections.abc import Callable
from typing import Literal, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from izvod.app.widgets.controls import column, heading, row, tool_button
from izvod.app.window.commands.registry import Command, CommandRegistry
from izvod.core.i18n import later, tr

Area: TypeAlias = Literal["left", "right", "bottom"]

_AREAS = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
    "bottom": Qt.DockWidgetArea.BottomDockWidgetArea,
}
_KEYED = ("tree", "my_work", "outline", "preview", "card", "history", "attributes", "characters", "problems")

ROLES = {
    "editor": later("Markup editor"),
    "proofreader": later("Proofreader"),
    "lead": later("Lead"),
    "production": later("Production"),
}
# The panels that each role sees. In each area the first one named stands in front.
_LAYOUTS = {
    "editor": ("tree", "outline", "my_work", "preview", "attributes", "card", "history", "problems"),
    "proofreader": ("my_work", "tree"),
    "lead": ("tree", "my_work", "card", "history", "preview"),
    "production": ("tree", "preview", "history", "card", "problems"),
}


def _title_bar(dock: QDockWidget) -> QWidget:
    name = heading(dock.windowTitle())
    name.setWordWrap(False)
    close = tool_button(
        "close", tr("Hide this panel. The View menu brings it back"), dock.hide, QPalette.ColorRole.PlaceholderText
    )
    close.setFixedSize(20, 20)
    close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    line = row(name, None, close)
    line.setContentsMargins(6, 3, 3, 1)
    bar = QWidget()
    bar.setLayout(line)
    return bar


class Panels:
    def __init__(self, window: QMainWindow, commands: CommandRegistry) -> None:
        self._window = window
        self._commands = commands
        self.role = ""
        """The role that the user has chosen, if any."""
        self.before_saving: list[Callable[[], None]] = []
        """Called before the arrangement is kept for the next start."""
        self._docks: dict[str, QDockWidget] = {}
        self._widgets: dict[str, QWidget] = {}
        self._areas: dict[str, Area] = {}
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        window.setCorner(Qt.Corner.BottomLeftCorner, _AREAS["left"])
        window.setCorner(Qt.Corner.BottomRightCorner, _AREAS["right"])

    def add(self, id: str, title: str, widget: QWidget, area: Area) -> None:
        """`title` is in English, marked with `later`."""
        dock = QDockWidget(tr(title), self._window)
        dock.setObjectName(id)
        dock.setTitleBarWidget(_title_bar(dock))
        frame = QWidget()
        frame.setFocusProxy(widget)
        column(frame, widget, margin=0)
        dock.setWidget(frame)
        # To Qt, a panel behind another one's tab is still visible, and would go on working unseen.
        dock.visibilityChanged.connect(widget.setVisible)
        self._widgets[id] = widget
        dock.setFeatures(dock.features() & ~QDockWidget.DockWidgetFeature.DockWidgetFloatable)
        self._docks[id], self._areas[id] = dock, area
        self._window.addDockWidget(_AREAS[area], dock)
        dock.hide()
        self._commands.add(
            Command(
                f"panel.{id}",
                title,
                lambda: self._toggle(id),
                menu="view",
                group=5,
                keys=(f"Alt+{_KEYED.index(id) + 1}",) if id in _KEYED else (),
                checked=lambda: not dock.isHidden(),
            )
        )

    def widget(self, id: str) -> QWidget:
        return self._widgets[id]

    def show(self, id: str) -> None:
        dock = self._docks[id]
        if dock.isHidden():
            area = self._window.dockWidgetArea(dock)
            shown = (other for other in self._docks.values() if not other.isHidden())
            neighbour = next((other for other in shown if self._window.dockWidgetArea(other) == area), None)
            dock.show()
            if neighbour is None:
                self._size(id)
            elif dock not in self._window.tabifiedDockWidgets(neighbour):
                self._window.tabifyDockWidget(neighbour, dock)
        dock.raise_()

    def hide(self, id: str) -> None:
        self._docks[id].hide()

    def is_shown(self, id: str) -> bool:
        """Whether it is open and not behind another panel."""
        return self._widgets[id].isVisible()

    def arrange(self, role: str) -> None:
        """Put every panel back in its own area, and show those of `role`; an unknown role hides them all."""
        for id, dock in self._docks.items():
            self._window.removeDockWidget(dock)
            self._window.addDockWidget(_AREAS[self._areas[id]], dock)
            dock.hide()
        wanted = [id for id in _LAYOUTS.get(role, ()) if id in self._docks]
        for id in wanted:
            self.show(id)
        for id in reversed(wanted):
            self._docks[id].raise_()
            self._size(id)

    def _size(self, id: str) -> None:
        window, area = self._window, self._areas[id]
        if area == "bottom":
            window.resizeDocks([self._docks[id]], [window.height() // 5], Qt.Orientation.Vertical)
        else:
            share = 0.2 if area == "left" else 0.28
            window.resizeDocks([self._docks[id]], [int(window.width() * share)], Qt.Orientation.Horizontal)

    def _toggle(self, id: str) -> None:
        if self.is_shown(id):
            self.hide(id)
        else:
            self.show(id)
            self.widget(id).setFocus()
