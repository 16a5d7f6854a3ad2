"""The commands that export cards to a spreadsheet and open the card profile."""

from pathlib import Path

from izvod.app.project.workflow.actions import works_of
from izvod.app.window.workbench import Workbench
from izvod.core import Progress
from izvod.core.files import write_atomically
from izvod.core.i18n import language, tr
from izvod.repository.describing.profile import start_own_profile


def export_cards(bench: Workbench) -> None:
    from izvod.repository.describing.card_export import cards_csv, cards_xlsx

    project, ids = bench.project, bench.state.selection
    # A spreadsheet set up for Russian splits columns at semicolons.
    delimiter = ";" if language() == "ru" else ","

    def ask(chosen: tuple[int, ...]) -> None:
        def write(file: Path, progress: Progress) -> None:
            works = works_of(project, chosen) if chosen else None
            if file.suffix.lower() == ".xlsx":
                write_atomically(file, cards_xlsx(project, works, progress))
            else:
                write_atomically(file, cards_csv(project, works, delimiter, progress))

        def picked(file: Path) -> None:
            told = tr("Written: {file}. Edit it, then use Import a tree or cards.", file=file)
            bench.tasks.run(
                tr("Writing the cards"), lambda progress: write(file, progress), lambda _: bench.messages.status(told)
            )

        bench.messages.pick_save(tr("Cards to a spreadsheet"), "cards.xlsx", "Excel (*.xlsx);;CSV (*.csv)", picked)

    if ids:
        question = tr("Whose cards should go into the table?")
        bench.messages.choose(question, {tr("Selected works"): lambda: ask(ids), tr("The whole tree"): lambda: ask(())})
    else:
        ask(())


def edit_profile(bench: Workbench) -> None:
    file = start_own_profile(bench.project.shared)
    bench.messages.confirm(
        tr("The project's profile is {file}. Edit it in any text editor.", file=file),
        tr("Open"),
        lambda: bench.messages.open_outside(file),
    )
