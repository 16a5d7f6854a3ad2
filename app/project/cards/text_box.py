"""A box for one value of a card, which grows so that a long title can be read whole."""

from PySide6.QtCore import QMimeData, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QTextEdit

_MOST_LINES = 8


class TextBox(QTextEdit):
    entered = Signal()

    def __init__(self, text: str, hint: str, multiline: bool) -> None:
        super().__init__()
        self.hint = hint
        self._multiline = multiline
        self.setAcceptRichText(False)
        self.setTabChangesFocus(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document().setDocumentMargin(3)
        self.setPlainText(text)
        self.setAccessibleDescription(hint)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self._fit()

    def text(self) -> str:
        # Unlike toPlainText, this keeps no-break spaces.
        return self.document().toRawText().replace("\u2029", "\n").replace("\u2028", "\n")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self._multiline:
            self.entered.emit()
        else:
            super().keyPressEvent(event)

    def insertFromMimeData(self, source: QMimeData) -> None:
        self.insertPlainText(source.text() if self._multiline else " ".join(source.text().splitlines()))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        # Qt's own placeholder is cut off after its first line.
        if self.document().isEmpty():
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(self.viewport().rect().adjusted(3, 3, -3, 0), Qt.TextFlag.TextWordWrap, self.hint)

    def _fit(self) -> None:
        metrics, document = self.fontMetrics(), self.document()
        height = document.size().height()
        if document.isEmpty() and self.hint:
            room = self.viewport().rect().adjusted(3, 0, -3, 0)
            height = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, self.hint).height() + 6
        least, most = (metrics.height() * lines + 6 for lines in (2 if self._multiline else 1, _MOST_LINES))
        self.setFixedHeight(int(min(max(height, least), most)) + 2 * self.frameWidth())
