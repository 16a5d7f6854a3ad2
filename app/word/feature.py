"""The commands Export to Word and Return from Word."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.editing.choice_list import choose_from
from izvod.app.widgets.formatting import moment
from izvod.app.window.commands.chooser import Choice
from izvod.app.window.commands.registry import Command
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Progress, Refused
from izvod.core.files import write_atomically
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.pipelines.formatted import Notice
    from izvod.pipelines.word.exchange import PendingReturn
    from izvod.repository import Node, Saved
    from izvod.repository.review.decisions import Review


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
    from izvod.pipelines.word.round_trip.conversion import limits_of, to_word

    if file := _open_file(bench):
        _require_saved(bench, file)
        markup, name = file_markup(file), file.stem
    elif project := bench.state.project:
        work = project.tree.work(bench.state.selection[0])
        bench.tabs.save_works(work.path)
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

    _take_back(bench, word_file, partial(return_to_file, file, word_file), file)


def _back_to_project(bench: Workbench, word_file: Path, path: str = "", base: str = "") -> None:
    from izvod.pipelines.word.exchange import return_to_project

    _take_back(bench, word_file, partial(return_to_project, bench.project, word_file, path, base))


def _take_back(
    bench: Workbench,
    word_file: Path,
    prepare: Callable[[bool, Progress], PendingReturn],
    file: Path | None = None,
    force: bool = False,
) -> None:
    from izvod.pipelines.word.exchange import UnknownOrigin
    from izvod.pipelines.word.round_trip.conversion import AnotherText
    from izvod.repository.review.decisions import Review

    def compare(progress: Progress) -> tuple[PendingReturn, Review]:
        pending = prepare(force, progress)
        return pending, Review(pending.exported, pending.data)

    def failed(error: IzvodError) -> None:
        if isinstance(error, UnknownOrigin):
            _ask_origin(bench, word_file)
        elif isinstance(error, AnotherText):
            again = partial(_take_back, bench, word_file, prepare, file, force=True)
            bench.messages.confirm(str(error), tr("Compare them all the same"), again, risky=True)
        else:
            bench.messages.error(error)

    bench.tasks.run(tr("Returning from Word"), compare, lambda found: _review(bench, *found, file), failed)


def _review(bench: Workbench, pending: PendingReturn, review: Review, file: Path | None) -> None:
    from izvod.app.review.storage import save_reviewed
    from izvod.app.word.return_tab import ReturnTab

    def conclude(place: TextPlace | None, text: str) -> None:
        bench.tabs.discard([tab])
        if place:
            bench.tabs.open(place)
        bench.messages.status(text)

    def store(data: bytes) -> None:
        if data == pending.exported:
            conclude(None, tr("Every change was rejected, so there is nothing to save."))
        elif file:
            # A loose file has no history, so the result goes beside it.
            names = (file.with_stem(f"{file.stem}-{number}") for number in count(2))
            write_atomically(result := next(name for name in names if not name.exists()), data)
            conclude(TextPlace(file=result), tr("The text with the changes is in {file}.", file=result))
        elif work := pending.work:
            save_reviewed(bench, work, data, pending.base, pending.message, partial(saved, work))

    def saved(work: Node, outcome: Saved) -> None:
        text = tr("“{title}” is now at version {version}.", title=work.title, version=outcome.version.label)
        conclude(TextPlace(work.path), text)

    if not pending.is_changed:
        bench.messages.inform("\n".join([tr("Nothing was changed in Word."), *(f"• {one}" for one in pending.notices)]))
        return
    tab = ReturnTab(bench, pending, review, tr("Save as a new file") if file else tr("Save as a new version"), store)
    bench.tabs.replace(tab)


def _ask_origin(bench: Workbench, word_file: Path) -> None:
    """Some programs drop the properties in which a Word file names its work and version."""
    project = bench.project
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
