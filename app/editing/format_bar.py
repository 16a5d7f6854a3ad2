"""The buttons of a word processor, shown above the text while its tags are hidden."""

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QToolBar

from izvod.app.editing.tab import EditorTab
from izvod.app.window.commands.registry import CommandRegistry
from izvod.editor.appearance import ViewMode

_GROUPS = (
    ("markup.as.hi.italic", "markup.as.hi.bold", "markup.as.hi.spaced"),
    ("structure.heading", "structure.verse", "structure.prose"),
    ("markup.note", "markup.link"),
)


class FormatBar(QToolBar):
    def __init__(self, commands: CommandRegistry, tab: EditorTab) -> None:
        super().__init__()
        self._commands, self._tab = commands, tab
        self.setIconSize(QSize(18, 18))
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._fill)
        commands.changed.connect(self._soon.start)
        tab.editor.view_changed.connect(self._fill)
        tab.put_above(self)
        self._fill()

    def _fill(self) -> None:
        self.clear()
        self.setVisible(self._tab.view is ViewMode.HIDDEN)
        for group in _GROUPS if self._tab.view is ViewMode.HIDDEN else ():
            self.addActions([self._commands.action(id) for id in group if id in self._commands])
            self.addSeparator()
