"""Our search indexing alone, to set beside Pagefind: `python -m benchmarks.scale.indexing PROJECT EMPTY_FOLDER`.

As Pagefind goes from HTML files to its index and fragments, this goes from the stored texts to the index, the text for
snippets and the dictionary of forms. It is a build without the links and the pages.
"""

import sys
from contextlib import closing
from functools import partial
from pathlib import Path

from izvod.core import SILENT
from izvod.core.workers import batches, process_count, spread
from izvod.dtd.sources import Sources
from izvod.pipelines.edition.surveying import passages_of, stretches_of
from izvod.pipelines.edition.texts import published


def _read(sources: Sources, texts: list[tuple[int, bytes]]) -> list[tuple[int, bytes]]:
    outlines = ((number, published(data, "", sources)) for number, data in texts)
    return [(number, passages_of(outline, stretches_of(outline))) for number, outline in outlines]


def index(source: Path, folder: Path) -> None:
    # Each worker imports this module, and a build's workers load none of these.
    from izvod.pipelines.edition.contents import Selection
    from izvod.pipelines.edition.gathering import Gatherer
    from izvod.pipelines.edition.ledger import Ledger
    from izvod.pipelines.edition.site.assembling import look_of
    from izvod.pipelines.edition.site.press import Press
    from izvod.pipelines.edition.site.searching import Index, documents_of
    from izvod.repository import Project

    with Project.open(source) as project, closing(Ledger(folder, None)) as ledger, ledger.database:
        edition, _ = Gatherer(project, Selection(draft=True)).take()
        texts = batches(((work.number, data) for work, data in edition.sources(edition.works)), lambda one: len(one[1]))
        for some in spread(partial(_read, edition.store.sources), texts, process_count(0, sum(edition.sizes)), SILENT):
            ledger.database.executemany("INSERT INTO passages VALUES (?, ?)", some)
        press = Press(folder, look_of(edition, has_pages=False))
        written = Index(ledger, press, edition.sizes)
        list(written.write(None, partial(documents_of, edition, ledger), 0, SILENT))
        press.data("search/index", written.summary())


if __name__ == "__main__":
    index(*map(Path, sys.argv[1:3]))
