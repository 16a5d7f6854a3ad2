"""Plain-text labels, command links and empty-state hints that many panels share."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QCommandLinkButton, QLabel, QStackedWidget, QWidget


def plain_label(text: str, wrap: bool = True, muted: bool = False) -> QLabel:
    """A label that never takes its text for HTML."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def plain_tip(text: str) -> str:
    """`text` for a tooltip, which Qt would otherwise read as HTML whenever it looks like it."""
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>" if text else ""


class ElidedLabel(QLabel):
    """Plain text that takes the width it is given, and drops its middle if that is too little."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setMinimumWidth(1)
        self.setForegroundRole(QPalette.ColorRole.PlaceholderText)

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideMiddle, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


class CommandLink(QCommandLinkButton):
    """A command as a large button, with a line that says what it is for."""

    def __init__(self, action: QAction, explanation: str) -> None:
        super().__init__(action.text(), explanation)
        self._action = action
        self.setIconSize(QSize(24, 24))
        self.clicked.connect(action.trigger)
        action.changed.connect(self._follow)
        self._follow()

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance("0") * 56
        return QSize(width, self.heightForWidth(width))

    def _follow(self) -> None:
        self.setIcon(self._action.icon())
        self.setEnabled(self._action.isEnabled())


class EmptyState(QStackedWidget):
    """Shows its content, or a hint at what to do while there is none."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self.content = content
        self.hint = plain_label("", muted=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(16)
        self.addWidget(self.hint)
        self.addWidget(content)
        self.setFocusProxy(self.hint)

    def show_hint(self, text: str) -> None:
        self.hint.setText(text)
        self._turn_to(self.hint)

    def show_content(self) -> None:
        self._turn_to(self.content)

    def show_content_or_hint(self, content: object, hint: str) -> None:
        """Show the content if the data `content` is not empty, and otherwise the hint."""
        if content:
            self.show_content()
        else:
            self.show_hint(hint)

    def _turn_to(self, page: QWidget) -> None:
        """A hidden widget cannot keep the focus, so the hint holds it until there is content to take it."""
        was_waiting = self.window().focusWidget() is self.hint
        self.setCurrentWidget(page)
        self.setFocusProxy(page)
        if was_waiting:
            page.setFocus()
