"""The button that widens a search or a replacement to the text that it otherwise skips."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QToolButton

from izvod.core.i18n import later, tr

_TITLES = {
    "header": later("Search the header"),
    "sic": later("Change the source’s misprints (sic)"),
    "orig": later("Change the source’s spelling (orig)"),
    "rdg": later("Change variant readings (rdg)"),
}


class AlsoButton(QToolButton):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__(autoRaise=True)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setToolTip(tr("What is searched or changed only on request"))
        menu = QMenu(self)
        self.setMenu(menu)
        self.choices = {name: menu.addAction(tr(title)) for name, title in _TITLES.items()}
        for action in self.choices.values():
            action.setCheckable(True)
            action.toggled.connect(self._toggled)
        self._toggled()

    def names(self) -> tuple[str, ...]:
        """Those of `ON_REQUEST` that are ticked."""
        return tuple(name for name, action in self.choices.items() if action.isChecked())

    def _toggled(self) -> None:
        self.setText(tr("Also") + (f" ({len(self.names())})" if self.names() else ""))
        self.changed.emit()
