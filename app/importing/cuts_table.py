"""The table in which a volume is cut into works, by ticking headings and correcting titles."""

import html
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QHeaderView, QLineEdit, QTextBrowser, QTreeWidget, QTreeWidgetItem, QWidget

from izvod.app.widgets.controls import choices, column, row
from izvod.app.window.labels import plain_label, plain_tip
from izvod.app.window.theme import colour, icon
from izvod.core.i18n import later, tr
from izvod.core.phrasing import opening_words
from izvod.pipelines.intake.cutting.cuts import BlockAnchor, Cut, Starts, boundaries_at
from izvod.pipelines.intake.cutting.proposal import ProposedCut, title_of
from izvod.pipelines.intake.cutting.titles import comparable
from izvod.pipelines.intake.cutting.volume import VolumeText
from izvod.pipelines.intake.splitter import works_of

TITLE, PAGE, PRINTED, REASON = range(4)
_STARTS: dict[Starts, str] = {
    "work": later("A work"),
    "part": later("A part of the book"),
    "apart": later("A work outside the parts"),
}
_MOST_FOUND = 60
_BLOCKS_SHOWN = 8


@dataclass(frozen=True)
class CutProposal:
    file: Path
    volume: VolumeText
    anchors: list[BlockAnchor]
    places: list[ProposedCut]

    @cached_property
    def _openings(self) -> list[str]:
        return [comparable(block.text[:120]) for block in self.volume.blocks]

    def find(self, query: str) -> list[int]:
        """The blocks that stand on the page of this number, or have these words near their start."""
        volume, words = self.volume, comparable(query)
        return [
            block.number
            for block in volume.blocks
            if block.can_start_work
            if (volume.label(block.page) == query if query.isdecimal() else words in self._openings[block.number])
        ][:_MOST_FOUND]


class _CutChoice(NamedTuple):
    cut: Cut
    is_ticked: bool


