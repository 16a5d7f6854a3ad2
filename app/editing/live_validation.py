"""Validates a snapshot of the text off the interface thread, and underlines what is found."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QToolTip

from izvod.app.editing.storage.origins import Origin
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.background.text_workers import TextWorkers
from izvod.app.window.labels import plain_tip
from izvod.core import IzvodError
from izvod.dtd.encoding import XmlText, declared_encoding, declares_utf8
from izvod.dtd.grammar import Grammar, grammar_for
from izvod.dtd.text.edits import is_continuation
from izvod.dtd.text.snapshot import Snapshot
from izvod.editor.widget.markup_editor import MarkupEditor
from izvod.editor.widget.styles import PROBLEM_MARKERS

if TYPE_CHECKING:
    from izvod.validator import Problem

_MOST_UNDERLINED = 2000
_PROLOG = 1 << 18


def grammar_of(data: bytes, origin: Origin) -> Grammar | None:
    """None while the DTD cannot be loaded; the validator says why."""
    with suppress(IzvodError):
        return grammar_for(data[:_PROLOG].decode(errors="ignore"), origin.sources)
    return None


class LiveValidation(QObject):
    finished = Signal()
    failed = Signal(str)

    def __init__(self, editor: MarkupEditor, tasks: TaskRunner) -> None:
        super().__init__(editor)
        self.problems: list[Problem] = []
        self.checked: Snapshot | None = None
        self._editor, self._tasks = editor, tasks
        editor.setMouseDwellTime(450)
        editor.dwellStart.connect(self._explain)
        editor.dwellEnd.connect(lambda: QToolTip.hideText())

    def start(self, origin: Origin, form: XmlText) -> None:
        snapshot = self._editor.snapshot()
        done = partial(self._show, snapshot)
        work = partial(_check, snapshot.data, origin, form, self._tasks.text_workers)
        self._tasks.latest(self, work, done, lambda error: self.failed.emit(str(error)))

    def stop(self) -> None:
        self._tasks.forget(self)

    def at(self, offset: int) -> list[Problem]:
        """The problems underlined at a place; none while the text is newer than the last check."""
        if self.checked is None or self.checked.revision != self._editor.revision:
            return []
        shown = self.problems[:_MOST_UNDERLINED]
        return [one for one in shown if not one.waived and one.start <= offset <= max(one.end, one.start + 1)]

    def _show(self, snapshot: Snapshot, result: tuple[Grammar | None, list[Problem]]) -> None:
        editor = self._editor
        if snapshot.revision != editor.revision:
            return
        grammar, self.problems = result
        self.checked, editor.grammar = snapshot, grammar or editor.grammar
        for severity, marker in PROBLEM_MARKERS.items():
            found = [one for one in self.problems if one.severity == severity and not one.waived][:_MOST_UNDERLINED]
            ranges = [_visible(snapshot.data, one.start, one.end) for one in found]
            editor.marks.set(severity, ranges, "squiggle", editor.appearance.colour(severity))
            editor.markerDeleteAll(marker)
            for line in {editor.lineFromPosition(start) for start, _ in ranges}:
                editor.markerAdd(line, marker)
        self.finished.emit()

    def _explain(self, x: int, y: int) -> None:
        editor = self._editor
        offset = editor.positionFromPointClose(x, y)
        if offset >= 0 and (problems := self.at(offset)):
            QToolTip.showText(editor.point_below(offset), plain_tip("\n".join(one.message for one in problems[:5])))


def _check(
    data: bytes, origin: Origin, form: XmlText, text_workers: TextWorkers
) -> tuple[Grammar | None, list[Problem]]:
    # A file that only says that it is in a code page will be saved as it is, so the validator must see its bytes.
    is_misnamed = form.encoding == "utf-8" and declared_encoding(data) == declared_encoding(form.text)
    return grammar_of(data, origin), origin.check(data, not (declares_utf8(data) or is_misnamed), text_workers)


def _visible(data: bytes, start: int, end: int) -> tuple[int, int]:
    """A problem at a point is underlined for one character, the last on its line if need be."""
    if end > start:
        return start, end
    while start > 0 and (data[start : start + 1] in b"\r\n" or is_continuation(data, start)):
        start -= 1
    return start, start + len(data[start : start + 4].decode(errors="ignore")[:1].encode())
