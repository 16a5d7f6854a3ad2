"""Writes the whole site, or only the groups of files that a change affects."""

import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from izvod.core import SILENT, InputError, Progress
from izvod.core.i18n import later, tr
from izvod.core.progress import track
from izvod.core.workers import batches_by_weight, process_count, spread
from izvod.pipelines.edition.cache.refresh import AffectedEntries, affected_since
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.site import catalog, indexes, work_pages
from izvod.pipelines.edition.site.downloads import write_downloads
from izvod.pipelines.edition.site.feed import FEED, atom_feed
from izvod.pipelines.edition.site.navigation import Navigation, every_page, pages_listing
from izvod.pipelines.edition.site.phrases import words_in
from izvod.pipelines.edition.site.search.index import write_search
from izvod.pipelines.edition.site.templates import SiteInfo, TemplateRenderer, as_json
from izvod.pipelines.edition.site.views import PageDataMaker, tree_key
from izvod.pipelines.edition.writers import FormatWriter
from izvod.pipelines.render.style import font_faces, font_files
from izvod.resources import resource_path

_OWN_TEMPLATES = "templates/"
_OWN_ASSETS = "templates/assets/"


def write_site(edition: Edition, folder: Path, progress: Progress = SILENT) -> None:
    """Fill an empty folder."""
    edition.survey(progress)
    _SiteWriter(edition, folder, progress, None).run()


def amend_site(edition: Edition, folder: Path, digest: str, progress: Progress) -> list[str] | None:
    last = edition.survey(progress).build_cache.get("site")
    if not last or last["digest"] != digest or bool(last["books"]) != bool(edition.links.paged_books()):
        return None
    return _SiteWriter(edition, folder, progress, last).run()


WRITER = FormatWriter(later("Site"), write_site, start="index.html", amend=amend_site)


