"""Our search indexing alone, to set beside Pagefind: `python -m benchmarks.scale.indexing PROJECT EMPTY_FOLDER`.

As Pagefind goes from HTML files to its index and fragments, this goes from the stored texts to the index, the text for
snippets and the dictionary of forms. It is a build without the links and the pages.
"""

import sys
from contextlib import closing
from functools import partial
from pathlib import Path

from izvod.core import SILENT
from izvod.core.workers import batches_by_weight, process_count, spread
from izvod.dtd.sources import Sources
from izvod.pipelines.edition.cache.survey import passages_of, stretches_of
from izvod.pipelines.edition.model.texts import published


def _read(sources: Sources, texts: list[tuple[int, bytes]]) -> list[tuple[int, bytes]]:
    outlines = ((number, published(data, "", sources)) for number, data in texts)
    return [(number, passages_of(outline, stretches_of(outline))) for number, outline in outlines]


def index(source: Path, folder: Path) -> None:
    # Each worker imports this module, and a build's workers load none of these.
    from izvod.pipelines.edition.cache.database import BuildCache
    from izvod.pipelines.edition.cache.roster import compare
    from izvod.pipelines.edition.gatherer import gather
    from izvod.pipelines.edition.model.contents import Selection
    from izvod.pipelines.edition.site.outputs import OutputGroups
    from izvod.pipelines.edition.site.search.index import SiteSearchIndex
    from izvod.pipelines.edition.site.templates import TemplateRenderer
    from izvod.pipelines.edition.site.writer import site_info_of
    from izvod.repository import Project

    with Project.open(source) as project, closing(BuildCache(folder, None)) as build_cache, build_cache.database:
        edition, _ = gather(project, Selection(draft=True))
        compare(edition, build_cache)
        texts = batches_by_weight(
            ((work.key, data) for work, data in edition.sources(edition.works)), lambda one: len(one[1])
        )
        processes = process_count(0, sum(work.size for work in edition.works))
        for some in spread(partial(_read, edition.store.sources), texts, processes, SILENT):
            build_cache.database.executemany("INSERT INTO passages VALUES (?, ?)", some)
        renderer = TemplateRenderer(folder, site_info_of(edition, has_pages=False))
        outputs = OutputGroups(build_cache.database, afresh=True)
        renderer.data("search/index", SiteSearchIndex(edition, build_cache, renderer, outputs).write(SILENT))


if __name__ == "__main__":
    index(*map(Path, sys.argv[1:3]))
