"""The status bar's view of long work: what is running, how far it is, and Cancel."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from izvod.app.widgets.controls import button, column, row
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.labels import plain_label
from izvod.core.i18n import tr


class TaskBar(QWidget):
    """Shows the newest task, with a count of the others."""

    def __init__(self, tasks: TaskRunner) -> None:
        super().__init__()
        self._tasks = tasks
        self._label = plain_label("", wrap=False)
        self._bar = QProgressBar()
        self._bar.setFixedSize(180, 16)
        self._bar.setFormat("%v / %m")
        cancel = button(tr("Cancel"), self._cancel)
        cancel.setFixedHeight(20)
        column(self, row(None, self._label, self._bar, cancel), margin=0)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show_progress)
        tasks.started.connect(self._timer.start)
        tasks.finished.connect(self._show_progress)
        self.hide()

    def _cancel(self) -> None:
        if self._tasks.running:
            self._tasks.running[-1].cancel()

    def _show_progress(self) -> None:
        running = self._tasks.running
        self.setVisible(bool(running))
        if not running:
            self._timer.stop()
            return
        task = running[-1]
        self._label.setText(task.label + (f"  (+{len(running) - 1})" if len(running) > 1 else ""))
        self._bar.setMaximum(task.total)
        self._bar.setValue(min(task.done, task.total))
