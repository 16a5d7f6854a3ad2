"""The dialogs for making a project and for joining a team's."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit

from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.widgets.login_fields import LoginDialog, LoginFields
from izvod.app.window.messages import documents_folder
from izvod.app.window.projects.switch import require_no_task, switch_to
from izvod.app.window.theme import icon
from izvod.app.window.workbench import Workbench
from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.repository import Project


class _FolderForm(FormDialog):
    def add_folder(self) -> None:
        self.folder = self.add(tr("Folder"), QLineEdit())
        browse = self.folder.addAction(icon("folder-open-outline"), QLineEdit.ActionPosition.TrailingPosition)
        browse.setToolTip(tr("Choose the project's folder"))
        browse.triggered.connect(lambda: self.bench.messages.pick_folder(browse.toolTip(), self.choose_folder))

    def choose_folder(self, folder: Path) -> None:
        self.folder.setText(str(folder))

    def typed_folder(self) -> Path:
        """A bare name is taken from Documents, since nobody knows which folder a window was started in."""
        if not (text := self.folder.text().strip()):
            raise InputError(tr("Choose the project's folder") + ".")
        return documents_folder() / Path(text).expanduser()


class NewProjectDialog(_FolderForm):
    def __init__(self, bench: Workbench, made: Callable[[Project], object]) -> None:
        intro = tr("A project is a folder that keeps one edition: its texts, scans and every version.")
        super().__init__(bench, tr("New project"), tr("Create"), intro)
        self._beside, self._made = documents_folder(), made
        self.title = self.add(tr("The edition's title"), QLineEdit())
        self.title.textChanged.connect(self._suggest_folder)
        self.add_folder()

    def choose_folder(self, folder: Path) -> None:
        """An empty folder becomes the project's; any other one gets the project inside it."""
        occupied = any(folder.iterdir())
        self.folder.setText(str(folder))
        self.folder.setModified(not occupied)
        if occupied:
            self._beside = folder
            self._suggest_folder()

    def submit(self) -> None:
        if not (title := self.title.text().strip()):
            raise InputError(tr("Type a title."))
        folder = self.typed_folder()
        require_no_task(self.bench)
        self.carry_out(lambda _: Project.create(folder, title=title), self._made)

    def _suggest_folder(self) -> None:
        if not self.folder.isModified():
            name = " ".join(re.findall(r"[\w-]+", self.title.text()))[:60].strip()
            self.folder.setText(str(self._beside / name))


class JoinDialog(_FolderForm, LoginDialog):
    def __init__(self, bench: Workbench, folder: Path | None) -> None:
        intro = tr("Your lead gives you the project's folder on the shared drive, a login and a password.")
        super().__init__(bench, tr("Join a team"), tr("Join"), intro)
        self.add_folder()
        self.fields = LoginFields(self)
        if folder:
            self.choose_folder(folder)
            self.fields.login.setFocus()

    def submit(self) -> None:
        folder, (user, password, remember) = self.typed_folder(), self.fields.typed()
        require_no_task(self.bench)
        self.carry_out(
            lambda _: Project.open(folder, user=user, password=password, remember=remember),
            partial(switch_to, self.bench),
        )
