"""Acting on a problem: going to it, applying a fix, waiving it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from izvod.app.editing.tab import EditorTab
from izvod.app.problems.model import identity
from izvod.app.problems.sources import ProblemSource
from izvod.app.window.messages import Messages
from izvod.app.window.projects.state import ProjectState
from izvod.app.window.tabs import Tabs, TextPlace
from izvod.core import Refused
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.validator import Fix, Problem


class ProblemFixer:
    def __init__(self, tabs: Tabs, state: ProjectState, messages: Messages, findings: ProblemSource) -> None:
        self._tabs, self._state, self._messages, self._findings = tabs, state, messages, findings

    def go_to(self, problem: Problem) -> EditorTab:
        tab = self._tab_of(problem)
        if tab:
            self._tabs.bring_up(tab)
        else:
            opened = self._tabs.opener.open(TextPlace(problem.file))
            assert isinstance(opened, EditorTab)
            tab = opened
        tab.go_to(problem.line, problem.column)
        return tab

    def fix(self, problem: Problem, title: str, everywhere: bool = False) -> None:
        """Apply the fix of this title; `everywhere`, also to the like problems of the same text."""
        tab = self.go_to(problem)

        def apply() -> None:
            # A fix's offsets hold only for the text it was made for, so it is taken from the newest check.
            fresh = [one for one in tab.problems if identity(one) == identity(problem)]
            fixes = [fix for one in fresh for fix in one.fixes if fix.title == title][:1]
            if not fixes:
                raise Refused(tr("The text has changed since it was checked. Choose the problem again."))
            _apply(tab, fixes + like_fixes(tab.problems, problem, title) if everywhere else fixes)

        if tab.problems_revision == tab.revision:
            apply()
        else:
            tab.problems_changed.connect(partial(self._reporting, apply), Qt.ConnectionType.SingleShotConnection)

    def ask_to_waive(self, problem: Problem) -> None:
        prompt = tr("{message}\n\nWhy is it right as it stands?", message=problem.message)
        self._messages.ask_text(tr("Waive the warning"), prompt, partial(self._waive, problem))

    def unwaive(self, problem: Problem) -> None:
        from izvod.validator.waivers import unwaiving

        tab = self._tab_of(problem)
        if tab and (written := unwaiving(problem, tab.snapshot().data)).edits:
            _apply(tab, [written])
        elif project := self._state.project:
            project.checks.unwaive(problem.file, problem.key)
            self._stored(problem, "")

    def _waive(self, problem: Problem, reason: str) -> None:
        from izvod.validator.waivers import check_waivable, waiving

        check_waivable(problem, reason)
        tab = self._tab_of(problem)
        if tab and tab.file:
            _apply(tab, [waiving(problem, reason, tab.snapshot().data)])
            tab.go_to(problem.line, problem.column)
        elif project := self._state.project:
            project.checks.waive(problem.file, problem.key, reason.strip())
            self._stored(problem, reason.strip())

    def _stored(self, problem: Problem, reason: str) -> None:
        self._findings.set_waiver(problem, reason)
        self._state.refresh()
        if tab := self._tab_of(problem):
            tab.revalidate()

    def _tab_of(self, problem: Problem) -> EditorTab | None:
        tabs = [tab for tab in self._tabs.all() if isinstance(tab, EditorTab)]
        # A text that has just been renamed still shows problems found under its old name.
        return next(
            (tab for tab in tabs if problem.file in (tab.origin.name, *(one.file for one in tab.problems[:1]))), None
        )

    def _reporting(self, action: Callable[[], None]) -> None:
        with self._messages.reporting():
            action()


def like_fixes(problems: Iterable[Problem], problem: Problem, title: str) -> list[Fix]:
    """The fixes of this title for every problem of this one's kind, in its text."""
    alike = (one for one in problems if (one.file, one.code) == (problem.file, problem.code) and not one.waived)
    same_words = (one for one in alike if one.message == problem.message)
    return [fix for one in same_words for fix in one.fixes if fix.title == title]


def _apply(tab: EditorTab, fixes: list[Fix]) -> None:
    """As one undo step. Neighbouring problems may share a fix, and of fixes that overlap the first is taken."""
    from izvod.validator.problems import compatible_edits

    tab.apply(compatible_edits(fixes))
    tab.revalidate()
