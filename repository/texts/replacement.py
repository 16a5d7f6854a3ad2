"""Replacing across many works: previewed match by match, then stored all at once or not at all."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.i18n import tr, tr_plural
from izvod.dtd.encoding import decode, encode
from izvod.dtd.survey import survey
from izvod.dtd.text.edits import Edit, applied, decoded, encoded, guarded, size
from izvod.dtd.text.matches import ComposedText, Replacer, SearchPattern, view_for
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tokens import cut_at_tags
from izvod.dtd.text.views import ReadingView
from izvod.repository.model import Match, Node, ReplacementMatches
from izvod.repository.part import ProjectPart
from izvod.repository.selection.selections import Selections
from izvod.repository.texts.texts import Texts
from izvod.repository.tree.browser import TreeBrowser

MOST_MATCHES = 200_000
_CONTEXT = 40


def _opened(data: bytes) -> tuple[str, Callable[[str], bytes]]:
    """A stored text, and how to store it again so that what is not replaced keeps its bytes."""
    try:
        form = decode(data)
        if encode(form.text, form).data == data:
            return form.text, lambda text: encode(text, form).data
    except InputError:
        pass
    return decoded(data), encoded


@dataclass(eq=False)
class Replacements(ProjectPart):
    """Replacing across many works, previewed first."""

    _tree: TreeBrowser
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
        also: Collection[str] = (),
        progress: Progress = SILENT,
    ) -> ReplacementMatches:
        """Every change that would be made. Tags and attributes are searched only with `markup`.

        Without it, the header, `sic`, `orig` and `rdg` change only if `also` names them.
        """
        if not find:
            raise InputError(tr("Say what to look for."))
        sought = SearchPattern(find, regex, case, words, in_source=markup)
        sought.check()
        replacer, view = Replacer(also), view_for(also)
        works = [work for work in self._selections.select(where) if work.has_text]
        progress.start(tr("Looking through works"), len(works))
        matches = ReplacementMatches(replacer.withheld)
        for work, data in self._texts.read_many(works):
            text, _ = _opened(data)
            spans = (
                _in_source(text, sought, replacement) if markup else _in_text(text, view, sought, replacement, replacer)
            )
            for match in _matches(work, text, spans):
                matches.append(match)
                if len(matches) > MOST_MATCHES:
                    raise InputError(
                        tr_plural(
                            "There is over {count} match. Choose fewer works.",
                            "There are over {count} matches. Choose fewer works.",
                            count=MOST_MATCHES,
                        )
                    )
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
        stale = Refused(tr("{path} has changed since the preview. Look for the matches again.", path=work.path))
        if any(one.version != work.version or text[one.start : one.end] != one.old for one in matches):
            raise stale
        try:
            new = store(decoded(applied(encoded(text), _edits_of(text, matches))))
        except ValueError as error:
            raise stale from error
        if not survey(new).well_formed and survey(data).well_formed:
            raise Refused(tr("{path} would no longer be well-formed XML.", path=work.path))
        message = message or f"«{_showable(matches[0].old[:60])}» → «{matches[0].new[:60]}»"
        self._texts.save(work, new, message=message, action="replace")


class _SourceChange(NamedTuple):
    """A change to the source. Its offsets count characters, as those of a `Match` do."""

    start: int
    end: int
    new: str


def _in_source(text: str, sought: SearchPattern, replacement: str) -> Iterator[_SourceChange]:
    source = ComposedText(text)
    for found in sought.occurrences(source):
        if (new := sought.replacement(source, found, replacement)) != text[found.first : found.last]:
            yield _SourceChange(found.first, found.last, new)


def _in_text(
    text: str, view: ReadingView, sought: SearchPattern, replacement: str, replacer: Replacer
) -> Iterator[_SourceChange]:
    data = encoded(text)
    reading = ReadingText(data, view=view)
    words, changes = ComposedText(reading.text), []
    for found in sought.occurrences(words):
        if edits := guarded(data, replacer.edits(reading, found, sought.replacement(words, found, replacement)) or []):
            start, end = reading.span(found.first, found.last) if found.first < found.last else (len(data), 0)
            start, end = min(start, edits[0].start), max(end, edits[-1].end)
            within = [Edit(edit.start - start, edit.end - start, edit.new) for edit in edits]
            changes.append(Edit(start, end, decoded(applied(data[start:end], within))))
    index = offset = 0
    for change in sorted(changes, key=lambda change: change.start):
        index, offset = index + len(decoded(data[offset : change.start])), change.start
        yield _SourceChange(index, index + len(decoded(data[offset : change.end])), change.new)


def _edits_of(text: str, matches: list[Match]) -> Iterator[Edit]:
    """Only what differs between the tags of each match, since a note inside one may hold another."""
    index = offset = 0
    for match in sorted(matches, key=lambda match: (match.start, match.end)):
        index, offset = match.start, offset + size(text[index : match.start])
        old, new = cut_at_tags(encoded(match.old)), cut_at_tags(encoded(match.new))
        start = offset
        for was, now in zip(old, new, strict=True) if len(old) == len(new) else [(b"".join(old), b"".join(new))]:
            if was != now:
                yield Edit(start, start + len(was), decoded(now))
            start += len(was)


def _matches(work: Node, text: str, spans: Iterable[_SourceChange]) -> Iterator[Match]:
    line, counted = 1, 0
    for start, end, new in spans:
        line, counted = line + text.count("\n", counted, start), start
        before = _showable(text[max(start - _CONTEXT, 0) : start].rpartition("\n")[2])
        after = _showable(text[end : end + _CONTEXT].partition("\n")[0].rstrip("\r"))
        yield Match(work.id, work.path, work.version, start, end, line, before, text[start:end], new, after)


def _showable(text: str) -> str:
    return text.encode(errors="replace").decode()
