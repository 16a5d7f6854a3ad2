"""The page shown while no project or file is open."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from izvod.app.widgets.controls import row
from izvod.app.window.commands.registry import CommandRegistry
from izvod.app.window.labels import CommandLink, EmptyState, plain_label
from izvod.app.window.panels import ROLES
from izvod.app.window.saved_state import SavedState
from izvod.app.window.theme import icon
from izvod.core.i18n import later, tr
from izvod.resources import resource_path

_WAYS_IN = {
    "project.sample": later("A small invented almanac to try everything on"),
    "project.new": later("Start an edition of your own"),
    "project.open": later("Go on with one on this computer"),
    "project.join": later("Sign in to a project on a shared drive"),
    "help.tutorial": later("From a Word file to an edition in ten minutes"),
}


class Welcome(QWidget):
    def __init__(
        self, commands: CommandRegistry, saved_state: SavedState, open_project: Callable[[Path], object]
    ) -> None:
        super().__init__()
        self._commands = commands
        self._saved_state = saved_state
        self.recent = QListWidget()
        self.recent.setSpacing(3)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setMinimumWidth(340)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setAccessibleName(tr("Recent projects"))
        self.recent.itemActivated.connect(lambda item: open_project(Path(item.data(Qt.ItemDataRole.UserRole))))
        self.recent.setToolTip(tr("Double-click a project to open it"))
        self._recent_or_hint = EmptyState(self.recent)
        self.role = QComboBox(placeholderText=tr("Choose your role"))
        self.role.setAccessibleName(tr("Arrange the window for"))
        for role, title in ROLES.items():
            self.role.addItem(tr(title), role)
        self.role.activated.connect(lambda: commands.run(f"layout.{self.role.currentData()}"))

        page = QGridLayout(self)
        page.setHorizontalSpacing(36)
        page.setVerticalSpacing(22)
        page.addLayout(self._heading(), 1, 1, 1, 2)
        page.addLayout(self._ways_in(), 2, 1)
        page.addLayout(self._own_side(), 2, 2)
        for edge in (0, 3):
            page.setColumnStretch(edge, 1)
            page.setRowStretch(edge, 1)

    def showEvent(self, event: QShowEvent) -> None:
        self.role.setCurrentIndex(self.role.findData(self._saved_state.get("role")))
        self.recent.clear()
        for folder, title in self._saved_state.recent().items():
            item = QListWidgetItem(icon("book-open-variant"), f"{title}\n{folder}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(folder))
        self._recent_or_hint.show_content_or_hint(
            self.recent.count(), tr("The projects that you open will be listed here.")
        )

    def _heading(self) -> QHBoxLayout:
        emblem = QLabel()
        emblem.setPixmap(QIcon(str(resource_path("izvod.svg"))).pixmap(QSize(72, 72), self.devicePixelRatio()))
        name = plain_label(tr("Izvod"))
        font = name.font()
        font.setPointSize(28)
        name.setFont(font)
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(name)
        words.addWidget(plain_label(tr("From the printed book to an electronic scholarly edition"), muted=True))
        line = row(emblem, words, grow=words)
        line.setSpacing(16)
        return line

    def _ways_in(self) -> QVBoxLayout:
        column = QVBoxLayout()
        for id, explanation in _WAYS_IN.items():
            column.addWidget(CommandLink(self._commands.action(id), tr(explanation)))
        return column

    def _own_side(self) -> QVBoxLayout:
        column = QVBoxLayout()
        column.addWidget(plain_label(tr("Recent projects")))
        column.addWidget(self._recent_or_hint, 1)
        column.addSpacing(10)
        column.addWidget(plain_label(tr("Arrange the window for")))
        column.addWidget(self.role)
        return column
