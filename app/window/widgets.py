"""Small widgets that many panels share."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QStackedWidget, QWidget


def plain_label(text: str, wrap: bool = True, muted: bool = False) -> QLabel:
    """A label that never takes its text for HTML."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def plain_tip(text: str) -> str:
    """`text` for a tooltip, which Qt would otherwise read as HTML whenever it looks like it."""
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>" if text else ""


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
        self.setFocusProxy(content)

    def show_hint(self, text: str) -> None:
        self.hint.setText(text)
        self.setCurrentWidget(self.hint)

    def show_content(self) -> None:
        self.setCurrentWidget(self.content)
