"""Find and replace, in the text, in the markup, or in the source as it stands."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import islice

import regex

from izvod.core.errors import InputError
from izvod.core.i18n import tr
from izvod.editor.edits import Edit, guarded, size
from izvod.editor.prose import Prose
from izvod.editor.tokens import scan
from izvod.editor.writing import checked_text

MOST_LISTED = 10_000
SECONDS = 10
_CONTEXT = 60
_MARKS = "[\u0300\u0301\u00ad]*"
_VARIANTS = {letter: f"[{group}]" for group in ("еёѣ", "иіѵ", "фѳ", "ЕЁѢ", "ИІѴ", "ФѲ") for letter in group}
_SPACE = regex.compile(r"[\s\0]+")


class Scope(StrEnum):
    TEXT = "text"
    MARKUP = "markup"
    BOTH = "both"


@dataclass(frozen=True)
class Query:
    text: str
    scope: Scope = Scope.TEXT
    is_regex: bool = False
    match_case: bool = False
    whole_words: bool = False
    any_spelling: bool = False
    """Overlook stress marks, ё, the old letters and the final hard sign."""

    @cached_property
    def pattern(self) -> "regex.Pattern[str]":
        source = self.text if self.is_regex else self._literal()
        if self.whole_words:
            source = rf"(?<!\w)(?:{source})(?!\w)"
        try:
            return regex.compile(source, regex.MULTILINE | (0 if self.match_case else regex.IGNORECASE))
        except (regex.error, RecursionError, OverflowError) as error:
            raise InputError(tr("The regular expression is wrong: {cause}.", cause=error)) from error

    def _literal(self) -> str:
        words = []
        for word in regex.split(r"([ \n]+)", self.text):
            if word.isspace():
                # In the text a space may be a line end, or have a tag's worth of layout around it.
                words.append(r"\s+" if self.scope is Scope.TEXT and len(word) == 1 else regex.escape(word))
            elif self.any_spelling and word:
                letters = regex.sub(r"[\u0300\u0301\u00ad]|(?<=\w)[ъЪ](?!\w)", "", word)
                words += [_any_form(letter, letters[index + 1 : index + 2]) for index, letter in enumerate(letters)]
            else:
                words.append(regex.escape(word))
        return "".join(words)


def _any_form(letter: str, following: str) -> str:
    hard_sign = r"(?:[ъЪ](?!\w))?" if letter.isalpha() and not following.isalpha() else ""
    return (_VARIANTS.get(letter) or regex.escape(letter)) + _MARKS + hard_sign


@dataclass(frozen=True, slots=True)
class Match:
    start: int
    end: int
    before: str
    found: str
    after: str


class Search:
    """One text, ready to be searched many times. Slow on a large one: use it off the interface thread."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    @cached_property
    def _prose(self) -> Prose:
        return Prose(self.data)

    @cached_property
    def _source(self) -> str:
        return self.data.decode()

    def find(self, query: Query, within: tuple[int, int] | None = None, most: int = MOST_LISTED) -> list[Match]:
        """The matches in order of their place; no more than `most`."""
        found = []
        for match, start, end in islice(self._matches(query, within), most):
            text, (first, last) = match.string, match.span()
            before = text[max(0, first - _CONTEXT) : first].rpartition("\0")[2]
            after = text[last : last + _CONTEXT].partition("\0")[0]
            found.append(Match(start, end, *(_SPACE.sub(" ", part) for part in (before, match[0][:200], after))))
        return sorted(found, key=lambda match: match.start)

    def replace(
        self, query: Query, replacement: str, within: tuple[int, int] | None = None, only: tuple[int, int] | None = None
    ) -> tuple[list[Edit], int]:
        """The edits that replace every match, or `only` the one in that place, and how many matches they replace."""
        edits: list[Edit] = []
        count = 0
        for match, start, end in self._matches(query, within):
            if only and (start, end) != only:
                continue
            try:
                new = checked_text(match.expand(replacement) if query.is_regex else replacement)
            except (regex.error, IndexError) as error:
                raise InputError(tr("The replacement is wrong: {cause}.", cause=error)) from error
            count += 1
            edits += (
                self._prose.replacements(*match.span(), new) if query.scope is Scope.TEXT else [Edit(start, end, new)]
            )
        return (guarded(self.data, edits) if query.scope is Scope.TEXT else edits), count

    def _matches(self, query: Query, within: tuple[int, int] | None) -> Iterator[tuple["regex.Match[str]", int, int]]:
        low, high = within or (0, len(self.data))
        every = {Scope.TEXT: self._in_text, Scope.MARKUP: self._in_markup, Scope.BOTH: self._in_source}[query.scope]
        try:
            yield from (found for found in every(query) if low <= found[1] and found[2] <= high)
        except TimeoutError as error:
            raise InputError(tr("The search takes too long. Make the regular expression simpler.")) from error

    def _in_text(self, query: Query) -> Iterator[tuple["regex.Match[str]", int, int]]:
        prose = self._prose
        for match in query.pattern.finditer(prose.text, concurrent=True, timeout=SECONDS):
            # A match may not run from the main text into a note that was moved to its end.
            if match[0] and "\0" not in match[0]:
                yield match, *prose.span(*match.span())

    def _in_source(self, query: Query) -> Iterator[tuple["regex.Match[str]", int, int]]:
        index = offset = 0
        for match in query.pattern.finditer(self._source, concurrent=True, timeout=SECONDS):
            if match.start() >= index:
                offset += size(self._source[index : match.start()])
                index = match.start()
                yield match, offset, offset + size(match[0])

    def _in_markup(self, query: Query) -> Iterator[tuple["regex.Match[str]", int, int]]:
        # Tags that touch are one stretch, so that "</l></lg>" can be found.
        stretches: list[list[int]] = []
        for token in scan(self.data):
            if stretches and stretches[-1][1] == token.start:
                stretches[-1][1] = token.end
            else:
                stretches.append([token.start, token.end])
        for start, end in stretches:
            source = self.data[start:end].decode()
            for match in query.pattern.finditer(source, timeout=SECONDS):
                if match[0]:
                    offset = start + size(source[: match.start()])
                    yield match, offset, offset + size(match[0])
