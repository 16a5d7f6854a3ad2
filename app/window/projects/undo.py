"""Undo and redo for what this window has done to trees and cards."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.messages import Messages
from izvod.app.window.projects.state import ProjectState
from izvod.core import IzvodError, Progress, Refused
from izvod.core.i18n import tr, tr_plural

if TYPE_CHECKING:
    from izvod.repository import Node

T = TypeVar("T")


class Step(NamedTuple):
    change: int
    label: str


class UndoStack:
    """The changes to trees and cards that this window has made, and those that it has undone."""

    def __init__(self, state: ProjectState, tasks: TaskRunner, messages: Messages) -> None:
        self._state, self._tasks, self._messages = state, tasks, messages
        self.done: list[Step] = []
        self.undone: list[Step] = []
        self._reverting = False
        state.opened.connect(self._clear)

    def recorded(self, label: str, work: Callable[[Progress], T]) -> Callable[[Progress], T]:
        """`work` as one change, all or nothing, which can then be undone."""
        project = self._state.require_project()

        def whole(progress: Progress) -> T:
            with project.transaction() as change:
                result = work(progress)
            self.remember(change, label)
            return result

        return whole

    def remember(self, change: int, label: str) -> None:
        self.done.append(Step(change, label))
        self.undone.clear()

    def perform(self, label: str, work: Callable[[Progress], T], done: Callable[[T], object] = lambda _: None) -> None:
        def finished(result: T) -> None:
            self._state.refresh()
            done(result)

        self._tasks.run(label, self.recorded(label, work), finished)

    def undo(self) -> None:
        self.undo_step(self.done[-1])

    def undo_step(self, step: Step) -> None:
        if step in self.done:
            self._revert(step, self.done, self.undone, tr("Undone: {change}", change=step.label))

    def redo(self) -> None:
        self._revert(self.undone[-1], self.undone, self.done, tr("Redone: {change}", change=self.undone[-1].label))

    def ask_before(
        self, change: int, then: Callable[[], object], otherwise: Callable[[], object] = lambda: None
    ) -> None:
        """Undoing the making of a book withdraws all that has been put into it since, so that is asked about.

        `otherwise` is called when the step cannot be taken at once.
        """
        from izvod.repository.workflow.side_effects import work_lines, works_at_stake

        project = self._state.require_project()

        def found(works: list[Node]) -> None:
            if not works:
                then()
                return
            otherwise()
            question = tr_plural(
                "Undoing this would also withdraw {count} work whose text was added or edited later.",
                "Undoing this would also withdraw {count} works whose texts were added or edited later.",
                count=len(works),
            )
            self._messages.confirm(f"{question}\n{work_lines(works)}", tr("Withdraw them"), then, risky=True)

        def failed(error: IzvodError) -> None:
            otherwise()
            self._messages.error(error)

        self._tasks.run(tr("Undo"), lambda _: works_at_stake(project, change), found, failed)

    def _revert(self, step: Step, source: list[Step], target: list[Step], message: str) -> None:
        # A held key repeats faster than the steps are taken, and each must see what the one before has left.
        if not self._reverting:
            self._reverting = True
            self.ask_before(
                step.change, lambda: self._revert_step(step, source, target, message), self._allow_next_step
            )

    def _allow_next_step(self) -> None:
        self._reverting = False

    def _revert_step(self, step: Step, source: list[Step], target: list[Step], message: str) -> None:
        project = self._state.require_project()
        self._reverting = True
        source[:] = [one for one in source if one != step]

        def reverted(reversal: int) -> None:
            self._allow_next_step()
            target.append(Step(reversal, step.label))
            self._state.refresh()
            self._messages.status(message)

        def failed(error: IzvodError) -> None:
            self._allow_next_step()
            # A refusal is final, but after a lost connection the same step can be tried again.
            if not isinstance(error, Refused):
                source.append(step)
            self._messages.error(error)

        self._tasks.run(step.label, lambda _: project.history.revert(step.change), reverted, failed)

    def _clear(self) -> None:
        self._allow_next_step()
        self.done.clear()
        self.undone.clear()
