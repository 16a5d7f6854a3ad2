"""The tab that lists the entries of the edition's registers."""

from functools import partial

from PySide6.QtWidgets import QLineEdit

from izvod.app.annotation.entry_dialog import KIND_NAMES, EntryDialog
from izvod.app.editing.links.changes import change_works
from izvod.app.widgets.controls import button, choices, column, row
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.labels import EmptyState
from izvod.app.window.tabs import Tab, TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.core.spelling import sort_key
from izvod.dtd.registers import RegisterEntry, RegisterKind
from izvod.pipelines.annotation.registers import HeldEntry, entries_like, known_entries, remove_entry
from izvod.pipelines.annotation.revision import ProjectRevision


class RegisterTab(Tab):
    key = "registers"
    command = "edition.registers"

    def __init__(self, bench: Workbench) -> None:
        super().__init__(tr("Registers"))
        self._bench = bench
        self._entries: list[HeldEntry] = []
        self.kind = choices({kind.value: tr(name) for kind, name in KIND_NAMES.items()}, tr("Register"))
        self.filter = QLineEdit(placeholderText=tr("Part of a name"), clearButtonEnabled=True)
        self.table: ObjectTable[HeldEntry] = ObjectTable(
            tr("Entries"),
            [
                TableColumn(tr("Headword"), lambda one: one.entry.headword, 32),
                TableColumn(tr("Dates"), lambda one: one.entry.about, 14),
                TableColumn(tr("Other forms"), lambda one: "; ".join(one.entry.forms)),
                TableColumn(tr("Note"), lambda one: one.entry.note),
            ],
            key=lambda one: one.target,
            single=True,
        )
        self._page = EmptyState(self.table)
        self._for_chosen = [
            button(tr("Edit…"), lambda: self.edit(self.table.chosen()[0])),
            button(tr("Show in the text"), self._show_source),
            button(tr("Remove"), self._remove),
        ]
        top = row(self.kind, self.filter, button(tr("New entry…"), self._add), grow=self.filter)
        column(self, top, self._page, row(*self._for_chosen, None), grow=self._page)
        self.setFocusProxy(self.filter)
        self._live = LiveReload(self, bench, self._reload)
        self.kind.currentIndexChanged.connect(self._show)
        self.filter.textChanged.connect(self._show)
        self.table.picked.connect(self._enable)
        self.table.opened.connect(self.edit)
        self._enable()

    def closed(self) -> None:
        self._live.forget()

    def edit(self, held: HeldEntry) -> None:
        EntryDialog(self._bench, None, held, lambda _: None).open()

    def _add(self) -> None:
        self.edit(HeldEntry("", RegisterEntry(RegisterKind(self.kind.currentData()), "", self.filter.text())))

    def _show_source(self) -> None:
        (held,) = self.table.chosen()
        self._bench.tabs.open(TextPlace(held.path, id=held.entry.id))

    def _remove(self) -> None:
        (held,) = self.table.chosen()

        def remove() -> None:
            # Mentions that are typed but not saved count too.
            self._bench.tabs.save_works()
            change_works(self._bench, None, tr("Register edited"), [], partial(remove_entry, held=held), lambda _: None)

        question = tr("Remove “{name}” from the register?", name=held.entry.headword)
        self._bench.messages.confirm(question, tr("Remove"), remove, risky=True)

    def _reload(self) -> None:
        project = self._bench.project
        self._live.read(lambda: known_entries(ProjectRevision(project)), self._loaded)

    def _loaded(self, entries: list[HeldEntry]) -> None:
        self._entries = sorted(entries, key=lambda one: sort_key(one.entry.headword))
        self._show()

    def _show(self) -> None:
        own = [one for one in self._entries if one.entry.kind == self.kind.currentData()]
        self.table.show_rows(entries_like(own, self.filter.text()))
        hint = tr("This register is empty. Open a text, and choose Markup › Propose names.")
        self._page.show_content_or_hint(self.table.rows, tr("Nothing matches. Try fewer letters.") if own else hint)
        self._enable()

    def _enable(self) -> None:
        for one in self._for_chosen:
            one.setEnabled(bool(self.table.chosen()))
