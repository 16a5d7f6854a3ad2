"""The forms for steps taken on one work or on many: sending back, assigning, setting a field, copying."""

from __future__ import annotations

from datetime import date, timedelta
from typing import TYPE_CHECKING

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QCheckBox, QDateEdit, QLineEdit, QPlainTextEdit

from izvod.app.project.tree.moves import move_before
from izvod.app.project.tree.parent_picker import ParentPicker
from izvod.app.project.workflow.actions import for_each, name_works
from izvod.app.widgets.controls import choices, row
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, Refused
from izvod.core.i18n import language, tr

if TYPE_CHECKING:
    from izvod.repository import Node


class SendBackDialog(FormDialog):
    def __init__(self, bench: Workbench, works: list[Node]) -> None:
        stages = bench.project.settings.stages
        earlier = {one.number: one.label for one in reversed(stages) if one.number < max(work.stage for work in works)}
        if not earlier:
            raise Refused(tr("There is no earlier stage to send it back to."))
        super().__init__(bench, tr("Send back"), tr("Send back"), name_works(works))
        self._works = works
        targets: dict[int | None, str] = {None: tr("The one before")} if len(works) > 1 else {}
        targets.update(earlier.items())
        self.stage = self.add(tr("To stage"), choices(targets))
        self.reason = self.add(tr("Reason"), QPlainTextEdit())
        self.reason.setPlaceholderText(
            tr("What must be fixed. Whoever has the work sees it in My work, and the history keeps it.")
        )
        self.reason.setTabChangesFocus(True)
        self.reason.setFixedHeight(self.fontMetrics().height() * 7)
        self.reason.setFocus()

    def submit(self) -> None:
        project, reason, stage = self.bench.project, self.reason.toPlainText().strip(), self.stage.currentData()
        if not reason:
            raise InputError(tr("Say why the work is sent back."))

        def step(work: Node) -> str:
            version = project.stages.send_back(work.path, reason, stage=stage)
            return tr("“{title}” is sent back as version {version}.", title=work.title, version=version.label)

        self.bench.tabs.save_works(*(work.path for work in self._works))
        if len(self._works) == 1:
            self.carry_out(lambda _: step(self._works[0]), self.bench.messages.status)
        else:
            self.accept()
            for_each(self.bench, tr("Send back"), self._works, step)


class AssignDialog(FormDialog):
    def __init__(self, bench: Workbench, works: list[Node]) -> None:
        people = {one.login: one.name or one.login for one in bench.project.people.all() if one.active}
        super().__init__(bench, tr("Assign"), tr("Assign"), name_works(works))
        self._works = works
        self.person = self.add(tr("Assigned to"), choices({**people, "": tr("Nobody")}))
        if works[0].assignee in people:
            self.person.setCurrentIndex(self.person.findData(works[0].assignee))
        when = works[0].due or date.today() + timedelta(days=7)
        self.has_due = QCheckBox(tr("Due"))
        self.has_due.setChecked(bool(works[0].due or not works[0].assignee))
        self.due = QDateEdit(QDate(when.year, when.month, when.day))
        self.due.setAccessibleName(tr("Due"))
        self.due.setCalendarPopup(True)
        self.due.setDisplayFormat("dd.MM.yyyy" if language() == "ru" else "yyyy-MM-dd")
        weekend = QTextCharFormat()
        weekend.setForeground(colour("error"))
        for day in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            self.due.calendarWidget().setWeekdayTextFormat(day, weekend)
        self.due.setEnabled(self.has_due.isChecked())
        self.has_due.toggled.connect(self.due.setEnabled)
        self.form.addRow(self.has_due, row(self.due, None))

    def submit(self) -> None:
        project, login, picked = self.bench.project, self.person.currentData(), self.due.date()
        due = date(picked.year(), picked.month(), picked.day()) if login and self.has_due.isChecked() else None
        told = tr("{works}: assigned to {person}.", works=name_works(self._works), person=self.person.currentText())
        told = told if login else tr("{works}: assigned to nobody.", works=name_works(self._works))
        self.carry_out(
            lambda _: project.assignments.assign(self._works, login, due=due),
            lambda _: self.bench.messages.status(told),
        )


class SetFieldDialog(FormDialog):
    def __init__(self, bench: Workbench, works: list[Node]) -> None:
        super().__init__(bench, tr("Set a field"), tr("Set the field"), name_works(works))
        self._works = works
        self._profile = bench.project.profile
        fields = {name: spec.label for name, spec in self._profile.fields.items() if "work" in spec.kinds}
        self.field = self.add(tr("Field"), choices(fields))
        self.value = self.add(tr("Value"), choices({}))
        self.language = self.add(tr("Language"), QLineEdit(placeholderText=tr("Only if it matters: ru, en, fr")))
        self.field.setCurrentIndex(max(0, self.field.findData("author")))
        self.field.currentIndexChanged.connect(self._offer_words)
        self._offer_words()

    def _offer_words(self) -> None:
        spec = self._profile.spec(self.field.currentData())
        self.value.clear()
        self.value.setEditable(not spec.closed)
        self.value.addItems(["", *spec.words])
        if line := self.value.lineEdit():
            line.setPlaceholderText(tr("Put || between values; leave empty to clear the field"))

    def submit(self) -> None:
        project, name, code = self.bench.project, self.field.currentData(), self.language.text().strip()
        values = [value.strip() for value in self.value.currentText().split("||") if value.strip()]
        self.carry_out_undoably(lambda _: project.bulk.set_field(self._works, name, values, language=code))


class CopyDialog(FormDialog):
    def __init__(self, bench: Workbench, works: list[Node]) -> None:
        super().__init__(bench, tr("Copy to a book"), tr("Copy"), name_works(works))
        self._works = works
        self.target = ParentPicker(bench, "")
        self.form.addRow(self.target)

    def submit(self) -> None:
        project, parent = self.bench.project, self.target.chosen()
        self.carry_out_undoably(lambda _: project.bulk.copy(self._works, parent))


class MoveDialog(FormDialog):
    """The dialog for moving nodes without dragging them."""

    def __init__(self, bench: Workbench, tree: str, nodes: list[Node]) -> None:
        super().__init__(bench, tr("Move"), tr("Move"), tr("Choose where the selection should go."))
        self._nodes = nodes
        self.target = ParentPicker(bench, tree)
        self.form.addRow(self.target)

    def submit(self) -> None:
        project, parent = self.bench.project, self.target.chosen()
        self.carry_out_undoably(lambda _: move_before(project, self._nodes, parent, None))


class PlaceDialog(FormDialog):
    def __init__(self, bench: Workbench, works: list[Node]) -> None:
        names = {one.name: one.name for one in bench.project.trees.all() if one.kind == "alternative"}
        if not names:
            raise Refused(tr("There is no other tree yet. Make one with Project › Trees › New tree…"))
        super().__init__(bench, tr("Place in another tree"), tr("Place there"), name_works(works))
        self._works = works
        self.tree = self.add(tr("Tree"), choices(names))
        self.target = ParentPicker(bench, self.tree.currentData())
        self.form.addRow(self.target)
        self.tree.activated.connect(lambda: self.target.source.show(bench.project, self.tree.currentData()))

    def submit(self) -> None:
        project, parent = self.bench.project, self.target.chosen()
        self.carry_out_undoably(lambda _: project.trees.place(self._works, parent))
