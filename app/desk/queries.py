"""Queries for a colleague: leaving one in the text, and the list of those still open."""

import re

from PySide6.QtGui import QShowEvent

from izvod.app.desk.scope import TextScope
from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.widgets.controls import PanelKeys, button, column, row
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.labels import EmptyState
from izvod.app.window.tabs import Tab
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.markup import FORBIDDEN, escape, quote_name
from izvod.dtd.text.edits import Edit
from izvod.editor.commands.apparatus import insert_note
from izvod.editor.document import EditorDocument
from izvod.pipelines.proofing.queries import ProofQuery, queries, removing

_REST_OF_WORD = re.compile(r"[\w\u0301]*")


def leave_query(bench: Workbench, tab: EditorTab) -> None:
    author = tab.origin.project.user if isinstance(tab.origin, WorkOrigin) else ""

    def leave(text: str) -> None:
        if text.strip():
            tab.apply(_insertion(tab.editor.document, tab.editor.grammar, tab.selection[1], text, author))

    # A place that takes no note is refused before the query is typed.
    _insertion(tab.editor.document, tab.editor.grammar, tab.selection[1], "", author)
    bench.messages.ask_text(tr("Query"), tr("Your question to a colleague. It is never published."), leave)


def _insertion(document: EditorDocument, grammar: Grammar, offset: int, text: str, author: str) -> list[Edit]:
    """The edits that leave a query after the word at `offset`."""
    if document.token_around(offset) is None and document.data.rfind(b"&", max(0, offset - 10), offset) < 0:
        rest = _REST_OF_WORD.match(document.data[offset : offset + 80].decode(errors="ignore"))
        offset += len(rest[0].encode()) if rest else 0
    values = {"type": "comment"} | ({"resp": quote_name(author)} if author else {})
    change = insert_note(document, grammar, offset, values)
    (edit,), (inside, _) = change.edits, change.selection or (0, 0)
    written, cut = edit.new.encode(), inside - edit.start
    words = escape(FORBIDDEN.sub("", text.strip()))
    return [Edit(edit.start, edit.end, written[:cut].decode() + words + written[cut:].decode())]


class QueriesTab(Tab):
    key = "queries"

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._scope: TextScope | None = None
        self._is_fresh = True
        self.table = ObjectTable[ProofQuery](
            tr("Queries"),
            [
                TableColumn(tr("Query"), lambda one: one.text),
                TableColumn(
                    tr("After the words"), lambda one: " ".join(one.context.split()[-3:]), 18, lambda _: colour("muted")
                ),
                TableColumn(tr("Work"), lambda one: self._scope.title_of(one.path) if self._scope else "", 16),
                TableColumn(tr("Page"), lambda one: one.page, 8),
                TableColumn(tr("Who asks"), lambda one: one.author, 13),
            ],
            key=lambda one: one,
            tip=lambda one: f"{one.context}\n\n{one.text}",
        )
        self._content = EmptyState(self.table)
        self._buttons = button(tr("Go to it"), self._open_chosen), button(tr("Settled: remove it"), self.remove)
        column(self, self._content, row(*self._buttons, None), grow=self._content)
        self.setFocusProxy(self.table)
        PanelKeys(self.table, {"Del": self.remove})
        self.table.opened.connect(self._open)
        bench.state.changed.connect(self._reload)

    def title(self) -> str:
        return tr("Queries") + (f": {self._scope.title}" if self._scope else "")

    def closed(self) -> None:
        self._scope = None
        self._bench.tasks.forget(self)

    def show_scope(self, scope: TextScope) -> None:
        self._scope, self._is_fresh = scope, True
        self.title_changed.emit()
        self._reload()

    def showEvent(self, event: QShowEvent) -> None:
        self._reload()

    def remove(self) -> None:
        """In the work's own tab, where it can be undone, and is saved like any other change."""
        for query in self.table.chosen()[:1]:
            with self._bench.messages.reporting():
                self._open(query)
                if isinstance(tab := self._bench.tabs.current, EditorTab):
                    tab.apply(removing(tab.snapshot(), query))

    def _reload(self) -> None:
        if (scope := self._scope) and self.isVisible():
            scope.take_snapshots()
            self._bench.tasks.latest(
                self, lambda: [one for path, data in scope.texts() for one in queries(path, data)], self._show
            )

    def _show(self, found: list[ProofQuery]) -> None:
        self.table.show_rows(found)
        for one in self._buttons:
            one.setEnabled(bool(found))
        if not found:
            self._content.show_hint(tr("There are no open queries. To leave one, use Proofreading › Leave a query."))
            return
        self._content.show_content()
        if self.isVisible() and self._is_fresh:
            self.table.setFocus()
        self._is_fresh = False
        if not self.table.chosen():
            self.table.pick(0)

    def _open_chosen(self) -> None:
        for query in self.table.chosen()[:1]:
            self._open(query)

    def _open(self, query: ProofQuery) -> None:
        if self._scope:
            self._bench.tabs.open(self._scope.place(query.path, query.line, query.column))
