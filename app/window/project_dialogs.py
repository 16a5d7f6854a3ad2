"""The two small forms that lead into a project: a new one, and a team's."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from izvod.app.window.messages import Messages
from izvod.app.window.theme import icon
from izvod.app.window.widgets import plain_label
from izvod.core.i18n import tr


class _ProjectForm(QDialog):
    """A form with a folder field; its button works once every required field is filled."""

    def __init__(self, parent: QWidget, messages: Messages, title: str, explanation: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(540)
        self._messages = messages
        self.form = QFormLayout(self)
        self.form.addRow(plain_label(explanation, muted=True))
        self.folder = QLineEdit()
        browse = self.folder.addAction(icon("folder-open-outline"), QLineEdit.ActionPosition.TrailingPosition)
        browse.setToolTip(tr("Choose the project's folder"))
        browse.triggered.connect(lambda: messages.pick_folder(browse.toolTip(), self.choose_folder))

    def choose_folder(self, folder: Path) -> None:
        self.folder.setText(str(folder))

    def finish(self, label: str, required: list[QLineEdit], then: Callable[[Path], object]) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        go = buttons.addButton(label, QDialogButtonBox.ButtonRole.AcceptRole)
        self.form.addRow(buttons)

        def check() -> None:
            go.setEnabled(all(field.text().strip() for field in required))

        def accepted() -> None:
            with self._messages.reporting():
                then(Path(self.folder.text().strip()).expanduser())

        for field in required:
            field.textChanged.connect(check)
        check()
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(accepted)


class NewProjectDialog(_ProjectForm):
    def __init__(self, parent: QWidget, messages: Messages, create: Callable[[Path, str], object]) -> None:
        explanation = tr("A project is a folder that keeps one edition: its texts, scans and every version.")
        super().__init__(parent, messages, tr("New project"), explanation)
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        self._beside = Path(documents)
        self.title = QLineEdit()
        self.title.textChanged.connect(self._suggest_folder)
        self.form.addRow(tr("The edition's title"), self.title)
        self.form.addRow(tr("Folder"), self.folder)
        self.title.setFocus()
        self.finish(tr("Create"), [self.title, self.folder], lambda folder: create(folder, self.title.text().strip()))

    def choose_folder(self, folder: Path) -> None:
        """An empty folder becomes the project's; any other one gets the project inside it."""
        occupied = any(folder.iterdir())
        self.folder.setText(str(folder))
        self.folder.setModified(not occupied)
        if occupied:
            self._beside = folder
            self._suggest_folder()

    def _suggest_folder(self) -> None:
        if not self.folder.isModified():
            name = " ".join(re.findall(r"[\w-]+", self.title.text()))[:60]
            self.folder.setText(str(self._beside / name))


class JoinDialog(_ProjectForm):
    def __init__(
        self, parent: QWidget, messages: Messages, join: Callable[[Path, str, str, bool], object], folder: Path | None
    ) -> None:
        explanation = tr("Your lead gives you the project's folder on the shared drive, a login and a password.")
        super().__init__(parent, messages, tr("Join a team"), explanation)
        self.login = QLineEdit()
        self.password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.form.addRow(tr("Folder"), self.folder)
        self.form.addRow(tr("Login"), self.login)
        self.form.addRow(tr("Password"), self.password)
        self.remember = QCheckBox(tr("Remember them on this computer"))
        self.form.addRow("", self.remember)
        if folder:
            self.choose_folder(folder)
            self.login.setFocus()
        self.finish(
            tr("Join"),
            [self.folder, self.login],
            lambda folder: join(folder, self.login.text().strip(), self.password.text(), self.remember.isChecked()),
        )
