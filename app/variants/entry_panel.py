"""The panel that lists the entries beside the text, sets an entry's readings side by side, and regroups entries."""

from bisect import bisect_right
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSplitter, QTextEdit

from izvod.app.editing.tab import EditorTab
from izvod.app.variants.apparatus_panel import ApparatusPanel
from izvod.app.variants.entry_views import EntryTable, side_by_side
from izvod.app.variants.forms import SplitForm, VariantForm
from izvod.app.widgets.controls import choices, column, offer, row
from izvod.app.window.labels import EmptyState
from izvod.app.window.workbench import Workbench
from izvod.core import Refused
from izvod.core.i18n import in_context, tr
from izvod.core.phrasing import shorten
from izvod.dtd.text.edits import moved
from izvod.dtd.text.witnesses import Witness
from izvod.editor.change import Change
from izvod.editor.variants import regrouping
from izvod.editor.variants.entry_list import readings_in_context


class EntryPanel(ApparatusPanel):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.reading = choices({}, tr("The text to read"))
        self.table = EntryTable()
        self.comparison = QTextEdit(readOnly=True)
        self.comparison.setAccessibleName(tr("The readings side by side"))
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(self.table)
        halves.addWidget(self.comparison)
        halves.setSizes([7000, 3000])
        self._stack = EmptyState(halves)
        self._buttons = [
            self.action_button(tr(in_context("entries", "Change…")), self._change),
            self.action_button(tr(in_context("entries", "Merge")), self._merge),
            self.action_button(tr("Split…"), self._split),
            self.action_button(tr(in_context("entries", "Drop")), self._drop),
        ]
        column(self, self.reading, self._stack, row(*self._buttons), grow=self._stack, margin=2)
        self.setFocusProxy(self.table)
        self._is_following = False
        self.reading.activated.connect(self._read_chosen)
        self.table.picked.connect(self._picked)
        self.table.opened.connect(lambda _: self.act(self._change))

    def fill(self) -> None:
        witnesses = self.apparatus.witnesses
        options = {"": tr("Base text")} | {
            one.id: shorten(f"{one.siglum}   {one.description}", 70) for one in witnesses
        }
        if self.tab and self.is_current and self.tab.editor.document.witness not in options:
            self.read(self.tab, None)
        offer(self.reading, options, self.tab.editor.document.witness if self.tab else "")
        self.reading.setVisible(bool(witnesses))
        self.table.show_apparatus(self.apparatus)
        hint = tr(
            "This text has no variants yet. Add one from the Markup menu, or collate witnesses from the Work menu."
        )
        self._stack.show_content_or_hint(self.table.rows, hint if self.tab else tr("Open a text to see its variants."))
        self.caret_moved()
        self._compare()

    def caret_moved(self) -> None:
        """Choose the entry that the caret is in or after, unless it is at one of those that are chosen."""
        if not (self.tab and self.is_current and self.table.rows):
            return
        caret, entries = self.tab.caret, self.table.rows
        if not any(entry.start <= caret <= entry.end for entry in self.table.chosen()):
            self._is_following = True
            self.table.pick(max(0, bisect_right(entries, caret, key=lambda entry: entry.start) - 1))
            self._is_following = False

    def read(self, tab: EditorTab, witness: Witness | None) -> None:
        """Show a witness's text, or the base, and say above the text whose it is."""
        tab.editor.read_witness(witness.id if witness else "")
        text = tr(
            "With the tags hidden you are reading “{siglum}”. What you type outside its variants changes the base too.",
            siglum=witness.siglum if witness else "",
        )
        tab.notices.put("witness", text if witness else "", {tr("Read the base text"): partial(self.read, tab, None)})
        if tab is self.tab:
            self.reading.setCurrentIndex(max(0, self.reading.findData(tab.editor.document.witness)))

    def hideEvent(self, event: QHideEvent) -> None:
        if self.tab:
            self.tab.editor.marks.clear("entries")

    def _read_chosen(self, index: int) -> None:
        if self.tab:
            self.read(self.tab, [None, *self.apparatus.witnesses][index])

    def _picked(self) -> None:
        if self.tab and self.is_current and not self._is_following and (chosen := self.table.chosen()):
            self.tab.go_to_offset(chosen[0].start, focus=False)
        self._compare()

    def _compare(self) -> None:
        chosen = self.table.chosen() if self.is_current else []
        for one in self._buttons:
            one.setEnabled(bool(chosen))
        if not (self.tab and chosen):
            self.comparison.clear()
            if self.tab:
                self.tab.mark("entries", [])
            return
        editor = self.tab.editor
        self.tab.mark("entries", [entry[:2] for entry in chosen], "box", editor.appearance.colour("variant"))
        readings = readings_in_context(editor.document, chosen[0])
        self.comparison.setHtml(side_by_side(readings, self.apparatus, chosen[0].is_moved))

    def _change(self, tab: EditorTab) -> None:
        entry, read = self.table.chosen()[0], tab.editor.document.witness
        named = [reading.witnesses for reading in entry.readings]
        ticked = next((names for names in named if read in names), named[0] if named else ())
        VariantForm(self.bench, tab, entry.start, entry.end, ticked).open()

    def _merge(self, tab: EditorTab) -> None:
        """One entry alone is merged with the next."""
        chosen = self.table.chosen()
        if len(chosen) == 1:
            chosen += [entry for entry in self.table.rows if entry.start >= chosen[0].end][:1]
        if len(chosen) == 1:
            raise Refused(tr("There is no entry after this one to merge it with."))
        end = max(entry.end for entry in chosen)
        self._perform(tab, regrouping.merge(tab.editor.document, tab.editor.grammar, chosen[0].start, end))

    def _split(self, tab: EditorTab) -> None:
        SplitForm(self.bench, tab, self.table.chosen()[0], self.apparatus).open()

    def _drop(self, tab: EditorTab) -> None:
        """The next entry is chosen afterwards, so that a review goes on."""
        chosen = self.table.chosen()
        change = regrouping.drop(tab.editor.document, [entry[:2] for entry in chosen])
        following = next((entry.start for entry in self.table.rows if entry.start >= change.edits[-1].end), None)
        self._perform(tab, change if following is None else Change(change.edits, (moved(following, change.edits),) * 2))

    def _perform(self, tab: EditorTab, change: Change) -> None:
        tab.editor.perform(change)
        self.text_changed()
