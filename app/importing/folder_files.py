"""The files that were found in the chosen folders, each with a tick that can be taken off."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.intake.inputs import Input


class FolderFiles(QListWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.left_out: set[Path] = set()
        """The first file of each input that has no tick."""
        self._inputs: list[Input] = []
        self.setAccessibleName(tr("Files in the folders"))
        self.setToolTip(tr("Take the tick off a file to leave it out"))
        self.setUniformItemSizes(True)
        self.itemChanged.connect(self._ticked)
        self.hide()

    @property
    def pointed_at(self) -> Input | None:
        return next((self._inputs[index.row()] for index in self.selectedIndexes()), None)

    def show_inputs(self, inputs: Sequence[Input]) -> None:
        found = [one for one in inputs if one.found_in]
        if found == self._inputs:
            return
        self.clear()
        self._inputs = found
        self.left_out &= {one.paths[0] for one in found}
        for source in found:
            item = QListWidgetItem(_label(source))
            item.setCheckState(Qt.CheckState.Unchecked if source.paths[0] in self.left_out else Qt.CheckState.Checked)
            self.addItem(item)
        self.setVisible(bool(found))

    def _ticked(self, item: QListWidgetItem) -> None:
        path = self._inputs[self.row(item)].paths[0]
        if item.checkState() == Qt.CheckState.Checked:
            self.left_out.discard(path)
        else:
            self.left_out.add(path)
        self.changed.emit()


def _label(source: Input) -> str:
    if len(source.paths) > 1:
        pages = tr_plural("{count} page", "{count} pages", count=len(source.paths))
        return f"{source.name} ({pages})"
    name = source.paths[0].relative_to(source.found_in or "").as_posix()
    remark = {"xml": tr("not TEI"), "": tr("cannot be read")}.get(source.kind)
    return f"{name} ({remark})" if remark else name
