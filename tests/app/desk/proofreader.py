"""A person at the desk."""

from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from izvod.app.desk.desk import Desk
from izvod.app.desk.words.bar import WordBar


class Proofreader:
    def __init__(self, bench, tab, settle, qtbot):
        self.bench, self.tab, self._settle, self._qtbot = bench, tab, settle, qtbot

    @property
    def pane(self):
        return self.tab.findChild(Desk).pane

    @property
    def bar(self):
        return self.tab.findChild(WordBar)

    @property
    def body(self):
        return self.tab.snapshot().text.partition("<body>\n")[2].partition("\n</body>")[0]

    def press(self, *keys):
        for name in keys:
            self._activate(QApplication.activeModalWidget() or self.bench.window)
            key = QKeySequence(name)[0]
            QTest.keyClick(QApplication.focusWidget(), key.key(), key.keyboardModifiers())
            self._settle()

    def put_caret(self, text):
        self.tab.go_to_offset(self.tab.snapshot().data.index(text.encode()))

    def underlined(self, name="doubtful"):
        return [self.tab.snapshot().data[start:end].decode() for start, end in self.tab.marked(name)]

    def until(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def _activate(self, window):
        """With no window manager, the focus does not follow dialogs by itself."""
        window.activateWindow()
        self.until(lambda: QApplication.activeWindow() is window and QApplication.focusWidget())
