"""The commands Export to Word and Return from Word."""

from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.window.commands import Command
from izvod.app.window.tabs import Place
from izvod.app.window.workbench import Workbench
from izvod.core import Progress, Refused
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.pipelines.formatted import Notice
    from izvod.pipelines.word.exchange import Homecoming


def install(bench: Workbench) -> None:
    bench.commands.add(
        Command(
            id="work.to_word",
            title=later("Export to Word…"),
            run=lambda: _export(bench),
            menu="work",
            group=60,
            icon="file-word-outline",
            enabled=lambda: _open_file(bench) is not None or len(bench.state.selection) == 1,
        ),
        Command(
            id="work.from_word",
            title=later("Return from Word…"),
            run=lambda: _return(bench),
            menu="work",
            group=60,
            enabled=lambda: _open_file(bench) is not None or bench.state.project is not None,
        ),
    )


def _open_file(bench: Workbench) -> Path | None:
    """The loose file in front, which the commands prefer to the project."""
    place = bench.tabs.current.place() if bench.tabs.current else None
    return place.file if place else None


def _require_saved(bench: Workbench, work: str = "", file: Path | None = None) -> None:
    for tab in bench.tabs.all():
        place = tab.place()
        if place and tab.modified() and (place.work, place.file) == (work, file):
            raise Refused(tr("{name} has unsaved changes. Save it first.", name=work or file))


def _export(bench: Workbench) -> None:
    from izvod.pipelines.word.exchange import file_markup, work_markup
    from izvod.pipelines.word.trip.journey import limits_of, to_word

    if file := _open_file(bench):
        _require_saved(bench, file=file)
        markup, name = file_markup(file), file.stem
    elif project := bench.state.project:
        work = project.tree.work(bench.state.selection[0])
        _require_saved(bench, work.path)
        markup, name = work_markup(project, work), work.name
    else:
        return

    def write(path: Path) -> None:
        bench.tasks.run(
            tr("Exporting to Word"),
            lambda _: to_word(markup, path),
            lambda _: bench.messages.status(tr("{file} is ready for the proofreader.", file=path)),
        )

    def ask_where(suffix: str) -> None:
        bench.messages.pick_save(tr("Export to Word"), name + suffix, f"{suffix[1:].upper()} (*{suffix})", write)

    def offer(limits: "list[Notice]") -> None:
        text = "\n\n".join([str(limits[0]), "\n".join(f"• {limit}" for limit in limits[1:])]).strip()
        answers = {tr("Save as DOCX…"): lambda: ask_where(".docx"), tr("Save as RTF…"): lambda: ask_where(".rtf")}
        bench.messages.choose(text, dict(answers))

    bench.tasks.run(tr("Exporting to Word"), lambda _: limits_of(markup), offer)


def _return(bench: Workbench) -> None:
    from izvod.pipelines.word.exchange import return_to_file, return_to_project

    file, project, messages = _open_file(bench), bench.state.project, bench.messages
    if file:
        _require_saved(bench, file=file)

    def take_back(word_file: Path) -> None:
        def work(progress: Progress) -> "Homecoming":
            if project and not file:
                return return_to_project(project, word_file, progress=progress)
            assert file, "the command is enabled only with a file or a project"
            return return_to_file(file, word_file, _free_name(file), progress=progress)

        bench.tasks.run(tr("Returning from Word"), work, report)

    def report(outcome: "Homecoming") -> None:
        if outcome.changed:
            bench.tabs.open(Place(file=Path(outcome.name)) if file else Place(work=outcome.name))
        if not outcome.changed:
            summary = tr("Nothing was changed in Word.")
        elif file:
            summary = tr("The text with the changes is in {file}.", file=outcome.name)
        else:
            summary = tr("{path} is now at version {version}.", path=outcome.name, version=outcome.version)
        messages.inform("\n".join([summary, *(f"• {notice}" for notice in outcome.notices)]))

    messages.pick_file(tr("Return from Word"), tr("Word files") + " (*.docx *.rtf *.doc *.odt)", take_back)


def _free_name(file: Path) -> Path:
    """A loose file has no history, so the result goes beside it."""
    number = 2
    while (candidate := file.with_stem(f"{file.stem}-{number}")).exists():
        number += 1
    return candidate
