"""The project's word list: names and rare words that the desk no longer doubts."""

from PySide6.QtWidgets import QLineEdit

from izvod.app.widgets.controls import PanelKeys, button, column, row
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.labels import EmptyState
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.core.spelling import fold


class WordListTab(Tab):
    key = "word list"
    command = "desk.word_list"

    def __init__(self, bench: Workbench) -> None:
        super().__init__(tr("The project's word list"))
        self._bench, self._project = bench, bench.project
        self._words: list[tuple[str, str]] = []
        self.field = QLineEdit(placeholderText=tr("A word to find or to add"), clearButtonEnabled=True)
        self.table = ObjectTable[str](self.title(), [TableColumn(tr("Word form"), str)], key=str)
        self._content = EmptyState(self.table)
        self._add, self._remove = button(tr("Add"), self.add), button(tr("Remove"), self.remove)
        column(self, row(self.field, self._add, self._remove, grow=self.field), self._content, grow=self._content)
        self.setFocusProxy(self.field)
        PanelKeys(self.table, {"Del": self.remove})
        self.field.textChanged.connect(self._sift)
        self.field.returnPressed.connect(self.add)
        self.table.picked.connect(self._enable)
        self._live = LiveReload(self, bench, self._reload)

    def closed(self) -> None:
        self._live.forget()

    def add(self) -> None:
        with self._bench.messages.reporting(), self._project.transaction():
            for word in self.field.text().split():
                self._project.words.add(word)
        self.field.clear()
        self._bench.state.refresh()

    def remove(self) -> None:
        with self._bench.messages.reporting(), self._project.transaction():
            for word in self.table.chosen():
                self._project.words.remove(word)
        self._bench.state.refresh()

    def _reload(self) -> None:
        self._live.read(lambda: sorted((fold(word), word) for word in self._project.words.all()), self._show)

    def _show(self, words: list[tuple[str, str]]) -> None:
        self._words = words
        self._sift()

    def _sift(self) -> None:
        part = fold(self.field.text().strip())
        self.table.show_rows([word for folded, word in self._words if part in folded])
        if self.table.rows:
            self._content.show_content()
        elif part:
            self._content.show_hint(tr("The list has no such word. Enter adds it."))
        else:
            self._content.show_hint(tr("Words added here, or with Ctrl+D at the desk, are no longer doubted."))
        self._enable()

    def _enable(self) -> None:
        self._add.setEnabled(bool(self.field.text().strip()))
        self._remove.setEnabled(bool(self.table.chosen()))
