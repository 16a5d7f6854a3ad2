"""Doing to the window what a person would."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QFileDialog, QInputDialog, QLineEdit, QMessageBox


def dialog(bench, kind):
    """The newest visible dialog of that class."""
    shown = [one for one in bench.window.findChildren(kind) if one.isVisible()]
    assert shown, f"no {kind.__name__} is open; messages: {open_messages(bench)}"
    return shown[-1]


def open_messages(bench):
    return [box.text() for box in bench.window.findChildren(QMessageBox) if box.isVisible()]


def shown_message(bench):
    """The text of the open message box, which is then closed."""
    box = dialog(bench, QMessageBox)
    text = box.text()
    box.reject()
    return text


def press(widget, text):
    """Click the visible button with this text."""
    buttons = {one.text().replace("&", ""): one for one in widget.findChildren(QAbstractButton) if one.isVisible()}
    assert text in buttons, f"no button “{text}” among {list(buttons)}"
    assert buttons[text].isEnabled(), f"the button “{text}” is disabled"
    # Near its start, since the empty end of a stretched check box takes no click.
    QTest.mouseClick(buttons[text], Qt.MouseButton.LeftButton, pos=QPoint(8, buttons[text].height() // 2))


def answer_file_dialog(bench, *paths):
    chooser = dialog(bench, QFileDialog)
    chooser.setDirectory(str(paths[0].parent))
    typed = paths[0].name if len(paths) == 1 else " ".join(f'"{path}"' for path in paths)
    chooser.findChild(QLineEdit, "fileNameEdit").setText(typed)
    chooser.accept()


def answer(bench, text):
    """Type `text` into the open question, and accept it."""
    asking = dialog(bench, QInputDialog)
    asking.setTextValue(text)
    asking.accept()
