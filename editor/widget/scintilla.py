"""Scintilla, with a `EditorDocument` kept in step with it. No other module imports the binding."""

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QByteArray, QPoint, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QWidget
from pyside6_scintilla import Scintilla, ScintillaEdit

from izvod.dtd.text.edits import Edit, applied, in_order, is_continuation, moved, size
from izvod.dtd.text.snapshot import Snapshot
from izvod.editor.change import Change
from izvod.editor.document import EditorDocument

__all__ = ["Scintilla", "ScintillaEditor", "rgb"]

_UTF8 = 65001
_INSERTED = int(Scintilla.ModificationFlags.InsertText)
_DELETED = int(Scintilla.ModificationFlags.DeleteText)
_LINE_ENDS = {"\n": Scintilla.EndOfLine.Lf, "\r\n": Scintilla.EndOfLine.CrLf, "\r": Scintilla.EndOfLine.Cr}
# More edits than this are made as one: each would move the rest of a large text.
_MOST_SEPARATE_EDITS = 300


def rgb(colour: str | QColor, alpha: int = 0) -> int:
    """A colour as Scintilla takes it."""
    value = QColor(colour)
    return value.red() | value.green() << 8 | value.blue() << 16 | alpha << 24


class ScintillaEditor(ScintillaEdit):
    edited = Signal(int, int, int)
    """The offset of a change, and the bytes removed and added there."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = EditorDocument()
        self.revision = 0
        self._snapshot: Snapshot | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setCodePage(_UTF8)
        self.usePopUp(Scintilla.PopUp.Never)
        self.setLayoutCache(Scintilla.LineCache.Page)
        self.setScrollWidthTracking(True)
        self.setEndAtLastLine(False)
        self.setTabWidth(4)
        # These would cut, copy, swap or delete whole lines at a slip of the finger.
        for letter in "DLTU":
            for modifiers in (Scintilla.KeyMod.Ctrl, Scintilla.KeyMod.Ctrl | Scintilla.KeyMod.Shift):
                self.clearCmdKey(ord(letter) | modifiers << 16)
        for key in (Scintilla.Keys.Back, Scintilla.Keys.Delete):
            self.clearCmdKey(key | (Scintilla.KeyMod.Ctrl | Scintilla.KeyMod.Shift) << 16)
        self.clearCmdKey(Scintilla.Keys.Insert)
        self.setModEventMask(_INSERTED | _DELETED)
        self.modified.connect(self._follow)

    def load(self, data: bytes, newline: str) -> None:
        """Start again with another text, in UTF-8, and nothing to undo."""
        removed = self.length()
        self.setModEventMask(0)
        self.setUndoCollection(False)
        with self.unlocked():
            self.clearAll()
            self.document = EditorDocument(data, newline)
            # The binding's own appendText takes only a string, which it would encode again.
            self.send(Scintilla.Message.AppendText, len(data), ctypes.cast(data, ctypes.c_void_p).value)  # type: ignore[arg-type]
        self.setUndoCollection(True)
        self.emptyUndoBuffer()
        self.setModEventMask(_INSERTED | _DELETED)
        self.setEOLMode(_LINE_ENDS[newline])
        self.revision += 1
        self._snapshot = Snapshot(data, self.revision)
        self.edited.emit(0, removed, len(data))

    def snapshot(self) -> Snapshot:
        if self._snapshot is None or self._snapshot.revision != self.revision:
            self._snapshot = Snapshot(bytes(self.document.data), self.revision)
        return self._snapshot

    @property
    def selection(self) -> tuple[int, int]:
        return self.selectionStart(), self.selectionEnd()

    def change(self, change: Change, joins_typing: bool = False) -> None:
        """Make the edits as one undo step; with `joins_typing`, as part of the step that typing has begun."""
        edits = self._checked(change.edits)
        start, end = self.selection
        selection = change.selection or (moved(start, edits), moved(end, edits))
        if len(edits) > _MOST_SEPARATE_EDITS:
            first, last = edits[0].start, edits[-1].end
            whole = applied(self.document.data[:last], edits)[first:]
            edits = [Edit(first, last, whole.decode())]
        with self.unlocked():
            if joins_typing and len(edits) == 1 and edits[0].start == edits[0].end:
                self.insertText(edits[0].start, edits[0].new)
            elif edits:
                self.beginUndoAction()
                for edit in reversed(edits):
                    self.setTargetRange(edit.start, edit.end)
                    self.replaceTarget(size(edit.new), edit.new)
                self.endUndoAction()
        self.setSelection(selection[1], selection[0])

    @contextmanager
    def unlocked(self) -> Iterator[None]:
        """While tags are hidden Scintilla is read-only, so that no key, drop or paste of its own can reach them."""
        was_locked = self.readOnly()
        self.setReadOnly(False)
        try:
            yield
        finally:
            self.setReadOnly(was_locked)

    def position_of(self, offset: int) -> tuple[int, int]:
        line = self.lineFromPosition(offset)
        return line + 1, len(self.document.text(self.positionFromLine(line), offset)) + 1

    def offset_of(self, line: int, column: int) -> int:
        index = min(max(line, 1), self.lineCount()) - 1
        start = self.positionFromLine(index)
        return start + size(self.document.text(start, self.lineEndPosition(index))[: max(column, 1) - 1])

    def point_below(self, offset: int) -> QPoint:
        """On the screen, just under the text at `offset`."""
        point = QPoint(self.pointXFromPosition(offset), self.pointYFromPosition(offset) + self.textHeight(0))
        return self.viewport().mapToGlobal(point)

    def _checked(self, edits: Sequence[Edit]) -> list[Edit]:
        data = self.document.data
        ordered = [edit for edit in in_order(edits) if edit.new or edit.start < edit.end]
        for edit in ordered:
            if edit.end > len(data) or is_continuation(data, edit.start) or is_continuation(data, edit.end):
                raise ValueError(f"the edit at {edit.start} cuts a character or lies outside the text")
        return ordered

    def _follow(self, kind: int, offset: int, length: int, lines: int, text: QByteArray, *_: int) -> None:
        removed, added = (0, bytes(text.data())) if kind & _INSERTED else (length, b"")
        self.document.replace(offset, offset + removed, added)
        self.revision += 1
        self.edited.emit(offset, removed, len(added))
