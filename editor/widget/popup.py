"""The list of completions under the caret. The editor keeps the focus and passes it the keys that it needs."""

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from izvod.core.i18n import tr
from izvod.editor.completion import Completion, by_name_or_purpose

_ROWS = 10
_WIDTH = 600
_MOVING = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_CHOOSING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)


class CompletionPopup(QTreeWidget):
    """The list of completions.

    A child of the editor rather than a window of its own, which some desktops would place or focus wrongly.
    """

    chosen = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.completions: list[Completion] = []
        """Those listed."""
        self._offered: list[Completion] = []
        self._typed: str | None = None
        self._editor, self._below, self._line_height = parent, QPoint(), 0
        self.setColumnCount(2)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameShape(QFrame.Shape.Box)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        self.itemClicked.connect(self._choose)
        self.hide()

    def offer(self, completions: list[Completion], below: QPoint, line_height: int, takes_letters: bool) -> None:
        """`below` is on the screen. With nothing to offer, the list closes.

        Where no tag has been begun, letters would be text, so with `takes_letters` they narrow the list instead.
        """
        self._offered, self._typed = completions, "" if takes_letters else None
        self._below, self._line_height = below, line_height
        self._list(completions)
        if completions:
            self._place()
            self.show()
            self.raise_()
        else:
            self.hide()

    def takes(self, event: QKeyEvent) -> bool:
        """Act on a key meant for the list."""
        if not self.isVisible():
            return False
        if event.key() in _MOVING:
            # Not sent as an event: at either end of the list it would pass on to the editor, and come back for ever.
            self.keyPressEvent(event)
        elif event.key() in _CHOOSING:
            self._choose()
        elif event.key() == Qt.Key.Key_Escape:
            self.hide()
        elif self._typed and event.key() == Qt.Key.Key_Backspace:
            self._narrow(self._typed[:-1])
        elif self._typed is not None and (event.text().isalnum() or (self._typed and event.text() == " ")):
            self._narrow(self._typed + event.text())
        else:
            return False
        return True

    @property
    def _row_height(self) -> int:
        return self.fontMetrics().height() + 6

    def _narrow(self, typed: str) -> None:
        self._typed = typed
        offered = {one.label: one for one in self._offered}
        names = by_name_or_purpose({name: one.detail for name, one in offered.items()}, typed)
        self._list([offered[name] for name in names])
        self._place()

    def _place(self) -> None:
        """Under the caret's line, or above it where there is more room."""
        room, offered = self._editor.size(), self._offered
        widest = self.fontMetrics().horizontalAdvance(max((one.label for one in offered), key=len)) + 28
        width = min(room.width(), _WIDTH if any(one.detail for one in offered) else widest + 60)
        self.setColumnWidth(0, min(widest, width))
        point = self._editor.mapFromGlobal(self._below)
        frame = 2 * self.frameWidth() + (0 if self.isHeaderHidden() else self.header().sizeHint().height())
        below, above = room.height() - point.y(), point.y() - self._line_height
        most = min(len(offered), _ROWS, max(3, (max(below, above) - frame) // self._row_height))
        height = frame + min(most, max(1, len(self.completions))) * self._row_height
        top = point.y() if frame + most * self._row_height <= below else max(0, above - height)
        self.setGeometry(max(0, min(point.x(), room.width() - width)), top, width, height)

    def _list(self, completions: list[Completion]) -> None:
        # An entry that the user has moved to stays chosen when more arrive.
        row = self.currentIndex().row() if self.isVisible() else 0
        chosen = self.completions[row].label if row > 0 else ""
        self.completions = completions
        self.clear()
        self.setHeaderHidden(self._typed is None)
        self.setHeaderLabels([tr("Element"), self._typed or tr("Type its name, or a word of what it is for")])
        muted = self.palette().brush(QPalette.ColorRole.PlaceholderText)
        for completion in completions:
            item = QTreeWidgetItem(self, [completion.label, " ".join(completion.detail.split())])
            item.setForeground(1, muted)
            item.setSizeHint(0, QSize(0, self._row_height))
        row = next((row for row, one in enumerate(completions) if one.label == chosen), 0)
        self.setCurrentIndex(self.model().index(row, 0))

    def _choose(self) -> None:
        self.hide()
        if self.completions:
            self.chosen.emit(self.completions[self.currentIndex().row()])
