"""Bars that show how works are spread over the stages."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QStyleOptionViewItem, QWidget

from izvod.app.widgets.formatting import fill_for, ink_on
from izvod.app.widgets.tables import DrawnCell, Index
from izvod.app.window.theme import colour

_CENTRED = Qt.AlignmentFlag.AlignCenter


class StageChart(QWidget):
    """A column per stage. Clicking one asks for its works."""

    clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.columns: list[tuple[int, str, int]] = []
        self.setFixedHeight(self.fontMetrics().height() * 2 + 100)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_counts(self, labels: Mapping[int, str], counts: Mapping[int, int]) -> None:
        self.columns = [(stage, label, counts.get(stage, 0)) for stage, label in labels.items()]
        self.setAccessibleName(", ".join(f"{label}: {count}" for _, label, count in self.columns))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.columns:
            return
        line, width = self.fontMetrics().height() + 4, self.width() / len(self.columns)
        floor, most = self.height() - line, max(1, *(count for *_, count in self.columns))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for number, (stage, label, count) in enumerate(self.columns):
                left, height = number * width, max(2.0, (floor - line) * count / most)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(fill_for(stage))
                painter.drawRoundedRect(QRectF(left + width * 0.14, floor - height, width * 0.72, height), 3, 3)
                painter.setPen(self.palette().text().color())
                painter.drawText(QRectF(left, floor - height - line, width, line), _CENTRED, str(count))
                painter.setPen(colour("muted"))
                short = self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideRight, int(width) - 2)
                painter.drawText(QRectF(left, floor, width, line), _CENTRED, short)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.columns and self.rect().contains(event.position().toPoint()):
            self.clicked.emit(self.columns[int(event.position().x() * len(self.columns) / (self.width() + 1))][0])


class SpreadDelegate(DrawnCell):
    """Draws a table's cell as one bar, divided among the stages."""

    def __init__(self, parent: QWidget, counts: Callable[[int], Mapping[int, int]]) -> None:
        super().__init__(parent)
        self._counts = counts

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        counts, area = self._counts(index.row()), QRectF(option.rect.adjusted(3, 3, -3, -3))
        left, total = area.left(), sum(counts.values())
        painter.save()
        for stage, count in sorted(counts.items()):
            if count:
                part = QRectF(left, area.top(), max(1.0, area.width() * count / total - 1), area.height())
                painter.fillRect(part, fill_for(stage))
                if option.fontMetrics.horizontalAdvance(str(count)) < part.width():
                    painter.setPen(ink_on(stage))
                    painter.drawText(part, _CENTRED, str(count))
                left += area.width() * count / total
        painter.restore()
