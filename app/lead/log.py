"""The log of who did what."""

from __future__ import annotations

from PySide6.QtWidgets import QAbstractItemView, QCheckBox

from izvod.app.lead.undoing import Undoing
from izvod.app.parts.controls import button, choices, column, offer, row
from izvod.app.parts.live import Live, project_of
from izvod.app.parts.looks import moment
from izvod.app.parts.tables import Column, Table
from izvod.app.window.tabs import Tab
from izvod.app.window.widgets import EmptyState
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.repository.model import Entry, Person

_PAGE = 500


def _details(entry: Entry) -> str:
    return "" if entry.action == "undo" else entry.detail


class LogTab(Tab):
    key = "log"

    def __init__(self, bench: Workbench, undoing: Undoing) -> None:
        super().__init__()
        self._bench = bench
        self._undoing = undoing
        self._limit = _PAGE
        self.person = choices({"": tr("Everyone")}, tr("Who"))
        self.selected = QCheckBox(tr("Only what is selected in the tree"))
        self.table = Table[Entry](
            tr("Log"),
            [
                Column(tr("When"), lambda entry: moment(entry.date), 15),
                Column(tr("Who"), lambda entry: entry.author, 9),
                Column(tr("What"), lambda entry: entry.label, 19),
                Column(tr("Where"), lambda entry: entry.path),
                Column(tr("Details"), lambda entry: _details(entry)),
            ],
            key=lambda entry: entry.id,
        )
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self._shown = EmptyState(self.table)
        self._earlier = button(tr("Show earlier"), self._extend)
        self._undo = button(tr("Undo this change…"), self._revert)
        top, bottom = row(self.person, self.selected, None), row(self._earlier, None, self._undo)
        column(self, top, self._shown, bottom, grow=self._shown)
        self.setFocusProxy(self.table)
        self._live = Live(self, bench, self._reload)
        self.person.currentIndexChanged.connect(self._reload)
        self.selected.toggled.connect(self._reload)
        bench.state.selection_changed.connect(self._follow)
        self.table.picked.connect(lambda: self._undo.setEnabled(bool(self.table.chosen())))
        self.table.opened.connect(lambda entry: bench.state.select([entry.node_id] if entry.node_id else []))

    def title(self) -> str:
        return tr("Log")

    def _follow(self) -> None:
        if self.selected.isChecked():
            self._live.outdate()

    def _extend(self) -> None:
        self._limit *= 2
        self._reload()

    def _reload(self) -> None:
        project, author, limit = project_of(self._bench), self.person.currentData(), self._limit
        node = next(iter(self._bench.state.selection), None) if self.selected.isChecked() else None
        self._live.read(lambda: (project.history.log(node, author, limit), project.people.all()), self._take)

    def _take(self, found: tuple[list[Entry], list[Person]]) -> None:
        entries, people = found
        offer(self.person, {"": tr("Everyone"), **{one.login: one.name or one.login for one in people}})
        self.table.show_rows(entries)
        self._earlier.setEnabled(len(entries) == self._limit)
        self._undo.setEnabled(bool(self.table.chosen()))
        if entries:
            self._shown.show_content()
        else:
            self._shown.show_hint(tr("Nothing is logged for this choice."))

    def _revert(self) -> None:
        history, entry = project_of(self._bench).history, self.table.chosen()[0]
        self._bench.messages.confirm(
            tr(
                "Undo “{action}” of {when}, with all that was done in the same step?",
                action=entry.label,
                when=moment(entry.date),
            ),
            tr("Undo"),
            lambda: self._undoing.perform(tr("Undo"), lambda _: history.revert(entry.change)),
        )
