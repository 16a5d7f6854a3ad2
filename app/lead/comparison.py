"""Two versions of a work, compared word by word."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from izvod.app.lead.versions import Text, restore
from izvod.app.parts.controls import button, choices, column, row, tool_button
from izvod.app.parts.live import Live, project_of
from izvod.app.parts.looks import moment, tint
from izvod.app.window.tabs import Tab
from izvod.app.window.theme import colour
from izvod.app.window.widgets import plain_label
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node
    from izvod.repository.model import Difference

_CONTEXT = 200
_PIECE = 8000
Piece = tuple[str, str]


def open_comparison(bench: Workbench, work: Node, texts: list[Text], chosen: list[Text]) -> None:
    """With one text chosen, it is set against the version before it; with none, the newest is."""
    newest = max(number for number, text in enumerate(texts) if not text.draft)
    numbers = sorted(texts.index(text) for text in chosen) or [newest]
    if len(numbers) == 1:
        numbers = [min(numbers[0] - 1, newest), numbers[0]] if numbers[0] else [0, min(1, len(texts) - 1)]
    if old := bench.tabs.find(f"comparison {work.id}"):
        bench.tabs.discard([old])
    bench.tabs.add(ComparisonTab(bench, work, texts, numbers[0], numbers[-1]))


def _pieces(differences: list[Difference], whole: bool) -> Iterator[Piece]:
    for number, difference in enumerate(differences):
        kind, text = difference.kind, difference.text
        if kind == "same" and not whole and len(text) > 3 * _CONTEXT:
            head, tail = text[:_CONTEXT].rpartition(" ")[0], text[-_CONTEXT:].partition(" ")[2]
            yield kind, head if number else ""
            yield "gap", "\n⋯\n"
            yield kind, tail if number < len(differences) - 1 else ""
            continue
        if kind != "same":
            # A changed line end would otherwise be invisible.
            text = text.replace("\n", "¶\n")
        yield from ((kind, text[start : start + _PIECE]) for start in range(0, len(text), _PIECE))


def _formats() -> dict[str, QTextCharFormat]:
    formats = {kind: QTextCharFormat() for kind in ("same", "gap", "removed", "added")}
    formats["gap"].setForeground(colour("muted"))
    for kind, ink in (("removed", colour("error")), ("added", colour("good"))):
        formats[kind].setForeground(ink)
        formats[kind].setBackground(tint(ink, 38))
    formats["removed"].setFontStrikeOut(True)
    formats["added"].setFontUnderline(True)
    return formats


class ComparisonTab(Tab):
    def __init__(self, bench: Workbench, work: Node, texts: list[Text], old: int, new: int) -> None:
        super().__init__()
        self.key = f"comparison {work.id}"
        self._bench = bench
        self._work = work
        self._texts = texts
        self._pending: deque[Piece] = deque()
        self._last_kind = "same"
        self.changes: list[int] = []
        """Where each change starts in the view."""
        names = {number: f"{text.label} · {text.author} · {moment(text.date)}" for number, text in enumerate(texts)}
        self.old, self.new = choices(names, tr("Earlier version")), choices(names, tr("Later version"))
        self.old.setCurrentIndex(old)
        self.new.setCurrentIndex(new)
        self.tags, self.whole = QCheckBox(tr("With tags")), QCheckBox(tr("Whole text"))
        self.summary = plain_label("", muted=True)
        self.view = QPlainTextEdit(readOnly=True)
        self.view.setAccessibleName(tr("Comparison"))
        self.view.setUndoRedoEnabled(False)
        font = self.view.font()
        font.setPointSizeF(font.pointSizeF() * 1.15)
        self.view.setFont(font)
        self.view.document().setDocumentMargin(12)
        versions = row(self.old, plain_label("→"), self.new)
        versions.setStretch(0, 1)
        versions.setStretch(2, 1)
        back = tool_button("chevron-up", tr("Previous change"), lambda: self.step(-1))
        forward = tool_button("chevron-down", tr("Next change"), lambda: self.step(1))
        restoring = button(tr("Restore the left one"), lambda: restore(bench, work, texts[self.old.currentIndex()]))
        options = row(self.tags, self.whole, None, back, forward)
        column(self, versions, options, self.view, row(self.summary, restoring, grow=self.summary), grow=self.view)
        self.setFocusProxy(self.view)
        self._live = Live(self, bench)
        self._filling = QTimer(self, interval=0)
        self._filling.timeout.connect(self._fill)
        for signal in (
            self.old.currentIndexChanged,
            self.new.currentIndexChanged,
            self.tags.toggled,
            self.whole.toggled,
        ):
            signal.connect(self._compare)
        bench.settings.changed.connect(self._compare)
        self._compare()

    def title(self) -> str:
        return tr("Comparison: {title}", title=self._work.title)

    def closed(self) -> None:
        self._live.forget()

    def step(self, by: int) -> None:
        cursor = self.view.textCursor()
        ahead = [place for place in self.changes[::by] if (place - cursor.position()) * by > 0]
        if places := ahead or self.changes[::by]:
            cursor.setPosition(places[0])
            self.view.setTextCursor(cursor)
            self.view.centerCursor()

    def _compare(self) -> None:
        from izvod.repository.comparing import compare

        project, work, tags, whole = project_of(self._bench), self._work, self.tags.isChecked(), self.whole.isChecked()
        old, new = self._texts[self.old.currentIndex()], self._texts[self.new.currentIndex()]

        def work_out() -> tuple[list[Piece], str]:
            before, after = old.read(project, work), new.read(project, work)
            differences = compare(before, after, tags)
            return list(_pieces(differences, whole)), _summary(differences, before == after, tags)

        self.summary.setText(tr("Comparing…"))
        self._live.read(work_out, lambda result: self._show(*result), self.summary.setText)

    def _show(self, pieces: Iterable[Piece], summary: str) -> None:
        self.summary.setText(summary)
        self.view.clear()
        self.changes, self._pending, self._last_kind = [], deque(pieces), "same"
        self._fill()
        self.view.moveCursor(QTextCursor.MoveOperation.Start)

    def _fill(self) -> None:
        """A little at a time, so that a novel does not hold up the window."""
        cursor, formats, budget = QTextCursor(self.view.document()), _formats(), 4 * _PIECE
        cursor.movePosition(QTextCursor.MoveOperation.End)
        cursor.beginEditBlock()
        while self._pending and budget > 0:
            kind, text = self._pending.popleft()
            if kind in ("removed", "added") and self._last_kind == "same":
                self.changes.append(cursor.position())
            cursor.insertText(text, formats[kind])
            self._last_kind, budget = kind, budget - len(text) - 50
        cursor.endEditBlock()
        (self._filling.start if self._pending else self._filling.stop)()


def _summary(differences: list[Difference], identical: bool, tags: bool) -> str:
    if identical:
        return tr("The two versions are identical.")
    if all(difference.kind == "same" for difference in differences):
        if tags:
            return tr("The text is the same; only its encoding differs.")
        return tr("The words are the same. Tick “With tags” to see how the markup differs.")
    removed, added = (
        sum(len(one.text.split()) for one in differences if one.kind == kind) for kind in ("removed", "added")
    )
    return tr("Words removed: {removed}. Words added: {added}.", removed=removed, added=added)
