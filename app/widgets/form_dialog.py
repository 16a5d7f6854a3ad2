"""A dialog that asks for a few things and then does some work."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from izvod.app.widgets.controls import NoticeLabel, column, fit_height
from izvod.app.window.labels import plain_label
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Progress
from izvod.core.i18n import tr

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)


class FormDialog(QDialog):
    """A form that stays open, with all that was typed, until its work has succeeded."""

    def __init__(self, bench: Workbench, title: str, action: str, intro: str = "") -> None:
        super().__init__(bench.window)
        self.bench = bench
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(500)
        self.form = QFormLayout()
        self.notice = NoticeLabel()
        self.buttons = QDialogButtonBox()
        self.ok = self.buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        self.buttons.accepted.connect(self._submitted)
        self.buttons.rejected.connect(self.reject)
        self._cancel: Callable[[], None] | None = None
        if intro:
            self.form.addRow(plain_label(intro, muted=True))
        self._column = column(self, self.form, self.notice, grow=self.form, margin=14)
        self._column.setSpacing(10)
        self.form.setSpacing(7)

    def open(self) -> None:
        # The buttons join the form last, since the focus goes through widgets in the order of their joining.
        self._column.addWidget(self.buttons)
        self.ok.setDefault(True)
        if not self.testAttribute(Qt.WidgetAttribute.WA_Resized):
            fit_height(self, self.fontMetrics().horizontalAdvance("0") * 72)
        super().open()

    def add(self, label: str, widget: W) -> W:
        self.form.addRow(label, widget)
        widget.setAccessibleName(label)
        return widget

    def submit(self) -> None:
        """Check the form, then `accept` or `carry_out`. An `IzvodError` is shown in the dialog."""
        raise NotImplementedError

    def carry_out(self, work: Callable[[Progress], T], done: Callable[[T], object] | None = None) -> None:
        def succeeded(result: T) -> None:
            self._cancel = None
            self.accept()
            self.bench.state.refresh()
            if done:
                done(result)

        self.ok.setEnabled(False)
        self._cancel = self.bench.tasks.run(self.windowTitle(), work, succeeded, self.failed).cancel

    def carry_out_undoably(self, work: Callable[[Progress], T], done: Callable[[T], object] | None = None) -> None:
        """`carry_out` as one change, which Undo knows by the dialog's title."""
        self.carry_out(self.bench.undo_stack.recorded(self.windowTitle(), work), done)

    def failed(self, error: IzvodError) -> None:
        self._cancel = None
        self.ok.setEnabled(True)
        self._refuse(error)

    def reject(self) -> None:
        """While the work runs, Cancel stops it. A second Cancel closes the form without waiting."""
        if self._cancel:
            self._cancel()
            self._cancel = None
            self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        else:
            super().reject()

    def _submitted(self) -> None:
        self.notice.fail("")
        try:
            self.submit()
        except IzvodError as error:
            self._refuse(error)

    def _refuse(self, error: IzvodError) -> None:
        self.notice.fail(str(error))
        self.resize(self.width(), max(self.height(), self._column.totalMinimumHeightForWidth(self.width())))
