"""A page's scan, with the caret's word boxed on it."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QFrame

from izvod.app.desk.scan import images
from izvod.core.i18n import tr
from izvod.pipelines.ocr.record import Box, around

_ZOOM_STEP = 1.25
_HEADROOM = 48
"""Pixels above a page's first line."""
_LEAST_ZOOM, _MOST_ZOOM = 0.25, 8


class ScanView(QAbstractScrollArea):
    """The widget that shows one page's scan.

    At zoom 1 the printed area, without the margins, fills the width.
    """

    clicked = Signal(int, int)
    """A point of the image."""
    zone_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self.boxes: Sequence[Box] = ()
        self.doubtful: Sequence[Box] = ()
        self.left_out: Sequence[Box] = ()
        """What recognition took for dirt or ornament. A click makes one the zone."""
        self.zone: Box | None = None
        self.zoom = 1.0
        self._print = Box(0, 0, 1, 1)
        self._top = 0.0
        self._reduced = QImage()
        self._pressed: QPointF | None = None
        self.setAccessibleName(tr("Scan"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # Were it to come and go, the width and so the scale would too.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.setSingleStep(30)
        self.verticalScrollBar().valueChanged.connect(self._note_top)

    @property
    def scale(self) -> float:
        width = min(max(self._print.width * 1.08, self.image.width() * 0.6), self.image.width())
        return self.zoom * max(1, self.viewport().width()) / max(1, width)

    def show_page(self, image: QImage, printed: Box | None) -> None:
        self.image, self._reduced = image, QImage()
        self._print = printed or Box(0, 0, image.width(), image.height())
        self.set_zone(None)
        self._frame()
        self._scroll_to(self._print.top)

    def mark(self, boxes: Sequence[Box], doubtful: Sequence[Box]) -> None:
        has_moved = boxes != self.boxes
        self.boxes, self.doubtful = boxes, doubtful
        if has_moved:
            self._reveal()
        self.viewport().update()

    def set_zone(self, zone: Box | None) -> None:
        self.zone = zone
        self.zone_changed.emit()
        self.viewport().update()

    def set_zoom(self, zoom: float, fixed: QPointF | None = None) -> None:
        """The point `fixed` stays where it is; without one, the boxed word stays in view."""
        point = fixed or QRectF(self.viewport().rect()).center()
        place = self._on_image(point)
        self.zoom = min(max(zoom, _LEAST_ZOOM), _MOST_ZOOM)
        self._frame()
        self.verticalScrollBar().setValue(round(place.y() * self.scale - point.y()))
        if self.zoom > 1:
            self.horizontalScrollBar().setValue(round(place.x() * self.scale - point.x()))
        if fixed is None:
            self._reveal()

    def step_zoom(self, steps: int) -> None:
        """With no steps, back to the width."""
        self.set_zoom(self.zoom * _ZOOM_STEP**steps if steps else 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image.isNull():
            return
        scale, ratio = self.scale, self.devicePixelRatioF()
        page = QRectF(0, 0, self.image.width() * scale, self.image.height() * scale)
        width = max(1, round(page.width() * ratio))
        # A painter reduces by skipping pixels, which breaks thin strokes.
        if width < self.image.width() and self._reduced.width() != width:
            self._reduced = self.image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        with QPainter(self.viewport()) as painter:
            painter.translate(self._origin())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(page, self._reduced if width < self.image.width() else self.image)
            images.dim(painter, page, self.image)
            for box in self.left_out:
                images.outline(painter, images.rectangle(box, scale), images.LEFT_OUT, Qt.PenStyle.DashLine)
            for box in self.doubtful:
                area = images.rectangle(box, scale)
                painter.fillRect(QRectF(area.left(), area.bottom() + 1, area.width(), 2), images.DOUBTFUL)
            for box in self.boxes:
                images.outline(painter, images.rectangle(box, scale), images.CURRENT)
            if self.zone:
                images.outline(painter, images.rectangle(self.zone, scale), images.ZONE)

    def resizeEvent(self, event: QResizeEvent) -> None:
        # The scale follows the width, so the place has to be kept in the image's terms.
        top = self._top
        self._frame()
        self._scroll_to(top)
        self._reveal()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.zoom * _ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self.image.isNull():
            self._pressed = event.position()
            self.set_zone(None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        if (event.position() - self._pressed).manhattanLength() > QApplication.startDragDistance():
            area = QRectF(self._on_image(self._pressed), self._on_image(event.position())).normalized()
            area &= QRectF(self.image.rect())
            self.set_zone(Box(*map(round, (area.left(), area.top(), area.right(), area.bottom()))))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and self.zone is None:
            place = self._on_image(event.position()).toPoint()
            point = Box(place.x(), place.y(), place.x(), place.y())
            self.set_zone(next((box for box in self.left_out if box.gap_to(point) <= 3 / self.scale), None))
            if self.zone is None:
                self.clicked.emit(place.x(), place.y())
        self._pressed = None

    def _scroll_to(self, top: float) -> None:
        self.verticalScrollBar().setValue(round(top * self.scale) - _HEADROOM)
        self._top = top

    def _note_top(self, value: int) -> None:
        self._top = (value + _HEADROOM) / max(self.scale, 1e-6)

    def _origin(self) -> QPointF:
        slack = max(0, round(self.viewport().width() - self.image.width() * self.scale) // 2)
        return QPointF(slack - self.horizontalScrollBar().value(), -self.verticalScrollBar().value())

    def _on_image(self, point: QPointF) -> QPointF:
        return (point - self._origin()) / self.scale

    def _frame(self) -> None:
        room, scale = self.viewport().size(), self.scale
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        for bar, whole, seen in (
            (across, self.image.width(), room.width()),
            (down, self.image.height(), room.height()),
        ):
            bar.setRange(0, max(0, round(whole * scale) - seen))
            bar.setPageStep(seen)
        across.setValue(round(self._print.centre * scale - room.width() / 2))
        self.viewport().update()

    def _reveal(self) -> None:
        """Scroll only when the word nears an edge, so that the page keeps still while a line is read."""
        if not self.boxes:
            return
        area, room = images.rectangle(around(self.boxes), self.scale), self.viewport().size()
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        if area.top() < down.value() + 30 or area.bottom() > down.value() + room.height() - 50:
            down.setValue(round(area.center().y() - room.height() / 3))
        first = images.rectangle(self.boxes[0], self.scale)
        if first.left() < across.value() or first.right() > across.value() + room.width():
            across.setValue(round(first.center().x() - room.width() / 2))
