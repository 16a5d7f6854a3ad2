"""Undo and redo for what this window has done to trees and cards."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from izvod.app.parts.live import project_of
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Progress, Refused
from izvod.core.i18n import tr

T = TypeVar("T")


class Undoing:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.done: list[tuple[int, str]] = []
        self.undone: list[tuple[int, str]] = []
        bench.state.opened.connect(self._clear)

    def recorded(self, label: str, work: Callable[[Progress], T]) -> Callable[[Progress], T]:
        """`work` as one change, all or nothing, which can then be undone."""
        project = project_of(self._bench)

        def whole(progress: Progress) -> T:
            with project.transaction() as change:
                result = work(progress)
            self.done.append((change, label))
            self.undone.clear()
            return result

        return whole

    def perform(self, label: str, work: Callable[[Progress], T], done: Callable[[T], object] = lambda _: None) -> None:
        def finished(result: T) -> None:
            self._bench.state.refresh()
            done(result)

        self._bench.tasks.run(label, self.recorded(label, work), finished)

    def undo(self) -> None:
        self._revert(self.done, self.undone, tr("Undone: {change}", change=self.done[-1][1]))

    def redo(self) -> None:
        self._revert(self.undone, self.done, tr("Redone: {change}", change=self.undone[-1][1]))

    def _revert(self, source: list[tuple[int, str]], target: list[tuple[int, str]], message: str) -> None:
        bench, project = self._bench, project_of(self._bench)
        change, label = source.pop()

        def reverted(reversal: int) -> None:
            target.append((reversal, label))
            bench.state.refresh()
            bench.messages.status(message)

        def failed(error: IzvodError) -> None:
            # A refusal is final, but after a lost connection the same step can be tried again.
            if not isinstance(error, Refused):
                source.append((change, label))
            bench.messages.error(error)

        bench.tasks.run(label, lambda _: project.history.revert(change), reverted, failed)

    def _clear(self) -> None:
        self.done.clear()
        self.undone.clear()
