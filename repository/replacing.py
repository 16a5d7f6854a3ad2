"""Replacing across many works: previewed match by match, then stored all at once or not at all."""

import html
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import regex as patterns

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.i18n import tr
from izvod.dtd.encoding import decode, encode
from izvod.dtd.markup import DOCTYPE, INLINE, OPAQUE, escape_as_typed
from izvod.dtd.surveying import survey
from izvod.repository.browsing import Browser
from izvod.repository.model import Match, Node
from izvod.repository.part import Part
from izvod.repository.selections import Selections
from izvod.repository.texts import Texts

MOST_MATCHES = 200_000
_PATTERN_SECONDS = 20
_CONTEXT = 40
_MARKUP = re.compile(
    f"{OPAQUE}|{DOCTYPE}"
    r"""|</?(?P<element>[\w:.-]+)(?:"[^"<]*"|'[^'<]*'|[^<>"'])*>"""
    r"""|(?P<character>&(?:#\d{1,7}|#x[\da-fA-F]{1,6}|amp|lt|gt|quot|apos);)|&[\w.-]+;""",
    re.DOTALL,
)
_WITHIN_WORDS = INLINE - {"choice", "app", "sic", "corr", "orig", "reg", "abbr", "expan", "lem", "rdg", "formula"}
_WALL = "\0"
"""Stands for markup that no match may cross."""
_LETTER = r"[\p{L}\p{N}\p{M}\u00ad]"

Edit = tuple[int, int, str]


class _Wording:
    """A text without its markup, and the way back from places in it to places in the source."""

    def __init__(self, source: str) -> None:
        self._source = source
        pieces: list[str] = []
        # Each piece's start in the wording, and its start and end in the source.
        self._map: list[tuple[int, int, int]] = []
        length = done = 0
        for found in [*_MARKUP.finditer(source), None]:
            start, end = found.span() if found else (len(source), len(source))
            for piece, span in ((source[done:start], (done, start)), (_stand_in(found), (start, end))):
                if piece:
                    pieces.append(piece)
                    self._map.append((length, *span))
                    length += len(piece)
            done = end
        self.text = "".join(pieces)

    def edit(self, start: int, end: int, new: str) -> Edit:
        """The change to the source. Tags inside a match stay, and only what differs around them is replaced."""
        if self._tags(start, end):
            while start < end and new[:1] == self.text[start]:
                start, new = start + 1, new[1:]
            while start < end and new[-1:] == self.text[end - 1]:
                end, new = end - 1, new[:-1]
        if start == end:
            place = self._span(start - 1)[1] if start else self._span(0)[0]
            return place, place, escape_as_typed(new)
        return self._span(start)[0], self._span(end - 1)[1], escape_as_typed(new) + self._tags(start, end)

    def _tags(self, start: int, end: int) -> str:
        inside = self._source[self._span(start)[0] : self._span(end - 1)[1]]
        return "".join(found[0] for found in _MARKUP.finditer(inside) if not found["character"])

    def _span(self, index: int) -> tuple[int, int]:
        at, start, end = self._map[bisect_right(self._map, index, key=lambda piece: piece[0]) - 1]
        reference = _MARKUP.match(self._source, start, end)
        return (start, end) if reference else (start + index - at, start + index - at + 1)


def _stand_in(found: re.Match[str] | None) -> str:
    if found is None or found["element"] in _WITHIN_WORDS or (found["element"] and 'break="no"' in found[0]):
        return ""
    return html.unescape(found[0]) if found["character"] else _WALL


def _opened(data: bytes) -> tuple[str, Callable[[str], bytes]]:
    """A stored text, and how to store it again so that what is not replaced keeps its bytes."""
    try:
        form = decode(data)
        if encode(form.text, form).data == data:
            return form.text, lambda text: encode(text, form).data
    except InputError:
        pass
    return data.decode(errors="surrogateescape"), lambda text: text.encode(errors="surrogateescape")


