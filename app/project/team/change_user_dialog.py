"""Handing the window to another person who shares this computer."""

from functools import partial

from PySide6.QtWidgets import QCheckBox

from izvod.app.widgets.controls import choices
from izvod.app.widgets.login_fields import LoginDialog, LoginFields
from izvod.app.window.projects.switch import require_no_task, switch_to
from izvod.app.window.workbench import Workbench
from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.repository import Project


class ChangeUserDialog(LoginDialog):
    """The dialog for changing the user.

    In a team it asks for a login and a password. On SQLite, where nothing checks who is who, it offers a list.
    """

    def __init__(self, bench: Workbench) -> None:
        project = self._project = bench.project
        others = (
            [] if project.is_team else [one for one in project.people.all() if one.active and one.login != project.user]
        )
        if not project.is_team and not others:
            raise Refused(tr("The project has nobody else. Add people in Project › People."))
        intro = tr(
            "You are working as “{login}”. Whatever is saved from now on bears the new name.", login=project.user
        )
        super().__init__(bench, tr("Change user"), tr("Change user"), intro)
        if project.is_team:
            self.fields = LoginFields(self)
        else:
            names = {one.login: f"{one.name} ({one.login})" if one.name else one.login for one in others}
            self.person = self.add(tr("Person"), choices(names))
            self.remember = QCheckBox(tr("Open the project as this person next time too"))
            self.form.addRow("", self.remember)

    def submit(self) -> None:
        bench, folder = self.bench, self._project.folder
        if self._project.is_team:
            user, password, remember = self.fields.typed()
        else:
            user, password, remember = self.person.currentData(), "", self.remember.isChecked()
        require_no_task(bench)
        # Unsaved texts are asked about on leaving, while they can still be saved under the name of who typed them.
        self.carry_out(
            lambda _: Project.open(folder, user=user, password=password, remember=remember), partial(switch_to, bench)
        )
