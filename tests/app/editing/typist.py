"""Keys as a keyboard sends them, which QTest cannot do for Russian letters."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.editor.texts import body_of


def type_in(widget, text):
    for letter in text:
        event = QKeyEvent(QEvent.Type.KeyPress, ord(letter.upper()), Qt.KeyboardModifier.NoModifier, letter)
        QApplication.sendEvent(widget, event)


def strike(widget, *shortcuts):
    for keys in shortcuts:
        QTest.keySequence(widget, QKeySequence(keys))


def body(tab):
    return body_of(tab.snapshot().text)


def at_caret(tab, length=12):
    return tab.snapshot().data[tab.caret :].decode()[:length]
