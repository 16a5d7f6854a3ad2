"""Draws entries: as the rows of a printed apparatus, and one entry's readings side by side."""

import re
from difflib import SequenceMatcher
from html import escape

from PySide6.QtCore import QRectF
from PySide6.QtGui import QAbstractTextDocumentLayout, QColor, QPainter, QPalette, QTextDocument
from PySide6.QtWidgets import QStyle, QStyleOptionViewItem

from izvod.app.widgets.formatting import tint
from izvod.app.widgets.tables import DrawnCell, Index, ObjectTable, TableColumn
from izvod.app.window.theme import colour
from izvod.core.i18n import tr
from izvod.editor.variants.entry_list import ListedEntry, ReadingInContext, TextApparatus

_MOST_LISTED_WORDS = 6
_MOST_COMPARED_TOKENS = 2000
_NOTHING = "‸"
_TOKEN = re.compile(r"\w+|.")


class EntryTable(ObjectTable[ListedEntry]):
    """The first entry of each fragment stands under that fragment's title."""

    def __init__(self) -> None:
        column: TableColumn[ListedEntry] = TableColumn("", self._as_text)
        super().__init__(tr("Variants"), [column], lambda entry: entry.start)
        self.apparatus = TextApparatus()
        self.horizontalHeader().hide()
        self.setItemDelegate(_EntryCell(self))

    def show_apparatus(self, apparatus: TextApparatus) -> None:
        self.apparatus = apparatus
        self.show_rows(apparatus.entries)
        height = self.verticalHeader().defaultSectionSize()
        for number in filter(self._opens_fragment, range(len(self.rows))):
            self.setRowHeight(number, height + self.fontMetrics().lineSpacing() + 1)

    def row_html(self, number: int, is_selected: bool) -> str:
        entry = self.rows[number]
        quiet, sigla = ("" if is_selected else f"color:{colour(name).name()}" for name in ("muted", "accent"))
        title = f"<b>{escape(entry.fragment)}</b><br>" if self._opens_fragment(number) else ""
        place = str(entry.line) if entry.line else tr("p. {page}", page=entry.page) if entry.page else ""
        omitted = f"<i>{escape(tr('omitted'))}</i>"
        readings = "; ".join(
            f"{escape(_with_cue(entry, text)) or omitted} "
            f'<i style="{sigla}">{escape(self.apparatus.sigla(witnesses))}</i>'
            for witnesses, text in entry.readings
        )
        lemma = escape(_with_cue(entry, entry.lemma.text) or _NOTHING)
        moved = " ⇄" * entry.is_moved
        return f'<nobr>{title}<span style="{quiet}">{escape(place)}{moved}</span>&ensp;{lemma}] {readings}</nobr>'

    def _opens_fragment(self, number: int) -> bool:
        return self.rows[number].fragment != (self.rows[number - 1].fragment if number else "")

    def _as_text(self, entry: ListedEntry) -> str:
        readings = (f"{_shortened(text)} ({self.apparatus.sigla(witnesses)})" for witnesses, text in entry.readings)
        return f"{_shortened(entry.lemma.text)}] {'; '.join(readings)}"


class _EntryCell(DrawnCell):
    def __init__(self, table: EntryTable) -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        is_selected = bool(option.state & QStyle.StateFlag.State_Selected)
        document = QTextDocument(defaultFont=option.font)
        document.setHtml(self._table.row_html(index.row(), is_selected))
        context = QAbstractTextDocumentLayout.PaintContext()
        ink = option.palette.highlightedText() if is_selected else option.palette.text()
        context.palette.setBrush(QPalette.ColorRole.Text, ink)
        painter.save()
        painter.setClipRect(QRectF(option.rect))
        painter.translate(option.rect.topLeft())
        document.documentLayout().draw(painter, context)
        painter.restore()


def _shortened(text: str) -> str:
    """A long passage goes by its first and last words, as in a printed apparatus."""
    words = text.split()
    return text if len(words) <= _MOST_LISTED_WORDS else " ".join([*words[:2], "…", *words[-2:]])


def _with_cue(entry: ListedEntry, text: str) -> str:
    gap = "" if not (entry.cue and text) or text[0] in ",.;:!?…»)" else " "
    return entry.cue + gap + _shortened(text)


def side_by_side(readings: list[ReadingInContext], apparatus: TextApparatus, is_moved: bool) -> str:
    """A table in HTML with the lemma first. The entry is shaded, and what differs from the lemma is bold."""
    shade = tint(colour("warning"), 60).name(QColor.NameFormat.HexArgb)
    rows = []
    for number, (witnesses, before, text, after) in enumerate(readings):
        names = [*([] if number else [tr("Base text")]), *([apparatus.sigla(witnesses)] if witnesses or number else [])]
        marked = _with_differences(text, readings[0].text) or _NOTHING
        rows.append(
            f'<tr><td width="25%"><i>{"<br>".join(map(escape, names))}</i></td>'
            f'<td>{escape(before)}<span style="background:{shade}">{marked}</span>{escape(after)}</td></tr>'
        )
    remark = f"<p><i>{escape(tr('These words stand in another order or place.'))}</i></p>" if is_moved else ""
    return f'<table width="100%" cellpadding="3">{"".join(rows)}</table>{remark}'


def _with_differences(text: str, lemma: str) -> str:
    ours, theirs = _TOKEN.findall(lemma), _TOKEN.findall(text)
    if len(ours) + len(theirs) > _MOST_COMPARED_TOKENS:
        return escape(text)
    changes = SequenceMatcher(None, ours, theirs, False).get_opcodes()
    parts = ((action, escape("".join(theirs[low:high]))) for action, _, _, low, high in changes)
    return "".join(part if action == "equal" or not part else f"<b>{part}</b>" for action, part in parts)
