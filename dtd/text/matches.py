"""Finding and replacing in a reading text, as Find, Replace and macros all do it."""

import time
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import regex

from izvod.core.errors import InputError
from izvod.core.i18n import tr, tr_plural
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.elements import PROTECTED
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.views import ASIDE_MARK, ReadingView

SECONDS = 10
"""The longest that one text is searched."""
ON_REQUEST = ("header", *PROTECTED)
"""What may be named in `also`: the header is searched, and the others are changed, only on request."""

_LETTER = r"[\p{L}\p{N}\p{M}\u00ad]"
_MARKS = "[\u0300\u0301\u00ad]*"
_VARIANTS = {letter: f"[{group}]" for group in ("еёѣѐ", "иіѵѝ", "фѳ", "ЕЁѢЀ", "ИІѴЍ", "ФѲ") for letter in group}
_COMPOSABLE = regex.compile(r"\P{M}\p{M}+|\p{NFC_QC=N}")


class Occurrence(NamedTuple):
    """A stretch of the text searched. `match` was made on the composed form of its line."""

    first: int
    last: int
    match: Any


class ComposedText:
    """A text with each letter and its marks composed, so that «й» is found however it is stored."""

    def __init__(self, original: str) -> None:
        self.original = self.text = original
        self._ends: list[int] = []
        self._shifts = [0]
        if not unicodedata.is_normalized("NFC", original):
            self.text = _COMPOSABLE.sub(self._compose, original)

    def _compose(self, cluster: "regex.Match[str]") -> str:
        composed = unicodedata.normalize("NFC", cluster[0])
        if shorter := len(cluster[0]) - len(composed):
            self._shifts.append(self._shifts[-1] + shorter)
            self._ends.append(cluster.end() - self._shifts[-1])
        return composed

    def occurrences(self, find: Callable[[str], Iterable[Any]], ends: str) -> Iterator[Occurrence]:
        """What `find` matches between the characters of `ends`, but for what would part a letter from its marks."""
        offset = 0
        for text in self.text.replace(ends[0], ends[-1]).split(ends[-1]) if ends else [self.text]:
            for match in find(text) if text or not ends else ():
                first, last = match.span()
                if last == len(text) or not unicodedata.combining(text[last]) or _is_marks(match[0]):
                    yield Occurrence(self._back(offset + first), self._back(offset + last), match)
            offset += len(text) + 1

    def as_stored(self, found: Occurrence, new: str) -> str:
        """`new`, with the letters that it took over from the match written as the text has them."""
        if self.text is self.original:
            return new
        for cluster in set(_COMPOSABLE.findall(self.original, found.first, found.last)):
            new = new.replace(unicodedata.normalize("NFC", cluster), cluster)
        return new

    def _back(self, index: int) -> int:
        return index + self._shifts[bisect_right(self._ends, index)]


def _is_marks(text: str) -> bool:
    return bool(text) and all(map(unicodedata.combining, text))


@dataclass(frozen=True)
class SearchPattern:
    """The text or pattern to look for, with its options."""

    text: str
    is_regex: bool = False
    match_case: bool = False
    whole_words: bool = False
    any_spelling: bool = False
    """Overlook stress marks, ё, the old letters and the final hard sign."""
    in_source: bool = False
    """The file is searched as it stands, and not its reading text."""

    @cached_property
    def pattern(self) -> "regex.Pattern[str]":
        text = unicodedata.normalize("NFC", self.text)
        source = text if self.is_regex else self._literal(text)
        if self.whole_words:
            source = rf"(?<!{_LETTER})(?:{source})(?!{_LETTER})"
        try:
            return regex.compile(source, regex.MULTILINE | (0 if self.match_case else regex.IGNORECASE))
        except (regex.error, RecursionError, OverflowError) as error:
            raise InputError(tr("The regular expression is wrong: {cause}.", cause=error)) from error

    def check(self) -> None:
        """`InputError` if the regular expression is wrong."""
        self.pattern.search("")

    def occurrences(self, text: ComposedText) -> Iterator[Occurrence]:
        """Plain words are found across the ends of blocks. A pattern stays within one, unless it has `\\n`."""
        pattern, deadline = self.pattern, time.monotonic() + SECONDS

        def find(part: str) -> Iterable["regex.Match[str]"]:
            return pattern.finditer(part, concurrent=True, timeout=max(deadline - time.monotonic(), SECONDS / 10))

        ends = "" if self.in_source or not self.is_regex else stretch_ends(self.text)
        try:
            yield from text.occurrences(find, ends)
        except TimeoutError as error:
            raise InputError(tr("The search takes too long. Make the regular expression simpler.")) from error

    def replacement(self, text: ComposedText, found: Occurrence, template: str) -> str:
        """What takes the place of one occurrence."""
        try:
            return text.as_stored(found, found.match.expand(template)) if self.is_regex else template
        except (regex.error, IndexError) as error:
            raise InputError(tr("The replacement is wrong: {cause}.", cause=error)) from error

    def _literal(self, text: str) -> str:
        words = []
        parts = regex.split(r"([ \n]+)", text)
        for number, word in enumerate(parts):
            if number % 2:
                # Between two words a space may be the end of a line or of a block.
                is_inner = parts[number - 1] and parts[number + 1]
                words.append(r"\s+" if is_inner and len(word) == 1 and not self.in_source else regex.escape(word))
            elif self.any_spelling and word:
                letters = regex.sub(r"[\u0300\u0301\u00ad]|(?<=\w)[ъЪ](?!\w)", "", word)
                words += [_any_form(letter, letters[index + 1 : index + 2]) for index, letter in enumerate(letters)]
            else:
                words.append(regex.escape(word))
        return "".join(words)


def _any_form(letter: str, following: str) -> str:
    hard_sign = r"(?:[ъЪ](?!\w))?" if letter.isalpha() and not following.isalpha() else ""
    return (_VARIANTS.get(letter) or regex.escape(letter)) + _MARKS + hard_sign


def stretch_ends(pattern: str) -> str:
    """A regular expression is tried on each line of a reading text, or if it has `\\n`, on each whole run."""
    return ASIDE_MARK if r"\n" in pattern or "\n" in pattern else ASIDE_MARK + "\n"


def view_for(also: Collection[str]) -> ReadingView:
    """The view that is searched, given which of `ON_REQUEST` are asked for."""
    if unknown := sorted(set(also) - set(ON_REQUEST)):
        raise InputError(
            tr("“{name}” is not known. Choose one of: {names}.", name=unknown[0], names=", ".join(ON_REQUEST))
        )
    return ReadingView(header="header" in also)


@dataclass
class Replacer:
    """Makes the edits for replacements, and counts those that it withholds to keep what a source says."""

    also: Collection[str] = ()
    withheld: Counter[str] = field(default_factory=Counter)
    """How many were not made, by the element that would have changed."""

    def edits(self, reading: ReadingText, found: Occurrence, new: str) -> list[Edit] | None:
        """None if it is withheld. The edits still have to be `guarded`."""
        edits = reading.replacements(found.first, found.last, new)
        if names := reading.protected(edits).difference(self.also):
            self.withheld[min(names)] += 1
            return None
        return edits


def withheld_notice(withheld: Counter[str]) -> str:
    """Tells the user of the replacements that were not made; empty if there are none."""
    if not withheld:
        return ""
    names = ", ".join(name for name in ON_REQUEST if name in withheld)
    return tr_plural(
        "{count} match in {names} is left as the source has it.",
        "{count} matches in {names} are left as the source has them.",
        names=names,
        count=withheld.total(),
    )
