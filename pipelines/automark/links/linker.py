"""Finds every kind of link, makes the sure ones, and keeps the doubtful ones on offer."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.core.workers import collector_paused
from izvod.dtd.text.edits import decoded, encoded
from izvod.pipelines.automark.links.commentary import commentary_links
from izvod.pipelines.automark.links.names import name_links
from izvod.pipelines.automark.links.offers import Offer, WorkEdit, apply_edits, compatible, digest, edits_by_work
from izvod.pipelines.automark.links.pages import PageLinker, Volume
from izvod.pipelines.automark.links.source import LinkableWork
from izvod.pipelines.automark.rules.rule_set import MarkingRules


@dataclass(frozen=True)
class LinkedWorks:
    texts: dict[str, str]
    """The works that changed, by path."""
    made: int
    offers: list[Offer]
    """Their offsets refer to the texts as they now are."""


@collector_paused()
def link_works(
    texts: Mapping[str, str],
    rules: MarkingRules,
    book: str = "",
    volumes: Callable[[int], Volume | None] = lambda number: None,
    progress: Progress = SILENT,
) -> LinkedWorks:
    """`texts` are the well-formed works of one book, by path; a loose file has the path "" and no `book`."""
    sources = [LinkableWork(path, texts[path]) for path in track(texts, tr("Looking for links"), progress)]
    pages = PageLinker(rules, Volume(book, {page for source in sources for page in source.pages}), volumes)
    found: list[Offer] = []
    for finder in (commentary_links, pages.links, name_links):
        for offer in finder(sources):
            found.append(offer)
            progress.advance(0)
    sure = compatible(offer for offer in found if not offer.doubt)
    edits = edits_by_work(sure)
    changed = {path: apply_edits(texts[path], own) for path, own in edits.items()}
    doubtful = [offer for offer in found if offer.doubt]
    paths = {edit.path for offer in doubtful for edit in offer._edits}
    shifts = {path: _Shift(edits.get(path, []), changed.get(path, texts[path])) for path in paths}
    offers = [
        replace(offer, _edits=tuple(shifts[e.path].moved(e) for e in offer._edits if not shifts[e.path].touches(e)))
        for offer in doubtful
        if not shifts[offer.path].touches(offer._edits[0])
    ]
    order = {path: position for position, path in enumerate(texts)}
    offers.sort(key=lambda offer: (order[offer.path], offer._edits[0].start))
    placed = [replace(offer, _index=shifts[offer.path].index_of(offer._edits[0].start)) for offer in offers]
    return LinkedWorks(changed, len(sure), placed)


class _Shift:
    """Carries offsets across the edits that were made."""

    def __init__(self, made: list[WorkEdit], result: str) -> None:
        self._made = made
        self._starts = [edit.start for edit in made]
        self._growth = [0, *accumulate(edit.growth for edit in made)]
        self._base, self._data = digest(result), encoded(result)
        self._offset = self._index = 0

    def touches(self, edit: WorkEdit) -> bool:
        position = bisect_right(self._starts, max(edit.start, edit.end - 1))
        return position > 0 and (self._made[position - 1].end > edit.start or self._starts[position - 1] == edit.start)

    def moved(self, edit: WorkEdit) -> WorkEdit:
        growth = self._growth[bisect_right(self._starts, edit.start)]
        return replace(edit, start=edit.start + growth, end=edit.end + growth, base=self._base)

    def index_of(self, offset: int) -> int:
        """How many characters of the result stand before an offset. Offsets are asked for in ascending order."""
        self._index += len(decoded(self._data[self._offset : offset]))
        self._offset = offset
        return self._index
