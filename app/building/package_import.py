"""Imports a package or a TLT edition from the window."""

from pathlib import Path

from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.edition.importing.nodes import PackageImportResult
from izvod.pipelines.edition.importing.packages import import_folder

_NOTICES_SHOWN = 20


def choose_edition(bench: Workbench) -> None:
    bench.messages.pick_file(
        tr("Choose the edition's .tlt file"), "TLT (*.tlt *.TLT)", lambda file: bring_in(bench, file)
    )


def choose_archive(bench: Workbench) -> None:
    title = tr("Choose the folder of a bag or a DSpace archive")
    bench.messages.pick_folder(title, lambda folder: bring_in(bench, folder))


def bring_in(bench: Workbench, path: Path) -> None:
    project = bench.project

    def tell(imported: PackageImportResult) -> None:
        bench.messages.inform(
            "\n".join(
                [
                    tr_plural("{count} work was imported.", "{count} works were imported.", count=imported.works),
                    *imported.notices[:_NOTICES_SHOWN],
                    *["…"] * (len(imported.notices) > _NOTICES_SHOWN),
                ]
            )
        )

    bench.tasks.run(tr("Importing"), lambda progress: import_folder(project, path, progress), tell)
