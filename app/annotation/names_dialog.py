"""The review of the names that Izvod proposes for the registers."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QCompleter, QLineEdit, QSplitter

from izvod.app.annotation.change_dialog import ChangeDialog
from izvod.app.annotation.entry_dialog import KIND_NAMES, register_paths
from izvod.app.editing.links.changes import report, revision_for
from izvod.app.editing.tab import EditorTab
from izvod.app.widgets.controls import PanelKeys, button, choices, row
from izvod.app.widgets.tables import ObjectTable, TableColumn, tick_column
from izvod.app.window.labels import plain_label
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, Progress
from izvod.core.i18n import tr, tr_plural
from izvod.core.phrasing import listing
from izvod.dtd.registers import RegisterKind
from izvod.pipelines.annotation.mentions import NameInText
from izvod.pipelines.annotation.proposals import NameProposal, mark_names, marking_report, propose_names
from izvod.pipelines.annotation.registers import HeldEntry, known_entries


def review_names(bench: Workbench, tab: EditorTab) -> None:
    revision, path, began = revision_for(bench, tab), tab.path or "", tab.revision

    def find(progress: Progress) -> tuple[list[NameProposal], list[HeldEntry]]:
        return propose_names(revision, path, progress), known_entries(revision, path)

    def found(outcome: tuple[list[NameProposal], list[HeldEntry]]) -> None:
        if tab not in bench.tabs.all():
            return
        if tab.revision != began:
            tab.warn(tr("The text has changed meanwhile. Try again."))
        elif outcome[0]:
            NamesDialog(bench, tab, *outcome).open()
        else:
            tab.tell(tr("No unmarked names were found."))

    bench.tasks.run(tr("Looking for names"), find, found)


class NamesDialog(ChangeDialog):
    def __init__(self, bench: Workbench, tab: EditorTab, proposals: list[NameProposal], known: list[HeldEntry]) -> None:
        intro = tr("These are guesses. Untick what is no name. Give two rows one headword to make them one entry.")
        super().__init__(bench, tab, tr("Names in the text"), tr("Mark the ticked names"), intro)
        self._known = known
        self._accepted = {one for one in proposals if not one.doubt}
        self._left_out: set[NameInText] = set()
        self.names: ObjectTable[NameProposal] = ObjectTable(
            tr("Names"),
            [
                tick_column(self._accepted.__contains__),
                TableColumn(tr("Headword"), lambda one: one.headword, 34),
                TableColumn(tr("Register"), lambda one: tr(KIND_NAMES[one.kind]), 13),
                TableColumn(tr("Times"), lambda one: len(one.mentions), 5),
                TableColumn(tr("In the text"), lambda one: listing(one.written)),
                TableColumn(tr("Remark"), _remark, 30, lambda one: colour("warning" if one.doubt else "muted")),
            ],
        )
        self.mentions: ObjectTable[NameInText] = ObjectTable(
            tr("Mentions"),
            [
                tick_column(lambda one: one not in self._left_out),
                TableColumn(tr("Name"), lambda one: one.words, 34),
                TableColumn(tr("In the text"), lambda one: f"{one.before}{one.words}{one.after}"),
            ],
        )
        self.headword = QLineEdit()
        self.headword.setAccessibleName(tr("Headword"))
        completer = QCompleter(
            sorted({*(one.entry.headword for one in known), *(one.headword for one in proposals)}), self
        )
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.headword.setCompleter(completer)
        self.kind = choices({kind.value: tr(name) for kind, name in KIND_NAMES.items()}, tr("Register"))
        self.summary = plain_label("", muted=True)
        self._lay_out()
        self.names.tick_clicked.connect(lambda one: self._toggle([one]))
        self.mentions.tick_clicked.connect(lambda one: self._toggle_mentions([one]))
        PanelKeys(self.names, {"Space": lambda: self._toggle(self.names.chosen())})
        PanelKeys(self.mentions, {"Space": lambda: self._toggle_mentions(self.mentions.chosen())})
        # Enter in the field ends its editing, and must not also mark the names.
        PanelKeys(self.headword, dict.fromkeys(("Return", "Enter"), self.names.setFocus))
        self.names.picked.connect(self._show_chosen)
        self.headword.textEdited.connect(self._rename)
        completer.activated.connect(self._rename)
        self.kind.activated.connect(self._change_kind)
        self.names.show_rows(proposals)
        self.names.pick(0)
        self._count()

    def submit(self) -> None:
        accepted, tab = self._chosen(), self.tab
        if not accepted:
            raise InputError(tr("Tick at least one name."))
        assert tab
        work = partial(mark_names, path=self.path, data=self.data, accepted=accepted)
        others = register_paths(self.bench, tab)
        self.change(tr("Names marked"), others, work, lambda counts: report(self.bench, tab, marking_report(*counts)))

    def _lay_out(self) -> None:
        tables = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        tables.addWidget(self.names)
        tables.addWidget(self.mentions)
        tables.setSizes([2000, 1000])
        self.form.addRow(tables)
        self.form.addRow(tr("Headword"), row(self.headword, self.kind, grow=self.headword))
        every = button(tr("Tick all"), lambda: self._tick(self.names.rows, True))
        none = button(tr("Untick all"), lambda: self._tick(self.names.rows, False))
        self.form.addRow(row(every, none, self.summary, grow=self.summary))
        self.resize(self.bench.window.size().boundedTo(QSize(1100, 760)) * 0.95)

    def _chosen(self) -> list[NameProposal]:
        ticked = (one for one in self.names.rows if one in self._accepted)
        kept = (replace(one, mentions=[each for each in one.mentions if each not in self._left_out]) for one in ticked)
        return [one for one in kept if one.mentions]

    def _toggle(self, proposals: list[NameProposal]) -> None:
        self._tick(proposals, not self._accepted.issuperset(proposals))

    def _tick(self, proposals: Sequence[NameProposal], is_ticked: bool) -> None:
        (self._accepted.update if is_ticked else self._accepted.difference_update)(proposals)
        self._count()

    def _toggle_mentions(self, mentions: list[NameInText]) -> None:
        self._left_out.symmetric_difference_update(mentions)
        self._count()

    def _show_chosen(self) -> None:
        chosen = self.names.chosen()
        self.mentions.show_rows(sorted(mention for one in chosen for mention in one.mentions))
        self.headword.setText(chosen[0].headword if chosen else "")
        if chosen:
            self.kind.setCurrentIndex(self.kind.findData(chosen[0].kind.value))

    def _rename(self, headword: str) -> None:
        for proposal in self.names.chosen():
            proposal.refile(proposal.kind, headword, self._known)
        self._tick(self.names.chosen(), True)

    def _change_kind(self) -> None:
        for proposal in self.names.chosen():
            proposal.refile(RegisterKind(self.kind.currentData()), proposal.headword, self._known)
        self._count()

    def _count(self) -> None:
        count = sum(len(one.mentions) for one in self._chosen())
        self.summary.setText(
            tr_plural("{count} mention will be marked.", "{count} mentions will be marked.", count=count)
        )
        for table in (self.names, self.mentions):
            table.viewport().update()


def _remark(proposal: NameProposal) -> str:
    return proposal.doubt or (tr("It is in the register.") if proposal.held else "")
