"""Carries out a change that reaches beyond the open text, with no typing lost in any tab."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.window.background.tasks import Failed
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.dtd.text.edits import Edit
from izvod.pipelines.annotation.revision import ProjectRevision, Revision, StoredRevision, revise

T = TypeVar("T")
_NOTICE = "annotation"


def revision_for(bench: Workbench, tab: EditorTab | None) -> Revision:
    """For reading only, on any thread. It has the tab's text as it is typed."""
    if tab is None:
        return ProjectRevision(bench.project)
    origin, data = tab.origin, tab.snapshot().data
    if isinstance(origin, WorkOrigin):
        return ProjectRevision(origin.project, {origin.name: data})
    return Revision(data, origin.sources)


def change_works(
    bench: Workbench,
    tab: EditorTab | None,
    label: str,
    others: Iterable[str],
    work: Callable[[Revision], T],
    done: Callable[[T], object],
    failed: Failed | None = None,
) -> None:
    """In a project, what is typed in the tab and in the `others` is saved first, and then all are stored as one change.

    A loose file is only edited, as one step of its own Undo.
    """
    if tab and tab.file:
        loose = revision_for(bench, tab)
        result = work(loose)
        apply_in_view(tab, loose.edits[""])
        done(result)
        return
    project = bench.project
    if tab and not tab.storage.stored.version:
        tab.save()
    if paths := [*([tab.path] if tab and tab.path else []), *others]:
        bench.tabs.save_works(*paths)

    def stored(outcome: StoredRevision[T]) -> None:
        if tab and tab in bench.tabs.all():
            _catch_up(tab, outcome.revision)
        bench.undo_stack.remember(outcome.change, label)
        bench.state.refresh()
        done(outcome.result)

    bench.tasks.run(label, lambda _: revise(project, label, work), stored, failed)


def apply_in_view(tab: EditorTab, edits: list[Edit]) -> None:
    """Edits all over a text would otherwise scroll it away from the caret."""
    tab.apply(edits)
    tab.select(*tab.selection, focus=False)


def _catch_up(tab: EditorTab, revision: Revision) -> None:
    """Make the same edits in the tab, which keeps its caret and its Undo. Any other tab reloads or merges by itself."""
    path = tab.path or ""
    if revision.edits[path] and not tab.modified() and tab.snapshot().data == revision.read(path):
        apply_in_view(tab, revision.edits[path])
        tab.save()


def report(bench: Workbench, tab: EditorTab, text: str, answers: dict[str, Callable[[], object]] | None = None) -> None:
    """Say above the text what `change_works` has just done, with a button that undoes it in every work."""
    if tab not in bench.tabs.all():
        return
    if tab.file:
        tab.tell(text)
        return
    step, put_away = bench.undo_stack.done[-1], partial(tab.notices.put, _NOTICE, "")

    def undo() -> None:
        with bench.messages.reporting():
            bench.tabs.save_works()
            put_away()
            bench.undo_stack.undo_step(step)

    tab.notices.put(_NOTICE, text, {**(answers or {}), tr("Undo"): undo, tr("Close"): put_away})
