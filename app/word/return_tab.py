"""The tab in which the changes made in Word are accepted or rejected before anything is stored."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPlainTextEdit

from izvod.app.review.view import ReviewCaptions, ReviewView
from izvod.app.widgets.controls import column
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.window.labels import plain_label
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.pipelines.word.exchange import PendingReturn
    from izvod.repository.review.decisions import Review

_NOTICE_LINES = 4


class ReturnTab(Tab):
    """The review of a file that has returned from Word.

    Closing it loses only the decisions, since the changes stay in the Word file.
    """

    def __init__(
        self, bench: Workbench, pending: PendingReturn, review: Review, finish: str, store: Callable[[bytes], object]
    ) -> None:
        super().__init__(tr("From Word: {file}", file=pending.word_file.name))
        self.key = f"return {pending.word_file}"
        self._live = LiveReload(self, bench)
        self.view = ReviewView(bench.messages, ReviewCaptions.usual(finish), store, self._live.read)
        self.notices = QPlainTextEdit("\n".join(f"• {notice}" for notice in pending.notices), readOnly=True)
        self.notices.setAccessibleName(tr("Notices"))
        lines = min(len(pending.notices), _NOTICE_LINES) + 1
        self.notices.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 8)
        advice = plain_label(tr("Nothing is saved yet. A change that you do not reject is accepted."))
        column(self, advice, self.notices, self.view, grow=self.view)
        self.notices.setHidden(not pending.notices)
        self.setFocusProxy(self.view)
        self.view.show_review(review, f"{pending.title} {pending.base}".strip(), pending.word_file.name)

    def closed(self) -> None:
        self._live.forget()
