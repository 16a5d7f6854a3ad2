"""The base class of panels that show something of the current text."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from izvod.app.editing.tab import EditorTab
from izvod.app.window.tabs import Tabs


class CurrentTextPanel(QWidget):
    """Calls `text_changed` and `caret_moved` for the current editor tab, but only while the panel can be seen."""

    def __init__(self, tabs: Tabs) -> None:
        super().__init__()
        self.tab: EditorTab | None = None
        self._tabs = tabs
        tabs.current_changed.connect(self._switch)

    def text_changed(self) -> None:
        """Also called when another tab, or none, has come to the front."""

    def caret_moved(self) -> None:
        pass

    def showEvent(self, event: QShowEvent) -> None:
        QTimer.singleShot(0, self, self._on_text)

    def _switch(self) -> None:
        if self.tab:
            self.tab.text_changed.disconnect(self._on_text)
            self.tab.caret_moved.disconnect(self._on_caret)
        current = self._tabs.current
        self.tab = current if isinstance(current, EditorTab) else None
        if self.tab:
            self.tab.text_changed.connect(self._on_text)
            self.tab.caret_moved.connect(self._on_caret)
        self._on_text()

    def _on_text(self) -> None:
        if self.isVisible():
            self.text_changed()

    def _on_caret(self) -> None:
        if self.isVisible():
            self.caret_moved()
