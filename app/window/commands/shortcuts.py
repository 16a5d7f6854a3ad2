"""Keeps shortcuts working under a Russian layout, and their commands' state fresh at the moment a key is pressed."""

from PySide6.QtCore import QEvent, QKeyCombination, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from izvod.app.window.commands.registry import CommandRegistry
from izvod.core.system import types_characters

_LATIN = dict(zip(map(ord, "ЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮЁ"), b"QWERTYUIOP[]ASDFGHJKL;'ZXCVBNM,.`", strict=True))
_COMMAND_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


class ShortcutFilter(QObject):
    """The event filter that matches key presses to commands.

    Watches only the focused widget: a filter on the whole application would slow every event.
    """

    def __init__(self, window: QWidget, commands: CommandRegistry) -> None:
        super().__init__(window)
        self._window = window
        self._commands = commands
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if isinstance(old, QWidget):
            old.removeEventFilter(self)
        if isinstance(new, QWidget):
            new.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or not isinstance(watched, QWidget):
            return False
        with_modifier = bool(event.modifiers() & _COMMAND_KEYS)
        if event.type() == QEvent.Type.ShortcutOverride:
            if with_modifier or Qt.Key.Key_F1 <= event.key() <= Qt.Key.Key_F35:
                self._commands.refresh()
            return False
        # A key press arrives only when no shortcut matched it, so nothing here can run twice.
        if event.type() != QEvent.Type.KeyPress or not with_modifier or event.key() not in _LATIN:
            return False
        if _is_typing(event):
            return False
        latin = Qt.Key(_LATIN[event.key()])
        id = self._commands.with_keys(QKeySequence(QKeyCombination(event.modifiers(), latin)))
        if id and watched.window() is self._window and not self._widget_wants(watched, latin, event):
            self._commands.run(id)
        else:
            QApplication.sendEvent(watched, QKeyEvent(QEvent.Type.KeyPress, latin, event.modifiers()))
        return True

    @staticmethod
    def _widget_wants(widget: QWidget, key: Qt.Key, event: QKeyEvent) -> bool:
        question = QKeyEvent(QEvent.Type.ShortcutOverride, key, event.modifiers())
        question.ignore()
        QApplication.sendEvent(widget, question)
        return question.isAccepted()


def _is_typing(event: QKeyEvent) -> bool:
    held, modifier = event.modifiers(), Qt.KeyboardModifier
    control, alt = bool(held & modifier.ControlModifier), bool(held & modifier.AltModifier)
    return event.text() > " " and types_characters(control, alt)
