"""The pages of the containers, the files of the tree, and the lists of printed pages."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

from izvod.pipelines.edition.entries import Entry, address_of
from izvod.pipelines.edition.model import Edition
from izvod.pipelines.edition.site.press import Press
from izvod.pipelines.edition.site.views import CHILDREN_PER_PAGE, Viewer, as_links, tree_key
from izvod.pipelines.render import Link
from izvod.pipelines.render.outline import page_anchor

T = TypeVar("T")
_LISTED_IN_FULL = 150
_LABELS_PER_PAGE = 3000


class Line(NamedTuple):
    """A line of a container's contents."""

    href: str
    title: str
    kind: str
    authors: str
    date: str
    depth: int


def in_pages(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)] or [items]


def pages_address(book: Entry) -> str:
    return f"pages/{book.uid[:2]}/{book.uid}.html"


class Navigation:
    def __init__(self, edition: Edition, viewer: Viewer, press: Press) -> None:
        self._edition, self._viewer, self._press = edition, viewer, press

    @cached_property
    def _ranges(self) -> dict[Entry, list[list[int]]]:
        """The works under each container, as runs of their numbers. In the main tree there is one run."""
        found: dict[Entry, list[list[int]]] = {}
        for entry in reversed(self._edition.entries):
            if not entry.is_work:
                runs = found[entry] = []
                inner = (found.get(child) or [[child.order, child.order]] for child in entry.children)
                for first, last in sorted(run for some in inner for run in some):
                    if runs and first <= runs[-1][1] + 1:
                        runs[-1][1] = max(runs[-1][1], last)
                    else:
                        runs.append([first, last])
        return found

    def container(self, entry: Entry, paged: bool, indexes: Sequence[Link]) -> None:
        view, pages = self._viewer.view(entry), in_pages(entry.children, CHILDREN_PER_PAGE)
        addresses = [entry.address, *(address_of(entry.uid, part) for part in range(1, len(pages)))]
        deep = sum(last - first + 1 for first, last in self._ranges[entry]) <= _LISTED_IN_FULL
        backlinks = as_links(self._edition.links.backlinks(entry).get("", []), entry)
        for number, children in enumerate(pages):
            self._press.page(
                addresses[number],
                "container.html",
                view=view,
                lines=list(_lines(entry, children, deep, 0)),
                pager=addresses,
                part=number + 1,
                printed_pages=pages_address(entry) if paged else "",
                backlinks=backlinks,
                indexes=[] if entry.parent else indexes,
            )
            branches = [
                [child.uid, child.title, self._ranges[child] if child.children else child.order] for child in children
            ]
            self._press.data(tree_key(entry, number), {"children": branches, "pages": len(pages)})

    def printed_pages(self, book: Entry) -> None:
        first: dict[str, tuple[str, str, str]] = {}
        for label, place in self._edition.links.pages(book):
            first.setdefault(label, (page_anchor(label), label, place.address))
        self._press.page(pages_address(book), "pages.html", title=book.title, pages=list(first.values()))

    def books(self, books: Sequence[Entry]) -> None:
        links = [Link(pages_address(book), _with_volume(book)) for book in books]
        self._press.data("pages/books", [link[:2] for link in links])
        pages = in_pages(links, _LABELS_PER_PAGE)
        addresses = ["pages.html", *(f"pages/books-{number + 1}.html" for number in range(1, len(pages)))]
        for number, some in enumerate(pages):
            self._press.page(addresses[number], "books.html", books=some, pager=addresses, part=number + 1)

    def withdrawn(self) -> None:
        for work in self._edition.withdrawn:
            self._press.page(address_of(work.uid), "withdrawn.html", title=work.title)


def _with_volume(book: Entry) -> str:
    volume = book.card.first("volume")
    return f"{book.title} ({volume})" if volume and volume not in book.title else book.title


def _lines(above: Entry, children: Sequence[Entry], deep: bool, depth: int) -> Iterator[Line]:
    for child in children:
        if child.is_work and not child.sha256:
            yield Line(child.address, child.citation, "record", "", "", depth)
            continue
        date = child.card.first("date") if child.is_work else child.own_card.first("year")
        authors = "" if child.authors == above.authors else child.authors
        yield Line(child.address, child.title, child.kind, authors, date, min(depth, 4))
        if deep:
            yield from _lines(child, child.children, deep, depth + 1)