class _SiteWriter:
    """Writes the site's files in groups.

    The build cache lists the files of each group, so that those a group no longer makes can be removed.

    `last` is what the build cache says of the site to amend; with None, everything is written.
    """

    def __init__(self, edition: Edition, folder: Path, progress: Progress, last: dict[str, Any] | None) -> None:
        self._edition, self._progress, self._last = edition, progress, last
        self._build_cache = edition.links.build_cache
        self._books = edition.links.paged_books()
        self._renderer = TemplateRenderer(folder, site_info_of(edition, has_pages=bool(self._books)))
        self._data_maker = PageDataMaker(edition)
        self._navigation = Navigation(edition, self._data_maker, self._renderer)
        self._removed: list[str] = []
        self._notices: dict[str, list[str]] = last["notices"] if last else {}

    def run(self) -> list[str]:
        """Returns the files to remove."""
        edition, build_cache, last = self._edition, self._build_cache, self._last
        with build_cache.database:
            if last:
                affected = affected_since(edition, edition.links, last["generation"])
            else:
                affected = AffectedEntries(edition.entries, (), edition.entries)
                build_cache.database.execute("DELETE FROM outputs")
                self._write_assets()
            touched = [entry for entry in affected.touched if entry.is_work]
            self._write_works(touched)
            listed = self._write_indexes(touched)
            self._write_contents(affected, listed)
            self._write_printed_pages(affected.changed)
            self._write_catalog(affected.changed)
            fresh = [entry for entry in affected.changed if entry.is_work] if last else None
            for group, files in write_search(edition, self._data_maker, self._renderer, fresh, self._progress):
                self._close(group, files)
            state = {"digest": edition.digest, "generation": build_cache.generation, "notices": self._notices}
            build_cache.put("site", state | {"books": [book.number for book in self._books], "indexes": listed})
        edition.notices += (notice for notices in self._notices.values() for notice in notices)
        return self._removed

    def _files(self, group: str) -> list[str]:
        row = self._build_cache.database.execute("SELECT files FROM outputs WHERE name = ?", (group,)).fetchone()
        return json.loads(row[0]) if row else []

    def _close(self, group: str, files: list[str] | None = None) -> None:
        files = self._renderer.take_names() if files is None else files
        if self._last:
            self._removed += sorted(set(self._files(group)).difference(files))
        self._build_cache.database.execute("INSERT OR REPLACE INTO outputs VALUES (?, ?)", (group, json.dumps(files)))

    def _write_assets(self) -> None:
        edition, renderer = self._edition, self._renderer
        files = {path.name: path.read_bytes() for path in resource_path("site", "assets").iterdir() if path.is_file()}
        files |= {f"fonts/{name}": path.read_bytes() for name, path in font_files().items()}
        files["fonts.css"] = font_faces("fonts/").encode()
        files["words.js"] = f"izvod.words = {as_json(words_in(edition.settings.language))};\n".encode()
        own = edition.own_files.items()
        files |= {name.removeprefix(_OWN_ASSETS): data for name, data in own if name.startswith(_OWN_ASSETS)}
        for name, data in files.items():
            renderer.place(f"assets/{name}").write_bytes(data)
        self._navigation.withdrawn()

    def _write_works(self, touched: list[EditionEntry]) -> None:
        edition, progress, renderer = self._edition, self._progress, self._renderer
        progress.start(tr("Writing the works"), len(touched))
        shared = work_pages.SharedJobData(
            renderer.folder, renderer.site_info, edition.store.sources, edition.store.cache, edition.settings.scans
        )
        jobs = (work_pages.prepare(edition, self._data_maker, work, data) for work, data in edition.sources(touched))
        weight = sum(work.size + 3000 + 200_000 * len(work.files) for work in touched) if touched[1:] else 0
        processes = process_count(edition.jobs, weight)
        for batch in spread(
            partial(work_pages.draw_batch, shared), batches_by_weight(jobs, lambda job: job.weight), processes, progress
        ):
            for uid, files, notices in batch:
                if edition.settings.downloads and (work := edition.with_uid(uid)):
                    written = work_pages.WrittenPages(uid, files, notices)
                    write_downloads(edition, work, written, renderer.folder, progress)
                self._close(uid, files)
                self._notices.pop(uid, None)
                if notices:
                    self._notices[uid] = notices
            progress.advance(len(batch))

    def _write_indexes(self, touched: list[EditionEntry]) -> list[str]:
        """Returns the names of those that are not empty."""
        edition, progress = self._edition, self._progress
        writer = indexes.Indexes(edition, self._renderer, afresh=not self._last)
        for name in writer.enter(track(touched, tr("Writing the indexes"), progress)):
            self._close(f"index {name}", writer.write(name))
            progress.advance(0)
        listed = [name for name in indexes.INDEXES if self._files(f"index {name}")]
        self._renderer.page(
            "indexes.html", "directory.html", links=[indexes.index_link(edition, one) for one in listed]
        )
        return listed

    def _write_contents(self, affected: AffectedEntries, listed: list[str]) -> None:
        edition, last, paged = self._edition, self._last, {book.number for book in self._books}
        whole = edition.containers
        if last:
            whole = [edition.everything[number] for number in paged.symmetric_difference(last["books"])]
            whole += [edition.root] if listed != last["indexes"] else []
        pages = {container: set(every_page(container)) for container in whole}
        # What links to a container is on its first page.
        linked = ((entry, 0) for entry in affected.touched if not entry.is_work)
        for container, number in (*linked, *pages_listing(edition, affected.redescribed)):
            pages.setdefault(container, set()).add(number)
        links = [indexes.index_link(edition, name) for name in listed]
        for container in track([one for one in pages if one.runs], tr("Writing the contents"), self._progress):
            self._navigation.container(container, pages[container], container.number in paged, links)
        self._renderer.take_names()

    def _write_printed_pages(self, changed: Sequence[EditionEntry]) -> None:
        paged = set(self._books)
        for book in {entry.book for entry in changed if entry.book}:
            if book in paged:
                self._navigation.printed_pages(book)
            self._close(f"pages {book.uid}")
            self._progress.advance(0)
        if self._books:
            self._navigation.books(self._books)
        self._close("books")

    def _write_catalog(self, changed: Sequence[EditionEntry]) -> None:
        edition, books = self._edition, {entry for entry in changed if not entry.is_work}
        # A work's record has the date of its book's last change.
        reached = [*changed, *(work for work in (edition.works if books else ()) if work.book in books)]
        numbers = sorted({work.order // catalog.WORKS_PER_FILE for work in reached if work.is_work})
        for number in track(numbers, tr("Writing the catalogue"), self._progress):
            catalog.write_works(edition, number, self._renderer)
        catalog.write_head(edition, self._renderer)
        self._renderer.text(FEED, atom_feed(edition))
        self._renderer.take_names()


def site_info_of(edition: Edition, *, has_pages: bool) -> SiteInfo:
    templates = []
    for name, data in edition.own_files.items():
        if name.startswith(_OWN_TEMPLATES) and not name.startswith(_OWN_ASSETS) and name.endswith(".html"):
            try:
                templates.append((name.removeprefix(_OWN_TEMPLATES), data.decode("utf-8-sig")))
            except UnicodeDecodeError as error:
                message = tr("{file} is not in UTF-8. Save it again in that encoding.", file=f"shared/{name}")
                raise InputError(message) from error
    settings = edition.settings
    return SiteInfo(
        edition.title,
        settings.language,
        settings.base_url,
        settings.publisher,
        settings.rights,
        edition.draft,
        tree_key(edition.root),
        has_pages,
        f"{_OWN_ASSETS}custom.css" in edition.own_files,
        f"{_OWN_ASSETS}custom.js" in edition.own_files,
        tuple(templates),
    )
