"""The labels, icons and colours of nodes, stages and dates in every view."""

from __future__ import annotations

from datetime import date, datetime
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from izvod.app.window.theme import is_dark, stage_colour
from izvod.core.i18n import language, later, tr

if TYPE_CHECKING:
    from izvod.repository import Node, Project

KIND_LABELS = {
    "collection": later("Collection"),
    "section": later("Section"),
    "book": later("Book"),
    "bibliography": later("Bibliography"),
    "work": later("Work"),
}
KIND_ICONS = {
    "collection": "bookshelf",
    "section": "folder-outline",
    "book": "book-open-blank-variant",
    "bibliography": "format-list-text",
    "work": "file-document-outline",
}


def is_part(node: Node) -> bool:
    """Whether it is a division inside a book, which by the tree's rules is of the book's own kind."""
    return node.kind in ("book", "bibliography") and node.book_id not in (None, node.id)


def kind_label(node: Node) -> str:
    return tr("Part of a book") if is_part(node) else tr(KIND_LABELS[node.kind])


def day(value: date | None) -> str:
    return value.strftime("%d.%m.%Y" if language() == "ru" else "%Y-%m-%d") if value else ""


def moment(value: datetime | None) -> str:
    """In the user's own time zone."""
    return f"{day(value.astimezone())} {value.astimezone():%H:%M}" if value else ""


def is_overdue(project: Project, work: Node) -> bool:
    return work.due is not None and work.due < date.today() and work.stage < project.settings.stages[-1].number


def status_phrases(project: Project, work: Node) -> list[str]:
    """Who has the work, and until when."""
    lines = []
    if work.assignee:
        lines.append(tr("Assigned to {person}", person=work.assignee))
    if work.due:
        when = day(work.due)
        lines.append(tr("overdue since {day}", day=when) if is_overdue(project, work) else tr("due {day}", day=when))
    if work.holder:
        lines.append(tr("checked out by {person}", person=work.holder))
    return lines


def tint(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)


def fill_for(stage: int) -> QColor:
    """A stage's colour in bars; works with no text are paler than any stage."""
    return stage_colour(stage) if stage else tint(stage_colour(1), 70)


def ink_on(stage: int) -> QColor:
    return QColor("#1c1d20" if is_dark() == bool(stage) else "#ffffff")


def paint_badge(painter: QPainter, area: QRectF, stage: int, text: str, outline: QColor | None) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(outline or QColor("transparent"))
    painter.setBrush(fill_for(stage))
    painter.drawRoundedRect(area, 4, 4)
    painter.setPen(ink_on(stage))
    painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()
