"""Someone at the window, who has only a mouse and a keyboard."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QToolBar

from tests.app.driving import answer_file_dialog, dialog, open_messages, press
from tests.app.editing.typist import type_in

LEFT = Qt.MouseButton.LeftButton


class Person:
    def __init__(self, bench, settle, qtbot):
        self.bench, self._settle, self._qtbot = bench, settle, qtbot

    @property
    def dialog(self):
        return dialog(self.bench, QDialog)

    @property
    def tab(self):
        return self.bench.tabs.current

    @property
    def messages(self):
        return open_messages(self.bench)

    def wait(self, until=lambda: True):
        self._settle()
        self._qtbot.waitUntil(lambda: bool(until()), timeout=90_000)

    def press(self, text, within=None):
        press(within or self.dialog, text)
        self.wait()

    def click(self, button):
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT)
        self.wait()

    def toolbar(self, text):
        self.press(text, self.bench.window.findChild(QToolBar, "toolbar"))

    def menu(self, *titles):
        menu = self.bench.window.menuBar()
        for title in titles:
            [action] = [one for one in menu.actions() if one.text() == title]
            assert action.isEnabled(), f"“{title}” is disabled"
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
            if title != titles[-1]:
                menu = action.menu()
                self._qtbot.waitUntil(menu.isVisible)
        self.wait()

    def keys(self, *shortcuts):
        for keys in shortcuts:
            QTest.keySequence(self._focus(), QKeySequence(keys))
            self.wait()

    def type(self, text, into=None):
        if into:
            QTest.mouseClick(into, LEFT)
            QTest.keySequence(into, QKeySequence("Ctrl+A"))
        type_in(into or self._focus(), text)
        self.wait()

    def pick(self, box, text):
        """Choose from a drop-down list by its arrow keys."""
        QTest.keyClick(box, Qt.Key.Key_Home)
        for _ in range(box.count()):
            if text not in box.currentText():
                QTest.keyClick(box, Qt.Key.Key_Down)
        assert text in box.currentText()
        self.wait()

    def choose_files(self, *paths):
        answer_file_dialog(self.bench, *paths)
        self.wait()

    def click_row(self, view, text, double=False):
        self.wait(lambda: self._row(view.model(), text, QModelIndex()))
        index = self._row(view.model(), text, QModelIndex())
        view.scrollTo(index)
        point = view.visualRect(index).center()
        QTest.mouseClick(view.viewport(), LEFT, pos=point)
        if double:
            QTest.mouseDClick(view.viewport(), LEFT, pos=point)
        self.wait()

    def click_in_tree(self, title, double=False):
        self.bench.panels.show("tree")
        self.click_row(self.bench.panels.widget("tree").view, title, double)

    def _row(self, model, text, parent):
        for row in range(model.rowCount(parent)):
            for column in range(model.columnCount(parent)):
                if text in str(model.index(row, column, parent).data()):
                    return model.index(row, column, parent)
            if found := self._row(model, text, model.index(row, 0, parent)):
                return found
        return None

    def _focus(self):
        # With no window manager, nobody hands the keyboard back after a dialog closes.
        window = QApplication.activeModalWidget() or self.bench.window
        window.activateWindow()
        self._qtbot.waitUntil(window.isActiveWindow)
        return window.focusWidget() or window
