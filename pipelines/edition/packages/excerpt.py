"""One work as an edition of its own, so that any format of one file can write it alone."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from izvod.core import Progress
from izvod.core.progress import CancelOnly
from izvod.pipelines.edition.model.contents import Selection
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.writers import FORMATS
from izvod.pipelines.render.links import hash_of


def published_address(edition: Edition) -> Callable[[EditionEntry, str], str]:
    """How a file that travels alone names a place in another work: on the published site, or else by its URN."""
    base = edition.settings.base_url
    return lambda entry, anchor: (base + entry.address if base else f"urn:uuid:{entry.uid}") + hash_of(anchor)


def write_excerpt(edition: Edition, work: EditionEntry, format: str, file: Path, progress: Progress) -> list[str]:
    """Returns the notices. Links to other works become plain text, so the file depends on this work alone."""
    with TemporaryDirectory(dir=edition.store.cache) as scratch, _excerpt(edition, work, Path(scratch)) as excerpt:
        FORMATS.load(format).write(excerpt, file, CancelOnly(progress))
    return excerpt.notices


def _excerpt(edition: Edition, work: EditionEntry, cache: Path) -> Edition:
    def copy(of: EditionEntry, uid: str, kind: str, path: str) -> EditionEntry:
        return EditionEntry(uid, kind, path, of.title, "", of.card.dumps(), work.modified, edition.profile)

    root, alone = copy(work, f"{work.uid}-title", "collection", "/"), copy(work, work.uid, work.kind, work.path)
    alone.description, alone.version, alone.stage, alone.ready = work.description, work.version, work.stage, work.ready
    alone.sha256, alone.size, alone.files = work.sha256, work.size, work.files
    alone.home = alone.book = work.book and copy(work.book, work.book.uid, work.book.kind, work.book.path)
    root.children = [alone]
    return Edition(
        work.uid,
        work.title,
        root,
        edition.settings,
        Selection(edition.draft),
        edition.profile,
        replace(edition.store, cache=cache),
        own_files=edition.own_files,
        jobs=1,
    )
