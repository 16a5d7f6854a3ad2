"""Exports the project or some of its works as plain files, and imports such an export."""

from datetime import date
from pathlib import Path

from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.repository.tree.paths import numbered


def unused_folder(inside: Path, name: str) -> Path:
    """The chosen folder if it is empty, else a new one within it."""
    if not inside.exists() or not any(inside.iterdir()):
        return inside
    return next(inside / one for one in numbered(f"{name}-{date.today()}") if not (inside / one).exists())


def export(bench: Workbench, only_selection: bool) -> None:
    from izvod.repository.safekeeping.exporter import export_project

    project = bench.project
    where = project.selections.where_for(bench.state.selection) if only_selection else ""

    def picked(inside: Path) -> None:
        folder = unused_folder(inside, f"{project.folder.name}-export")
        bench.tabs.save_works()
        bench.tasks.run(
            tr("Exporting"),
            lambda progress: export_project(project, folder, where=where, progress=progress),
            lambda _: bench.messages.inform(tr("The export is in {folder}.", folder=folder)),
        )

    bench.messages.pick_folder(tr("Where to put the export"), picked)


def import_export(bench: Workbench) -> None:
    from izvod.app.building.package_import import bring_in

    bench.messages.pick_folder(tr("Choose the folder of an export"), lambda folder: bring_in(bench, folder))
