"""The form for one entry of a register."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from izvod.app.annotation.change_dialog import ChangeDialog
from izvod.app.editing.links.changes import revision_for
from izvod.app.editing.tab import EditorTab
from izvod.app.widgets.controls import choices
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later, tr
from izvod.dtd.registers import RegisterEntry, RegisterKind
from izvod.pipelines.annotation.registers import PATHS, HeldEntry, add_entries, change_entry, parse_identifier
from izvod.pipelines.annotation.revision import Revision

KIND_NAMES = {
    RegisterKind.PERSON: later("Persons"),
    RegisterKind.PLACE: later("Places"),
    RegisterKind.WORK: later("Works"),
}


def register_paths(bench: Workbench, tab: EditorTab | None) -> list[str]:
    return list(map(revision_for(bench, tab).home, PATHS.values()))


class EntryDialog(ChangeDialog):
    """Changes the entry, or adds it if it has no id yet. `also` is then done in the same change."""

    def __init__(
        self,
        bench: Workbench,
        tab: EditorTab | None,
        held: HeldEntry,
        done: Callable[[HeldEntry], object],
        also: Callable[[Revision, HeldEntry], object] = lambda revision, held: None,
    ) -> None:
        entry = held.entry
        super().__init__(bench, tab, tr("Entry of the register") if entry.id else tr("New entry"), tr("Save"))
        self._held, self._done, self._also = held, done, also
        self.kind = self.add(tr("Register"), choices({kind.value: tr(name) for kind, name in KIND_NAMES.items()}))
        self.kind.setCurrentIndex(self.kind.findData(entry.kind.value))
        self.kind.setEnabled(not entry.id)
        self.headword = self.add(tr("Headword"), QLineEdit(entry.headword))
        self.forms = self._add_lines(tr("Other forms"), "\n".join(entry.forms), tr("One to a line"))
        self.birth, self.death = (
            self.add(tr("Born"), QLineEdit(entry.birth)),
            self.add(tr("Died"), QLineEdit(entry.death)),
        )
        self.author = self.add(tr("Author"), QLineEdit(entry.author))
        self.date = self.add(tr("Date"), QLineEdit(entry.date))
        self.note = self._add_lines(tr("Note"), entry.note, "")
        identifiers = "\n".join(f"{kind}: {value}" if kind else value for kind, value in entry.identifiers)
        self.identifiers = self._add_lines(tr("Identifiers"), identifiers, tr("One to a line, as in viaf: 123"))
        self.kind.currentIndexChanged.connect(self._show_fields)
        self._show_fields()
        self.headword.setFocus()

    def submit(self) -> None:
        others = [self._held.path, *register_paths(self.bench, self.tab)]
        work = partial(_store, self._held, self._typed(), self._also)
        self.change(tr("Register edited"), others, work, self._done)

    def _add_lines(self, label: str, text: str, hint: str) -> QPlainTextEdit:
        field = QPlainTextEdit(text, placeholderText=hint, tabChangesFocus=True)
        field.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 12)
        return self.add(label, field)

    def _show_fields(self) -> None:
        kind = self.kind.currentData()
        for field in (self.birth, self.death, self.author, self.date):
            self.form.setRowVisible(
                field, kind == (RegisterKind.WORK if field in (self.author, self.date) else RegisterKind.PERSON)
            )

    def _typed(self) -> RegisterEntry:
        def shown(field: QLineEdit) -> str:
            return field.text() if self.form.isRowVisible(field) else ""

        return RegisterEntry(
            RegisterKind(self.kind.currentData()),
            self._held.entry.id,
            self.headword.text(),
            tuple(self.forms.toPlainText().splitlines()),
            birth=shown(self.birth),
            death=shown(self.death),
            author=shown(self.author),
            date=shown(self.date),
            note=self.note.toPlainText(),
            identifiers=tuple(map(parse_identifier, self.identifiers.toPlainText().splitlines())),
        )


def _store(
    old: HeldEntry, new: RegisterEntry, also: Callable[[Revision, HeldEntry], object], revision: Revision
) -> HeldEntry:
    if old.entry.id:
        change_entry(revision, old, new)
        return HeldEntry(old.path, new)
    (held,) = add_entries(revision, [new])
    also(revision, held)
    return held
