"""Importing a TLT edition from the window."""

from pathlib import Path

from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.edition.packages.tlt.importer import TltImportResult, import_folder


def choose_edition(bench: Workbench) -> None:
    bench.messages.pick_file(
        tr("Choose the edition's .tlt file"), "TLT (*.tlt *.TLT)", lambda file: bring_in(bench, file)
    )


def bring_in(bench: Workbench, path: Path) -> None:
    """`path` may also be the folder of an exported project."""
    project = bench.project

    def tell(imported: TltImportResult) -> None:
        bench.messages.inform(
            "\n".join(
                [
                    tr_plural("{count} work was imported.", "{count} works were imported.", count=imported.works),
                    *imported.notices,
                ]
            )
        )

    bench.tasks.run(tr("Importing"), lambda progress: import_folder(project, path, progress), tell)
