"""The dialog in which a conflict between two people's changes is settled."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMainWindow

from izvod.app.review.view import ReviewCaptions, ReviewView
from izvod.app.widgets.controls import column
from izvod.app.window.labels import plain_label
from izvod.app.window.messages import Messages
from izvod.core.i18n import tr
from izvod.repository.review.decisions import Review


class ConflictDialog(QDialog):
    """The dialog for settling a conflict.

    `review` has the user's text on the left. Closing the dialog decides nothing.
    """

    def __init__(self, window: QMainWindow, cause: str, review: Review, settle: Callable[[bytes], object]) -> None:
        super().__init__(window)
        self.setWindowTitle(tr("Conflicting changes"))
        self.setObjectName("conflict")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._settle = settle
        captions = ReviewCaptions(tr("Apply"), tr("Keep mine"), tr("Take theirs"), tr("All mine"), tr("All theirs"))
        self.view = ReviewView(Messages(window), captions, self._finish, decide_all=True)
        column(self, plain_label(cause), self.view, grow=self.view)
        self.resize(window.size() * 0.8)
        self.view.show_review(review, tr("My text"), tr("Their text"))
        self.view.setFocus()

    def _finish(self, data: bytes) -> None:
        self.accept()
        self._settle(data)