@dataclass(eq=False)
class Replacing(Part):
    """Replacing across many works, previewed first."""

    _tree: Browser
    _texts: Texts
    _selections: Selections

    def preview(
        self,
        find: str,
        replacement: str,
        *,
        where: str = "",
        regex: bool = False,
        case: bool = True,
        words: bool = False,
        markup: bool = False,
        progress: Progress = SILENT,
    ) -> list[Match]:
        """Every change that would be made. Tags and attributes are searched only with `markup`."""
        pattern = _compiled(find, regex, case, words)
        works = [work for work in self._selections.select(where) if work.has_text]
        progress.start(tr("Looking through works"), len(works))
        matches: list[Match] = []
        for work, data in self._texts.read_many(works):
            text, _ = _opened(data)
            for match in _matches(work, text, _edits(text, pattern, replacement, regex, markup)):
                matches.append(match)
                if len(matches) > MOST_MATCHES:
                    raise InputError(tr("There are over {limit} matches. Choose fewer works.", limit=MOST_MATCHES))
            progress.advance()
        return matches

    def apply(self, matches: Iterable[Match], *, message: str = "", progress: Progress = SILENT) -> int:
        """Store the chosen matches, a version for each work. `history.revert` undoes the change this returns."""
        by_work: dict[int, list[Match]] = defaultdict(list)
        for match in matches:
            by_work[match.work_id].append(match)
        progress.start(tr("Replacing"), len(by_work))
        with self._db.writing() as change:
            reasons = []
            for work, data in self._texts.read_many(self._tree.get_many(by_work)):
                try:
                    self._replace(work, data, by_work[work.id], message)
                except Refused as refusal:
                    reasons.append(str(refusal))
                progress.advance()
            if reasons:
                raise Refused(tr("Nothing was replaced."), reasons)
            return change

    def _replace(self, work: Node, data: bytes, matches: list[Match], message: str) -> None:
        self._require_free(work)
        text, store = _opened(data)
        pieces, done = [], 0
        for match in sorted(matches, key=lambda match: (match.start, match.end)):
            if match.version != work.version or match.start < done or text[match.start : match.end] != match.old:
                raise Refused(tr("{path} has changed since the preview. Look for the matches again.", path=work.path))
            pieces += [text[done : match.start], match.new]
            done = match.end
        new = store("".join([*pieces, text[done:]]))
        if not survey(new).well_formed and survey(data).well_formed:
            raise Refused(tr("{path} would no longer be well-formed XML.", path=work.path))
        message = message or f"«{_showable(matches[0].old[:60])}» → «{matches[0].new[:60]}»"
        self._texts.save(work, new, message=message, action="replace")


def _compiled(find: str, regex: bool, case: bool, words: bool) -> "patterns.Pattern[str]":
    if not find:
        raise InputError(tr("Say what to look for."))
    source = find if regex else patterns.escape(find)
    try:
        return patterns.compile(
            rf"(?<!{_LETTER})(?:{source})(?!{_LETTER})" if words else source,
            patterns.MULTILINE | (0 if case else patterns.IGNORECASE),
        )
    except (patterns.error, RecursionError, OverflowError) as error:
        raise _bad_pattern(error) from error


def _edits(text: str, pattern: "patterns.Pattern[str]", replacement: str, regex: bool, markup: bool) -> Iterator[Edit]:
    wording = None if markup else _Wording(text)
    # Each block is searched by itself, so that `.` and `\s` stay inside it.
    blocks = [text] if wording is None else wording.text.split(_WALL)
    at = 0
    try:
        for block in blocks:
            for found in pattern.finditer(block, timeout=_PATTERN_SECONDS) if markup or block.strip("\r\n") else ():
                new = found.expand(replacement) if regex else replacement
                if new != found[0]:
                    start, end = at + found.start(), at + found.end()
                    yield (start, end, new) if wording is None else wording.edit(start, end, new)
            at += len(block) + 1
    except (patterns.error, IndexError) as error:
        raise _bad_pattern(error) from error
    except TimeoutError as error:
        raise InputError(tr("The regular expression takes too long. Make it simpler.")) from error


def _matches(work: Node, text: str, edits: Iterable[Edit]) -> Iterator[Match]:
    line, counted = 1, 0
    for start, end, new in edits:
        line, counted = line + text.count("\n", counted, start), start
        before = _showable(text[max(start - _CONTEXT, 0) : start].rpartition("\n")[2])
        after = _showable(text[end : end + _CONTEXT].partition("\n")[0].rstrip("\r"))
        yield Match(work.id, work.path, work.version, start, end, line, before, text[start:end], new, after)


def _showable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _bad_pattern(error: Exception) -> InputError:
    return InputError(tr("The regular expression or its replacement is wrong: {cause}.", cause=error))
