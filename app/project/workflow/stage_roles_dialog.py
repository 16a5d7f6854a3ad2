"""The form in which a lead names the roles that may bring a work to each stage."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout

from izvod.app.widgets.controls import button, row
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.window.labels import plain_label
from izvod.app.window.workbench import Workbench
from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.repository.model import ROLE_LABELS

_USUAL = {"pages-read": ("proofreader", "editor"), "valid": ("editor",), "second-reader": ("proofreader", "editor")}
"""Who usually brings a work through each gate, beside the lead."""


class StageRolesDialog(FormDialog):
    def __init__(self, bench: Workbench) -> None:
        intro = tr(
            "Tick the roles that may bring a work to each stage, by advancing or by importing it. "
            "A stage with no ticks is open to everyone."
        )
        super().__init__(bench, tr("Roles for the stages"), tr("Save"), intro)
        project = bench.project
        self._stages, named = project.settings.stages[1:], project.stages.roles()
        self.boxes: dict[tuple[int, str], QCheckBox] = {}
        grid = QGridLayout()
        for place, label in enumerate(ROLE_LABELS.values(), 1):
            grid.addWidget(plain_label(tr(label)), 0, place, Qt.AlignmentFlag.AlignHCenter)
        for stage in self._stages:
            grid.addWidget(plain_label(f"{stage.number} {stage.label}"), stage.number - 1, 0)
            for place, (role, label) in enumerate(ROLE_LABELS.items(), 1):
                box = self.boxes[stage.number, role] = QCheckBox()
                box.setAccessibleName(f"{stage.label}: {tr(label)}")
                box.setChecked(role in named.get(stage.number, ()))
                grid.addWidget(box, stage.number - 1, place, Qt.AlignmentFlag.AlignHCenter)
        self.form.addRow(grid)
        self.form.addRow(
            row(button(tr("Tick the usual roles"), self._tick_usual), button(tr("Open to everyone"), self._clear), None)
        )
        if project.people.is_alone():
            self.notice.warn(tr("The roles will apply once the project has a second person."))

    def _tick_usual(self) -> None:
        for stage in self._stages:
            usual = {"lead", *(role for gate in stage.gates for role in _USUAL.get(gate, ()))}
            for role in ROLE_LABELS:
                self.boxes[stage.number, role].setChecked(role in usual)

    def _clear(self) -> None:
        for box in self.boxes.values():
            box.setChecked(False)

    def submit(self) -> None:
        project = self.bench.project
        ticked = [key for key, box in self.boxes.items() if box.isChecked()]

        def store(_: Progress) -> None:
            with project.transaction():
                for stage in self._stages:
                    project.stages.set_roles(stage.number, [role for number, role in ticked if number == stage.number])

        self.carry_out(store)
