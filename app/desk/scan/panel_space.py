"""Hides the side panels on a small screen, to make room for the scan."""

from izvod.app.window.workbench import Workbench

_CROWDING = ("preview", "card", "history", "attributes", "characters", "problems")
_ROOMY = 1700
"""A window this wide holds the desk and the panels together."""


class PanelSpace:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._put_away: list[str] | None = None
        bench.panels.before_saving.append(self.give_back)

    def take(self) -> None:
        bench = self._bench
        if self._put_away is None and bench.window.width() < _ROOMY:
            bench.commands.refresh_soon()
            shown = [id for id in _CROWDING if bench.commands.action(f"panel.{id}").isChecked()]
            self._put_away = sorted(shown, key=bench.panels.is_shown)
            for id in shown:
                bench.panels.hide(id)

    def give_back(self) -> None:
        put_away, self._put_away = self._put_away or [], None
        for id in put_away:
            self._bench.panels.show(id)
