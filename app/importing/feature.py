"""The Import and “Find links” commands."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later, tr, tr_plural

if TYPE_CHECKING:
    from izvod.pipelines.intake import Intake


def install(bench: Workbench) -> None:
    state = bench.state

    def open_import(paths: Sequence[Path] = ()) -> None:
        from izvod.app.importing.dialog import ImportDialog

        if state.project is None:
            bench.messages.inform(tr("Open a project or make a new one, and then import these files into it."))
            return
        waiting = [one for one in bench.window.findChildren(ImportDialog) if one.isVisible()]
        dialog = waiting[0] if waiting else ImportDialog(bench, state.project)
        dialog.open()
        if paths:
            dialog.files.add(paths)

    def find_links() -> None:
        from izvod.app.importing.outcome_dialog import OutcomeDialog
        from izvod.pipelines.intake import link_book

        project = state.project
        if project is None:
            return
        path = project.tree.get(state.selection[0]).path

        def found(intake: "Intake") -> None:
            summary = tr_plural("{count} link was made.", "{count} links were made.", count=intake.links)
            summary += " " + tr_plural("{count} is doubtful.", "{count} are doubtful.", count=len(intake.offers))
            OutcomeDialog(bench, project, tr("Links"), summary, intake).show()

        bench.tasks.run(tr("Looking for links"), lambda progress: link_book(project, path, progress=progress), found)

    bench.commands.add(
        Command(
            id="file.import",
            title=later("Import…"),
            run=open_import,
            menu="file",
            group=2,
            keys=("Ctrl+Shift+I",),
            icon="file-import-outline",
            enabled=lambda: state.project is not None,
        ),
        Command(
            id="work.link",
            title=later("Find links in the book"),
            run=find_links,
            menu="work",
            group=4,
            icon="link-plus",
            enabled=lambda: state.project is not None and bool(state.selection),
        ),
    )
    state.files_dropped.connect(open_import)
