"""Moving the selected works through the stages, and taking and handing over work."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from izvod.app.widgets.report_tab import ReportRow, show_report
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Progress, Refused
from izvod.core.i18n import later, tr, tr_plural
from izvod.core.progress import track

if TYPE_CHECKING:
    from izvod.repository import Node, Project

_MOST_OPENED = 12


def works_of(project: Project, ids: tuple[int, ...]) -> list[Node]:
    """The selected works, and those under selected books and sections, each once."""
    nodes = project.tree.get_many(ids)
    works = {work.work_id: work for node in nodes for work in ([node] if node.is_work else project.tree.works(node))}
    if not works:
        raise Refused(tr("There are no works in the selection."))
    return list(works.values())


def with_works(bench: Workbench, then: Callable[[list[Node]], object]) -> None:
    project, ids = bench.project, bench.state.selection
    bench.tasks.latest(with_works, lambda: works_of(project, ids), then)


def name_works(works: list[Node]) -> str:
    return (
        f"{works[0].title[:120]} ({works[0].path})"
        if len(works) == 1
        else tr_plural("{count} work", "{count} works", count=len(works))
    )


def for_each(
    bench: Workbench,
    label: str,
    works: list[Node],
    step: Callable[[Node], str],
    failed: Callable[[IzvodError], object] | None = None,
) -> None:
    """Take a step with each work. One that is refused does not stop the rest; `step` returns what to tell the user."""

    def run(progress: Progress) -> tuple[list[str], list[ReportRow]]:
        done, findings = [], []
        for work in track(works, label, progress):
            try:
                done.append(step(work))
            except Refused as refusal:
                if len(works) == 1:
                    raise
                findings += [ReportRow(work.title, reason, work.path) for reason in refusal.reasons or [str(refusal)]]
        return done, findings

    def finished(result: tuple[list[str], list[ReportRow]]) -> None:
        done, findings = result
        summary = tr("Done: {done}. Refused: {refused}.", done=len(done), refused=len(works) - len(done))
        bench.state.refresh()
        bench.messages.status(done[0] if len(works) == 1 else summary)
        if findings:
            show_report(bench, label, summary, findings)

    bench.tasks.run(label, run, finished, failed)


def open_works(bench: Workbench) -> None:
    def chosen(works: list[Node]) -> None:
        if len(works) > _MOST_OPENED:
            raise Refused(
                tr_plural(
                    "Select no more than {count} work to open at once.",
                    "Select no more than {count} works to open at once.",
                    count=_MOST_OPENED,
                )
            )
        for work in works:
            bench.tabs.open(TextPlace(work.path))

    with_works(bench, chosen)


def advance(bench: Workbench) -> None:
    project = bench.project

    def step(work: Node) -> str:
        version = project.stages.advance(work.path)
        stage = project.stages.label(version.stage)
        return tr("“{title}” is now {stage}, version {version}.", title=work.title, stage=stage, version=version.label)

    def start(works: list[Node]) -> None:
        bench.tabs.save_works(*(work.path for work in works))
        for_each(bench, tr("Advancing"), works, step)

    def chosen(works: list[Node]) -> None:
        if len(works) == 1:
            start(works)
        else:
            question = tr_plural(
                "Advance {count} selected work to its next stage?",
                "Advance {count} selected works to their next stage?",
                count=len(works),
            )
            bench.messages.confirm(question, tr("Advance"), lambda: start(works))

    with_works(bench, chosen)


def _step_with_message(act: Callable[[Node], object], message: str) -> Callable[[Node], str]:
    """A step for `for_each`. `message` is marked with `later`, and names the work as {title}."""

    def step(work: Node) -> str:
        act(work)
        return tr(message, title=work.title)

    return step


def check_out(bench: Workbench) -> None:
    from izvod.repository.errors import Held

    def failed(error: IzvodError) -> None:
        if isinstance(error, Held):
            bench.messages.confirm(str(error), tr("Join the queue"), lambda: _join_queue(bench))
        else:
            bench.messages.error(error)

    message = later("You have checked out “{title}”. Nobody else can save it until you check it in.")
    step = _step_with_message(bench.project.assignments.check_out, message)
    with_works(bench, lambda works: for_each(bench, tr("Check out"), works, step, failed))


def check_in(bench: Workbench) -> None:
    def chosen(works: list[Node]) -> None:
        held = _held(works)
        bench.tabs.save_works(*(work.path for work in held))
        step = _step_with_message(bench.project.assignments.check_in, later("“{title}” is checked in."))
        for_each(bench, tr("Check in"), held, step)

    with_works(bench, chosen)


def _join_queue(bench: Workbench) -> None:
    message = later("You are in the queue for “{title}”. It passes to you in your turn.")
    step = _step_with_message(bench.project.assignments.join_queue, message)
    with_works(bench, lambda works: for_each(bench, tr("Join the queue"), works, step))


def leave_queue(bench: Workbench) -> None:
    step = _step_with_message(bench.project.assignments.leave_queue, later("You have left the queue for “{title}”."))
    with_works(bench, lambda works: for_each(bench, tr("Leave the queue"), _held(works), step))


def release(bench: Workbench) -> None:
    def chosen(works: list[Node]) -> None:
        held, label = _held(works), tr("Free the work")
        step = _step_with_message(bench.project.assignments.release, later("“{title}” is freed."))
        question = tr(
            "Take the selection away from {people}? What they have not saved stays on their computers.",
            people=", ".join(sorted({work.holder for work in held})),
        )
        bench.messages.confirm(question, label, lambda: for_each(bench, label, held, step))

    with_works(bench, chosen)


def _held(works: list[Node]) -> list[Node]:
    if held := [work for work in works if work.holder]:
        return held
    raise Refused(tr("Nothing in the selection is checked out."))
