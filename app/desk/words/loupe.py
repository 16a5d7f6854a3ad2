"""The enlarged image of a word within its line."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from izvod.app.desk.scan import images
from izvod.core.i18n import tr
from izvod.pipelines.ocr.record import Box

_HEIGHT = 76
_LEAST_LINE = 0.02
"""Of the page's width: a lone comma is enlarged no more than a word would be."""


class Loupe(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self.boxes: Sequence[Box] = ()
        self.setFixedHeight(_HEIGHT)
        self.setAccessibleName(tr("The word on the scan"))

    def show_word(self, image: QImage, boxes: Sequence[Box]) -> None:
        """A word broken across lines has two boxes, which are shown side by side."""
        self.image, self.boxes = image, () if image.isNull() else boxes[:2]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.boxes:
            return
        width = self.width() / len(self.boxes)
        line = max(self.image.width() * _LEAST_LINE, *(box.height for box in self.boxes))
        scale = min(self.height() * 0.55 / line, *((width - 24) / max(1, box.width) for box in self.boxes))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for place, box in enumerate(self.boxes):
                cell = QRectF(place * (width + 1), 0, width - 1, self.height())
                word = images.rectangle(box, scale)
                shift = cell.center() - word.center()
                page = QRectF(shift, self.image.size().toSizeF() * scale)
                painter.setClipRect(cell)
                painter.drawImage(page, self.image)
                images.dim(painter, page, self.image)
                images.outline(painter, word.translated(shift), images.CURRENT)
