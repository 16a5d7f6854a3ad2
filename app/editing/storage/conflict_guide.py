"""Marks the places where the user's changes and a colleague's clash, and opens the dialog that settles them."""

from PySide6.QtWidgets import QMainWindow

from izvod.app.editing.notices import NoticeStrips
from izvod.core.i18n import tr, tr_plural
from izvod.dtd.text.edits import difference
from izvod.editor.appearance import ViewMode
from izvod.editor.change import Change
from izvod.editor.conflicts import both_sides, conflicts_in
from izvod.editor.widget.markup_editor import MarkupEditor


class ConflictGuide:
    def __init__(self, editor: MarkupEditor, notices: NoticeStrips) -> None:
        self._editor = editor
        self._notices = notices
        self._cause = ""

    @property
    def is_open(self) -> bool:
        return bool(self._cause and conflicts_in(self._editor.document.data))

    def begin(self, cause: str) -> None:
        self._cause = cause
        if self._editor.view is ViewMode.HIDDEN:
            self._editor.draw(self._editor.appearance, ViewMode.DIMMED)
        self.refresh()
        if conflicts := conflicts_in(self._editor.document.data):
            self._editor.reveal(conflicts[0][0], conflicts[0][0])
            if self._editor.isVisible():
                self._compare()

    def end(self) -> None:
        self._cause = ""
        self._notices.put("conflict", "")
        self._editor.marks.clear("conflict")

    def refresh(self) -> None:
        if not self._cause:
            return
        editor = self._editor
        conflicts = conflicts_in(editor.document.data)
        editor.marks.set("conflict", conflicts, "box", editor.appearance.colour("error"))
        if not conflicts:
            self._notices.put("conflict", tr("Every conflict is settled. Save the text."))
            return
        advice = tr_plural(
            "Your reading stands above “=======”, theirs below. {count} conflict is left.",
            "Your reading stands above “=======”, theirs below. {count} conflicts are left.",
            count=len(conflicts),
        )
        if self._notices.text("conflict") != f"{self._cause} {advice}":
            self._notices.put("conflict", f"{self._cause} {advice}", {tr("Compare side by side…"): self._compare})

    def _compare(self) -> None:
        from izvod.app.review.conflict_dialog import ConflictDialog
        from izvod.repository.review.decisions import Review

        editor, marked, window = self._editor, self._editor.snapshot().data, self._editor.window()

        def settle(data: bytes) -> None:
            # Decisions about an earlier text would undo whatever has changed it since.
            if editor.snapshot().data == marked:
                editor.perform(Change(difference(marked, data)))
            self.refresh()

        assert isinstance(window, QMainWindow)
        dialog = ConflictDialog(window, self._cause, Review(*both_sides(marked), as_stored=False), settle)
        editor.destroyed.connect(dialog.reject)
        dialog.open()
