"""The search index. Blocks of works are read side by side, and joined into a few segments.

A query loads a file for each of its words from each segment, so segments are large. After a change only its block is
read again, and only its segment is joined again, so both have a size that does not grow with the edition.
"""

import hashlib
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import accumulate, islice

import numpy as np
import zstandard

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.core.workers import process_count, spread
from izvod.pipelines.edition.cache.compression import pack, unpack
from izvod.pipelines.edition.cache.database import BuildCache
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.site.search.blocks import IndexBlock, IndexedWork, read_block
from izvod.pipelines.edition.site.search.digits import Numbers
from izvod.pipelines.edition.site.search.postings import write_segment
from izvod.pipelines.edition.site.search.vocabulary import SegmentVocabulary, pack_lines, unpack_lines
from izvod.pipelines.edition.site.search.word_forms import COMMON, ENDINGS, write_dictionary
from izvod.pipelines.edition.site.templates import TemplateRenderer
from izvod.pipelines.edition.site.views import PageDataMaker
from izvod.repository.describing.profile import lookup_key
from izvod.repository.selection.query import SPEAKER, SPEAKER_WORDS

FORMAT = 1
SEGMENT_SIZE = 64 << 20
BLOCK_SIZE = 3 << 20
_LARGE = 2_000_000
"""In an edition of more positions, the common words of a query are passed over."""
_CARD_SIZE = 400
_MOST_BRANCHES = 300
_TABLES = (
    "search_blocks (first INTEGER PRIMARY KEY, stop, starts, stream)",
    "search_segments (first INTEGER PRIMARY KEY, stop, length, stems, vocabulary)",
)

Group = tuple[str, list[str]]


def write_search(
    edition: Edition,
    data_maker: PageDataMaker,
    renderer: TemplateRenderer,
    changed: Collection[EditionEntry] | None,
    progress: Progress,
) -> Iterator[Group]:
    """Write what holds a changed work, or all. Yields the name and the files of each group written."""
    build_cache = edition.links.build_cache
    index = SiteSearchIndex(build_cache, renderer, edition.sizes)
    numbers = None if changed is None else {work.order for work in changed}
    yield from index.write(numbers, partial(documents_of, edition, build_cache), edition.jobs, progress)
    _write_front(edition, data_maker, renderer, index.summary())
    yield "search", renderer.take_names()


