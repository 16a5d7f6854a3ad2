"""The two lines that frame the text: the path to the caret above it, and help below."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from izvod.app.window.labels import plain_tip
from izvod.app.window.theme import colour

_PADDING = 8
_ARROW = "  ›  "


class Breadcrumb(QWidget):
    """The elements around the caret, with a word on where it is at the far end. It paints itself, to stay cheap."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.crumbs: list[str] = []
        self.place = ""
        self._boxes: dict[int, QRect] = {}
        self._hovered = -1
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_path(self, crumbs: Sequence[str], place: str) -> None:
        self.crumbs, self.place = list(crumbs), place
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(200, self.fontMetrics().height() + _PADDING)

    def box(self, index: int) -> QRect:
        return self._boxes[index]

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = self.fontMetrics()
        arrow = metrics.horizontalAdvance(_ARROW)
        widths = [metrics.horizontalAdvance(crumb) for crumb in self.crumbs]
        room = self.width() - metrics.horizontalAdvance(self.place) - 4 * _PADDING
        first = 0
        while first < len(widths) - 1 and sum(widths[first:]) + arrow * (len(widths) - first) > room:
            first += 1
        self._boxes, left = {}, _PADDING
        middle = Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            for index in range(first, len(widths)):
                if index:
                    painter.setPen(colour("muted"))
                    painter.drawText(QRect(left, 0, arrow, self.height()), middle, _ARROW)
                    left += arrow
                box = self._boxes[index] = QRect(left, 0, widths[index] + 1, self.height())
                is_lit = index in (self._hovered, len(widths) - 1)
                painter.setPen(colour("accent") if is_lit else self.palette().windowText().color())
                painter.drawText(box, middle, self.crumbs[index])
                left += widths[index]
            painter.setPen(colour("muted"))
            painter.drawText(self.rect().adjusted(0, 0, -_PADDING, 0), middle | Qt.AlignmentFlag.AlignRight, self.place)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hovered = self._crumb_at(event)
        self.setCursor(Qt.CursorShape.PointingHandCursor if self._hovered >= 0 else Qt.CursorShape.ArrowCursor)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self._crumb_at(event)) >= 0:
            self.picked.emit(index)

    def _crumb_at(self, event: QMouseEvent) -> int:
        return next((index for index, box in self._boxes.items() if box.contains(event.position().toPoint())), -1)


class HelpLine(QWidget):
    """The help shown below the text.

    Two lines of a fixed height, so that the text above never jumps; what does not fit is in the tooltip.
    """

    def __init__(self) -> None:
        super().__init__()
        self.subject = self.text = self.alert = ""
        self._alert_colour = QColor()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def describe(self, subject: str, text: str) -> None:
        self.subject, self.text = subject, " ".join(text.split())
        self.raise_alert("", QColor())

    def raise_alert(self, alert: str, ink: QColor) -> None:
        """A problem or a refusal takes the first line, and leaves the second to the help."""
        self.alert, self._alert_colour = " ".join(alert.split()), ink
        self.setToolTip(plain_tip(f"{self.alert}\n{self.text}".strip()))
        self.setAccessibleName(f"{self.alert} {self.subject} {self.text}")
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(200, 2 * self.fontMetrics().lineSpacing() + _PADDING)

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, bold = self.fontMetrics(), QFont(self.font())
        bold.setBold(True)
        area = self.rect().adjusted(_PADDING, _PADDING // 2, -_PADDING, -_PADDING // 2)
        indent = QFontMetrics(bold).horizontalAdvance(self.subject) + _PADDING if self.subject else 0
        with QPainter(self) as painter:
            if self.alert:
                painter.setPen(self._alert_colour)
                painter.drawText(area, 0, metrics.elidedText(self.alert, Qt.TextElideMode.ElideRight, area.width()))
                area.setTop(area.top() + metrics.lineSpacing())
            painter.setPen(self.palette().windowText().color())
            painter.drawText(area.adjusted(indent, 0, 0, 0), Qt.TextFlag.TextWordWrap, self.text)
            painter.setFont(bold)
            painter.setPen(colour("accent"))
            painter.drawText(area, 0, self.subject)
