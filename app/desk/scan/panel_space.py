"""Hides the side panels on a small screen, to make room for the scan."""

from PySide6.QtCore import QEvent, QObject

from izvod.app.window.workbench import Workbench

_CROWDING = ("preview", "card", "history", "attributes", "characters", "problems")
_ROOMY = 1700
"""A window this wide holds the desk and the panels together."""


class PanelSpace(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self._bench = bench
        self._put_away: list[str] | None = None

    def take(self) -> None:
        bench = self._bench
        if self._put_away is None and bench.window.width() < _ROOMY:
            bench.commands.refresh_soon()
            shown = [id for id in _CROWDING if bench.commands.action(f"panel.{id}").isChecked()]
            self._put_away = sorted(shown, key=bench.panels.is_shown)
            bench.window.installEventFilter(self)
            for id in shown:
                bench.panels.hide(id)

    def give_back(self) -> None:
        put_away, self._put_away = self._put_away or [], None
        self._bench.window.removeEventFilter(self)
        for id in put_away:
            self._bench.panels.show(id)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # The window is about to remember its panels for the next start.
        if event.type() == QEvent.Type.Close:
            self.give_back()
        return False
