"""The first page of a file of scans, so that its language and spelling can be chosen by sight."""

from pathlib import Path

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from izvod.core.i18n import tr

_TALLEST = 1600


def first_page(path: Path, password: str) -> QImage:
    """Slow; any thread may call it."""
    from izvod.pipelines.ocr.sources import load, pages_of

    pages = pages_of(path, password)
    if not pages:
        return QImage()
    pixels = load(pages[0], password).pixels
    (height, width), data = pixels.shape[:2], pixels.tobytes()
    kind = QImage.Format.Format_RGB888 if pixels.ndim == 3 else QImage.Format.Format_Grayscale8
    image = QImage(data, width, height, len(data) // height, kind)
    # Either way the result has pixels of its own, which outlive `data`.
    return (
        image.scaledToHeight(_TALLEST, Qt.TransformationMode.SmoothTransformation)
        if height > _TALLEST
        else image.copy()
    )


class ScanGlance(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self.setAccessibleName(tr("Scan"))

    def show_page(self, image: QImage) -> None:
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