class SiteSearchIndex:
    """Builds and amends the site's search index.

    The build cache keeps each block's words, and each segment's vocabulary and stems.
    """

    def __init__(self, build_cache: BuildCache, renderer: TemplateRenderer, sizes: Sequence[int]) -> None:
        self._build_cache, self._database, self._renderer = build_cache, build_cache.database, renderer
        self._totals = [0, *accumulate(size + _CARD_SIZE for size in sizes)]
        whole = range(len(sizes))
        self._segments = {works: self._halve(works, BLOCK_SIZE) for works in self._halve(whole, SEGMENT_SIZE)}
        for table in _TABLES:
            self._database.execute(f"CREATE TABLE IF NOT EXISTS {table}")

    def _size(self, works: range) -> int:
        return self._totals[works.stop] - self._totals[works.start]

    def _halve(self, works: range, most: int) -> list[range]:
        """By their count, not their size: an edit may then split or join a run, but moves no other cut."""
        if len(works) <= 1 or self._size(works) <= most:
            return [works] if works else []
        middle = len(works) // 2
        return self._halve(works[:middle], most) + self._halve(works[middle:], most)

    def write(
        self, changed: set[int] | None, documents: Callable[[range], list[IndexedWork]], jobs: int, progress: Progress
    ) -> Iterator[Group]:
        every_block = [block for blocks in self._segments.values() for block in blocks]
        kept_blocks = yield from self._keep("search_blocks", every_block, changed is not None)
        kept_segments = yield from self._keep("search_segments", self._segments, changed is not None)
        sound = {block for block in kept_blocks if changed is not None and changed.isdisjoint(block)}
        # A block's words are numbered by its segment's vocabulary, so a new segment keeps none of its blocks.
        stale = {
            works: [block for block in blocks if block not in sound or works not in kept_segments]
            for works, blocks in self._segments.items()
        }
        unread = [block for blocks in stale.values() for block in blocks]
        progress.start(tr("Indexing for the search"), len(unread))
        processes = min(len(unread), process_count(jobs, sum(map(self._size, unread))))
        read = partial(read_block, self._renderer.folder, self._renderer.site_info)
        with closing(spread(read, ((block.start, documents(block)) for block in unread), processes, progress)) as done:
            for works in filter(stale.get, stale):
                vocabulary = self._vocabulary(works) if works in kept_segments else SegmentVocabulary()
                for block, words, files in islice(done, len(stale[works])):
                    self._store(block, vocabulary.numbers(words))
                    yield f"search_blocks {block.first}", files
                    progress.advance()
                self._join(works, vocabulary)
                yield f"search_segments {works.start}", self._renderer.take_names()
        if unread:
            yield from self._write_dictionary(anyway=changed is None)

    def _keep(self, table: str, runs: Collection[range], amending: bool) -> Generator[Group, None, set[range]]:
        """Empty the groups of the runs that are no more; return those that the last build had too."""
        before = {range(*row) for row in self._database.execute(f"SELECT first, stop FROM {table}")}
        kept = before.intersection(runs) if amending else set()
        lost = [works.start for works in before - kept]
        self._database.executemany(f"DELETE FROM {table} WHERE first = ?", zip(lost))
        # A run that starts where a lost one did takes over its group.
        yield from ((f"{table} {first}", []) for first in sorted(set(lost) - {works.start for works in runs}))
        return kept

    def _vocabulary(self, works: range) -> SegmentVocabulary:
        select = "SELECT vocabulary FROM search_segments WHERE first = ?"
        return SegmentVocabulary(*self._database.execute(select, (works.start,)).fetchone())

    def _store(self, block: IndexBlock, numbers: Numbers) -> None:
        stream = zstandard.compress(numbers[block.stream].tobytes(), 1)
        row = (block.first, block.first + len(block.works), pack([block.works, block.texts]), stream)
        self._database.execute("INSERT OR REPLACE INTO search_blocks VALUES (?, ?, ?, ?)", row)

    def _join(self, works: range, vocabulary: SegmentVocabulary) -> None:
        select = "SELECT first, stream, starts FROM search_blocks WHERE first >= ? AND first < ? ORDER BY first"
        blocks = [
            IndexBlock(first, np.frombuffer(zstandard.decompress(stream), dtype=np.intc), *unpack(starts))
            for first, stream, starts in self._database.execute(select, (works.start, works.stop))
        ]
        length, stems = write_segment(self._renderer, f"search/terms/{works.start}", blocks, vocabulary)
        row = (works.start, works.stop, length, pack_lines(stems), vocabulary.packed())
        self._database.execute("INSERT OR REPLACE INTO search_segments VALUES (?, ?, ?, ?, ?)", row)

    def _write_dictionary(self, anyway: bool) -> Iterator[Group]:
        every: set[str] = set()
        for (packed,) in self._database.execute("SELECT stems FROM search_segments"):
            every.update(unpack_lines(packed))
        stems = sorted(every - {""})
        # A word that is new to one segment is seldom new to the edition.
        digest = hashlib.sha256(" ".join(stems).encode()).hexdigest()
        if anyway or self._build_cache.get("stems") != digest:
            self._build_cache.put("stems", digest)
            self._build_cache.put("dictionary", write_dictionary(stems, self._renderer))
            yield "dictionary", self._renderer.take_names()

    def summary(self) -> dict[str, object]:
        select = "SELECT first, stop - first, length FROM search_segments ORDER BY first"
        segments = self._database.execute(select).fetchall()
        return {
            "version": FORMAT,
            "segments": segments,
            "large": sum(length for _, _, length in segments) > _LARGE,
            "common": COMMON,
            "endings": ENDINGS,
            "dictionary": self._build_cache.get("dictionary"),
        }


def documents_of(edition: Edition, build_cache: BuildCache, works: range) -> list[IndexedWork]:
    database = build_cache.database
    searchable = {name for name, spec in edition.profile.fields.items() if spec.searchable}
    documents = []
    for work in edition.works[works.start : works.stop]:
        (packed,) = database.execute("SELECT packed FROM passages WHERE work = ?", (work.number,)).fetchone()
        card = work.card
        fields = [(field.name, field.value) for field in card if field.name in searchable]
        remark = ", ".join(filter(None, [work.book.title if work.book else "", card.first("date")]))
        documents.append(IndexedWork(work.uid, work.title, work.authors, remark, fields, packed))
    return documents


def _write_front(
    edition: Edition, data_maker: PageDataMaker, renderer: TemplateRenderer, summary: dict[str, object]
) -> None:
    specs = [spec for spec in edition.profile.fields.values() if spec.searchable]
    names = {
        lookup_key(word): spec.name
        for spec in specs
        for word in (spec.name, spec.dc, *spec.labels.values(), *spec.aliases)
        if edition.profile.resolve(word) == spec.name
    }
    renderer.data("search/index", summary | {"fields": dict.fromkeys(SPEAKER_WORDS, SPEAKER) | names})
    branches = [entry for entry in edition.containers if entry.parent]
    if len(branches) > _MOST_BRANCHES:
        branches = [entry for entry in branches if entry.parent is edition.root][:_MOST_BRANCHES]
    renderer.page(
        "search.html",
        "search.html",
        fields={spec.name: data_maker.label(spec.name) for spec in specs},
        branches=[(data_maker.scope(entry), entry.title, len(entry.ancestors()) - 1) for entry in branches],
    )
