"""The pages of the containers, the files of the tree, and the lists of printed pages."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import NamedTuple

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.core.workers import batches
from izvod.pipelines.edition.cache.database import stamp
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry, address_of
from izvod.pipelines.edition.site.outputs import OutputGroups
from izvod.pipelines.edition.site.templates import TemplateRenderer
from izvod.pipelines.edition.site.views import CHILDREN_PER_PAGE, PageDataMaker, as_links, tree_key
from izvod.pipelines.render.links import ResolvedLink
from izvod.pipelines.render.outline import page_anchor

_LISTED_IN_FULL = 150
_LABELS_PER_PAGE = 3000


class ContentsLine(NamedTuple):
    """A line of a container's contents."""

    href: str
    title: str
    kind: str
    authors: str
    date: str
    depth: int


def _is_listed_in_full(container: EditionEntry) -> bool:
    return sum(last - first + 1 for first, last in container.runs) <= _LISTED_IN_FULL


def pages_address(book: EditionEntry) -> str:
    return f"pages/{book.uid[:2]}/{book.uid}.html"


class Navigation:
    def __init__(
        self, edition: Edition, data_maker: PageDataMaker, renderer: TemplateRenderer, outputs: OutputGroups
    ) -> None:
        self._edition, self._data_maker, self._renderer, self._outputs = edition, data_maker, renderer, outputs

    def write(self, books: Sequence[EditionEntry], indexes: Sequence[ResolvedLink], progress: Progress) -> None:
        """`books` are those that have printed pages."""
        edition, renderer, outputs = self._edition, self._renderer, self._outputs
        stamps: dict[EditionEntry | None, list[int]] = {book: [book.described] for book in books}
        for work in edition.works:
            if work.book in stamps:
                stamps[work.book].append(work.stamp)
        for entry in track([one for one in edition.containers if one.runs], tr("Writing the contents"), progress):
            self._contents(entry, pages_address(entry) if entry in stamps else "", [] if entry.parent else indexes)
        for book in books:
            if outputs.claim(pages_address(book), stamps[book]):
                self._printed_pages(book)
                outputs.close(pages_address(book), renderer.take_names())
                progress.advance(0)
        if books:
            self._books(books)
            outputs.close("books", renderer.take_names())
        if outputs.claim("withdrawn", [stamp(repr(edition.withdrawn))]):
            for gone in edition.withdrawn:
                renderer.page(address_of(gone.uid), "withdrawn.html", title=gone.title)
            outputs.close("withdrawn", renderer.take_names())

    def _contents(self, entry: EditionEntry, printed_pages: str, indexes: Sequence[ResolvedLink]) -> None:
        """The pages of its contents, each with its file of the tree."""
        count, deep = ceil(len(entry.children) / CHILDREN_PER_PAGE), _is_listed_in_full(entry)
        addresses = [entry.address, *(address_of(entry.uid, part) for part in range(1, count))]
        frame = (entry.described, self._data_maker.trail_stamp(entry), stamp(repr([count, printed_pages, indexes])))
        for number, address in enumerate(addresses):
            children = entry.children[number * CHILDREN_PER_PAGE : (number + 1) * CHILDREN_PER_PAGE]
            lines = list(_listed(entry, children, deep, 0))
            # What links to a container is on its first page.
            signature = [*frame, 0 if number else entry.touched]
            signature += (hash((child.key, child.described, depth)) for _, child, depth in lines)
            if not self._outputs.claim(address, signature):
                continue
            self._renderer.page(
                address,
                "container.html",
                view=self._data_maker.view(entry),
                lines=[_line(*one) for one in lines],
                pager=addresses,
                part=number + 1,
                printed_pages=printed_pages,
                backlinks=[] if number else as_links(self._edition.links.backlinks(entry).get("", []), entry),
                indexes=indexes,
            )
            branches = [[child.uid, child.listed_title, int(not child.is_work)] for child in children]
            self._renderer.data(tree_key(entry, number), {"children": branches, "pages": count})
            self._outputs.close(address, self._renderer.take_names())

    def _printed_pages(self, book: EditionEntry) -> None:
        first: dict[str, tuple[str, str, str]] = {}
        for label, place in self._edition.links.pages(book):
            first.setdefault(label, (page_anchor(label), label, place.address))
        self._renderer.page(pages_address(book), "pages.html", title=book.listed_title, pages=list(first.values()))

    def _books(self, books: Sequence[EditionEntry]) -> None:
        links = [ResolvedLink(pages_address(book), book.listed_title) for book in books]
        self._renderer.data("pages/books", [link[:2] for link in links])
        pages = list(batches(links, _LABELS_PER_PAGE))
        addresses = ["pages.html", *(f"pages/books-{number + 1}.html" for number in range(1, len(pages)))]
        for number, some in enumerate(pages):
            self._renderer.page(addresses[number], "books.html", books=some, pager=addresses, part=number + 1)


def _listed(
    above: EditionEntry, children: Sequence[EditionEntry], deep: bool, depth: int
) -> Iterator[tuple[EditionEntry, EditionEntry, int]]:
    """Each entry of a page of contents, after the container that it stands in, and with its depth."""
    for child in children:
        yield above, child, depth
        if deep:
            yield from _listed(child, child.children, deep, depth + 1)


def _line(above: EditionEntry, child: EditionEntry, depth: int) -> ContentsLine:
    if child.is_work and not child.sha256:
        return ContentsLine(child.address, child.citation, "record", "", "", depth)
    date = child.card.first("date") if child.is_work else child.own_card.first("year")
    authors = "" if child.authors == above.authors else child.authors
    return ContentsLine(child.address, child.listed_title, child.kind, authors, date, min(depth, 4))
