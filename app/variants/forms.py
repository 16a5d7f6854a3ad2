"""The small forms for a variant, a misprint, an abbreviation, a witness, and splitting an entry."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QPlainTextEdit

from izvod.app.editing.tab import EditorTab
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.window.labels import plain_label
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, Refused
from izvod.core.i18n import in_context, tr
from izvod.core.phrasing import shorten
from izvod.dtd.text.edits import Edit, moved, size
from izvod.dtd.text.witnesses import Witness, witnesses_in
from izvod.editor.change import Change
from izvod.editor.variants import choices, regrouping, witness_edits
from izvod.editor.variants.entry_list import ListedEntry, TextApparatus
from izvod.editor.variants.readings import VariantTarget

_LONGEST_QUOTED = 300
_MOST_WITNESS_ROWS = 14


class TextForm(FormDialog):
    """A form whose result is one undo step in a text."""

    def __init__(self, bench: Workbench, tab: EditorTab, title: str, action: str, intro: str = "") -> None:
        super().__init__(bench, title, action, intro)
        self.setObjectName("variants")
        self.tab, self.snapshot = tab, tab.snapshot()

    def change(self) -> Change:
        raise NotImplementedError

    def submit(self) -> None:
        if self.tab.revision != self.snapshot.revision:
            raise Refused(tr("The text has changed meanwhile. Try again."))
        self.tab.editor.perform(self.change())
        self.accept()

    def quote(self, label: str, text: str) -> None:
        self.add(label, plain_label(shorten(text.replace("\n", " / "), _LONGEST_QUOTED)))


class _ReadingField(QPlainTextEdit):
    """Enter finishes the form, unless the reading may have several lines."""

    def __init__(self, text: str, has_lines: bool) -> None:
        super().__init__(text, tabChangesFocus=True, placeholderText=tr("Nothing: the witness omits this"))
        self._has_lines = has_lines
        self.setFixedHeight(self.fontMetrics().lineSpacing() * (6 if has_lines else 2) + 12)
        self.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not (self._has_lines or event.modifiers()):
            event.ignore()
        else:
            super().keyPressEvent(event)


class VariantForm(TextForm):
    def __init__(self, bench: Workbench, tab: EditorTab, start: int, end: int, ticked: tuple[str, ...] = ()) -> None:
        self._target = target = VariantTarget(tab.editor.document, tab.editor.grammar, start, end)
        title = tr("Change a variant") if ticked else tr("Add a variant")
        super().__init__(bench, tab, title, tr("Change") if ticked else tr("Add"))
        listed = witnesses_in(self.snapshot.data)
        self.quote(tr("Base text"), target.lemma or tr("Nothing: the witness adds words here"))
        self.reading = self.add(tr("Reading"), _ReadingField(target.lemma, target.has_lines))
        self.witnesses = self.add(tr("Witnesses"), QListWidget())
        self.form.setRowVisible(self.witnesses, bool(listed))
        self.siglum = self.add(tr("New witness"), QLineEdit(placeholderText=tr("Its siglum, such as A or ЧА")))
        self.witnesses.itemChanged.connect(self._show_present_reading)
        ticked = ticked or (tab.editor.document.witness or (listed[0].id if len(listed) == 1 else ""),)
        for witness in listed:
            item = QListWidgetItem(f"{witness.siglum}   {witness.description}", self.witnesses)
            item.setData(Qt.ItemDataRole.UserRole, witness.id)
            item.setCheckState(Qt.CheckState.Checked if witness.id in ticked else Qt.CheckState.Unchecked)
        self.witnesses.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.witnesses.setFixedHeight(self.witnesses.sizeHintForRow(0) * min(len(listed), _MOST_WITNESS_ROWS) + 8)
        self.witnesses.setCurrentRow(next((row for row, one in enumerate(listed) if one.id in ticked), 0))
        self.reading.setFocus()

    def change(self) -> Change:
        names, edits = self._ticked(), list[Edit]()
        if self.siglum.text().strip():
            witness, edits = witness_edits.added(self.snapshot.data, self.siglum.text())
            names.append(witness.id)
        if not names:
            raise InputError(tr("Tick the witnesses that have this reading, or name a new one."))
        target = self._target
        markup = target.markup(names, self.reading.toPlainText())
        caret = moved(target.start, edits) + size(markup)
        return Change([*edits, Edit(target.start, target.end, markup)], (caret, caret))

    def _ticked(self) -> list[str]:
        items = (self.witnesses.item(row) for row in range(self.witnesses.count()))
        return [item.data(Qt.ItemDataRole.UserRole) for item in items if item.checkState() is Qt.CheckState.Checked]

    def _show_present_reading(self) -> None:
        """Until something is typed, the field has what the first ticked witness reads now."""
        if not self.reading.document().isModified():
            first = next(iter(self._ticked()), "")
            self.reading.setPlainText(self._target.readings.get(first, self._target.lemma))
            self.reading.selectAll()


class ChoiceForm(TextForm):
    def __init__(self, bench: Workbench, tab: EditorTab, sides: choices.ChoiceSides, title: str, label: str) -> None:
        self._target = choices.ChoiceTarget(tab.editor.document, tab.editor.grammar, *tab.selection, sides)
        super().__init__(bench, tab, title, tr("Apply"))
        self.quote(tr("As printed"), self._target.printed)
        self.text = self.add(label, QLineEdit(self._target.edited))
        self.text.selectAll()

    def change(self) -> Change:
        return self._target.change(self.text.text())


def correct(bench: Workbench, tab: EditorTab) -> None:
    ChoiceForm(bench, tab, choices.MISPRINT, tr("Correct a misprint"), tr("Corrected")).open()


def expand(bench: Workbench, tab: EditorTab) -> None:
    ChoiceForm(bench, tab, choices.ABBREVIATION, tr("Expand an abbreviation"), tr("In full")).open()


class WitnessForm(TextForm):
    def __init__(self, bench: Workbench, tab: EditorTab, witness: Witness | None = None) -> None:
        title, action = (tr("Describe the witness"), tr("Apply")) if witness else (tr("Add a witness"), tr("Add"))
        super().__init__(bench, tab, title, action)
        self._witness = witness
        self.siglum = self.add(tr("Siglum"), QLineEdit(witness.siglum if witness else ""))
        self.description = self.add(tr("Description"), QLineEdit(witness.description if witness else ""))
        self.description.setPlaceholderText(tr("Which manuscript or printing it is, and where it is kept"))

    def change(self) -> Change:
        data, typed = self.snapshot.data, (self.siglum.text(), self.description.text())
        if self._witness:
            return Change(witness_edits.described(data, self._witness, *typed))
        return Change(witness_edits.added(data, *typed)[1])


class SplitForm(TextForm):
    def __init__(self, bench: Workbench, tab: EditorTab, entry: ListedEntry, apparatus: TextApparatus) -> None:
        intro = tr(
            "Put {sign} wherever the entry is to be cut. A part in which all agree becomes plain text.",
            sign=regrouping.CUT,
        )
        super().__init__(bench, tab, tr("Split the entry"), tr(in_context("entries", "Split")), intro)
        self._span = entry.start, entry.end
        texts = regrouping.proposed_cuts(tab.editor.document, *self._span)
        labels = [tr("Base text"), *(apparatus.sigla(reading.witnesses) for reading in entry.readings)]
        self.fields = [QLineEdit(maxLength=2 * len(text) + 100) for text in texts]
        for label, field, text in zip(labels[-len(texts) :], self.fields, texts, strict=False):
            field.setText(text)
            field.setCursorPosition(text.find(regrouping.CUT))
            self.form.addRow(plain_label(label), field)

    def change(self) -> Change:
        return regrouping.split(self.tab.editor.document, *self._span, [field.text() for field in self.fields])
