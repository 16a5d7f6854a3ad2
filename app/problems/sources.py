"""Supplies the problems to show: those of the current text, or those of the last run over many works."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from izvod.app.editing.tab import EditorTab
from izvod.app.window.background.tasks import Task, TaskRunner
from izvod.app.window.projects.state import ProjectState
from izvod.app.window.tabs import Tab, Tabs
from izvod.core import Progress
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Project
    from izvod.validator import Problem

# The name of what was validated, its works (None for all), and the problems of each that has any.
_Outcome = tuple[str, frozenset[str] | None, dict[str, list["Problem"]]]


class ProblemSource(QObject):
    changed = Signal()
    run_finished = Signal()

    def __init__(self, parent: QObject, tabs: Tabs, state: ProjectState, tasks: TaskRunner) -> None:
        super().__init__(parent)
        self.run_title = ""
        """What the last run covered; empty if there has been none."""
        self.running: Task | None = None
        self._tabs, self._state, self._tasks = tabs, state, tasks
        self._branches: Sequence[int] = ()
        self._covered: frozenset[str] | None = frozenset()
        self._by_work: dict[str, list[Problem]] = {}
        self._live: dict[Tab, list[Problem] | None] = {}
        tabs.added.connect(self._watch)
        tabs.removed.connect(self._let_go)
        tabs.current_changed.connect(self.changed)
        state.closing.connect(self._forget_run)

    @property
    def tab(self) -> EditorTab | None:
        current = self._tabs.current
        return current if isinstance(current, EditorTab) else None

    def of_tab(self) -> list[Problem]:
        return self.tab.problems if self.tab else []

    def of_run(self) -> list[Problem]:
        """An open work shows its live problems, so the list shrinks as they are fixed."""
        tabs = (tab for tab in self._tabs.all() if isinstance(tab, EditorTab))
        live = {tab.path: tab.problems for tab in tabs if tab.path and tab.checked and self._covers(tab.path)}
        return [problem for problems in (self._by_work | live).values() for problem in problems]

    def run(self, branches: Sequence[int]) -> None:
        """Validate the works at and below these nodes; with none, the whole edition."""
        project = self._state.project
        if project is None:
            return
        if self.running:
            self.running.cancel()

        def done(outcome: _Outcome) -> None:
            if self.running is task:
                self.running, self._branches = None, branches
                self.run_title, self._covered, self._by_work = outcome
                self.run_finished.emit()

        task = self.running = self._tasks.run(tr("Validating"), partial(_validate, project, branches), done)

    def run_again(self) -> None:
        self.run(self._branches)

    def set_waiver(self, problem: Problem, reason: str) -> None:
        """Show in the last run's results a waiver that has just been stored or withdrawn."""
        if problem.file in self._by_work:
            found = self._by_work[problem.file]
            self._by_work[problem.file] = [
                replace(one, waived=reason) if one.key == problem.key else one for one in found
            ]
            self.changed.emit()

    def _covers(self, path: str) -> bool:
        return self._covered is None or path in self._covered

    def _watch(self, tab: Tab) -> None:
        if isinstance(tab, EditorTab):
            self._live[tab] = None
            tab.problems_changed.connect(partial(self._rechecked, tab))

    def _rechecked(self, tab: EditorTab) -> None:
        # Most checks find what the last one did, and a long list is then left alone.
        if tab in self._live and self._live[tab] != tab.problems:
            self._live[tab] = tab.problems
            self.changed.emit()

    def _let_go(self, tab: Tab) -> None:
        self._live.pop(tab, None)
        if isinstance(tab, EditorTab) and tab.path and self._covers(tab.path):
            if tab.problems_revision == tab.revision and not tab.modified():
                self._by_work[tab.path] = tab.problems
            self.changed.emit()

    def _forget_run(self) -> None:
        if self.running:
            self.running.cancel()
        self.running, self.run_title, self._covered, self._by_work = None, "", frozenset(), {}
        self.changed.emit()


def _validate(project: Project, branches: Sequence[int], progress: Progress) -> _Outcome:
    nodes = project.tree.get_many(branches)
    if not branches or any(node.id == project.tree.root().id for node in nodes):
        title, paths = tr("The whole edition"), None
    else:
        title = nodes[0].title if len(nodes) == 1 else tr("Selected: {count}", count=len(nodes))
        works = (work for node in nodes for work in ([node] if node.is_work else project.tree.works(node)))
        paths = list(dict.fromkeys(work.path for work in works))
    by_work: dict[str, list[Problem]] = {}
    for problem in project.checks.validate_many(paths, progress=progress):
        by_work.setdefault(problem.file, []).append(problem)
    return title, None if paths is None else frozenset(paths), by_work
