"""The pages of the works. The parent process prepares each as a job, and a worker draws it."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from izvod.core import InputError
from izvod.core.files import write_atomically
from izvod.core.phrasing import shorten
from izvod.dtd.errors import XmlError
from izvod.dtd.markup import Target
from izvod.dtd.parser import local_name
from izvod.dtd.sources import Sources
from izvod.pipelines.edition.cache.survey import PART_LENGTH, fragment_label, parts_of_anchors
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry, address_of
from izvod.pipelines.edition.model.links import LinkEnd
from izvod.pipelines.edition.model.registers import ListedEntry, Registers
from izvod.pipelines.edition.model.texts import BLANK, published
from izvod.pipelines.edition.pictures import LONGEST_SIDE, left_out_notice, reduced
from izvod.pipelines.edition.site.templates import SiteInfo, TemplateRenderer
from izvod.pipelines.edition.site.views import EntryPageData, PageDataMaker, as_links
from izvod.pipelines.render.links import LinkResolver, ResolvedLink, hash_of
from izvod.pipelines.render.pieces import join, render_blocks
from izvod.pipelines.render.references import GLOSS_LENGTH
from izvod.pipelines.render.titles import repeated_headings
from izvod.pipelines.render.variants import witness_list
from izvod.pipelines.render.writer import RenderOptions

_UP = "../../"
_CONTENTS_ON_EVERY_PART = 300


@dataclass(frozen=True, slots=True)
class WorkPagesJob:
    view: EntryPageData
    path: str
    book: str
    data: bytes
    previous: ResolvedLink | None
    next: ResolvedLink | None
    links: dict[str, ResolvedLink]
    backlinks: dict[str, list[ResolvedLink]]
    register_pages: dict[str, ResolvedLink]
    """Those of its own entries, by id."""
    files: dict[str, Path]

    @property
    def weight(self) -> int:
        return len(self.data) + 100_000 * len(self.files)


@dataclass(frozen=True)
class SharedJobData:
    """The data that all jobs share."""

    folder: Path
    site_info: SiteInfo
    sources: Sources
    cache: Path
    scans: bool


class WrittenPages(NamedTuple):
    uid: str
    files: list[str]
    notices: list[str]


class ContentsEntry(NamedTuple):
    """A line of the contents, or a printed page. `id` is set where this line stands in for a place in another part."""

    href: str
    label: str
    depth: int
    id: str


def prepare(edition: Edition, data_maker: PageDataMaker, work: EditionEntry, data: bytes) -> WorkPagesJob:
    def neighbour(order: int) -> ResolvedLink | None:
        return (
            ResolvedLink(edition.works[order].address, edition.works[order].title)
            if 0 <= order < len(edition.works)
            else None
        )

    def link_to(place: LinkEnd) -> ResolvedLink:
        if place.gloss and (listed := registers.at(place)):
            return _page_of(listed)
        return ResolvedLink(place.address, place.label, place.gloss, place.markup, place.key)

    registers = Registers(edition)
    own = {listed.entry.id: _page_of(listed) for listed in registers.held_by(work)}
    backlinks = edition.links.backlinks(work)
    return WorkPagesJob(
        data_maker.view(work),
        work.path,
        work.book.uid if work.book else "",
        data,
        neighbour(work.order - 1),
        neighbour(work.order + 1),
        {name: link_to(place) for name, place in edition.links.outgoing(work).items()},
        {anchor: as_links(places, work) for anchor, places in backlinks.items() if anchor not in own},
        own,
        {name: edition.store.path(file.sha256) for name, file in work.files.items() if file.role != "recognition"},
    )


def _page_of(listed: ListedEntry) -> ResolvedLink:
    return ResolvedLink(listed.address(), listed.entry.headword, shorten(listed.entry.summary, GLOSS_LENGTH))


def draw_batch(shared: SharedJobData, batch: list[WorkPagesJob]) -> list[WrittenPages]:
    renderer = TemplateRenderer(shared.folder, shared.site_info)
    return [_WorkPageWriter(shared, renderer, job).draw() for job in batch]


class _WorkPageWriter(LinkResolver):
    def __init__(self, shared: SharedJobData, renderer: TemplateRenderer, job: WorkPagesJob) -> None:
        self._shared, self._renderer, self._job = shared, renderer, job
        self._notices: list[str] = []
        self._copies: dict[str, str | None] = {}
        self._readable = True
        try:
            self._outline = published(job.data, job.path, shared.sources)
        except XmlError:
            self._outline, self._readable = published(BLANK, job.path, shared.sources), False
        self._parts = self._outline.parts(PART_LENGTH)
        self._part = 0
        self._part_of = parts_of_anchors(self._outline, self._parts) if len(self._parts) > 1 else {}

    def link(self, target: Target) -> ResolvedLink | None:
        found = self._job.links.get(str(target))
        return found and self._from_here(found)

    def register_page(self, identifier: str) -> ResolvedLink | None:
        found = self._job.register_pages.get(identifier)
        return found and self._from_here(found)

    def local(self, anchor: str) -> str:
        return self._href(anchor, self._part_of.get(anchor, self._part))

    def backlinks(self, anchor: str) -> Sequence[ResolvedLink]:
        return [self._from_here(link) for link in self._job.backlinks.get(anchor, ())]

    def scan(self, name: str) -> str | None:
        return self.picture(name) if self._shared.scans else None

    def picture(self, name: str) -> str | None:
        if name not in self._copies:
            self._copies[name] = self._copy(name) if name in self._job.files else None
        return self._copies[name]

    def draw(self) -> WrittenPages:
        job, outline, count = self._job, self._outline, len(self._parts)
        repeated = repeated_headings(outline, job.view.title, job.view.subtitle, job.view.authors)
        options = RenderOptions(language=self._shared.site_info.language, repeated=repeated, other_readings=True)
        sigla = Markup(witness_list(outline, options.language))
        for part, numbers in enumerate(self._parts):
            self._part = part
            pieces = list(render_blocks(outline, numbers, self, options))
            contents = self._contents() if not part or len(outline.fragments) <= _CONTENTS_ON_EVERY_PART else []
            pages = [self._heading(page.anchor, page.label, 0) for page in outline.pages if page.label and not part]
            self._renderer.page(
                address_of(job.view.uid, part),
                "work.html",
                view=job.view,
                book=job.book,
                text=Markup(join(pieces)),
                language=outline.language if outline.language.replace("-", "").isalnum() else "",
                readable=self._readable,
                part=part + 1,
                parts=count,
                part_title=self._part_title(part) if part else "",
                first_page=next((page.label for page in reversed(outline.pages) if page.block < numbers.start), ""),
                contents=contents,
                pages=pages,
                other_pages=[] if part else self._other_pages(),
                witnesses=list(outline.witnesses.values()) if outline.apps else [],
                sigla=sigla,
                elsewhere=self._elsewhere({one.id for one in (*contents, *pages)}) if not part else [],
                previous=self._turn(part - 1) if part else job.previous,
                next=self._turn(part + 1) if part + 1 < count else job.next,
                backlinks=job.backlinks.get("", []) if not part else [],
            )
        return WrittenPages(job.view.uid, self._renderer.take_names(), self._notices)

    def _href(self, anchor: str, part: int) -> str:
        file = "" if part == self._part else address_of(self._job.view.uid, part).rpartition("/")[2]
        return file + hash_of(anchor)

    def _from_here(self, link: ResolvedLink) -> ResolvedLink:
        here = address_of(self._job.view.uid, self._part) + "#"
        return link._replace(href=link.href[len(here) - 1 :] if link.href.startswith(here) else _UP + link.href)

    def _heading(self, anchor: str, label: str, depth: int) -> ContentsEntry:
        stands_in = not self._part and self._part_of.get(anchor, 0) > 0
        return ContentsEntry(self.local(anchor), label, depth, anchor if stands_in else "")

    def _contents(self) -> list[ContentsEntry]:
        fragments = [one for one in self._outline.fragments if one.opening or one.title]
        # Where there are chapters, the untitled stretches between them are no part of the contents.
        if sum(not one.opening for one in fragments) > len(fragments) / 2:
            fragments = [one for one in fragments if one.title or one.type == "poem"]
        if len(fragments) < 2:
            return []
        top = min(one.depth for one in fragments)
        return [self._heading(one.anchor, one.in_contents, min(one.depth - top, 4)) for one in fragments]

    def _other_pages(self) -> list[list[ResolvedLink]]:
        """A list for each of the other editions."""
        editions: dict[str, list[ResolvedLink]] = {}
        for page in self._outline.other_pages.values():
            editions.setdefault(page.edition, []).append(ResolvedLink(self.local(page.anchor), page.title))
        return list(editions.values())

    def _elsewhere(self, listed: set[str]) -> list[ContentsEntry]:
        """A permanent address names the first part, which must therefore know where every place is."""
        if len(self._parts) == 1:
            return []
        outline = self._outline
        anchors = [*outline.places, *(one.anchor for one in outline.fragments), *(one.anchor for one in outline.pages)]
        headings = (self._heading(anchor, "", 0) for anchor in dict.fromkeys(anchors) if anchor not in listed)
        return [heading for heading in headings if heading.id]

    def _part_title(self, part: int) -> str:
        blocks = self._outline.blocks[self._parts[part].start : self._parts[part].stop]
        opening = next(
            (block for block in blocks if block.kind != "division" and local_name(block.element) != "pb"), None
        )
        return fragment_label(self._outline, opening.fragment) if opening and opening.fragment >= 0 else ""

    def _turn(self, part: int) -> ResolvedLink:
        return ResolvedLink(address_of(self._job.view.uid, part), self._part_title(part) or self._job.view.title)

    def _copy(self, name: str) -> str | None:
        source, uid = self._job.files[name], self._job.view.uid
        stem = self._shared.cache / "reduced" / source.name[-2:] / f"{source.name}-{LONGEST_SIDE}"
        copy = next((one for suffix in (".jpg", ".png", ".gif") if (one := Path(f"{stem}{suffix}")).exists()), None)
        if copy is None:
            try:
                data, suffix = reduced(source)
            except InputError:
                self._notices.append(left_out_notice(self._job.path, name))
                return None
            write_atomically(copy := Path(f"{stem}{suffix}"), data)
        address = f"{uid}/{source.name[-16:]}{copy.suffix}"
        if address not in self._copies.values():
            shutil.copyfile(copy, self._renderer.place(f"w/{uid[:2]}/{address}"))
        return address
