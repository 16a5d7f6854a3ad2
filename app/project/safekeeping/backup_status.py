"""The status bar's note of when the last sound backup was made."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QToolButton

from izvod.app.widgets.controls import command_menu
from izvod.app.widgets.formatting import moment
from izvod.app.window.theme import colour, icon
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Backup

_POLL_MILLISECONDS = 30_000
"""Backups are also made in the background, by commands and by colleagues, and none of that changes the project."""


class BackupStatus(QToolButton):
    """Shows the date, warns when a later backup found damage, and offers the commands for backups."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._bench = bench
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMenu(command_menu(self, bench.commands, "project.backup project.verify project.repair project.restore"))
        bench.window.statusBar().addPermanentWidget(self)
        self.hide()
        bench.state.opened.connect(self.hide)
        bench.state.opened.connect(self.reload)
        bench.tasks.finished.connect(self.reload)
        timer = QTimer(self, interval=_POLL_MILLISECONDS)
        timer.timeout.connect(self.reload)
        timer.start()

    def reload(self) -> None:
        if project := self._bench.state.project:
            self._bench.tasks.latest(self, partial(_backups, project.folder), self._take)

    def _take(self, backups: list[Backup]) -> None:
        sound = [backup for backup in backups if backup.is_sound]
        text = tr("Last sound backup: {when}", when=moment(sound[-1].date)) if sound else tr("No verified backup yet")
        damaged = bool(backups and backups[-1].damage)
        self.setText(tr("Damage found. {backup}", backup=text) if damaged else text)
        name = "shield-alert-outline" if damaged else "shield-check-outline" if sound else "shield-outline"
        self.setIcon(icon(name, colour("error") if damaged else None))
        self.show()


def _backups(folder: Path) -> list[Backup]:
    from izvod.repository.safekeeping.backups import list_backups

    return list_backups(folder)
