"""The strips above the text that show a message without blocking work."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from izvod.app.window.labels import plain_label


class NoticeStrips(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._shown: dict[str, tuple[QFrame, str]] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(1)

    def text(self, name: str) -> str:
        return self._shown[name][1] if name in self._shown else ""

    def put(self, name: str, text: str, answers: Mapping[str, Callable[[], object]] | None = None) -> None:
        """Show a notice in place of the last of that name; with no text, only take that one away."""
        if text == self.text(name) and not answers:
            return
        if name in self._shown:
            old, _ = self._shown.pop(name)
            old.hide()
            old.deleteLater()
        if not text:
            return
        strip = QFrame(self)
        strip.setObjectName("notice")
        strip.setStyleSheet("#notice { background: rgba(230, 170, 40, 60); }")
        row = QHBoxLayout(strip)
        row.setContentsMargins(8, 4, 8, 4)
        row.addWidget(plain_label(text), 1)
        for label, answer in (answers or {}).items():
            button = QPushButton(label)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(lambda _=False, answer=answer: answer())
            row.addWidget(button)
        self._column.addWidget(strip)
        strip.show()
        self._shown[name] = strip, text
