"""Helpers for the formats that are read as a book: links between works, headings and the contents."""

from collections.abc import Callable

from izvod.core.spelling import same_words
from izvod.dtd.markup import Target
from izvod.dtd.parser import local_name
from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.model.links import LinkEnd
from izvod.pipelines.edition.packages.common import PictureCopies
from izvod.pipelines.render.links import LinkResolver, ResolvedLink
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.titles import repeated_headings
from izvod.pipelines.render.vocabulary import Element


class BookLinks(LinkResolver):
    """The links of a book format.

    `address` says where a place is in this package, or None if it is not there.
    """

    def __init__(
        self, edition: Edition, work: EditionEntry, pictures: PictureCopies, address: Callable[[LinkEnd], str | None]
    ) -> None:
        self._edition, self._work, self._pictures, self._address = edition, work, pictures, address

    def link(self, target: Target) -> ResolvedLink | None:
        place = self._edition.links.resolve(self._work, target)
        href = place and self._address(place)
        return ResolvedLink(href, place.label, markup=place.markup, key=place.key) if place and href else None

    def picture(self, name: str) -> str | None:
        return self._pictures.copy(self._work, name)


def title_block(work: EditionEntry, outline: WorkOutline) -> int | None:
    """The block with which the text itself opens, if that is a heading that says what the title says."""
    for number, block in enumerate(outline.blocks[:8]):
        name = local_name(block.element)
        if block.kind == "block" and name == "head":
            return number if same_words(plain_text(block.element), work.title) else None
        if block.kind != "division" and name not in ("pb", "fw", "anchor"):
            break
    return None


def repeated_in(work: EditionEntry, outline: WorkOutline) -> frozenset[Element]:
    """The headings to hide. The one that `title_block` finds is printed in place of the card's title."""
    titled = title_block(work, outline)
    repeated = repeated_headings(outline, work.title, work.card.first("subtitle"), work.authors)
    return repeated if titled is None else repeated - {outline.blocks[titled].element}


def sigla_lead(outline: WorkOutline) -> bool:
    """Whether the list of witnesses stands before the text. It follows one poem, and never leads a title page."""
    return len(outline.fragments) > 1 and outline.root.find("{*}text/{*}front/{*}titlePage") is None


def headings(work: EditionEntry, outline: WorkOutline) -> dict[int, tuple[int, str]]:
    """The level, from 1 and with none skipped, and the title of each fragment that the contents list, by its number."""
    repeated = title_block(work, outline)
    whole = -1 if repeated is None else outline.blocks[repeated].fragment
    levels, listed = {-1: 0}, {}
    for number, fragment in enumerate(outline.fragments):
        title = fragment.in_contents if fragment.title or fragment.type == "poem" else ""
        shown = bool(title) and number != whole
        levels[number] = levels[fragment.parent] + shown
        if shown:
            listed[number] = (levels[number], title)
    return listed


def subject(edition: Edition) -> EditionEntry:
    """What the title page names: the volume, if the selection takes works from just one, or else the edition."""
    books = {work.book for work in edition.works} if edition.selection.where else set()
    return (books.pop() if len(books) == 1 else None) or edition.root


def imprint(edition: Edition) -> list[str]:
    """The lines at the foot of the title page."""
    card, settings = edition.root.card, edition.settings
    lines = (settings.publisher or card.first("publisher"), " ".join(card.values("place") + card.values("year")))
    series = edition.root.title if subject(edition) is not edition.root else ""
    return [line for line in (series, *lines, settings.rights or card.first("rights"), settings.base_url) if line]
