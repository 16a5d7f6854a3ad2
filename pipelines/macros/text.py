"""The text as a macro sees it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from izvod.dtd.markup import MARKUP, escape_as_typed, written_attributes

_MARKUP = re.compile(rf"{MARKUP.pattern}|&[^;\s<]+;", re.DOTALL)
_NOT_READ = frozenset({"teiHeader", "formula", "figDesc"})


@dataclass
class Text:
    """A work or a loose file. A macro changes it with `replace` and `wrap`, or by assigning to `markup`."""

    markup: str
    """The whole file."""
    path: str = ""
    """The work's path; empty for a loose file."""
    selection: tuple[int, int] | None = None
    """Where in `markup` the user's selection starts and ends, if there is one."""

    def replace(self, pattern: str, replacement: str | Callable[[re.Match[str]], str]) -> int:
        """Like `re.sub`, within the selection or else everywhere, on the words between tags. Gives the count."""
        expand = replacement if callable(replacement) else lambda match: match.expand(replacement)
        return self._substitute(pattern, lambda match: escape_as_typed(expand(match)), _NOT_READ)

    def wrap(
        self,
        pattern: str,
        element: str,
        *,
        attributes: Mapping[str, str] | Callable[[re.Match[str]], Mapping[str, str]] | None = None,
    ) -> int:
        """Put each match in `element`, unless it is in one already. Gives the count."""

        def wrapped(match: re.Match[str]) -> str:
            values = attributes(match) if callable(attributes) else attributes or {}
            return f"<{element}{written_attributes(values)}>{match[0]}</{element}>"

        return self._substitute(pattern, wrapped, _NOT_READ | {element})

    def _substitute(self, pattern: str, markup_for: Callable[[re.Match[str]], str], skipped: frozenset[str]) -> int:
        old, compiled = self.markup, re.compile(pattern)
        first, last = self.selection or (0, len(old))
        parts: list[str] = []
        copied, count = 0, 0
        depth, skipping, words_start = 0, 0, 0
        for tag in _MARKUP.finditer(old):
            start, end = max(words_start, first), min(tag.start(), last)
            if depth and not skipping and start < end and not old[start:end].isspace():
                changed, found = compiled.subn(markup_for, old[start:end])
                parts += (old[copied:start], changed)
                copied, count = end, count + found
            words_start = tag.end()
            if tag["name"] and not tag["rest"].endswith("/"):
                step = -1 if tag["closes"] else 1
                depth += step
                skipping += step if tag["name"] in skipped else 0
        self.markup = "".join([*parts, old[copied:]])
        if self.selection:
            self.selection = (first, last + len(self.markup) - len(old))
        return count
