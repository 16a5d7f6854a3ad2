"""The search index: segments that are built side by side, and rebuilt one at a time."""

import hashlib
import json
import zlib
from collections.abc import Collection, Iterator
from functools import partial

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.core.workers import process_count, spread
from izvod.pipelines.edition.entries import Entry
from izvod.pipelines.edition.model import Edition
from izvod.pipelines.edition.packing import unpack
from izvod.pipelines.edition.site.postings import Document, Segment, index_segment
from izvod.pipelines.edition.site.press import Press
from izvod.pipelines.edition.site.views import Viewer
from izvod.pipelines.edition.site.word_forms import write_dictionary
from izvod.repository.describing.profile import lookup_key

FORMAT = 1
SEGMENT_SIZE = 10 << 20
_CARD_SIZE = 400
_MOST_BRANCHES = 300


def segments_of(edition: Edition) -> list[range]:
    """Runs of works of about `SEGMENT_SIZE`. Few works may start one, so that an edit seldom moves a cut."""
    cuts, size = [0], 0
    for work in edition.works:
        if size >= SEGMENT_SIZE and (work.size >= SEGMENT_SIZE // 50 or zlib.crc32(work.uid.encode()) % 64 == 0):
            cuts.append(work.order)
            size = 0
        size += work.size + _CARD_SIZE
    return [range(start, stop) for start, stop in zip(cuts, [*cuts[1:], len(edition.works)], strict=True)]


def write_search(
    edition: Edition, viewer: Viewer, press: Press, changed: Collection[Entry] | None, progress: Progress
) -> Iterator[tuple[str, list[str]]]:
    """Write the segments that hold a changed work, or all. Yields the name and the files of each group written."""
    database, segments = edition.links.ledger.database, segments_of(edition)
    before = {number: json.loads(text) for number, text in database.execute("SELECT number, summary FROM segments")}
    stale = [
        number
        for number, works in enumerate(segments)
        if changed is None
        or before.get(number, [])[:2] != [works.start, len(works)]
        or any(work.order in works for work in changed)
    ]
    for number in before.keys() - range(len(segments)):
        database.execute("DELETE FROM segments WHERE number = ?", (number,))
        yield f"segment {number}", []
    progress.start(tr("Indexing for the search"), len(stale))
    jobs = (_segment(edition, number, segments[number], changed is not None) for number in stale)
    processes = min(len(stale), process_count(edition.jobs, SEGMENT_SIZE * len(stale)))
    same_stems = changed is not None and len(before) == len(segments)
    for done in spread(partial(index_segment, press.folder, press.look), jobs, processes, progress):
        works = segments[done.number]
        known = database.execute("SELECT 1 FROM segments WHERE number = ? AND stems = ?", (done.number, done.stems))
        same_stems = same_stems and known.fetchone() is not None
        row = (done.number, json.dumps([works.start, len(works), done.words]), done.stems, done.lexicon)
        database.execute("INSERT OR REPLACE INTO segments VALUES (?, ?, ?, ?)", row)
        yield f"segment {done.number}", done.files
        progress.advance()
    if not same_stems:
        ledger, stems = edition.links.ledger, set()
        for (packed,) in database.execute("SELECT stems FROM segments"):
            stems.update(unpack(packed))
        # A word that is new to one segment is seldom new to the edition.
        digest = hashlib.sha256(" ".join(sorted(stems)).encode()).hexdigest()
        if changed is None or ledger.get("stems") != digest:
            ledger.put("stems", digest)
            ledger.put("dictionary", write_dictionary(stems, press))
            yield "dictionary", press.take_names()
    _write_front(edition, viewer, press)
    yield "search", press.take_names()


def _segment(edition: Edition, number: int, works: range, amending: bool) -> Segment:
    database = edition.links.ledger.database
    searchable = {name for name, spec in edition.profile.fields.items() if spec.searchable}
    documents = []
    for work in edition.works[works.start : works.stop]:
        (packed,) = database.execute("SELECT packed FROM passages WHERE work = ?", (work.number,)).fetchone()
        card = work.card
        fields = [(field.name, field.value) for field in card if field.name in searchable]
        remark = ", ".join(filter(None, [work.book.title if work.book else "", card.first("date")]))
        documents.append(Document(work.uid, work.title, work.authors, remark, fields, packed))
    lexicon = database.execute("SELECT lexicon FROM segments WHERE number = ?", (number,)).fetchone()
    return Segment(number, works.start, documents, lexicon[0] if lexicon else b"", amending)


def _write_front(edition: Edition, viewer: Viewer, press: Press) -> None:
    ledger = edition.links.ledger
    specs = [spec for spec in edition.profile.fields.values() if spec.searchable]
    names = {
        lookup_key(word): spec.name
        for spec in specs
        for word in (spec.name, spec.dc, *spec.labels.values(), *spec.aliases)
        if edition.profile.resolve(word) == spec.name
    }
    summaries = [
        json.loads(text) for (text,) in ledger.database.execute("SELECT summary FROM segments ORDER BY number")
    ]
    press.data(
        "search/index",
        {"version": FORMAT, "segments": summaries, "dictionary": ledger.get("dictionary"), "fields": names},
    )
    branches = [entry for entry in edition.entries if entry.parent and not entry.is_work]
    if len(branches) > _MOST_BRANCHES:
        branches = [entry for entry in branches if entry.parent is edition.root][:_MOST_BRANCHES]
    press.page(
        "search.html",
        "search.html",
        fields={spec.name: viewer.label(spec.name) for spec in specs},
        branches=[(viewer.scope(entry), entry.title, len(entry.ancestors()) - 1) for entry in branches],
    )
