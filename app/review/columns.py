"""The two columns of text in a review."""

from __future__ import annotations

from bisect import bisect_right
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFont, QMouseEvent, QTextCharFormat, QTextCursor, QTextLength, QTextTableFormat
from PySide6.QtWidgets import QTextEdit

from izvod.app.widgets.formatting import tint
from izvod.app.window.theme import Meaning, colour
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository.review.rows import ReviewRow, ReviewSpan

_PAGE_SIZE = 24_000
_ROW_SIZE = 150
"""A row costs as much time to lay out as so many letters."""


class _Place(NamedTuple):
    """The characters of the document that show a change."""

    start: int
    end: int
    change: int


class ReviewColumns(QTextEdit):
    """The widget with the two texts side by side.

    Draws one page of rows at a time, so that a novel does not hold up the window.
    """

    picked = Signal(int)
    turned = Signal()

    def __init__(self) -> None:
        super().__init__(readOnly=True)
        self.setAccessibleName(tr("Comparison"))
        self.setUndoRedoEnabled(False)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.15)
        self.setFont(font)
        self.pages: list[list[ReviewRow]] = [[]]
        self.page = 0
        self._page_of: dict[int, int] = {}
        self._decisions: list[bool | None] = []
        self._current = 0
        self._places: list[_Place] = []
        """Where each span of a change starts and ends in the document, and the change's number."""

    def show_rows(self, rows: list[ReviewRow], decisions: list[bool | None]) -> None:
        self.pages, self._page_of, self._decisions = [[]], {}, decisions
        filled = 0
        for row in rows:
            if filled > _PAGE_SIZE:
                self.pages.append([])
                filled = 0
            self.pages[-1].append(row)
            filled += row.size + _ROW_SIZE
            for change in row.changes:
                self._page_of.setdefault(change, len(self.pages) - 1)
        self.turn_to(0)

    def turn_to(self, page: int) -> None:
        self.page = page % len(self.pages)
        self.redraw()
        self.verticalScrollBar().setValue(0)
        self.turned.emit()

    def go_to(self, change: int) -> None:
        self._current = change
        if not self._places_of(change):
            self.turn_to(self._page_of.get(change, 0))
        self._mark_current()
        if places := self._places_of(change):
            cursor = QTextCursor(self.document())
            cursor.setPosition(places[0].start)
            self.document().size()  # Completes the layout, and with it the scroll bar's range.
            top, height, bar = self.cursorRect(cursor).top(), self.viewport().height(), self.verticalScrollBar()
            if not 0 <= top < height * 0.8:
                bar.setValue(bar.value() + top - height // 3)

    def redraw(self) -> None:
        scrolled, rows = self.verticalScrollBar().value(), self.pages[self.page]
        self.clear()
        self._places = []
        if not rows:
            return
        shape = QTextTableFormat()
        shape.setBorder(0)
        shape.setCellSpacing(0)
        shape.setCellPadding(7)
        shape.setColumnWidthConstraints([QTextLength(QTextLength.Type.PercentageLength, 50)] * 2)
        editing = QTextCursor(self.document())
        editing.beginEditBlock()
        table = editing.insertTable(len(rows), 2, shape)
        for at, row in enumerate(rows):
            for side, spans in enumerate(row.sides):
                cursor = table.cellAt(at, side).firstCursorPosition()
                if not row.size:
                    cursor.insertText("⋯", _ink("muted"))
                for span in spans:
                    start = cursor.position()
                    cursor.insertText(span.text, self._format(span, side))
                    self._places += [] if span.change is None else [_Place(start, cursor.position(), span.change)]
        editing.endEditBlock()
        self.document().size()
        self.verticalScrollBar().setValue(scrolled)
        self._mark_current()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        position = self.cursorForPosition(event.position().toPoint()).position()
        at = bisect_right(self._places, position, key=lambda place: place.start) - 1
        if event.button() == Qt.MouseButton.LeftButton and at >= 0 and position <= self._places[at].end:
            self.picked.emit(self._places[at].change)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self.redraw()

    def _places_of(self, change: int) -> list[_Place]:
        return [place for place in self._places if place.change == change]

    def _mark_current(self) -> None:
        marks = []
        for start, end, _ in self._places_of(self._current):
            mark = QTextEdit.ExtraSelection()
            cursor = QTextCursor(self.document())
            cursor.setPosition(start)
            cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
            mark.cursor = cursor
            mark.format.setBackground(tint(colour("warning"), 85))
            marks.append(mark)
        self.setExtraSelections(marks)

    def _format(self, span: ReviewSpan, side: int) -> QTextCharFormat:
        """An undecided change is red on the left and green on the right. Then the side that lost is struck out."""
        made = _ink("muted" if span.looks & {"aside", "mark"} else None)
        made.setFontItalic("italic" in span.looks)
        made.setFontWeight(QFont.Weight.Bold if "bold" in span.looks else QFont.Weight.Normal)
        if span.change is None:
            return made
        decision = self._decisions[span.change]
        if decision is None:
            made.setForeground(ink := colour("good" if side else "error"))
            made.setBackground(tint(ink, 38))
        elif decision == bool(side):
            made.setFontUnderline(True)
            made.setBackground(tint(colour("accent"), 45))
        else:
            made.setFontStrikeOut(True)
            made.setForeground(colour("muted"))
        return made


def _ink(meaning: Meaning | None) -> QTextCharFormat:
    made = QTextCharFormat()
    if meaning:
        made.setForeground(colour(meaning))
    return made
