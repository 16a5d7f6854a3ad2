"""The list of what is to be imported."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QWidget

from izvod.app.importing.scan_dialog import ScanDialog
from izvod.app.widgets.controls import PanelKeys, button
from izvod.app.window.labels import plain_tip
from izvod.app.window.theme import icon
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.pipelines.intake.inputs import MARKUP_SUFFIXES
from izvod.pipelines.ocr.inputs.file_types import SCAN_SUFFIXES
from izvod.pipelines.readers.formats import PACKED_FB2, SUFFIXES


class FileList(QWidget):
    changed = Signal()
    current_changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.paths: list[Path] = []
        self.list = QListWidget()
        self.list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.list.setAccessibleName(tr("Files to import"))
        self.list.setMinimumHeight(60)
        self.list.setIconSize(QSize(16, 16))
        self.list.currentRowChanged.connect(self.current_changed)
        suffixes = {*SUFFIXES, *MARKUP_SUFFIXES, *SCAN_SUFFIXES, ".hocr", PACKED_FB2}
        patterns = " ".join(f"*{suffix}" for suffix in sorted(suffixes))
        kinds = f"{tr('Texts and scans')} ({patterns});;{tr('All files')} (*)"
        messages = bench.messages
        actions = {
            tr("Files…"): lambda: messages.pick_files(tr("Files to import"), kinds, self.add),
            tr("Folder…"): lambda: messages.pick_folder(tr("Folder to import"), lambda folder: self.add([folder])),
            tr("Scanner…"): lambda: ScanDialog(bench, self, lambda folder: self.add([folder])).open(),
            tr("Remove"): self._remove,
        }
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.list, 0, 0, 1, len(actions))
        buttons = [button(label, action) for label, action in actions.items()]
        for column, one in enumerate(buttons):
            layout.addWidget(one, 1, column)
        buttons[-1].setEnabled(False)
        self.changed.connect(lambda: buttons[-1].setEnabled(bool(self.paths)))
        PanelKeys(self.list, {"Del": self._remove})
        self.setAcceptDrops(True)

    @property
    def current(self) -> Path | None:
        row = self.list.currentRow()
        return self.paths[row] if 0 <= row < len(self.paths) else None

    def add(self, paths: Sequence[Path]) -> None:
        known = set(self.paths)
        folder_icon, file_icon = icon("folder-outline"), icon("file-outline")
        for path in dict.fromkeys(paths):
            if path not in known:
                self.paths.append(path)
                item = QListWidgetItem(folder_icon if path.is_dir() else file_icon, path.name)
                item.setToolTip(plain_tip(str(path)))
                self.list.addItem(item)
        if self.list.currentRow() < 0:
            self.list.setCurrentRow(0)
        self.changed.emit()

    def _remove(self) -> None:
        self.list.blockSignals(True)
        for row in sorted((index.row() for index in self.list.selectedIndexes()), reverse=True):
            del self.paths[row]
            self.list.takeItem(row)
        self.list.setCurrentRow(max(self.list.currentRow(), 0))
        self.list.blockSignals(False)
        self.changed.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.add([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])
