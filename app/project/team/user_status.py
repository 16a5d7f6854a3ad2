"""The status bar's note of who is working, in a project of several people."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton

from izvod.app.window.theme import icon
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.core.phrasing import opening_words

if TYPE_CHECKING:
    from izvod.repository import Project


class UserStatus(QToolButton):
    """Shows the user's name. A click changes the user."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(autoRaise=True)
        self.setToolTip(tr("Change user"))
        self._bench = bench
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.clicked.connect(lambda: bench.commands.run("project.change_user"))
        bench.window.statusBar().addPermanentWidget(self)
        self.hide()
        bench.state.opened.connect(self.hide)
        bench.state.opened.connect(self._reload)
        bench.state.changed.connect(self._reload)

    def _reload(self) -> None:
        if project := self._bench.state.project:
            # A lost connection is announced elsewhere.
            self._bench.tasks.latest(self, partial(_name, project), self._take, lambda _: None)

    def _take(self, name: str) -> None:
        self.setText(opening_words(name).replace("&", "&&"))
        self.setIcon(icon("account-outline"))
        self.setVisible(bool(name))


def _name(project: Project) -> str:
    names = {person.login: person.name for person in project.people.all() if person.active}
    return (names.get(project.user) or project.user) if len(names) > 1 else ""
