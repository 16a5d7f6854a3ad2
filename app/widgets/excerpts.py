"""A table cell that shows a found or replaced stretch of text amid its context."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QStyle, QStyleOptionViewItem, QWidget

from izvod.app.widgets.formatting import tint
from izvod.app.widgets.tables import DrawnCell, Index
from izvod.app.window.theme import colour


class Excerpt(NamedTuple):
    before: str
    removed: str
    marked: str
    after: str


class ExcerptDelegate(DrawnCell):
    def __init__(self, parent: QWidget, excerpt: Callable[[int], Excerpt]) -> None:
        super().__init__(parent)
        self._excerpt = excerpt

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        before, removed, marked, after = (text.replace("\n", " ") for text in self._excerpt(index.row()))
        metrics, area = option.fontMetrics, option.rect.adjusted(4, 2, -4, -2)
        spare = area.width() - metrics.horizontalAdvance(removed + marked)
        room = max(spare * 2 // 5, spare - metrics.horizontalAdvance(after) - 2)
        selected = option.state & QStyle.StateFlag.State_Selected
        ink = (option.palette.highlightedText() if selected else option.palette.text()).color()
        parts = [
            (metrics.elidedText(before, Qt.TextElideMode.ElideLeft, max(room, 30)), None, False),
            (removed, colour("error"), True),
            (marked, colour("good" if removed else "warning"), False),
            (after, None, False),
        ]
        painter.save()
        left = area.left()
        for text, shade, struck in parts:
            shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, max(0, area.right() - left))
            place = QRect(left, area.top(), metrics.horizontalAdvance(shown), area.height())
            if shade:
                # On the page's own colour, so that it can be read on a selected row too.
                painter.fillRect(place, option.palette.base())
                painter.fillRect(place, tint(shade, 70))
            painter.setPen(option.palette.text().color() if shade else ink)
            font = QFont(option.font)
            font.setStrikeOut(struck)
            painter.setFont(font)
            painter.drawText(place, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, shown)
            left += place.width()
        painter.restore()
