"""Walks the user through the places where their changes and a colleague's clash."""

from izvod.app.editing.notices import Notices
from izvod.core.i18n import tr
from izvod.editor.appearance import View
from izvod.editor.conflicts import Conflict, conflicts_in
from izvod.editor.widget.markup_editor import MarkupEditor


class ConflictGuide:
    def __init__(self, editor: MarkupEditor, notices: Notices) -> None:
        self._editor = editor
        self._notices = notices
        self._cause = ""

    @property
    def is_open(self) -> bool:
        return bool(self._cause and self._conflicts())

    def begin(self, cause: str) -> None:
        self._cause = cause
        if self._editor.view is View.HIDDEN:
            self._editor.draw(self._editor.appearance, View.DIMMED)
        self.refresh()
        self._go(0)

    def end(self) -> None:
        self._cause = ""
        self._notices.put("conflict", "")
        self._editor.marks.clear("conflict")

    def refresh(self) -> None:
        if not self._cause:
            return
        editor = self._editor
        conflicts = conflicts_in(editor.document.data)
        editor.marks.set("conflict", [one[:2] for one in conflicts], "box", editor.appearance.colour("error"))
        if not conflicts:
            self._notices.put("conflict", tr("Every clash is settled. Save the text."))
            return
        advice = tr("Your reading stands above “=======”, theirs below. Clashes left: {count}.", count=len(conflicts))
        if self._notices.text("conflict") != f"{self._cause} {advice}":
            answers = {
                tr("Keep mine"): lambda: self._settle(mine=True),
                tr("Take theirs"): lambda: self._settle(mine=False),
                tr("Next"): lambda: self._go(editor.currentPos() + 1),
            }
            self._notices.put("conflict", f"{self._cause} {advice}", answers)

    def _settle(self, mine: bool) -> None:
        """Only a clash that the caret is in is settled, so that none is decided unseen."""
        caret = self._editor.currentPos()
        here = next((one for one in self._conflicts() if one.start <= caret < one.end), None)
        if here:
            self._editor.perform(here.settled(here.mine if mine else here.theirs))
            self.refresh()
        self._go(here.start if here else caret)

    def _go(self, offset: int) -> None:
        if conflicts := self._conflicts():
            start = next((one for one in conflicts if one.start >= offset), conflicts[0]).start
            self._editor.reveal(start, start)

    def _conflicts(self) -> list[Conflict]:
        return conflicts_in(self._editor.document.data)
