"""The widget in which the changes between two texts are accepted or rejected."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QWidget

from izvod.app.review.columns import ReviewColumns
from izvod.app.widgets.controls import NoticeLabel, PanelKeys, button, column, heading, row, tool_button
from izvod.app.window.labels import plain_label
from izvod.app.window.messages import Messages
from izvod.core.i18n import tr, tr_plural

if TYPE_CHECKING:
    from izvod.repository.review.decisions import Review
    from izvod.repository.review.rows import ReviewRow

Runner = Callable[[Callable[[], "list[ReviewRow]"], Callable[["list[ReviewRow]"], object]], object]
"""Does some work, in the background if it can, and passes on the result."""


@dataclass(frozen=True)
class ReviewCaptions:
    finish: str
    reject: str
    accept: str
    reject_all: str
    accept_all: str

    @classmethod
    def usual(cls, finish: str) -> ReviewCaptions:
        return cls(finish, tr("Reject"), tr("Accept"), tr("Reject all"), tr("Accept all"))


class ReviewView(QWidget):
    """The two texts, with the buttons that accept and reject changes.

    Calls `finish` with the resulting text. With `decide_all`, no change may be left undecided.
    """

    def __init__(
        self,
        messages: Messages,
        captions: ReviewCaptions,
        finish: Callable[[bytes], object],
        run: Runner = lambda work, done: done(work()),
        decide_all: bool = False,
    ) -> None:
        super().__init__()
        self._messages, self._finish, self._run, self._decide_all = messages, finish, run, decide_all
        self.review: Review | None = None
        self.current = 0
        self.tags, self.whole = QCheckBox(tr("With tags")), QCheckBox(tr("Whole text"))
        self.titles = heading(), heading()
        self.columns, self.warning, self.status = ReviewColumns(), NoticeLabel(), plain_label("", wrap=False)
        self._page = plain_label("", wrap=False, muted=True)
        self._paging = [
            tool_button("chevron-left", tr("Earlier part of the text"), partial(self._turn, -1)),
            self._page,
            tool_button("chevron-right", tr("Later part of the text"), partial(self._turn, 1)),
        ]
        back = tool_button("chevron-up", tr("Previous change"), partial(self.step, -1))
        forward = tool_button("chevron-down", tr("Next change"), partial(self.step, 1))
        self._deciding = [
            button(captions.reject, partial(self.decide, False)),
            button(captions.accept, partial(self.decide, True)),
            button(captions.reject_all, partial(self.decide_rest, False)),
            button(captions.accept_all, partial(self.decide_rest, True)),
        ]
        self._finishing = button(captions.finish, self.finish)
        self._finishing.setToolTip("Ctrl+Enter")
        titles = row(*self.titles)
        titles.setStretch(0, 1)
        titles.setStretch(1, 1)
        keys = tr("↑ ↓ go to a change, ← keeps the left text, → takes the right, Backspace takes a decision back.")
        column(
            self,
            row(back, forward, self.status, None, *self._paging, self.tags, self.whole),
            titles,
            self.columns,
            self.warning,
            plain_label(keys, muted=True),
            row(*self._deciding, None, self._finishing),
            grow=self.columns,
            margin=0,
        )
        self.setFocusProxy(self.columns)
        self._bind_keys()
        self._loss_check = QTimer(self, singleShot=True, interval=200)
        self._loss_check.timeout.connect(self._warn_of_loss)
        self.columns.picked.connect(self._go_to)
        self.columns.turned.connect(self._describe)
        self.tags.toggled.connect(self._lay_out)
        self.whole.toggled.connect(self._lay_out)
        self._describe()

    def show_review(self, review: Review | None, left: str = "", right: str = "") -> None:
        self.review, self.current = review, 0
        self.titles[0].setText(left)
        self.titles[1].setText(right)
        self.columns.show_rows([], [])
        self._lay_out()
        self._loss_check.start()

    def step(self, by: int) -> None:
        if self._decisions:
            self._go_to((self.current + by) % len(self._decisions))

    def decide(self, accepted: bool | None) -> None:
        """Decide the current change, and go on to the next that is undecided."""
        if decisions := self._decisions:
            decisions[self.current] = accepted
            order = [*range(self.current, len(decisions)), *range(self.current)]
            self._decided()
            self._go_to(next((number for number in order if decisions[number] is None), self.current))

    def decide_rest(self, accepted: bool) -> None:
        """Decide all that are undecided; if none is, all."""
        decisions = self._decisions
        is_done = None not in decisions
        decisions[:] = [accepted if one is None or is_done else one for one in decisions]
        self._decided()

    def finish(self) -> None:
        review = self.review
        if review is None or not self._finishing.isEnabled():
            return

        def restore() -> None:
            review.restore_losses()
            self._decided()

        def go_on() -> None:
            with self._messages.reporting():
                self._finish(review.result())

        if loss := review.loss():
            self._messages.choose(str(loss), {tr("Bring it back"): restore, tr("Go on without it"): go_on})
        else:
            go_on()

    @property
    def _decisions(self) -> list[bool | None]:
        return self.review.decisions if self.review else []

    def _bind_keys(self) -> None:
        keys: dict[str, Callable[[], object]] = {
            "Up": partial(self.step, -1),
            "Down": partial(self.step, 1),
            "Left": partial(self.decide, False),
            "Right": partial(self.decide, True),
            "Backspace": partial(self.decide, None),
            "Ctrl+Return": self.finish,
        }
        PanelKeys(self.columns, keys)

    def _lay_out(self) -> None:
        from izvod.repository.review.rows import rows_of

        def show(rows: list[ReviewRow]) -> None:
            if review and review is self.review:
                self.columns.show_rows(rows, review.decisions)
                self._go_to(self.current)

        if review := self.review:
            self._run(partial(rows_of, review, self.tags.isChecked(), self.whole.isChecked()), show)

    def _turn(self, by: int) -> None:
        """A change on the new page becomes the current one, so that none is decided unseen."""
        self.columns.turn_to(self.columns.page + by)
        if changes := [change for one in self.columns.pages[self.columns.page] for change in one.changes]:
            self._go_to(min(changes))

    def _go_to(self, change: int) -> None:
        self.current = change
        self.columns.go_to(change)
        self._describe()

    def _decided(self) -> None:
        self.columns.redraw()
        self.columns.setFocus()
        self._describe()
        self._loss_check.start()

    def _warn_of_loss(self) -> None:
        self.warning.warn(str(self.review.loss() or "") if self.review else "")

    def _describe(self) -> None:
        decisions, pages = self._decisions, len(self.columns.pages)
        place = tr("Change {number} of {count}.", number=self.current + 1, count=len(decisions))
        undecided = tr_plural("{count} is undecided.", "{count} are undecided.", count=decisions.count(None))
        self.status.setText(f"{place} {undecided}" if decisions else "")
        self._page.setText(f"{self.columns.page + 1} / {pages}")
        for widget in self._paging:
            widget.setHidden(pages < 2)
        for widget in self._deciding:
            widget.setEnabled(bool(decisions))
        self._finishing.setEnabled(self.review is not None and not (self._decide_all and None in decisions))
