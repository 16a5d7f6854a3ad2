"""The panel that lists the current text's witnesses, and adds, describes and removes them."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from izvod.app.editing.tab import EditorTab
from izvod.app.variants.apparatus_panel import ApparatusPanel
from izvod.app.variants.forms import WitnessForm
from izvod.app.widgets.controls import button, column, row
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.labels import EmptyState
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr, tr_plural
from izvod.dtd.text.witnesses import Witness
from izvod.editor.variants import witness_edits


class WitnessPanel(ApparatusPanel):
    def __init__(self, bench: Workbench, read: Callable[[EditorTab, Witness], object]) -> None:
        super().__init__(bench)
        self._show_witness = read
        self._counts: Counter[str] = Counter()
        columns: list[TableColumn[Witness]] = [
            TableColumn(tr("Siglum"), lambda witness: witness.siglum, 6),
            TableColumn(tr("Description"), lambda witness: witness.description),
            TableColumn(tr("Var."), lambda witness: self._counts[witness.id] or "", 4),
        ]
        self.table = ObjectTable(tr("Witnesses"), columns, lambda witness: witness.id, self._tip, lines=2, single=True)
        self.table.setWordWrap(True)
        self._stack = EmptyState(self.table)
        self._add = self.action_button(tr("Add…"), lambda tab: WitnessForm(bench, tab).open())
        self._on_chosen = [
            self.action_button(tr("Describe…"), self._describe),
            self.action_button(tr("Remove"), self._ask_to_remove),
            self.action_button(tr("Read"), self._read_witness),
        ]
        collate = button(tr("Collate witnesses…"), partial(bench.commands.run, "work.collate"))
        rows = row(self._add, *self._on_chosen[:2]), row(self._on_chosen[2], collate)
        column(self, self._stack, *rows, grow=self._stack, margin=2)
        self.setFocusProxy(self._stack)
        self.table.picked.connect(self._enable)
        self.table.opened.connect(lambda _: self.act(self._read_witness))

    def fill(self) -> None:
        self._counts = self.apparatus.counts()
        self.table.show_rows(self.apparatus.witnesses)
        hint = tr("This text lists no witnesses yet.") if self.tab else tr("Open a text to see its witnesses.")
        self._stack.show_content_or_hint(self.apparatus.witnesses, hint)
        self._enable()

    def _tip(self, witness: Witness) -> str:
        count = tr_plural("{count} variant", "{count} variants", count=self._counts[witness.id])
        return f"{witness.siglum}: {witness.description}\n{count}"

    def _enable(self) -> None:
        self._add.setEnabled(self.tab is not None)
        for one in self._on_chosen:
            one.setEnabled(bool(self.table.chosen()))

    def _describe(self, tab: EditorTab) -> None:
        WitnessForm(self.bench, tab, self.table.chosen()[0]).open()

    def _read_witness(self, tab: EditorTab) -> None:
        self._show_witness(tab, self.table.chosen()[0])
        self.bench.panels.show("variants")

    def _ask_to_remove(self, tab: EditorTab) -> None:
        witness, snapshot = self.table.chosen()[0], tab.snapshot()

        def remove() -> None:
            tab.apply(witness_edits.removed(snapshot.data, witness), snapshot.revision)

        if count := self._counts[witness.id]:
            question = tr_plural(
                "Remove “{siglum}” and its {count} variant?",
                "Remove “{siglum}” and its {count} variants?",
                count=count,
                siglum=witness.siglum,
            )
            self.bench.messages.confirm(question, tr("Remove"), remove, risky=True)
        else:
            remove()
