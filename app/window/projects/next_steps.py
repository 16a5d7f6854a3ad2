"""The page that suggests next steps while a project is open and no tab is."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QFrame, QVBoxLayout

from izvod.app.window.commands.registry import CommandRegistry
from izvod.app.window.labels import CommandLink, plain_label
from izvod.core.i18n import later, tr

_STEPS = {
    "file.import": later("Word files, scans or XML; or drop them on this window"),
    "tree.add_book": later("Plan the edition before there is any text"),
    "go.work": later("By its title; or double-click it in the tree"),
    "edition.build": later("A site for readers, an e-book or a library's package"),
    "help.manual": later("The first steps, and a page for each role"),
}


class NextSteps(QFrame):
    def __init__(self, commands: CommandRegistry) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self._commands = commands
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)

    def showEvent(self, event: QShowEvent) -> None:
        # The features declare their commands after the frame is made.
        if self.layout() is not None:
            return
        column = QVBoxLayout(self)
        column.setSpacing(2)
        column.addStretch(1)
        column.addWidget(plain_label(tr("What next?"), wrap=False, muted=True), 0, Qt.AlignmentFlag.AlignHCenter)
        column.addSpacing(8)
        for id, explanation in _STEPS.items():
            column.addWidget(CommandLink(self._commands.action(id), tr(explanation)), 0, Qt.AlignmentFlag.AlignHCenter)
        column.addStretch(1)
