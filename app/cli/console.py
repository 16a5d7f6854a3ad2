"""Output of commands: results on standard output, messages and progress on standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

from izvod.core import SILENT, Progress


def say(message: object) -> None:
    print(message, file=sys.stderr)


def print_json(value: object) -> None:
    """Dates inside `value` are written as ISO 8601 has them, and paths as text."""
    print(json.dumps(value, ensure_ascii=False, indent=1, default=_as_text))


def _as_text(value: object) -> str:
    return value.isoformat() if isinstance(value, date) else str(value)


def print_table(rows: Iterable[Sequence[object]]) -> None:
    """Rows in aligned columns."""
    cells = [[str(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(value.ljust(width) for value, width in zip(row, widths, strict=True)).rstrip())


class _ProgressBar:
    def __init__(self) -> None:
        self._bar: Any = None

    def start(self, label: str, total: int = 0) -> None:
        from tqdm import tqdm

        self.close()
        self._bar = tqdm(desc=label, total=total or None, leave=False, delay=0.5, unit="")

    def advance(self, steps: int = 1) -> None:
        if self._bar is not None:
            self._bar.update(steps)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar where standard error is a terminal; silence in a pipe or a log."""
    if not sys.stderr.isatty():
        yield SILENT
        return
    bar = _ProgressBar()
    try:
        yield bar
    finally:
        bar.close()
