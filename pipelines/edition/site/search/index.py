"""The search index. Blocks of works are read side by side, and joined into a few segments.

A query loads a file for each of its words from each segment, so segments are large. After a change only its block is
read again, and only its segment is joined again, so both have a size that does not grow with the edition.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.core.workers import process_count, spread
from izvod.pipelines.edition.cache.compression import unpack
from izvod.pipelines.edition.cache.database import BuildCache, stamp
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.runs import RunCutter
from izvod.pipelines.edition.site.outputs import OutputGroups
from izvod.pipelines.edition.site.search.blocks import IndexedWork, read_block
from izvod.pipelines.edition.site.search.postings import SegmentJob, write_segment
from izvod.pipelines.edition.site.search.word_forms import COMMON, ENDINGS, write_dictionary
from izvod.pipelines.edition.site.templates import TemplateRenderer
from izvod.pipelines.edition.site.views import PageDataMaker
from izvod.repository.describing.profile import lookup_key
from izvod.repository.selection.query import SPEAKER, SPEAKER_WORDS

FORMAT = 2
SEGMENT_SIZE = 44 << 20
BLOCK_SIZE = 3 << 20
"""Both are averages, in bytes of markup."""
_LARGE = 2_000_000
"""In an edition of more positions, the common words of a query are passed over."""
_CARD_SIZE = 400
_MOST_BRANCHES = 300
_MOST_JOINS = 3
"""At once, since each takes some 300 MB."""


def write_search(
    edition: Edition,
    data_maker: PageDataMaker,
    renderer: TemplateRenderer,
    outputs: OutputGroups,
    progress: Progress,
    meanwhile: Callable[[], None],
) -> None:
    """`meanwhile` is called while other processes write the last segments."""
    summary = SiteSearchIndex(edition, edition.links.build_cache, renderer, outputs).write(progress, meanwhile)
    _write_front(edition, data_maker, renderer, summary)
    outputs.close("search", renderer.take_names())
    if outputs.claim("scopes", [*edition.by_key, *(one.placed for one in edition.containers)]):
        _write_scopes(edition, renderer)
        outputs.close("scopes", renderer.take_names())


class SiteSearchIndex:
    """Builds and amends the site's search index. The build cache keeps each block's words and each segment's stems."""

    def __init__(
        self, edition: Edition, build_cache: BuildCache, renderer: TemplateRenderer, outputs: OutputGroups
    ) -> None:
        self._edition, self._build_cache, self._renderer, self._outputs = edition, build_cache, renderer, outputs
        self._database = build_cache.database
        self._cutter = RunCutter(edition.works, [work.size + _CARD_SIZE for work in edition.works])
        self._blocks, self._segments = (self._cutter.runs(size // 2) for size in (BLOCK_SIZE, SEGMENT_SIZE))

    def write(self, progress: Progress, meanwhile: Callable[[], None] = lambda: None) -> dict[str, object]:
        """Write the blocks and segments whose works have changed. Returns what the reader's script starts from."""
        stamps = [work.stamp for work in self._edition.works]
        blocks, segments = (
            {
                name: run
                for name, run in runs.items()
                if self._outputs.claim(f"{kind} {name}", stamps[run.start : run.stop])
            }
            for kind, runs in (("block", self._blocks), ("segment", self._segments))
        )
        progress.start(tr("Indexing for the search"), len(blocks))
        self._read(blocks, progress)
        self._join(segments, progress, meanwhile)
        for table, names in (("search_blocks", self._blocks), ("search_segments", self._segments)):
            lost = [row for row in self._database.execute(f"SELECT name FROM {table}") if row[0] not in names]
            self._database.executemany(f"DELETE FROM {table} WHERE name = ?", lost)
        lengths = dict(self._database.execute("SELECT name, length FROM search_segments"))
        return {
            "version": FORMAT,
            "segments": [(run.start, len(run), lengths[name], name) for name, run in self._segments.items()],
            "large": sum(lengths.values()) > _LARGE,
            "common": COMMON,
            "endings": ENDINGS,
            "dictionary": self._write_dictionary(),
        }

    def _processes(self, runs: dict[str, range]) -> int:
        return process_count(self._edition.jobs, sum(map(self._cutter.weight, runs.values())))

    def _read(self, blocks: dict[str, range], progress: Progress) -> None:
        read = partial(read_block, self._renderer.folder, self._renderer.site_info)
        jobs = ((name, self._documents(self._edition.works[run.start : run.stop])) for name, run in blocks.items())
        with closing(spread(read, jobs, self._processes(blocks), progress)) as done:
            for name, (packed, files) in zip(blocks, done, strict=True):
                self._database.execute("INSERT OR REPLACE INTO search_blocks VALUES (?, ?)", (name, packed))
                self._outputs.close(f"block {name}", files)
                progress.advance()

    def _documents(self, works: Sequence[EditionEntry]) -> list[IndexedWork]:
        searchable = {name for name, spec in self._edition.profile.fields.items() if spec.searchable}
        documents = []
        for work in works:
            (packed,) = self._database.execute("SELECT packed FROM passages WHERE work = ?", (work.key,)).fetchone()
            fields = [(field.name, field.value) for field in work.card if field.name in searchable]
            remark = ", ".join(filter(None, [work.book.title if work.book else "", work.card.first("date")]))
            documents.append(IndexedWork(work.uid, work.title, work.authors, remark, fields, packed))
        return documents

    def _join(self, segments: dict[str, range], progress: Progress, meanwhile: Callable[[], None]) -> None:
        def jobs() -> Iterator[SegmentJob]:
            yield from map(self._segment_job, segments)
            meanwhile()

        join = partial(write_segment, self._renderer.folder, self._renderer.site_info)
        with closing(spread(join, jobs(), min(self._processes(segments), _MOST_JOINS), progress)) as done:
            for (*row, files), name in zip(done, segments, strict=True):
                self._database.execute("INSERT OR REPLACE INTO search_segments VALUES (?, ?, ?, ?)", (name, *row))
                self._outputs.close(f"segment {name}", files)
                progress.advance(0)

    def _segment_job(self, name: str) -> SegmentJob:
        select = "SELECT packed FROM search_blocks WHERE name = ?"
        inside = [block for block, run in self._blocks.items() if run.start in self._segments[name]]
        blocks = {block: self._database.execute(select, (block,)).fetchone()[0] for block in inside}
        known = self._database.execute("SELECT stems_by_term FROM search_segments WHERE name = ?", (name,)).fetchone()
        return SegmentJob(name, blocks, known[0] if known else b"")

    def _write_dictionary(self) -> int:
        """Returns the number of its files."""
        every: set[str] = set()
        for (packed,) in self._database.execute("SELECT stems FROM search_segments"):
            every.update(unpack(packed))
        stems = sorted(every)
        # A word that is new to one segment is seldom new to the edition.
        if self._outputs.claim("dictionary", [stamp(" ".join(stems))]):
            self._build_cache.put("dictionary", write_dictionary(stems, self._renderer))
            self._outputs.close("dictionary", self._renderer.take_names())
        return int(self._build_cache.get("dictionary"))


def _write_scopes(edition: Edition, renderer: TemplateRenderer) -> None:
    """The numbers of the works under each entry. They shift with any change to the tree, so no other file has them."""
    files: dict[str, dict[str, object]] = {}
    for entry in edition.entries:
        files.setdefault(entry.uid[:2], {})[entry.uid[2:]] = entry.runs or entry.order
    for name, scopes in files.items():
        renderer.data(f"search/scopes/{name}", scopes)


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
