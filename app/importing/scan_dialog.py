"""The dialog for taking pages from a scanner."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from izvod.app.window.background.tasks import Task
from izvod.app.window.labels import plain_label
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError
from izvod.core.folders import user_folder
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.ocr.inputs.scanner import Scanner, list_scanners, scan


class ScanDialog(QDialog):
    """The dialog for scanning pages.

    Each scan adds pages to one folder, which goes to `then` when the dialog closes.
    """

    def __init__(self, bench: Workbench, parent: QWidget, then: Callable[[Path], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Scanner"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._tasks = bench.tasks
        self._then = then
        self._task: Task | None = None
        self._closed = False
        # Not the cache: until they are imported, these pages exist nowhere else.
        self._folder = user_folder("data") / "scans" / f"scan-{datetime.now():%Y-%m-%d-%H%M%S}"
        self.device, self.resolution = QComboBox(), QComboBox()
        for dots in (200, 300, 400, 600):
            self.resolution.addItem(tr("{dots} dpi", dots=dots), dots)
        self.resolution.setCurrentIndex(1)
        self.feeder, self.colour = QCheckBox(tr("All the sheets in the feeder")), QCheckBox(tr("In colour"))
        self.status = plain_label(tr("Looking for scanners…"))
        buttons = QDialogButtonBox()
        self._scan = buttons.addButton(tr("Scan pages"), QDialogButtonBox.ButtonRole.ActionRole)
        self._scan.setEnabled(False)
        self._scan.setDefault(True)
        self._scan.clicked.connect(self._start)
        buttons.addButton(tr("Done"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(tr("Scanner"), self.device)
        form.addRow(tr("Resolution"), self.resolution)
        for widget in (self.feeder, self.colour, self.status, buttons):
            form.addRow(widget)
        self.setMinimumWidth(420)
        self._tasks.latest(self, list_scanners, self._listed, self._failed)

    def _listed(self, scanners: list[Scanner]) -> None:
        for scanner in scanners:
            self.device.addItem(scanner.description, scanner.device)
        self._scan.setEnabled(bool(scanners))
        self.status.setText("" if scanners else tr("No scanner was found. Check its cable and its power."))

    def _start(self) -> None:
        device, dots, folder = self.device.currentData(), self.resolution.currentData(), self._folder
        feeder, colour = self.feeder.isChecked(), self.colour.isChecked()
        self._scan.setEnabled(False)
        self.status.setText(tr("Scanning…"))
        self._task = self._tasks.run(
            tr("Scanning…"),
            lambda progress: scan(device, folder, feeder=feeder, resolution=dots, colour=colour, progress=progress),
            lambda pages: self._show(tr_plural("{count} page scanned", "{count} pages scanned", count=self._count())),
            self._failed,
        )

    def _count(self) -> int:
        return sum(not path.name.startswith(".") for path in self._folder.glob("*"))

    def _failed(self, error: IzvodError) -> None:
        self._show(str(error))

    def _show(self, text: str) -> None:
        if not self._closed:
            self.status.setText(text)
            self._scan.setEnabled(self.device.count() > 0)

    def done(self, result: int) -> None:
        self._closed = True
        self._tasks.forget(self)
        if self._task:
            self._task.cancel()
        if self._count():
            self._then(self._folder)
        super().done(result)