class CutsTable(QWidget):
    counted = Signal(int)
    """How many works the ticks make."""

    def __init__(self) -> None:
        super().__init__()
        self.chosen: dict[Path, list[Cut]] = {}
        """The cuts of each file that has been shown."""
        self._proposal: CutProposal | None = None
        self._changed: dict[Path, dict[BlockAnchor, _CutChoice]] = defaultdict(dict)
        self._choices: dict[int, _CutChoice] = {}
        self._listed: list[int] = []
        self.search = QLineEdit(clearButtonEnabled=True)
        self.search.setPlaceholderText(tr("Find a place that was missed, by its opening words or its page"))
        self.search.setAccessibleName(self.search.placeholderText())
        self.only_ticked = QCheckBox(tr("Only ticked"))
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setUniformRowHeights(True)
        self.table.setAlternatingRowColors(True)
        self.table.setHeaderLabels([tr("Title"), tr("Page"), tr("As printed"), tr("Proposed by")])
        self.table.setAccessibleName(tr("Where works start"))
        self.table.setEditTriggers(QTreeWidget.EditTrigger.EditKeyPressed)
        header = self.table.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(TITLE, QHeaderView.ResizeMode.Stretch)
        for section, width in ((PAGE, 70), (PRINTED, 220), (REASON, 170)):
            header.resizeSection(section, width)
        self.starts = choices({starts: tr(label) for starts, label in _STARTS.items()}, tr("Here starts"))
        self.starts.setMinimumWidth(240)
        self.context = QTextBrowser()
        self.context.setFixedHeight(7 * self.fontMetrics().lineSpacing())
        self.context.setAccessibleName(tr("Context"))
        below = row(plain_label(tr("Here starts")), self.starts, None)
        column(self, row(self.search, self.only_ticked), self.table, below, self.context, grow=self.table, margin=4)
        self.search.textChanged.connect(self._fill)
        self.only_ticked.toggled.connect(self._fill)
        self.table.itemChanged.connect(self._edited)
        self.table.itemActivated.connect(lambda item: self.table.editItem(item, TITLE))
        self.table.currentItemChanged.connect(self._show_context)
        self.starts.activated.connect(self._set_starts)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter ends a title or a search here, and must not go on to start the import."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def show_proposal(self, proposal: CutProposal) -> None:
        """What the user changed in this file stays, wherever its place is still there."""
        self._proposal, changed = proposal, self._changed[proposal.file]
        self._choices = {
            one.block: _CutChoice(Cut(proposal.anchors[one.block], one.title, one.starts), bool(one.reason))
            for one in proposal.places
        }
        self._choices |= {
            number: changed[anchor] for number, anchor in enumerate(proposal.anchors) if anchor in changed
        }
        self._fill()

    def _choice(self, number: int) -> _CutChoice:
        assert self._proposal
        volume, anchor = self._proposal.volume, self._proposal.anchors[number]
        return self._choices.get(number) or _CutChoice(Cut(anchor, title_of(volume, volume.blocks[number])), False)

    def _fill(self) -> None:
        if not (proposal := self._proposal):
            return
        current = self._current()
        if query := self.search.text().strip():
            self._listed = proposal.find(query)
        else:
            wanted = not self.only_ticked.isChecked()
            self._listed = sorted(number for number, one in self._choices.items() if one.is_ticked or wanted)
        reasons = {one.block: tr(one.reason) for one in proposal.places if one.reason}
        self.table.clear()
        for number in self._listed:
            block = proposal.volume.blocks[number]
            texts = ["", proposal.volume.label(block.page), opening_words(block.text, 200), reasons.get(number, "")]
            item = QTreeWidgetItem(texts)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            item.setToolTip(PRINTED, plain_tip(texts[PRINTED]))
            self.table.addTopLevelItem(item)
        self._refresh()
        ticked = [number for number in self._listed if self._choice(number).is_ticked]
        shown = current if current in self._listed else next(iter(ticked or self._listed), None)
        if shown is not None:
            self.table.setCurrentIndex(self.table.model().index(self._listed.index(shown), TITLE))
        self._show_context()

    def _refresh(self) -> None:
        assert self._proposal
        self.table.blockSignals(True)
        icons = {True: icon("folder-outline"), False: icon("file-outline")}
        for position, number in enumerate(self._listed):
            item, (cut, is_ticked) = self.table.topLevelItem(position), self._choice(number)
            assert item
            font = self.table.font()
            font.setBold(is_ticked and cut.starts != "work")
            item.setText(TITLE, cut.title)
            item.setCheckState(TITLE, Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
            item.setFont(TITLE, font)
            item.setData(TITLE, Qt.ItemDataRole.DecorationRole, icons[cut.starts == "part"] if is_ticked else None)
            for section in (TITLE, PAGE, PRINTED, REASON):
                item.setData(section, Qt.ItemDataRole.ForegroundRole, None if is_ticked else colour("muted"))
        self.table.blockSignals(False)
        volume = self._proposal.volume
        ticked = {number: one.cut for number, one in self._choices.items() if one.is_ticked}
        self.chosen[self._proposal.file] = list(ticked.values())
        self.counted.emit(len(works_of(volume, boundaries_at(volume, ticked), "")))

    def _current(self) -> int | None:
        position = self.table.currentIndex().row()
        return self._listed[position] if 0 <= position < len(self._listed) else None

    def _choose(self, number: int, choice: _CutChoice) -> None:
        assert self._proposal
        self._choices[number] = self._changed[self._proposal.file][choice.cut.anchor] = choice
        self._refresh()

    def _edited(self, item: QTreeWidgetItem) -> None:
        """Correcting a title ticks its place."""
        number = self._listed[self.table.indexOfTopLevelItem(item)]
        cut = self._choice(number).cut
        title = " ".join(item.text(TITLE).split()) or cut.title
        is_ticked = title != cut.title or item.checkState(TITLE) == Qt.CheckState.Checked
        self._choose(number, _CutChoice(replace(cut, title=title), is_ticked))

    def _set_starts(self) -> None:
        if (number := self._current()) is not None:
            self._choose(number, _CutChoice(replace(self._choice(number).cut, starts=self.starts.currentData()), True))

    def _show_context(self) -> None:
        number = self._current()
        self.starts.setEnabled(number is not None)
        if number is None or not self._proposal:
            self.context.clear()
            return
        self.starts.setCurrentIndex(self.starts.findData(self._choice(number).cut.starts))
        blocks = self._proposal.volume.blocks
        above = html.escape(blocks[number - 1].text[-100:]) if number else ""
        first, *rest = (html.escape(opening_words(one.text, 400)) for one in blocks[number : number + _BLOCKS_SHOWN])
        muted = colour("muted").name()
        self.context.setHtml("<br>".join([f'<span style="color: {muted}">…{above}</span>', f"<b>{first}</b>", *rest]))
