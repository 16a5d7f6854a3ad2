"""Splitting the current work at the caret, and joining it to the next."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from izvod.app.editing.tab import EditorTab
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.editor.restructuring import work_texts
from izvod.editor.restructuring.tree_editor import TreeEditor

if TYPE_CHECKING:
    from izvod.editor.restructuring.works import SplitOrJoinResult


def ask_to_split(bench: Workbench, tab: EditorTab) -> None:
    from izvod.editor.restructuring.works import split_work

    path = tab.path or ""
    bench.tabs.save_works(path)
    offset, base = tab.selection[0], tab.storage.stored.version
    second = TreeEditor(tab.snapshot().data, tab.editor.grammar)
    work_texts.keep_half(second, offset, second=True)

    def split(title: str) -> None:
        work = partial(split_work, bench.project, path, offset, title=title, base=base)
        _carry_out(bench, tab, tr("Splitting the work"), work, tr("The rest of the text is now a work of its own."))

    prompt = tr("The text from here on becomes a new work. Its title:")
    bench.messages.ask_text(tr("Split the work"), prompt, split, work_texts.opening_title(second))


def ask_to_join(bench: Workbench, tab: EditorTab) -> None:
    from izvod.editor.restructuring.works import join_works, next_work

    project, path = bench.project, tab.path or ""
    other = next_work(project, path)

    def join() -> None:
        bench.tabs.save_works(path, other.path)
        bench.tabs.discard([one for one in bench.tabs.all() if (place := one.place()) and place.work == other.path])
        report = tr("“{title}” is now a part of this work.", title=other.title)
        _carry_out(bench, tab, tr("Joining the works"), partial(join_works, project, path), report)

    question = tr("Put “{second}” at the end of “{first}”, as one work?", first=tab.title(), second=other.title)
    bench.messages.confirm(question, tr("Join the works"), join)


def _carry_out(
    bench: Workbench, tab: EditorTab, label: str, work: Callable[[], "SplitOrJoinResult"], report: str
) -> None:
    project = bench.project

    def put_away() -> None:
        tab.notices.put("works", "")

    def undo(change: int) -> None:
        put_away()
        with bench.messages.reporting():
            bench.tabs.save_works()
            bench.tasks.run(tr("Undo"), lambda _: project.history.revert(change))

    def done(outcome: "SplitOrJoinResult") -> None:
        bench.state.refresh()
        if tab in bench.tabs.all():
            answers: dict[str, Callable[[], object]] = {}
            if outcome.work.path != tab.path:
                answers[tr("Open")] = partial(bench.tabs.open, TextPlace(outcome.work.path))
            answers |= {tr("Undo"): partial(undo, outcome.change), tr("Close"): put_away}
            tab.notices.put("works", report, answers)

    bench.tasks.run(label, lambda _: work(), done)
