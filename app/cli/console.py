"""Output of commands: results on standard output, messages and progress on standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr


def say(*messages: object) -> None:
    """Tell the user, a message to a line."""
    for message in messages:
        print(message, file=sys.stderr)


def print_lines(items: Iterable[object]) -> None:
    for item in items:
        print(item)


def print_json(value: object) -> None:
    """Print `value`, with dataclasses as objects, sets as sorted lists, dates in ISO 8601 and paths as text."""
    print(json.dumps(value, ensure_ascii=False, indent=1, default=_as_json))


def _as_json(value: object) -> object:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, frozenset):
        return sorted(value)
    return value.isoformat() if isinstance(value, date) else str(value)


def attributes(item: object, *names: str) -> dict[str, Any]:
    """Some attributes of `item` by name, for `print_json`."""
    return {name: getattr(item, name) for name in names}


def print_table(rows: Iterable[Sequence[object]]) -> None:
    """Rows in aligned columns."""
    cells = [[str(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(value.ljust(width) for value, width in zip(row, widths, strict=True)).rstrip())


def print_findings(as_json: bool, found: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Print what a command found as JSON, or else its `rows` as a table, or say that there is nothing."""
    if as_json:
        print_json(found)
    elif found:
        print_table(rows)
    else:
        say(tr("Nothing was found."))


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
