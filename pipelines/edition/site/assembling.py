"""Writing the whole site, or only the groups of files that a change has reached."""

import json
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from izvod.core import SILENT, InputError, Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.core.workers import process_count, spread
from izvod.pipelines.edition.entries import Entry
from izvod.pipelines.edition.model import Edition
from izvod.pipelines.edition.site import catalog, indexes, works
from izvod.pipelines.edition.site.navigation import Navigation
from izvod.pipelines.edition.site.press import Look, Press, as_json
from izvod.pipelines.edition.site.searching import write_search
from izvod.pipelines.edition.site.views import Viewer, tree_key
from izvod.pipelines.edition.site.wording import words_in
from izvod.pipelines.edition.workers import batches
from izvod.pipelines.render import Link, font_faces, font_files
from izvod.resources import resource_path

_OWN_TEMPLATES = "templates/"
_OWN_ASSETS = "templates/assets/"


def write_site(edition: Edition, folder: Path, progress: Progress = SILENT) -> None:
    """Fill an empty folder."""
    edition.survey(progress)
    _Assembly(edition, folder, progress).run(None)


def amend_site(edition: Edition, folder: Path, digest: str, progress: Progress) -> list[str] | None:
    last = edition.survey(progress).ledger.get("site")
    if not last or last["digest"] != digest or last["has_pages"] != bool(edition.links.paged_books()):
        return None
    return _Assembly(edition, folder, progress).run(last["generation"])


