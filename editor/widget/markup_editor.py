"""The editor widget, with its three views, keys, clipboard and completion."""

import re
from collections.abc import Callable

from PySide6.QtCore import QMimeData, QPoint, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QGuiApplication,
    QInputMethodEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
)
from PySide6.QtWidgets import QWidget

from izvod.core.errors import IzvodError, Refused
from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.core.system import moves_by_word
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import escape
from izvod.editor.appearance import Appearance, ViewMode
from izvod.editor.change import Change
from izvod.editor.completion import NO_LOOKUPS, Completion, complete
from izvod.editor.context import line_break_at, snapped
from izvod.editor.hidden_tags import caret, deletion, insertion, readings
from izvod.editor.widget import styles
from izvod.editor.widget.line_wrap import DeferredWrapping
from izvod.editor.widget.marks import RangeMarks
from izvod.editor.widget.popup import CompletionPopup
from izvod.editor.widget.scintilla import ScintillaEditor
from izvod.editor.widget.styler import Styler

MARKUP_FORMAT = "application/x-izvod-markup"
_RTF_FORMATS = (
    "text/rtf",
    "text/richtext",
    "application/rtf",
    'application/x-qt-windows-mime;value="Rich Text Format"',
)
_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
_ID = re.compile(rb"""\sxml:id\s*=\s*["']((?<=")[^"<>]+(?=")|(?<=')[^'<>]+(?='))""")
_TRIGGERS = "<&/ \"'#"


