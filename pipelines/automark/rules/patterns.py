"""The regular expressions of rules. One that a user wrote is given up if it would search for ever."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

from izvod.core import InputError
from izvod.core.i18n import tr

_PATIENCE_SECONDS = 5
_QUOTED_LENGTH = 200


class Pattern(Protocol):
    """The part of `re.Pattern` that the marker uses."""

    def match(self, text: str, /) -> re.Match[str] | None: ...

    def search(self, text: str, /) -> re.Match[str] | None: ...

    def finditer(self, text: str, /) -> Iterable[re.Match[str]]: ...

    def sub(self, replacement: str, text: str, /) -> str: ...


@dataclass(frozen=True)
class TimedPattern:
    """Raises `ValueError` if `source` is not a pattern, and `InputError` from a search that takes too long."""

    source: str
    flags: int = 0

    def __post_init__(self) -> None:
        _compiled(self.source, self.flags)

    def match(self, text: str, /) -> Any:
        return self._run("match", text)

    def search(self, text: str, /) -> Any:
        return self._run("search", text)

    def finditer(self, text: str, /) -> Any:
        return self._run("finditer", text)

    def sub(self, replacement: str, text: str, /) -> Any:
        return self._run("sub", replacement, text)

    def _run(self, method: str, *arguments: str) -> Any:
        try:
            found = getattr(_compiled(self.source, self.flags), method)(*arguments, timeout=_PATIENCE_SECONDS)
            return list(found) if method == "finditer" else found
        except TimeoutError as error:
            quoted = " ".join(self.source.split())[:_QUOTED_LENGTH]
            raise InputError(
                tr("The rule's pattern “{pattern}” takes too long. Simplify it.", pattern=quoted)
            ) from error


@cache
def _compiled(source: str, flags: int) -> Any:
    """Unlike Python's own, this library's search can be given up. It is slower, so Izvod's patterns do without it."""
    import regex

    try:
        return regex.compile(source, flags)
    except regex.error as error:
        raise ValueError(str(error)) from error
