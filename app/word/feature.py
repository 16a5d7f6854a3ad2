"""The commands Export to Word and Return from Word."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.editing.choosing import choose_from
from izvod.app.parts.live import project_of, save_open_texts
from izvod.app.parts.looks import moment
from izvod.app.window.chooser import Choice
from izvod.app.window.commands import Command
from izvod.app.window.tabs import Place
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Refused
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.pipelines.formatted import Notice
    from izvod.pipelines.word.exchange import Homecoming
    from izvod.repository import Node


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


def _require_saved(bench: Workbench, file: Path) -> None:
    """Unlike a work, a loose file has no history, so it is not saved unasked."""
    if (tab := bench.tabs.current) and (not tab.finish_saving() or tab.modified()):
        raise Refused(tr("{name} has unsaved changes. Save it first.", name=file))


def _export(bench: Workbench) -> None:
    from izvod.pipelines.word.exchange import file_markup, work_markup
    from izvod.pipelines.word.trip.journey import limits_of, to_word

    if file := _open_file(bench):
        _require_saved(bench, file)
        markup, name = file_markup(file), file.stem
    elif project := bench.state.project:
        work = project.tree.work(bench.state.selection[0])
        save_open_texts(bench, work.path)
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

    def offer(limits: list[Notice]) -> None:
        text = "\n\n".join([str(limits[0]), "\n".join(f"• {limit}" for limit in limits[1:])]).strip()
        answers = {tr("Save as DOCX…"): lambda: ask_where(".docx"), tr("Save as RTF…"): lambda: ask_where(".rtf")}
        bench.messages.choose(text, dict(answers))

    bench.tasks.run(tr("Exporting to Word"), lambda _: limits_of(markup), offer)


def _return(bench: Workbench) -> None:
    file = _open_file(bench)
    if file:
        _require_saved(bench, file)
    take_back = partial(_back_to_file, bench, file) if file else partial(_back_to_project, bench)
    bench.messages.pick_file(tr("Return from Word"), tr("Word files") + " (*.docx *.rtf *.doc *.odt)", take_back)


def _back_to_file(bench: Workbench, file: Path, word_file: Path) -> None:
    from izvod.pipelines.word.exchange import return_to_file

    def report(outcome: Homecoming) -> None:
        if outcome.changed:
            bench.tabs.open(Place(file=Path(outcome.name)))
        bench.messages.inform(_account(outcome, tr("The text with the changes is in {file}.", file=outcome.name)))

    bench.tasks.run(
        tr("Returning from Word"),
        lambda progress: return_to_file(file, word_file, _free_name(file), progress=progress),
        report,
    )


def _back_to_project(bench: Workbench, word_file: Path, path: str = "", base: str = "") -> None:
    from izvod.pipelines.word.exchange import UnknownOrigin, return_to_project

    project = project_of(bench)

    def compare(work: Node) -> None:
        from izvod.app.lead.comparison import open_comparison
        from izvod.app.lead.versions import texts_of

        open_comparison(bench, work, texts_of(project, work), [])

    def report(outcome: Homecoming) -> None:
        work = project.tree.get(outcome.name)
        text = _account(
            outcome, tr("“{title}” is now at version {version}.", title=work.title, version=outcome.version)
        )
        if not outcome.changed:
            bench.messages.inform(text)
            return
        bench.state.refresh()
        bench.tabs.open(Place(work.path))
        bench.messages.choose(text, {tr("Close"): str, tr("Show the changes"): partial(compare, work)}, cancel=False)

    def failed(error: IzvodError) -> None:
        if isinstance(error, UnknownOrigin):
            _ask_origin(bench, word_file)
        else:
            bench.messages.error(error)

    bench.tasks.run(
        tr("Returning from Word"),
        lambda progress: return_to_project(project, word_file, path=path, base=base, progress=progress),
        report,
        failed,
    )


def _ask_origin(bench: Workbench, word_file: Path) -> None:
    """Some programs drop the properties in which a Word file names its work and version."""
    project = project_of(bench)
    works = [node for node in project.tree.get_many(bench.state.selection) if node.is_work and node.has_text]
    if len(works) != 1:
        raise Refused(
            tr(
                "{file} does not say which work it was made from. Select that work in the tree and try again, "
                "or import the file as a new work.",
                file=word_file.name,
            )
        )
    work = works[0]
    take_back = partial(_back_to_project, bench, word_file, work.path)
    versions = [
        Choice(one.label, f"{moment(one.date)}  {one.author}", partial(take_back, one.label))
        for one in reversed(project.texts.history(work))
    ]
    choose_from(bench.window, tr("Which version of “{title}” went to Word?", title=work.title), versions)


def _account(outcome: Homecoming, if_changed: str) -> str:
    summary = if_changed if outcome.changed else tr("Nothing was changed in Word.")
    return "\n".join([summary, *(f"• {notice}" for notice in outcome.notices)])


def _free_name(file: Path) -> Path:
    """A loose file has no history, so the result goes beside it."""
    number = 2
    while (candidate := file.with_stem(f"{file.stem}-{number}")).exists():
        number += 1
    return candidate
