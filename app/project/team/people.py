"""The People tab: the project's members and their roles."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout

from izvod.app.widgets.controls import button, column, row
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.labels import plain_label
from izvod.app.window.tabs import Tab
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.repository import Node, Project
from izvod.repository.model import ROLE_LABELS, Person
from izvod.repository.workflow.side_effects import second_reader_notice, work_lines
from izvod.repository.workflow.stage_roles import role_names


def _roles(person: Person) -> str:
    if person.roles >= ROLE_LABELS.keys():
        return tr("every role")
    return role_names(person.roles)


def _changing_people(project: Project, change: Callable[[], object]) -> Callable[[Progress], str]:
    """`change` as a task, whose result is what the lead should be told of it."""

    def work(_: Progress) -> str:
        was_alone = project.people.is_alone()
        change()
        return second_reader_notice(project, was_alone)

    return work


def _tell(bench: Workbench, notice: str) -> None:
    if notice:
        bench.messages.inform(notice)


class PersonDialog(FormDialog):
    def __init__(self, bench: Workbench, person: Person | None) -> None:
        super().__init__(bench, tr("Person"), tr("Save") if person else tr("Add"))
        self._person = person
        is_team = bench.project.is_team
        self.login = self.add(tr("Login"), QLineEdit(person.login if person else ""))
        self.login.setEnabled(person is None)
        self.login.setPlaceholderText(tr("Their database login") if is_team else tr("Their user name on this computer"))
        self.name = self.add(tr("Full name"), QLineEdit(person.name if person else ""))
        self.password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.password.setPlaceholderText(
            tr("Empty leaves it as it is") if person else tr("Empty, if they have a login on the server")
        )
        if is_team:
            self.add(tr("Password"), self.password)
        self.roles = {role: QCheckBox(tr(label)) for role, label in ROLE_LABELS.items()}
        boxes = QVBoxLayout()
        for role, box in self.roles.items():
            box.setChecked(bool(person and role in person.roles))
            boxes.addWidget(box)
        self.form.addRow(tr("Roles"), boxes)

    def submit(self) -> None:
        people, login, name = self.bench.project.people, self.login.text().strip(), self.name.text().strip()
        roles, password = [role for role, box in self.roles.items() if box.isChecked()], self.password.text()
        change = partial(
            people.update if self._person else people.add, login, name=name, roles=roles, password=password
        )
        self.carry_out(_changing_people(self.bench.project, change), partial(_tell, self.bench))


class PeopleTab(Tab):
    key = "people"
    command = "project.people"

    def __init__(self, bench: Workbench) -> None:
        super().__init__(tr("People"))
        self._bench, self._user = bench, bench.project.user
        self.table = ObjectTable[Person](
            tr("People"),
            [
                TableColumn(tr("Login"), lambda one: one.login, 12),
                TableColumn(tr("Full name"), self._name, 22),
                TableColumn(tr("Roles"), _roles),
                TableColumn(
                    tr("Status"),
                    lambda one: tr("active") if one.active else tr("deactivated"),
                    11,
                    lambda one: colour("good" if one.active else "muted"),
                ),
            ],
            key=lambda one: one.login,
            single=True,
        )
        self._edit = button(tr("Change…"), lambda: PersonDialog(bench, self.table.chosen()[0]).open())
        self._toggle = button(tr("Deactivate"), self._toggle_active)
        adding = button(tr("Add a person…"), lambda: PersonDialog(bench, None).open())
        roles = button(tr("Roles for the stages…"), lambda: bench.commands.run("project.stage_roles"))
        notes = [tr("People are deactivated, never deleted, so their names stay in the history.")]
        if not bench.project.is_team:
            notes.append(tr("For them to work from their own computers, use Project › Move the database…"))
        note = plain_label(" ".join(notes), muted=True)
        column(self, row(adding, self._edit, self._toggle, None, roles), self.table, note, grow=self.table)
        self.setFocusProxy(self.table)
        self._live = LiveReload(self, bench, lambda: self._live.read(bench.project.people.all, self._take))
        self.table.picked.connect(self._enable)
        self.table.opened.connect(lambda person: PersonDialog(bench, person).open())
        self._enable()

    def _name(self, person: Person) -> str:
        is_me = person.login == self._user
        return f"{person.name} {tr('(this is you)')}".strip() if is_me else person.name

    def _take(self, people: list[Person]) -> None:
        self.table.show_rows(people)
        self._enable()

    def _enable(self) -> None:
        chosen = self.table.chosen()
        self._edit.setEnabled(bool(chosen))
        self._toggle.setEnabled(bool(chosen))
        self._toggle.setText(tr("Activate") if chosen and not chosen[0].active else tr("Deactivate"))

    def _toggle_active(self) -> None:
        bench, project, person = self._bench, self._bench.project, self.table.chosen()[0]
        label = self._toggle.text()

        def toggle() -> None:
            change = partial(project.people.update, person.login, active=not person.active)
            bench.tasks.run(label, _changing_people(project, change), partial(_tell, bench))

        def ask(works: list[Node]) -> None:
            if not works:
                toggle()
                return
            question = tr(
                "{person} has these works. Those checked out will be freed, and those assigned will wait "
                "until you give them to someone else.",
                person=person.name or person.login,
            )
            select = partial(bench.state.select, [work.id for work in works])
            bench.messages.choose(f"{question}\n{work_lines(works)}", {tr("Select the works"): select, label: toggle})

        bench.tasks.run(label, lambda _: project.assignments.my_work(person.login) if person.active else [], ask)
