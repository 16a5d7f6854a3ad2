"""Shows the pages of the scans, to help in choosing their language and spelling."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem, QWidget

from izvod.app.widgets.controls import column
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.labels import plain_label, plain_tip
from izvod.app.window.theme import icon
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.pipelines.ocr.inputs.sources import SourcePage

_TALLEST = 1600
_THUMBNAIL, _CELL = QSize(66, 90), QSize(78, 116)


def _pages(files: Sequence[Path], password: str) -> list["SourcePage"]:
    from izvod.pipelines.ocr.inputs.sources import pages_of

    return [page for file in files for page in pages_of(file, password)]


def _picture(page: "SourcePage", password: str, tallest: int) -> QImage:
    """Slow; any thread may call it."""
    from izvod.pipelines.ocr.inputs.sources import load

    pixels = load(page, password).pixels
    (height, width), data = pixels.shape[:2], pixels.tobytes()
    kind = QImage.Format.Format_RGB888 if pixels.ndim == 3 else QImage.Format.Format_Grayscale8
    image = QImage(data, width, height, len(data) // height, kind)
    # Either way the result has pixels of its own, which outlive `data`.
    return (
        image.scaledToHeight(tallest, Qt.TransformationMode.SmoothTransformation) if height > tallest else image.copy()
    )


class ScanPreview(QWidget):
    """All pages as thumbnails, and one of them large.

    Only the thumbnails in view are loaded, one at a time.
    """

    shown = Signal()
    failed = Signal(object)

    def __init__(self, tasks: TaskRunner) -> None:
        super().__init__()
        self._tasks = tasks
        self._pages: list[SourcePage] = []
        self._opened: tuple[tuple[Path, ...], str] = ((), "")
        """The files and their password."""
        self._asked: set[int] = set()
        self._is_loading = False
        self.page = _LargePage()
        self.trouble = plain_label("")
        self.thumbnails = QListWidget()
        self.thumbnails.setAccessibleName(tr("Pages"))
        self.thumbnails.setViewMode(QListView.ViewMode.IconMode)
        self.thumbnails.setMovement(QListView.Movement.Static)
        self.thumbnails.setResizeMode(QListView.ResizeMode.Adjust)
        self.thumbnails.setUniformItemSizes(True)
        self.thumbnails.setIconSize(_THUMBNAIL)
        self.thumbnails.setGridSize(_CELL)
        self.thumbnails.currentRowChanged.connect(self._enlarge)
        bar = self.thumbnails.verticalScrollBar()
        for signal in (bar.valueChanged, bar.rangeChanged):
            signal.connect(self._load_next)
        column(self, self.page, self.trouble, self.thumbnails, grow=self.page, margin=0)

    def show_files(self, files: Sequence[Path], pointed: Path, password: str) -> None:
        def listed(pages: list["SourcePage"]) -> None:
            self._opened, self._pages = (tuple(files), password), pages
            blank = QPixmap(_THUMBNAIL)
            blank.fill(self.palette().alternateBase().color())
            for number, page in enumerate(pages, 1):
                QListWidgetItem(blank, str(number), self.thumbnails).setToolTip(plain_tip(str(page)))
            rows = 1 if len(pages) <= 10 else 2
            self.thumbnails.setFixedHeight(rows * _CELL.height() + 8)
            self.thumbnails.setVisible(len(pages) > 1)
            self._point_at(pointed)

        if self._opened == (tuple(files), password):
            self._point_at(pointed)
        else:
            self.stop()
            self._tasks.latest(self, lambda: _pages(files, password), listed, self.failed.emit)

    def stop(self) -> None:
        for key in (self, self.page, self.thumbnails):
            self._tasks.forget(key)
        self._opened, self._pages, self._asked, self._is_loading = ((), ""), [], set(), False
        self.thumbnails.clear()
        self.page.show_image(QImage())

    def _point_at(self, file: Path) -> None:
        self.shown.emit()
        self.thumbnails.setCurrentRow(next((at for at, page in enumerate(self._pages) if page.path == file), 0))
        self._load_next()

    def _enlarge(self, position: int) -> None:
        def show(image: QImage, trouble: str = "") -> None:
            self.page.show_image(image)
            self.trouble.setText(trouble)
            self.trouble.setVisible(bool(trouble))

        if 0 <= position < len(self._pages):
            page, password = self._pages[position], self._opened[1]
            self._tasks.latest(
                self.page, lambda: _picture(page, password, _TALLEST), show, lambda error: show(QImage(), str(error))
            )

    def _load_next(self) -> None:
        strip = self.thumbnails
        in_sight = (
            at
            for at in range(strip.count())
            if at not in self._asked and strip.visualItemRect(strip.item(at)).intersects(strip.viewport().rect())
        )
        if self._is_loading or (position := next(in_sight, None)) is None:
            return

        def loaded(image: QImage | None) -> None:
            strip.item(position).setIcon(icon("close") if image is None else QPixmap.fromImage(image))
            self._is_loading = False
            self._load_next()

        self._asked.add(position)
        self._is_loading = True
        page, password = self._pages[position], self._opened[1]
        height = round(_THUMBNAIL.height() * self.devicePixelRatioF())
        self._tasks.latest(strip, lambda: _picture(page, password, height), loaded, lambda error: loaded(None))

    def paintEvent(self, event: QPaintEvent) -> None:
        """More thumbnails may have come into sight."""
        self._load_next()


class _LargePage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self.setAccessibleName(tr("Scan"))

    def show_image(self, image: QImage) -> None:
        self.image = image
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image.isNull():
            return
        ratio = self.devicePixelRatioF()
        fitted = self.image.scaled(
            self.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        page = QRectF(0, 0, fitted.width() / ratio, fitted.height() / ratio)
        page.moveLeft((self.width() - page.width()) // 2)
        with QPainter(self) as painter:
            painter.drawImage(page, fitted)
            painter.setPen(self.palette().mid().color())
            painter.drawRect(page.adjusted(0, 0, -1, -1))
