"""The files that a reader can download from a work's page."""

from pathlib import Path

from izvod.core import Progress
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.packages.common import PictureCopies, write_text
from izvod.pipelines.edition.packages.excerpt import published_address, write_excerpt
from izvod.pipelines.edition.packages.tei import work_as_tei
from izvod.pipelines.edition.site.views import download_links
from izvod.pipelines.edition.site.work_pages import WrittenPages


def write_downloads(edition: Edition, work: EditionEntry, pages: WrittenPages, site: Path, progress: Progress) -> None:
    """Write them beside the work's pages, and add their names and notices to `pages`."""
    for link in download_links(edition, work):
        notices = []
        if link.label == "TEI":
            pictures = _SitePictures(edition, site, pages.files)
            text = work_as_tei(edition, work, edition.text(work), pictures, published_address(edition))
            write_text(site / link.href, text)
        else:
            notices = write_excerpt(edition, work, link.label.lower(), site / link.href, progress)
        pages.files.append(link.href)
        pages.notices.extend(notice for notice in notices if notice not in pages.notices)


class _SitePictures(PictureCopies):
    """Names the copies that the work's page shows, and makes no others."""

    def __init__(self, edition: Edition, folder: Path, files: list[str]) -> None:
        super().__init__(edition, folder)
        base = edition.settings.base_url
        self._shown = {Path(name).stem: base + name if base else name.split("/", 2)[2] for name in files}

    def copy(self, work: EditionEntry, name: str) -> str | None:
        source = self._edition.file(work, name)
        return self._shown.get(source.name[-16:]) if source else None