class _Assembly:
    """The ledger lists the files of each group, so that those a group no longer makes can be removed."""

    def __init__(self, edition: Edition, folder: Path, progress: Progress) -> None:
        self._edition, self._progress = edition, progress
        self._ledger = edition.links.ledger
        self._books = edition.links.paged_books()
        self._press = Press(folder, _look(edition, bool(self._books)))
        self._viewer = Viewer(edition)
        self._removed: list[str] = []
        self._notices: dict[str, list[str]] = {}

    def run(self, since: int | None) -> list[str]:
        """Write what has changed since a generation of the link index, or everything; return the files to remove."""
        edition, ledger = self._edition, self._ledger
        with ledger.database:
            if since is None:
                ledger.database.execute("DELETE FROM outputs")
                changed = touched = edition.entries
                self._write_assets()
            else:
                self._notices = ledger.get("site")["notices"]
                changed, touched = edition.links.since(since)
            cards = since is None or ledger.get("cards", 0) > since
            terms = since is None or ledger.get("terms", 0) > since
            self._write_works([entry for entry in touched if entry.is_work])
            listed = self._write_indexes(indexes.INDEXES if cards else indexes.FROM_TEXTS if terms else ())
            self._write_navigation(edition.entries if cards else touched, changed, listed)
            self._write_catalog(changed)
            fresh = None if since is None else [entry for entry in changed if entry.is_work]
            for group, files in write_search(edition, self._viewer, self._press, fresh, self._progress):
                self._close(group, files)
            state = {"digest": edition.digest, "generation": edition.links.generation, "notices": self._notices}
            ledger.put("site", state | {"has_pages": bool(self._books)})
        edition.notices += (notice for notices in self._notices.values() for notice in notices)
        return self._removed

    def _files(self, group: str) -> list[str]:
        row = self._ledger.database.execute("SELECT files FROM outputs WHERE name = ?", (group,)).fetchone()
        return json.loads(row[0]) if row else []

    def _close(self, group: str, files: list[str] | None = None) -> None:
        files = self._press.take_names() if files is None else files
        self._removed += sorted(set(self._files(group)).difference(files))
        self._ledger.database.execute("INSERT OR REPLACE INTO outputs VALUES (?, ?)", (group, json.dumps(files)))

    def _write_assets(self) -> None:
        edition, press = self._edition, self._press
        files = {path.name: path.read_bytes() for path in resource_path("site", "assets").iterdir() if path.is_file()}
        files |= {f"fonts/{name}": path.read_bytes() for name, path in font_files().items()}
        files["fonts.css"] = font_faces("fonts/").encode()
        files["words.js"] = f"izvod.words = {as_json(words_in(edition.settings.language))};\n".encode()
        own = edition.own_files.items()
        files |= {name.removeprefix(_OWN_ASSETS): data for name, data in own if name.startswith(_OWN_ASSETS)}
        for name, data in files.items():
            press.place(f"assets/{name}").write_bytes(data)
        Navigation(edition, self._viewer, press).withdrawn()
        self._close("assets")

    def _write_works(self, touched: list[Entry]) -> None:
        edition, progress, press = self._edition, self._progress, self._press
        progress.start(tr("Writing the works"), len(touched))
        desk = works.Desk(press.folder, press.look, edition.store.sources, edition.store.cache, edition.settings.scans)
        jobs = (works.prepare(edition, self._viewer, work, data) for work, data in edition.sources(touched))
        weight = sum(work.size + 3000 + 200_000 * len(work.files) for work in touched) if touched[1:] else 0
        processes = process_count(edition.jobs, weight)
        for batch in spread(
            partial(works.draw_batch, desk), batches(jobs, lambda job: job.weight), processes, progress
        ):
            for uid, files, notices in batch:
                self._close(uid, files)
                self._notices.pop(uid, None)
                if notices:
                    self._notices[uid] = notices
            progress.advance(len(batch))

    def _write_indexes(self, names: Iterable[str]) -> list[Link]:
        """Returns the links to those that are not empty."""
        edition = self._edition
        for name in track(list(names), tr("Writing the indexes"), self._progress):
            indexes.write_index(edition, name, self._press)
            self._close(f"index {name}")
        listed = [indexes.index_link(edition, name) for name in indexes.INDEXES if self._files(f"index {name}")]
        self._press.page("indexes.html", "directory.html", links=listed)
        self._close("indexes")
        return listed

    def _write_navigation(self, touched: list[Entry], changed: list[Entry], listed: list[Link]) -> None:
        edition = self._edition
        navigation, paged = Navigation(edition, self._viewer, self._press), set(self._books)
        holders = dict.fromkeys(entry.book for entry in changed if entry.book)
        # Of its works' texts, a book shows only their printed pages; a bibliography, whether they have a text.
        books = [one for one in holders if one in paged or one.kind != "book" or self._files(f"pages {one.uid}")]
        containers = dict.fromkeys([edition.root, *books, *(entry for entry in touched if not entry.is_work)])
        for container in track(containers, tr("Writing the contents"), self._progress):
            if container.number < len(edition.entries):
                navigation.container(container, container in paged, listed)
                self._close(container.uid)
        for book in books:
            if book in paged:
                navigation.printed_pages(book)
            self._close(f"pages {book.uid}")
        if self._books:
            navigation.books(self._books)
        self._close("books")

    def _write_catalog(self, changed: list[Entry]) -> None:
        edition, books = self._edition, {entry for entry in changed if not entry.is_work}
        reached = [*(entry for entry in changed if entry.is_work), *(one for one in edition.works if one.book in books)]
        numbers = sorted({work.order // catalog.WORKS_PER_FILE for work in reached})
        for number in track(numbers, tr("Writing the catalog"), self._progress):
            catalog.write_works(edition, number, self._press)
        catalog.write_head(edition, self._press)
        self._press.take_names()


def _look(edition: Edition, has_pages: bool) -> Look:
    templates = []
    for name, data in edition.own_files.items():
        if name.startswith(_OWN_TEMPLATES) and not name.startswith(_OWN_ASSETS) and name.endswith(".html"):
            try:
                templates.append((name.removeprefix(_OWN_TEMPLATES), data.decode("utf-8-sig")))
            except UnicodeDecodeError as error:
                message = tr("{file} is not in UTF-8. Save it again in that encoding.", file=f"shared/{name}")
                raise InputError(message) from error
    settings = edition.settings
    return Look(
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
