"""One open text. The preview, the problem list and the proofreading desk all work through this interface.

Offsets count bytes of the text as UTF-8; lines and columns count from 1, columns in characters.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QSplitter, QVBoxLayout, QWidget

from izvod.app.editing.bars import Breadcrumb, HelpLine
from izvod.app.editing.caret_status import CaretStatus
from izvod.app.editing.links.lookups import BackgroundLookups
from izvod.app.editing.live_validation import LiveValidation, grammar_of
from izvod.app.editing.notices import NoticeStrips
from izvod.app.editing.storage.origins import FileOrigin, Origin, WorkOrigin
from izvod.app.editing.storage.saver import Saver
from izvod.app.editing.storage.tab_storage import LoadedText, TabStorage
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.settings.model import WindowSettings
from izvod.app.window.tabs import Tab, TextPlace
from izvod.app.window.theme import colour, is_dark
from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.dtd.grammar import load_grammar
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.snapshot import Snapshot
from izvod.editor import navigation
from izvod.editor.appearance import Appearance, ViewMode
from izvod.editor.change import Change
from izvod.editor.commands import line_layout
from izvod.editor.hidden_tags.caret import first_place
from izvod.editor.widget.markup_editor import MarkupEditor
from izvod.editor.widget.styles import fit_numbers

if TYPE_CHECKING:
    from izvod.validator import Problem

_PAUSE_MILLISECONDS = 150
_CARET_MILLISECONDS = 60


class EditorTab(Tab):
    text_changed = Signal()
    """The user has paused after a change."""
    caret_moved = Signal(int)
    problems_changed = Signal()
    saved = Signal(str)
    """With a word on how it went."""
    menu_opening = Signal(object, int)
    """The context menu, for others to add to, and the offset that it is for."""

    def __init__(self, loaded: LoadedText, tasks: TaskRunner, settings: WindowSettings, view: ViewMode) -> None:
        super().__init__()
        origin, self._settings = loaded.origin, settings
        self._is_check_due = False
        self.word_field: QLineEdit | None = None
        """Stands in for the selected word while it is shown."""
        self.editor = MarkupEditor(load_grammar())
        self.notices, self.breadcrumb, self.help = NoticeStrips(), Breadcrumb(), HelpLine()
        self.storage = TabStorage(loaded, self.editor, self.notices, tasks)
        self._saving = Saver(self.storage, tasks)
        self.check = LiveValidation(self.editor, tasks)
        self._caret_status = CaretStatus(self.editor, self.storage, self.check, self.breadcrumb, self.help)
        self.key = origin.key
        self._lookups = BackgroundLookups(self.editor, tasks)
        self._lookups.use(origin)
        self.editor.grammar = grammar_of(self.snapshot().data, origin) or self.editor.grammar
        self._lay_out()
        self.editor.draw(self._appearance(), view)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._paused)
        self._caret_timer = QTimer(self, singleShot=True, interval=_CARET_MILLISECONDS)
        self._caret_timer.timeout.connect(self._caret_rested)
        self._described = (-1, -1, -1)
        self._warned: tuple[int, int, int] | None = None
        self.editor.edited.connect(self._edited)
        self.editor.updateUi.connect(self._caret_stirred)
        self.editor.refused.connect(self.warn)
        self.breadcrumb.picked.connect(lambda index: self.select(*self._caret_status.span_of_crumb(index)))
        self.storage.changed.connect(self._stored_changed)
        self._saving.done.connect(self.saved)
        self.check.finished.connect(self._checked)
        self.check.failed.connect(self.warn)
        settings.changed.connect(self._restyle)
        if line_layout.has_long_lines(self.snapshot().data):
            text = tr("This text has very long lines, which make typing slow.")
            self.notices.put("lines", text, {tr("Put each paragraph on a line"): self.break_into_lines})
        self.editor.setEmptySelection(first_place(self.editor.document, self.editor.grammar))
        self._caret_stirred()
        self.revalidate()

    @property
    def origin(self) -> Origin:
        return self.storage.origin

    @property
    def path(self) -> str | None:
        """`BOOK/NAME`, for a project's work."""
        return self.origin.name if isinstance(self.origin, WorkOrigin) else None

    @property
    def file(self) -> Path | None:
        return self.origin.file if isinstance(self.origin, FileOrigin) else None

    @property
    def revision(self) -> int:
        return self.editor.revision

    @property
    def caret(self) -> int:
        return self.editor.currentPos()

    @property
    def position(self) -> tuple[int, int]:
        return self.editor.position_of(self.caret)

    @property
    def selection(self) -> tuple[int, int]:
        return self.editor.selection

    @property
    def selected_text(self) -> str:
        return self.editor.document.text(*self.selection)

    @property
    def view(self) -> ViewMode:
        return self.editor.view

    @property
    def problems(self) -> list[Problem]:
        return self.check.problems

    @property
    def checked(self) -> Snapshot | None:
        """The text that `problems` were found in."""
        return self.check.checked

    @property
    def problems_revision(self) -> int:
        return self.checked.revision if self.checked else -1

    def snapshot(self) -> Snapshot:
        return self.editor.snapshot()

    def title(self) -> str:
        return self.origin.title

    def modified(self) -> bool:
        return self.storage.modified

    def save(self, message: str = "") -> None:
        self._saving.now(message)

    def save_soon(self, message: str = "") -> None:
        """Like `save`, but the window does not wait for the disk or the server."""
        self._saving.soon(message)

    def finish_saving(self) -> bool:
        return self._saving.finish()

    def place(self) -> TextPlace:
        return TextPlace(self.path or "", self.file, *self.position)

    def rescue(self) -> None:
        self.storage.keep_copy()

    def closed(self) -> None:
        for timer in (self._pause, self._caret_timer):
            timer.stop()
        self.editor.blockSignals(True)
        self.check.stop()
        self._lookups.stop()
        self._saving.abandon()
        self.storage.close()

    def focus_content(self) -> None:
        # Qt would give the keyboard even to a tab that is out of sight. Scintilla's own setFocus means something else.
        if not self.isHidden():
            QWidget.setFocus(self.editor)

    def go_to(self, line: int, column: int = 1, focus: bool = True) -> None:
        self.go_to_offset(self.editor.offset_of(line, column), focus)

    def go_to_offset(self, offset: int, focus: bool = True) -> None:
        self.select(offset, offset, focus)

    def go_to_id(self, id: str) -> None:
        self.go_to_offset(navigation.place_of_id(self.editor.document, id) + 1)

    def go_to_page(self, label: str) -> None:
        self.go_to_offset(navigation.place_of_page(self.editor.document, label))

    def select(self, start: int, end: int, focus: bool = True) -> None:
        self.editor.reveal(start, end)
        self._caret_stirred()
        if focus:
            self.focus_content()

    def apply(self, edits: Sequence[Edit], revision: int | None = None) -> None:
        """Make the edits as one undo step. Their offsets all refer to the text before, which is `revision`."""
        if revision not in (None, self.revision):
            raise Refused(tr("The text has changed meanwhile. Try again."))
        self.editor.change(Change(edits))

    def type_text(self, text: str) -> None:
        """Put in a character that the keyboard lacks, where the user has been typing."""
        if (field := self.word_field) and field.isVisible() and not field.isReadOnly():
            field.insert(text)
            field.setFocus()
        else:
            self.editor.type_text(text)
            self.focus_content()

    def mark(self, name: str, ranges: Iterable[tuple[int, int]], look: str = "squiggle", colour: str = "") -> None:
        """Draw ranges as a "squiggle", "dots", a "box" or a "fill", in place of the last ones of that name."""
        self.editor.marks.set(name, ranges, look, colour or self.editor.appearance.colour("match"))

    def marked(self, name: str) -> list[tuple[int, int]]:
        return self.editor.marks.get(name)

    def set_view(self, view: str) -> None:
        if view != self.view:
            self.editor.draw(self.editor.appearance, ViewMode(view))
            self.editor.marks.clear("twins")

    def revalidate(self) -> None:
        self._is_check_due = False
        self.check.start(self.origin, self.storage.form)

    def break_into_lines(self) -> None:
        self.notices.put("lines", "")
        self.apply(
            line_layout.break_into_lines(self.snapshot().data, self.editor.grammar, self.editor.document.newline)
        )

    def project_changed(self) -> None:
        """Something stored has changed: perhaps this text, or a place that it links to."""
        self.storage.look_for_changes()
        self._is_check_due = True
        if self.isVisible():
            self.revalidate()

    def warn(self, text: str) -> None:
        """Say why something was not done, where the eye already is; it goes when the caret moves."""
        self._caret_rested()
        self._warned = self._described
        self.help.raise_alert(text, colour("warning"))

    def tell(self, text: str) -> None:
        """Like `warn`, for what was done."""
        self.warn(text)
        self.help.raise_alert(text, colour("accent"))

    def put_above(self, widget: QWidget) -> None:
        """Put a bar between the notices and the path to the caret."""
        self._column.insertWidget(1, widget)

    def put_beside(self, widget: QWidget) -> None:
        """Put a companion, such as a scan, to the left of the text."""
        self._splitter.insertWidget(0, widget)
        self._splitter.setSizes([10_000] * self._splitter.count())

    def put_below(self, widget: QWidget) -> None:
        """Put a bar between the text and the help."""
        self._column.insertWidget(self._column.count() - 1, widget)

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_check_due:
            self.revalidate()

    def _lay_out(self) -> None:
        page = QWidget()
        self._column = QVBoxLayout(page)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(page)
        outer = QVBoxLayout(self)
        outer.addWidget(self._splitter)
        for column in (outer, self._column):
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(0)
        for widget in (self.notices, self.breadcrumb, self.editor, self.help):
            self._column.addWidget(widget, 1 if widget is self.editor else 0)

    def _appearance(self) -> Appearance:
        chosen, dark = self._settings.get("editor"), is_dark()
        colours = self._settings.get("colours.dark" if dark else "colours.light")
        return Appearance(chosen["font"], chosen["size"], dark, chosen["wrap"], chosen["line_numbers"], colours)

    def _restyle(self) -> None:
        if (appearance := self._appearance()) != self.editor.appearance:
            self.editor.draw(appearance, self.view)

    def _stored_changed(self) -> None:
        self.key = self.origin.key
        self._lookups.use(self.origin)
        self._caret_status.show_place()
        self.title_changed.emit()

    def _edited(self) -> None:
        # Each pause costs a copy of the text and a validation, so a huge text waits for a longer one.
        self._pause.start(_PAUSE_MILLISECONDS + max(0, self.editor.length() - 8_000_000) // 40_000)

    def _paused(self) -> None:
        self.revalidate()
        self.storage.conflicts.refresh()
        fit_numbers(self.editor, self.editor.appearance, self.view)
        self.text_changed.emit()

    def _checked(self) -> None:
        # A refusal that has just been shown stays until the caret moves.
        if self._warned != self._described:
            self._caret_status.show_help()
        self.problems_changed.emit()

    def _caret_stirred(self) -> None:
        if not self._caret_timer.isActive():
            self._caret_timer.start()

    def _caret_rested(self) -> None:
        state = self.revision, self.caret, self.editor.anchor()
        if state != self._described:
            self._described = state
            self._caret_status.show_place()
            self._caret_status.show_help()
            twins = [] if self.view is ViewMode.HIDDEN else navigation.twin_names(self.editor.document, self.caret)
            self.mark("twins", twins, "box", self.editor.appearance.colour("tag"))
            self.caret_moved.emit(self.caret)
