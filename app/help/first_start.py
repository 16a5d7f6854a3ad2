"""Tells the user, at the first start, what this computer lacks and how to get it."""

from contextlib import closing, suppress

from izvod.app.doctor import Requirement, outside_requirements
from izvod.app.help.doctor_dialog import DoctorDialog
from izvod.app.window.workbench import Workbench
from izvod.core import InputError
from izvod.core.files import write_atomically
from izvod.core.folders import user_folder
from izvod.core.i18n import tr
from izvod.core.worker_process import WorkerProcess


def check_computer_once(bench: Workbench) -> None:
    marker = user_folder("data") / "computer-checked"

    def tell(findings: list[Requirement]) -> None:
        with suppress(InputError):
            write_atomically(marker, b"")
        if missing := [one for one in findings if not one.present]:
            preface = tr(
                "Izvod is ready, but these tasks need something more. Help › Check this computer shows this again."
            )
            DoctorDialog(bench.window, missing, preface).show()

    if not marker.exists():
        bench.tasks.run_to_completion(_look_around, lambda found: tell(found.result()))


def _look_around() -> list[Requirement]:
    # In another process, since it loads the libraries of recognition, which would stall the window.
    with closing(WorkerProcess()) as worker:
        return worker.call(outside_requirements)
