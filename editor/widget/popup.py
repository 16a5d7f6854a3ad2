"""The list of completions under the caret. The editor keeps the focus and passes it the keys that it needs."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QApplication, QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from izvod.editor.completion import Completion

_ROWS = 10
_WIDTH = 560
_MOVING = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_CHOOSING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)


class CompletionPopup(QTreeWidget):
    """A child of the window rather than a window of its own, which some desktops would place or focus wrongly."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.completions: list[Completion] = []
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameShape(QFrame.Shape.Box)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        self.itemClicked.connect(self._choose)
        self.hide()

    def offer(self, completions: list[Completion], below: QPoint, line_height: int) -> None:
        """`below` is on the screen. With nothing to offer, the list closes."""
        # An entry that the user has moved to stays chosen when more arrive.
        row = self.currentIndex().row() if self.isVisible() else 0
        chosen = self.completions[row].label if row > 0 else ""
        self.completions = completions
        self.clear()
        parent = self.parentWidget()
        if not completions or parent is None:
            self.hide()
            return
        muted = self.palette().brush(QPalette.ColorRole.PlaceholderText)
        for completion in completions:
            QTreeWidgetItem(self, [completion.label, " ".join(completion.detail.split())]).setForeground(1, muted)
        row = next((row for row, one in enumerate(completions) if one.label == chosen), 0)
        self.setCurrentIndex(self.model().index(row, 0))
        widest = self.fontMetrics().horizontalAdvance(max((one.label for one in completions), key=len)) + 28
        width = min(parent.width(), _WIDTH if any(one.detail for one in completions) else widest + 60)
        self.setColumnWidth(0, min(widest, width))
        height = min(parent.height(), min(len(completions), _ROWS) * self.sizeHintForRow(0) + 2 * self.frameWidth())
        point = parent.mapFromGlobal(below)
        top = point.y() if point.y() + height <= parent.height() else max(0, point.y() - line_height - height)
        self.setGeometry(max(0, min(point.x(), parent.width() - width)), top, width, height)
        self.show()
        self.raise_()

    def takes(self, event: QKeyEvent) -> bool:
        """Act on a key meant for the list."""
        if not self.isVisible():
            return False
        if event.key() in _MOVING:
            QApplication.sendEvent(self, event)
        elif event.key() in _CHOOSING:
            self._choose()
        elif event.key() == Qt.Key.Key_Escape:
            self.hide()
        else:
            return False
        return True

    def _choose(self) -> None:
        self.hide()
        self.chosen.emit(self.completions[self.currentIndex().row()])
