"""The base class of the panels that show the current text's apparatus."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QPushButton

from izvod.app.editing.commands.groups import attempt
from izvod.app.editing.panels.base import CurrentTextPanel
from izvod.app.editing.tab import EditorTab
from izvod.app.widgets.controls import button
from izvod.app.window.workbench import Workbench
from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.editor.variants.entry_list import TextApparatus, apparatus_in


class ApparatusPanel(CurrentTextPanel):
    """Reads the apparatus in the background, and calls `fill` when it has it."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.tabs)
        self.bench = bench
        self.apparatus = TextApparatus()
        self._read: tuple[EditorTab | None, int] = None, -1

    @property
    def is_current(self) -> bool:
        """Whether the offsets in `apparatus` are those of the text as it is now."""
        return self.tab is not None and self._read == (self.tab, self.tab.revision)

    def fill(self) -> None:
        raise NotImplementedError

    def text_changed(self) -> None:
        tasks = self.bench.tasks
        if self.tab is not self._read[0] or not self.tab:
            tasks.forget(self)
            self._show(None, -1, TextApparatus())
        if self.tab:
            work = partial(tasks.text_workers.call, apparatus_in, self.tab.snapshot().data)
            tasks.latest(self, work, partial(self._show, self.tab, self.tab.revision))

    def act(self, action: Callable[[EditorTab], object]) -> None:
        """Do something to what is listed, unless the list has fallen behind the text."""

        def checked(tab: EditorTab) -> None:
            if not self.is_current:
                raise Refused(tr("The text has changed meanwhile. Try again."))
            action(tab)

        if self.tab:
            with self.bench.messages.reporting():
                attempt(self.tab, checked)

    def action_button(self, text: str, action: Callable[[EditorTab], object]) -> QPushButton:
        made = button(text, partial(self.act, action))
        made.setMinimumWidth(made.fontMetrics().horizontalAdvance(text) + 14)
        return made

    def _show(self, tab: EditorTab | None, revision: int, apparatus: TextApparatus) -> None:
        if tab in (None, self.tab):
            self._read, self.apparatus = (tab, revision), apparatus
            self.fill()
