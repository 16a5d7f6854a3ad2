"""Dialogs that fill a card from a description or a library record, and list its earlier versions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QAbstractItemView, QPlainTextEdit

from izvod.app.widgets.controls import choices
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.widgets.formatting import moment
from izvod.app.widgets.tables import ObjectTable, TableColumn, tick_column
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, IzvodError
from izvod.core.i18n import tr
from izvod.repository.describing import Card, Profile
from izvod.repository.describing.bibliography.citation import format_description
from izvod.repository.describing.bibliography.gost import parse_description, redescribed
from izvod.repository.describing.card import FieldChange, card_changes, joined
from izvod.repository.describing.card_edits import edit_card

if TYPE_CHECKING:
    from izvod.repository.describing.bibliography.marc_files import MarcCards
    from izvod.repository.model import CardVersion

EXAMPLE_DESCRIPTION = "Ветров, А. Н. Зимний путь : повесть. — М. : Заря, 1913. — 96 с."


def _changes_table(profile: Profile, *first: TableColumn[FieldChange]) -> ObjectTable[FieldChange]:
    table = ObjectTable[FieldChange](
        tr("Changes"),
        [
            *first,
            TableColumn(tr("Field"), lambda change: profile.label(change.name), 26),
            TableColumn(tr("Old value"), lambda change: joined(change.before), colour=lambda _: colour("muted")),
            TableColumn(tr("New value"), lambda change: joined(change.after)),
        ],
    )
    table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
    return table


class FillDialog(FormDialog):
    """Shows what a card would become, and stores the changes that are ticked."""

    def __init__(self, bench: Workbench, title: str, intro: str, left_out: Iterable[str] = ()) -> None:
        project, self._id = bench.project, bench.state.selection[0]
        self._card, self._left_out = project.cards.get(self._id), set(left_out)
        super().__init__(bench, title, tr("Fill in the card"), intro)
        self.changes = _changes_table(project.profile, tick_column(lambda change: change.name not in self._left_out))
        self.changes.tick_clicked.connect(self._tick_change)
        self.ok.setEnabled(False)
        self.resize(760, 520)

    def propose(self, found: Card) -> None:
        self._show_changes(card_changes(self._card, redescribed(self._card, found)))

    def submit(self) -> None:
        project, result = self.bench.project, self._card
        for change in self.changes.rows:
            result = result if change.name in self._left_out else result.with_fields(change.name, change.after)
        self.carry_out_undoably(lambda _: edit_card(project, self._id, self._card, result))

    def _tick_change(self, change: FieldChange) -> None:
        self._left_out ^= {change.name}
        self._show_changes(self.changes.rows)

    def _show_changes(self, changes: Sequence[FieldChange]) -> None:
        self.changes.show_rows(changes)
        self.ok.setEnabled(any(change.name not in self._left_out for change in changes))


class PasteDescriptionDialog(FillDialog):
    def __init__(self, bench: Workbench) -> None:
        intro = tr("Paste one description by GOST 7.1 or 7.0.100, and check below what it gives.")
        super().__init__(bench, tr("Paste a GOST description"), intro)
        self.text = QPlainTextEdit(placeholderText=EXAMPLE_DESCRIPTION)
        self.text.setAccessibleName(tr("Description"))
        self.text.setFixedHeight(self.fontMetrics().height() * 5)
        self.text.setTabChangesFocus(True)
        self.text.textChanged.connect(self._parse)
        self.form.addRow(self.text)
        self.form.addRow(self.changes)
        self.text.setFocus()

    def _parse(self) -> None:
        text, found = self.text.toPlainText(), Card()
        try:
            found = parse_description(text) if text.strip() else found
            self.notice.warn(tr("No year was found. Check the fields.") if found and not found.first("year") else "")
        except IzvodError as error:
            self.notice.fail(str(error))
        self.propose(found)


class MarcDialog(FillDialog):
    def __init__(self, bench: Workbench, file: Path, found: MarcCards) -> None:
        super().__init__(bench, tr("Fill in from a MARC file"), file.name)
        records = [card for _, card in found.cards]
        self.notice.warn("\n".join(found.warnings))
        self.record = self.add(
            tr("Library record"), choices(dict(enumerate(format_description(one) for one in records)))
        )
        self.record.currentIndexChanged.connect(lambda number: self.propose(records[number]))
        self.form.addRow(self.changes)
        self.propose(records[0])


def fill_from_marc(bench: Workbench) -> None:
    from izvod.repository.describing.bibliography.marc_files import read_marc

    def picked(file: Path) -> None:
        bench.tasks.run(file.name, lambda _: read_marc(file), lambda records: MarcDialog(bench, file, records).open())

    files = f"MARC (*.xml *.marcxml *.mrc *.iso);;{tr('All files')} (*)"
    bench.messages.pick_file(tr("Fill in from a MARC file"), files, picked)


class CardHistoryDialog(FormDialog):
    def __init__(self, bench: Workbench) -> None:
        project, self._id = bench.project, bench.state.selection[0]
        self._history = project.cards.history(self._id)
        super().__init__(bench, tr("Card history"), tr("Restore this card"), project.tree.get(self._id).title[:120])
        self.versions: ObjectTable[CardVersion] = ObjectTable(
            tr("Versions"),
            [
                TableColumn(tr("No."), lambda one: one.number, 4),
                TableColumn(tr("When"), lambda one: moment(one.date), 15),
                TableColumn(tr("Who"), lambda one: one.author, 14),
                TableColumn(
                    tr("Changes"), lambda one: ", ".join(project.profile.label(c.name) for c in self._changes(one))
                ),
            ],
            single=True,
        )
        self.changes = _changes_table(project.profile)
        self.form.addRow(self.versions)
        self.form.addRow(self.changes)
        self.versions.show_rows(self._history[::-1])
        self.versions.picked.connect(self._show)
        self.versions.pick(0)
        self.resize(760, 520)

    def _changes(self, version: CardVersion) -> list[FieldChange]:
        place = self._history.index(version)
        return card_changes(self._history[place - 1].card if place else Card(), version.card)

    def _show(self) -> None:
        for version in self.versions.chosen():
            self.changes.show_rows(self._changes(version))
            self.ok.setEnabled(version is not self._history[-1])

    def submit(self) -> None:
        if not self.versions.chosen():
            raise InputError(tr("Select the version to restore."))
        project, version = self.bench.project, self.versions.chosen()[0]
        message = tr("Restored from number {number}", number=version.number)
        self.carry_out(
            self.bench.undo_stack.recorded(
                message, lambda _: project.cards.set(self._id, version.card, message=message)
            )
        )
