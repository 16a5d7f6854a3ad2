"""The data that templates get about a work or a container. Addresses count from the top of the site."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from izvod.pipelines.edition.cache.database import stamp
from izvod.pipelines.edition.model.credits import CreditLine, credits_of
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import LinkEnd
from izvod.pipelines.edition.model.settings import DOWNLOADS
from izvod.pipelines.edition.site.reference_tags import reference_tags
from izvod.pipelines.render.links import ResolvedLink, outside
from izvod.repository.describing.bibliography.identifiers import identifier_address

CHILDREN_PER_PAGE = 400


class CardLine(NamedTuple):
    label: str
    value: str
    term: str
    """Its Dublin Core name."""
    href: str


@dataclass(frozen=True, slots=True)
class EntryPageData:
    uid: str
    kind: str
    title: str
    subtitle: str
    authors: str
    date: str
    description: str
    address: str
    citation: str
    version: str
    ready: bool
    card: list[CardLine]
    trail: list[ResolvedLink]
    """Its ancestors, the root first."""
    way: str
    """The tree's files that lead to it, for the script that opens the tree."""
    scope: str
    """Names it to the search."""
    reference_tags: Markup
    downloads: list[ResolvedLink]
    credits: list[CreditLine]


def tree_key(container: EditionEntry, page: int = 0) -> str:
    return f"tree/{container.uid[:2]}/{container.uid}-{page}"


def page_of(child: EditionEntry) -> int:
    """Which page of its parent's contents lists it."""
    return child.place // CHILDREN_PER_PAGE


def as_links(places: Iterable[LinkEnd], beside: EditionEntry) -> list[ResolvedLink]:
    """Places in other works are named with their authors."""
    return [
        ResolvedLink(place.address, f"{place.entry.authors}. {place.label}".replace(".. ", ". "))
        if place.entry.authors not in ("", beside.authors)
        else ResolvedLink(place.address, place.label)
        for place in places
    ]


def download_links(edition: Edition, work: EditionEntry) -> list[ResolvedLink]:
    formats = edition.settings.downloads if work.sha256 else ()
    return [ResolvedLink(work.address.removesuffix(".html") + DOWNLOADS[one], one.upper()) for one in formats]


class PageDataMaker:
    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._trails: dict[EditionEntry, int] = {}

    def trail_stamp(self, entry: EditionEntry) -> int:
        """Changes with an entry's ancestors, their titles, and the pages of their contents that lead to it."""
        if (parent := entry.parent) is None:
            return stamp(self._edition.title)
        if parent not in self._trails:
            self._trails[parent] = hash((self.trail_stamp(parent), parent.key, stamp(parent.listed_title)))
        return self._trails[parent] + page_of(entry)

    def label(self, name: str) -> str:
        labels = self._edition.profile.spec(name).labels
        return labels.get(self._edition.settings.language) or next(iter(labels.values()), name)

    def view(self, entry: EditionEntry) -> EntryPageData:
        card, ancestors = entry.card, entry.ancestors()
        steps = [f"{one.uid}-{page_of(child)}" for one, child in zip(ancestors, [*ancestors[1:], entry], strict=False)]
        lines = [
            CardLine(
                self.label(field.name),
                field.value,
                self._edition.profile.spec(field.name).dc,
                link.href
                if field.name == "url" and (link := outside(field.value))
                else identifier_address(field.name, field.value),
            )
            for field in self._edition.profile.in_order(card)
        ]
        title = entry.title if entry.parent else self._edition.title
        return EntryPageData(
            entry.uid,
            entry.kind,
            entry.listed_title if entry.parent else title,
            " : ".join(card.values("subtitle")),
            entry.authors,
            card.first("date") if entry.is_work else card.first("year"),
            entry.description or card.first("abstract"),
            entry.address,
            entry.citation,
            entry.version,
            entry.ready,
            lines,
            [ResolvedLink(one.address, one.listed_title if one.parent else self._edition.title) for one in ancestors],
            " ".join([*steps, entry.uid]),
            self.scope(entry),
            reference_tags(entry, title, self._edition.title),
            download_links(self._edition, entry),
            credits_of(card, self._edition.settings.language),
        )

    def scope(self, entry: EditionEntry) -> str:
        return f"{entry.parent.uid}-{page_of(entry)}~{entry.uid}" if entry.parent else ""
