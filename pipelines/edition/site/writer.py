"""Writes the whole site, or only the groups of files that a change affects."""

from functools import partial
from pathlib import Path
from typing import Any

from izvod.core import SILENT, InputError, Progress
from izvod.core.i18n import later, tr
from izvod.core.progress import track
from izvod.core.workers import batches_by_weight, process_count, spread
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.site import catalog, indexes, work_pages
from izvod.pipelines.edition.site.downloads import write_downloads
from izvod.pipelines.edition.site.feed import FEED, atom_feed
from izvod.pipelines.edition.site.navigation import Navigation
from izvod.pipelines.edition.site.outputs import OutputGroups
from izvod.pipelines.edition.site.phrases import words_in
from izvod.pipelines.edition.site.register_pages import write_register_pages
from izvod.pipelines.edition.site.search.index import write_search
from izvod.pipelines.edition.site.templates import SiteInfo, TemplateRenderer, as_json
from izvod.pipelines.edition.site.views import PageDataMaker, tree_key
from izvod.pipelines.edition.writers import FormatWriter
from izvod.pipelines.render.links import ResolvedLink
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
    if not last or last["digest"] != digest or last["books"] != bool(edition.links.paged_books()):
        return None
    return _SiteWriter(edition, folder, progress, last).run()


WRITER = FormatWriter(later("Site"), write_site, start="index.html", amend=amend_site)


class _SiteWriter:
    """`last` is what the build cache says of the site to amend; with None, everything is written."""

    def __init__(self, edition: Edition, folder: Path, progress: Progress, last: dict[str, Any] | None) -> None:
        self._edition, self._progress, self._last = edition, progress, last
        self._digest, self._build_cache = edition.digest, edition.links.build_cache
        self._books = edition.links.paged_books()
        self._renderer = TemplateRenderer(folder, site_info_of(edition, has_pages=bool(self._books)))
        self._data_maker = PageDataMaker(edition)
        self._notices: dict[str, list[str]] = last["notices"] if last else {}

    def run(self) -> list[str]:
        """Returns the files to remove."""
        edition, last, renderer, progress = self._edition, self._last, self._renderer, self._progress
        with self._build_cache.database:
            outputs = OutputGroups(self._build_cache.database, afresh=not last)
            if not last:
                self._write_assets()
            order, works = hash(tuple(edition.by_key)), self._write_works(outputs)
            is_reordered = not last or last["order"] != order
            lists = partial(self._write_lists, outputs, works, is_reordered)
            write_search(edition, self._data_maker, renderer, outputs, progress, meanwhile=lists)
            notices = {uid: some for uid, some in self._notices.items() if edition.with_uid(uid)}
            state = {"digest": self._digest, "order": order, "notices": notices, "books": bool(self._books)}
            self._build_cache.put("site", state)
            removed = outputs.finish()
        edition.notices += (notice for some in notices.values() for notice in some)
        return removed

    def _write_lists(self, outputs: OutputGroups, works: list[EditionEntry], is_reordered: bool) -> None:
        """All the pages and files that list works. `works` are those whose pages were written."""
        edition, renderer, progress = self._edition, self._renderer, self._progress
        listed = self._write_indexes(outputs, works, is_reordered)
        write_register_pages(edition, renderer, outputs, progress)
        Navigation(edition, self._data_maker, renderer, outputs).write(self._books, listed, progress)
        catalog.write_catalog(edition, renderer, outputs, progress)
        renderer.text(FEED, atom_feed(edition))
        outputs.close(FEED, renderer.take_names())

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
        renderer.take_names()

    def _write_works(self, outputs: OutputGroups) -> list[EditionEntry]:
        """Returns those that were written."""
        edition, progress, renderer = self._edition, self._progress, self._renderer
        named = [0, *(hash((work.key, work.described)) for work in edition.works), 0]
        touched = [
            work
            for work, previous, following in zip(edition.works, named, named[2:], strict=False)
            if outputs.claim(work.uid, (work.touched, self._data_maker.trail_stamp(work), previous, following))
        ]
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
                outputs.close(uid, files)
                self._notices.pop(uid, None)
                if notices:
                    self._notices[uid] = notices
            progress.advance(len(batch))
        return touched

    def _write_indexes(
        self, outputs: OutputGroups, works: list[EditionEntry], is_reordered: bool
    ) -> list[ResolvedLink]:
        """Returns the links to those that are not empty."""
        edition, progress = self._edition, self._progress
        writer = indexes.Indexes(edition, self._renderer, afresh=not self._last)
        changed = writer.enter(track(works, tr("Writing the indexes"), progress), is_reordered)
        for name in indexes.INDEXES:
            group = f"index {name}"
            outputs.close(group, writer.write(name) if name in changed else outputs.files(group))
            progress.advance(0)
        listed = [indexes.index_link(edition, name) for name in indexes.INDEXES if outputs.files(f"index {name}")]
        self._renderer.page("indexes.html", "directory.html", links=listed)
        self._renderer.take_names()
        names, places = (indexes.index_link(edition, name) for name in ("name", "place"))
        if places in listed and names not in listed:
            # Earlier releases listed the places here, and published addresses must still lead to them.
            self._renderer.page(names.href, "directory.html", links=[places])
        outputs.close("index of places as names", self._renderer.take_names())
        return listed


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
