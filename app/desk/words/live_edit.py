"""Keeps the text in step with the word bar's field, so that no way of leaving the bar can lose what was typed."""

from collections.abc import Sequence

from izvod.app.editing.tab import EditorTab
from izvod.dtd.text.edits import Edit


class LiveEdit:
    """One undo step that is made anew at each keystroke. Its edits refer to the text as it was at `revision`."""

    def __init__(self, tab: EditorTab, revision: int) -> None:
        self._tab, self._revision = tab, revision
        self.is_made = False

    @property
    def is_current(self) -> bool:
        """Whether nothing else has changed the text."""
        return self._tab.revision == self._revision

    def put(self, edits: Sequence[Edit]) -> None:
        if self.is_made:
            self._tab.editor.step_history(back=True)
        if edits:
            self._tab.apply(edits)
        self.is_made, self._revision = bool(edits), self._tab.revision
