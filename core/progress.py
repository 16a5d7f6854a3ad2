"""Progress and cancelling. The caller supplies the reporter, so long work knows nothing of windows or terminals."""

import threading
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeVar

from izvod.core.errors import Cancelled

T = TypeVar("T")


class Progress(Protocol):
    """Receives the progress of long work, and lets the user cancel it.

    Either method raises `Cancelled` once the user has asked to stop.
    """

    def start(self, label: str, total: int = 0) -> None:
        """Begin a phase of `total` steps; 0 when the number is not known."""

    def advance(self, steps: int = 1) -> None:
        """Count finished steps. `advance(0)` only gives the user a chance to cancel."""


class _Silent:
    def start(self, label: str, total: int = 0) -> None:
        pass

    def advance(self, steps: int = 1) -> None:
        pass


SILENT: Progress = _Silent()
"""Shows nothing and never cancels."""


class Cancellable:
    """Shows nothing, and lets another thread cancel the work."""

    def __init__(self) -> None:
        self._cancelled = threading.Event()

    def start(self, label: str, total: int = 0) -> None:
        self.advance(0)

    def advance(self, steps: int = 1) -> None:
        if self._cancelled.is_set():
            raise Cancelled

    def cancel(self) -> None:
        self._cancelled.set()


@dataclass
class CancelOnly:
    """Lets a small step be cancelled without taking over the bar."""

    outer: Progress

    def start(self, label: str, total: int = 0) -> None:
        self.outer.advance(0)

    def advance(self, steps: int = 1) -> None:
        self.outer.advance(0)


def track(items: Collection[T], label: str, progress: Progress) -> Iterator[T]:
    """Yield `items` as the steps of one phase."""
    progress.start(label, len(items))
    for item in items:
        yield item
        progress.advance()
