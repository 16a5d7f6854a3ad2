"""The strip of a work's pages, with a tick on each that has been read."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractListModel, QItemSelectionModel, QRect, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QFrame, QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from izvod.app.desk.scan import images
from izvod.app.widgets.tables import ROOT, Index
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.labels import plain_tip
from izvod.app.window.theme import icon
from izvod.core.i18n import tr
from izvod.pipelines.proofing.sheets import Sheet

_PICTURE, _CELL = QSize(48, 64), QSize(58, 88)


class _PageListModel(QAbstractListModel):
    pages: Sequence[Sheet] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.pages)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        page = self.pages[index.row()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip(page.scan)
        return (page.label or f"[{index.row() + 1}]") if role == Qt.ItemDataRole.DisplayRole else None


class Thumbnails(QListView):
    """The list of page thumbnails.

    Only the pictures in view are loaded, one at a time.
    """

    picked = Signal(int)
    """The page's place among the scanned ones."""

    def __init__(self, tasks: TaskRunner, path_of: Callable[[str], Path | None]) -> None:
        super().__init__()
        self.pictures: dict[str, QImage] = {}
        self.read = frozenset[str]()
        self._tasks, self._path_of = tasks, path_of
        self._is_loading = False
        self._pages = _PageListModel(self)
        self.setModel(self._pages)
        self.setItemDelegate(_ThumbnailDelegate(self))
        self.setAccessibleName(tr("Pages"))
        self.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setUniformItemSizes(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(_CELL.width() + self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent))
        self.pressed.connect(lambda index: self.picked.emit(index.row()))

    @property
    def pages(self) -> Sequence[Sheet]:
        return self._pages.pages

    def show_pages(self, pages: Sequence[Sheet], read: frozenset[str], current: int | None) -> None:
        self.read = read
        is_same = len(pages) == len(self.pages)
        if [page.scan for page in pages] != [page.scan for page in self.pages]:
            self.selectionModel().clear()
        if not is_same:
            self._pages.beginResetModel()
        self._pages.pages = pages
        if not is_same:
            self._pages.endResetModel()
        if current is None:
            self.selectionModel().clear()
        elif not self.selectionModel().isRowSelected(current) and current != self.currentIndex().row():
            # Unlike the view's own call, this takes no notice of a Ctrl still held down from a shortcut.
            select = QItemSelectionModel.SelectionFlag.ClearAndSelect
            self.selectionModel().setCurrentIndex(self._pages.index(current), select)
        self.viewport().update()

    def selected_scans(self) -> set[str]:
        return {self.pages[index.row()].scan for index in self.selectionModel().selectedRows()}

    def picture(self, scan: str) -> QImage | None:
        if scan not in self.pictures and not self._is_loading and (path := self._path_of(scan)):
            self._is_loading = True
            QTimer.singleShot(0, self, lambda: self._load(scan, path))
        return self.pictures.get(scan)

    def stop(self) -> None:
        self._is_loading = True
        self._path_of = lambda scan: None
        self._tasks.forget(self)

    def _load(self, scan: str, path: Path) -> None:
        def loaded(picture: QImage) -> None:
            self.pictures[scan], self._is_loading = picture, False
            self.viewport().update()

        size = _PICTURE * self.devicePixelRatioF()
        if self._path_of(scan):
            self._tasks.latest(self, lambda: images.thumbnail(path, size), loaded)


class _ThumbnailDelegate(QStyledItemDelegate):
    def __init__(self, strip: Thumbnails) -> None:
        super().__init__(strip)
        self._strip = strip

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return _CELL

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        scan, cell = self._strip.pages[index.row()].scan, option.rect
        is_current = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        if is_current:
            painter.fillRect(cell, option.palette.highlight())
        frame = QRect(cell.center().x() - _PICTURE.width() // 2 + 1, cell.top() + 4, *_PICTURE.toTuple())
        if picture := self._strip.picture(scan):
            area = QRectF(frame.topLeft(), picture.size().scaled(_PICTURE, Qt.AspectRatioMode.KeepAspectRatio))
            area.moveCenter(QRectF(frame).center())
            painter.drawImage(area, picture)
            images.dim(painter, area, picture)
            painter.setPen(option.palette.mid().color())
            painter.drawRect(area)
        if scan in self._strip.read:
            icon("check-circle", images.ZONE).paint(painter, QRect(frame.right() - 20, frame.bottom() - 20, 22, 22))
        painter.setPen((option.palette.highlightedText() if is_current else option.palette.text()).color())
        painter.drawText(cell.adjusted(0, _PICTURE.height() + 4, 0, 0), Qt.AlignmentFlag.AlignCenter, index.data())
        painter.restore()
