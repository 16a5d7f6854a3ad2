"""Loads page images on any thread, and draws on them."""

import statistics
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QImageReader, QPainter, QPen

from izvod.app.window.theme import is_dark
from izvod.pipelines.ocr.record import Box

# These are drawn on paper, which is light in either theme.
CURRENT, DOUBTFUL, ZONE = QColor("#1f6fd0"), QColor("#e08a00"), QColor("#1d8a50")
LEFT_OUT = QColor("#b0399a")
_DARK_THEME_PAPER = 205
_MOST_MEGABYTES = 1024


@lru_cache(maxsize=3)
def page_image(path: Path) -> QImage:
    """A null image where the file cannot be read."""
    return _reader(path).read()


def thumbnail(path: Path, size: QSize) -> QImage:
    reader = _reader(path)
    reader.setScaledSize(reader.size().scaled(size * 2, Qt.AspectRatioMode.KeepAspectRatio))
    image = reader.read()
    if image.isNull():
        return image
    return image.scaled(size, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)


def rectangle(box: Box, scale: float = 1) -> QRectF:
    return QRectF(box.left * scale, box.top * scale, box.width * scale, box.height * scale)


def outline(painter: QPainter, area: QRectF, ink: QColor, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
    """A frame that stands clear of the letters."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(ink, 1.5, style))
    painter.setBrush(QColor(ink.red(), ink.green(), ink.blue(), 22))
    painter.drawRoundedRect(area.adjusted(-3, -3, 3, 3), 3, 3)


def dim(painter: QPainter, area: QRectF, page: QImage) -> None:
    """White paper dazzles in a dark window. Paper that is grey already is left as it is."""
    if is_dark():
        samples = (page.pixelColor(page.width() * step // 8, page.height() * step // 8) for step in range(1, 8))
        paper = max(_DARK_THEME_PAPER, statistics.median(sample.lightness() for sample in samples))
        painter.fillRect(area, QColor(0, 0, 0, round(255 * (1 - _DARK_THEME_PAPER / paper))))


def _reader(path: Path) -> QImageReader:
    QImageReader.setAllocationLimit(_MOST_MEGABYTES)
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    return reader