class MarkupEditor(ScintillaEditor):
    refused = Signal(str)
    """Why a key did nothing, or what a step has cost besides."""
    link_clicked = Signal(int)
    menu_asked = Signal(int, QPoint)
    """The offset, and the point on the screen."""
    escaped = Signal()
    view_changed = Signal()

    def __init__(self, grammar: Grammar, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.grammar = grammar
        self.lookups = NO_LOOKUPS
        self.quick_lookups = NO_LOOKUPS
        """For the list under the caret: these answer at once with what they have, and call `offer_again` with more."""
        # The revision and the caret at which completion was last asked for.
        self._asked: tuple[int, int] | None = None
        self.view = ViewMode.MARKUP
        self.appearance = Appearance()
        self.marks = RangeMarks(self)
        self.popup = CompletionPopup(self)
        self._styler = Styler(self)
        self.wrapping = DeferredWrapping(self)
        self.popup.chosen.connect(self.take)
        self.edited.connect(self._close_popup)
        self.verticalScrolled.connect(self._close_popup)

    @property
    def seen_caret(self) -> int:
        """Where the user sees the caret, which is never inside a hidden tag."""
        offset = self.currentPos()
        return snapped(self.document, offset, offset)[0] if self.view is ViewMode.HIDDEN else offset

    def load(self, data: bytes, newline: str) -> None:
        witness = self.document.witness
        super().load(data, newline)
        self.document.witness = witness
        self._styler.check_lines()
        styles.fit_numbers(self, self.appearance, self.view)

    def draw(self, appearance: Appearance, view: ViewMode) -> None:
        """Change the look, and keep the caret's line where it is on the screen."""
        line = self.lineFromPosition(self.currentPos())
        row = self.visibleFromDocLine(line) - self.firstVisibleLine()
        was_in_sight = 0 <= row < self.linesOnScreen()
        self.appearance, self.view = appearance, view
        self.popup.hide()
        self.setReadOnly(view is ViewMode.HIDDEN)
        self.setAcceptDrops(view is not ViewMode.HIDDEN)
        styles.draw(self, appearance, view)
        self._styler.hide_tag_lines(view is ViewMode.HIDDEN)
        if was_in_sight and self.isVisible():
            self.setFirstVisibleLine(max(0, self.visibleFromDocLine(line) - row))
        self._leave_header()
        self.view_changed.emit()

    def read_witness(self, witness: str) -> None:
        """Hide the tags, and show the readings of the witness with this id, or with "" those of the base text."""
        self.document.witness = witness
        if self.view is ViewMode.HIDDEN:
            top = self.docLineFromVisible(self.firstVisibleLine())
            self._styler.start_again()
            self.setFirstVisibleLine(self.visibleFromDocLine(top))
        self.draw(self.appearance, ViewMode.HIDDEN)
        self._settle(True)

    def change(self, change: Change, joins_typing: bool = False) -> None:
        super().change(change, joins_typing)
        self._styler.check_lines()

    def perform(self, change: Change, joins_typing: bool = False) -> None:
        """Make a change that the user asked for at the caret, show the caret, and tell if an identifier has gone."""
        # Whole tags are searched, since an edit may change only a part of an identifier.
        spans = [snapped(self.document, edit.start, edit.end) for edit in change.edits]
        written = [one for span in spans for one in _ID.findall(self.document.data, *span)]
        self.change(change, joins_typing)
        self._show_caret()
        left = set(map(bytes, _ID.findall(self.document.data))) if written else set()
        if gone := [name.decode() for name in written if bytes(name) not in left]:
            text = tr("Links to {ids} now lead nowhere. Undo brings back what was removed.", ids=listing(gone))
            self.refused.emit(text)

    def reveal(self, start: int, end: int) -> None:
        """Select a range, and bring it to the middle of the screen unless it is well in sight."""
        start, end = (min(max(offset, 0), self.length()) for offset in (start, end))
        self.popup.hide()
        if start < end:
            self._uncover(start, end)
        self._unfold(start)
        self.setSelection(start, start)
        if not 0 <= self.pointYFromPosition(start) <= self.viewport().height() - 3 * self.textHeight(0):
            self.scrollCaret()
            self.verticalCentreCaret()
        self.setSelection(end, start)
        self.scrollRange(end, start)
        self.chooseCaretX()

    def can_step(self, back: bool) -> bool:
        with self.unlocked():
            return self.canUndo() if back else self.canRedo()

    def step_history(self, back: bool) -> None:
        """Undo or redo."""
        with self.unlocked():
            if back:
                self.undo()
            else:
                self.redo()
        self._styler.check_lines()
        self._show_caret()

    def type_text(self, text: str) -> None:
        """Put in text that is meant as text: `<` and `&` are escaped in every view."""
        if self.view is ViewMode.HIDDEN:
            self.perform(insertion.type_text(self.document, self.grammar, *self.selection, text), len(text) == 1)
        else:
            escaped = self.document.newline.join(
                map(escape, self.document.with_own_line_ends(text).split(self.document.newline))
            )
            self.perform(Change.insertion(*self.selection, escaped))

    def select_all(self) -> None:
        start, end = caret.whole_text(self.document) if self.view is ViewMode.HIDDEN else (0, self.length())
        self.setSelection(end, start)

    def copy_selection(self) -> None:
        if self.view is not ViewMode.HIDDEN:
            self.copy()
        elif not self.selectionEmpty():
            clipping = insertion.copy(self.document, self.grammar, *self.selection)
            contents = QMimeData()
            contents.setText(clipping.text)
            contents.setData(MARKUP_FORMAT, clipping.markup.encode())
            QGuiApplication.clipboard().setMimeData(contents)

    def cut_selection(self) -> None:
        if self.view is not ViewMode.HIDDEN:
            self.cut()
        elif not self.selectionEmpty():
            self.copy_selection()
            self.perform(deletion.erase(self.document, self.grammar, *self.selection, cutting=True))

    def paste_clipboard(self, plain: bool = False) -> None:
        contents = QGuiApplication.clipboard().mimeData()
        if contents is None or (
            not plain and not contents.hasFormat(MARKUP_FORMAT) and self._paste_formatted(contents)
        ):
            return
        if not (contents.hasText() or contents.hasFormat(MARKUP_FORMAT)):
            return
        markup = bytes(contents.data(MARKUP_FORMAT).data()).decode(errors="replace")
        if plain:
            self.type_text(contents.text())
        elif self.view is ViewMode.HIDDEN:
            clipping = insertion.Clipping(contents.text(), markup)
            self.perform(insertion.paste(self.document, self.grammar, *self.selection, clipping))
        elif markup:
            self.perform(Change.insertion(*self.selection, self.document.with_own_line_ends(markup)))
        else:
            self.paste()

    def complete(self) -> None:
        """Open the list of what the DTD allows at the caret."""
        self._offer()
        if not (self.popup.completions or self._is_completing()):
            raise Refused(tr("The DTD allows nothing more here."))

    def offer_again(self) -> None:
        if self._is_completing():
            self._offer(only_in_markup=True)

    def take(self, completion: Completion) -> None:
        try:
            self.perform(completion.change())
            self.offer_values()
        except IzvodError as error:
            self.refused.emit(str(error))

    def offer_values(self) -> None:
        """Where an edit has left the caret in an empty attribute, lead on to its values."""
        self._uncover(*self.selection)
        if self.selectionEmpty() and self.document.data.endswith(b'=""', 0, self.currentPos() + 1):
            if self.view is ViewMode.HIDDEN:
                self.draw(self.appearance, ViewMode.DIMMED)
            self._offer(only_in_markup=True)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self.menu_asked.emit(self.positionFromPoint(event.pos().x(), event.pos().y()), event.globalPos())
        else:
            self.menu_asked.emit(self.currentPos(), self.point_below(self.currentPos()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        was_completing, revision = self._is_completing(), self.revision
        if event.key() == _Key.Key_Escape:
            self._asked = None
        if self.popup.takes(event):
            event.accept()
            return
        try:
            action = self._action_for(event)
            if action:
                event.accept()
                action()
            else:
                super().keyPressEvent(event)
                self._settle(event.key() not in (_Key.Key_Up, _Key.Key_End, _Key.Key_Left, _Key.Key_PageUp))
            if self.revision != revision and self.view is not ViewMode.HIDDEN:
                if was_completing or (event.text() and event.text() in _TRIGGERS):
                    self._offer(only_in_markup=True)
            elif event.key() not in (_Key.Key_Shift, _Key.Key_Control, _Key.Key_Alt, _Key.Key_Meta):
                self.popup.hide()
        except IzvodError as error:
            self.refused.emit(str(error))

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """Dead keys and Compose deliver their letters here."""
        if self.view is not ViewMode.HIDDEN:
            super().inputMethodEvent(event)
        elif event.commitString():
            try:
                self.type_text(event.commitString())
            except IzvodError as error:
                self.refused.emit(str(error))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.popup.hide()
        point = event.position().toPoint()
        offset = self.charPositionFromPointClose(point.x(), point.y())
        if (
            event.button() == Qt.MouseButton.LeftButton
            and event.modifiers() == _Modifier.ControlModifier
            and offset >= 0
        ):
            self.link_clicked.emit(offset)
        else:
            super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._settle(True)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._asked = None
        self.popup.hide()
        super().focusOutEvent(event)

    def _paste_formatted(self, contents: QMimeData) -> bool:
        """False if there is nothing but plain text to paste. With tags in sight, text that has tags is markup."""
        rich = next((name for name in _RTF_FORMATS if contents.hasFormat(name)), "")
        start, text = self.selection[0], contents.text()
        is_markup = self.view is not ViewMode.HIDDEN and ("<" in text or self.document.token_around(start))
        if not (rich or contents.hasHtml()) or is_markup or not self.grammar.is_edition:
            return False
        from izvod.editor.commands.paste import pasted_markup

        content = bytes(contents.data(rich).data()).rstrip(b"\0") if rich else contents.html().encode()
        try:
            markup, left_out = pasted_markup(content, ".rtf" if rich else ".html", self.document, self.grammar, start)
            if "<" not in markup and text:
                return False
            if "\n" not in markup:
                markup = " " * text.startswith(" ") + markup + " " * text.endswith(" ")
            self.perform(
                insertion.paste(self.document, self.grammar, *self.selection, insertion.Clipping(text, markup))
            )
        except IzvodError:
            self.type_text(text)
            left_out = tr("The formatting could not be kept here, so the text was pasted plain.")
        if left_out:
            self.refused.emit(left_out)
        return True

    def _uncover(self, start: int, end: int) -> None:
        """Show the tags for words that were found, or are to be typed, in a reading that is not seen."""
        if self.view is ViewMode.HIDDEN and not self.document.token_around(start):
            span = readings.unseen_around(self.document, start)
            if span and end < span.end:
                self.draw(self.appearance, ViewMode.DIMMED)

    def _leave_header(self) -> None:
        """With tags hidden the header is folded away, and what is typed must not land in it."""
        if (
            self.view is ViewMode.HIDDEN
            and self.selectionEmpty()
            and self.currentPos() < caret.header_end(self.document)
        ):
            self.setEmptySelection(caret.first_place(self.document, self.grammar))

    def _action_for(self, event: QKeyEvent) -> Callable[[], object] | None:
        """What to do about a key that Scintilla must not be left to handle."""
        standard = QKeySequence.StandardKey
        for keys, action in (
            (standard.Copy, self.copy_selection),
            (standard.Cut, self.cut_selection),
            (standard.Paste, self.paste_clipboard),
            (standard.Undo, lambda: self.step_history(True)),
            (standard.Redo, lambda: self.step_history(False)),
        ):
            if event.matches(keys):
                return action
        if event.key() == _Key.Key_Escape:
            return self.escaped.emit
        if self.view is ViewMode.HIDDEN:
            return self._hidden_action_for(event)
        start, end = self.selection
        if event.key() in (_Key.Key_Return, _Key.Key_Enter):
            return lambda: self.perform(Change.insertion(start, end, line_break_at(self.document, start)))
        if event.key() in (_Key.Key_Backspace, _Key.Key_Delete) and start < end:
            # With Ctrl, Scintilla would leave the selection and delete a word beside it.
            return lambda: self.perform(Change.insertion(start, end, ""))
        return None

    def _hidden_action_for(self, event: QKeyEvent) -> Callable[[], object] | None:
        key, modifiers = event.key(), event.modifiers()
        shift, control = bool(modifiers & _Modifier.ShiftModifier), bool(modifiers & _Modifier.ControlModifier)
        by_word = moves_by_word(control, bool(modifiers & _Modifier.AltModifier))
        if key in (_Key.Key_Return, _Key.Key_Enter):
            return lambda: self.perform(insertion.press_enter(self.document, self.grammar, *self.selection, shift))
        if key in (_Key.Key_Backspace, _Key.Key_Delete):
            return lambda: self._erase(key == _Key.Key_Delete, by_word)
        if key in (_Key.Key_Left, _Key.Key_Right) and (shift or by_word or self.selectionEmpty()):
            return lambda: self._step(key == _Key.Key_Right, by_word, shift)
        # AltGr arrives as Ctrl+Alt on Windows, and Option as Alt on macOS; both type letters.
        is_shortcut = control and not modifiers & _Modifier.AltModifier
        if event.text() >= " " and event.text() != "\x7f" and not is_shortcut:
            return lambda: self.type_text(event.text())
        return None

    def _erase(self, forward: bool, word: bool) -> None:
        start, end = self.selection
        if start == end and word:
            start, end = sorted((start, caret.word_step(self.document, self.grammar, start, forward)))
        if start == end:
            self.perform(deletion.erase_step(self.document, self.grammar, start, forward))
        else:
            self.perform(deletion.erase(self.document, self.grammar, start, end))

    def _step(self, forward: bool, word: bool, extend: bool) -> None:
        offset = caret.word_step(self.document, self.grammar, self.currentPos(), forward) if word else self.currentPos()
        if offset == self.currentPos():
            offset = caret.step(self.document, self.grammar, offset, forward)
        self.setSelection(offset, self.anchor() if extend else offset)
        self._show_caret()

    def _settle(self, forward: bool) -> None:
        """With tags hidden, move a bare caret to where text can be typed, if that is on the same line."""
        if not self.lineVisible(self.lineFromPosition(self.currentPos())) or self.currentPos() == 0:
            self._leave_header()
        if self.view is ViewMode.HIDDEN and self.selectionEmpty():
            offset = self.currentPos()
            place = caret.resting_place(self.document, self.grammar, offset, forward)
            if place is not None and self.lineFromPosition(place) == self.lineFromPosition(offset):
                self.setEmptySelection(place)

    def _show_caret(self) -> None:
        self._unfold(self.currentPos())
        self.scrollCaret()
        self.chooseCaretX()

    def _unfold(self, offset: int) -> None:
        line = self.lineFromPosition(offset)
        if not self.lineVisible(line):
            if self.view is ViewMode.HIDDEN:
                self.showLines(line, line)
            else:
                self.ensureVisible(line)

    def _is_completing(self) -> bool:
        """The list is open, or would be if anything fitted the tag typed so far."""
        offset = self.currentPos()
        is_in_tag = self._asked == (self.revision, offset) and self.document.data.rfind(
            b"<", 0, offset
        ) > self.document.data.rfind(b">", 0, offset)
        return self.popup.isVisible() or is_in_tag

    def _offer(self, only_in_markup: bool = False) -> None:
        offset = self.currentPos()
        self._asked = self.revision, offset
        offset = self.seen_caret
        found = complete(self.document, self.grammar, offset, self.quick_lookups, in_text=False)
        in_text = not (found or only_in_markup)
        if in_text:
            found = complete(self.document, self.grammar, offset)
        self.popup.offer(found, self.point_below(offset), self.textHeight(0), takes_letters=in_text)

    def _close_popup(self) -> None:
        self.popup.hide()
