"""The pages of the containers, the files of the tree, and the lists of printed pages."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from math import ceil
from typing import NamedTuple

from izvod.core.workers import batches
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry, address_of
from izvod.pipelines.edition.site.templates import TemplateRenderer
from izvod.pipelines.edition.site.views import CHILDREN_PER_PAGE, PageDataMaker, as_links, page_of, tree_key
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


def every_page(container: EditionEntry) -> range:
    return range(max(1, ceil(len(container.children) / CHILDREN_PER_PAGE)))


def pages_listing(edition: Edition, works: Sequence[EditionEntry]) -> Iterator[tuple[EditionEntry, int]]:
    """The pages of the containers' contents that may have a line for one of these works."""
    for work in works:
        if work.parent:
            yield work.parent, page_of(work)
    orders = sorted(work.order for work in works)
    for container in edition.containers:
        holds_one = any(bisect_left(orders, first) < bisect_right(orders, last) for first, last in container.runs)
        # In an alternative tree a work has other parents than its first.
        if holds_one and (_is_listed_in_full(container) or edition.selection.tree):
            yield from ((container, number) for number in every_page(container))


def _is_listed_in_full(container: EditionEntry) -> bool:
    return sum(last - first + 1 for first, last in container.runs) <= _LISTED_IN_FULL


def pages_address(book: EditionEntry) -> str:
    return f"pages/{book.uid[:2]}/{book.uid}.html"


class Navigation:
    def __init__(self, edition: Edition, data_maker: PageDataMaker, renderer: TemplateRenderer) -> None:
        self._edition, self._data_maker, self._renderer = edition, data_maker, renderer

    def container(
        self, entry: EditionEntry, numbers: Iterable[int], paged: bool, indexes: Sequence[ResolvedLink]
    ) -> None:
        """These pages of its contents, each with its file of the tree."""
        view = self._data_maker.view(entry)
        addresses = [entry.address, *(address_of(entry.uid, part) for part in every_page(entry)[1:])]
        for number in numbers:
            children = entry.children[number * CHILDREN_PER_PAGE : (number + 1) * CHILDREN_PER_PAGE]
            self._renderer.page(
                addresses[number],
                "container.html",
                view=view,
                lines=list(_lines(entry, children, _is_listed_in_full(entry), 0)),
                pager=addresses,
                part=number + 1,
                printed_pages=pages_address(entry) if paged else "",
                backlinks=[] if number else as_links(self._edition.links.backlinks(entry).get("", []), entry),
                indexes=[] if entry.parent else indexes,
            )
            branches = [[child.uid, child.title, child.order if child.is_work else child.runs] for child in children]
            self._renderer.data(tree_key(entry, number), {"children": branches, "pages": len(addresses)})

    def printed_pages(self, book: EditionEntry) -> None:
        first: dict[str, tuple[str, str, str]] = {}
        for label, place in self._edition.links.pages(book):
            first.setdefault(label, (page_anchor(label), label, place.address))
        self._renderer.page(pages_address(book), "pages.html", title=book.title, pages=list(first.values()))

    def books(self, books: Sequence[EditionEntry]) -> None:
        links = [ResolvedLink(pages_address(book), _with_volume(book)) for book in books]
        self._renderer.data("pages/books", [link[:2] for link in links])
        pages = list(batches(links, _LABELS_PER_PAGE))
        addresses = ["pages.html", *(f"pages/books-{number + 1}.html" for number in range(1, len(pages)))]
        for number, some in enumerate(pages):
            self._renderer.page(addresses[number], "books.html", books=some, pager=addresses, part=number + 1)

    def withdrawn(self) -> None:
        for work in self._edition.withdrawn:
            self._renderer.page(address_of(work.uid), "withdrawn.html", title=work.title)


def _with_volume(book: EditionEntry) -> str:
    volume = book.card.first("volume")
    return f"{book.title} ({volume})" if volume and volume not in book.title else book.title


def _lines(above: EditionEntry, children: Sequence[EditionEntry], deep: bool, depth: int) -> Iterator[ContentsLine]:
    for child in children:
        if child.is_work and not child.sha256:
            yield ContentsLine(child.address, child.citation, "record", "", "", depth)
            continue
        date = child.card.first("date") if child.is_work else child.own_card.first("year")
        authors = "" if child.authors == above.authors else child.authors
        yield ContentsLine(child.address, child.title, child.kind, authors, date, min(depth, 4))
        if deep:
            yield from _lines(child, child.children, deep, depth + 1)
