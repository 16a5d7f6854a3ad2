"""The meta tags that Zotero and Google Scholar read. The site's script makes BibTeX and RIS from the same tags."""

import re
from collections.abc import Iterator
from html import escape

from markupsafe import Markup

from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.repository.describing.bibliography.identifiers import bare_identifier, identifier_address

# Highwire's set has no place, edition or translator; Zotero takes those from the other vocabularies.
_TAGS = {
    "author": "citation_author",
    "editor": "citation_editor",
    "translator": "z.translators",
    "year": "citation_publication_date",
    "publisher": "citation_publisher",
    "place": "eprints.place_of_pub",
    "edition": "prism.edition",
    "volume": "citation_volume",
    "issue": "citation_issue",
    "series": "citation_series_title",
    "isbn": "citation_isbn",
    "issn": "citation_issn",
    "language": "citation_language",
}
_PAGES = re.compile(r"(\w+)(?:\s*[—–-]\s*(\w+))?")


def reference_tags(entry: EditionEntry, title: str, edition_title: str) -> Markup:
    """One string rather than a loop in the template, since a site may have a hundred thousand such pages."""
    tags = _tags(entry, title, edition_title)
    return Markup("".join(f'<meta name="{name}" content="{escape(value)}">\n' for name, value in tags if value))


def _tags(entry: EditionEntry, title: str, edition_title: str) -> Iterator[tuple[str, str]]:
    card = entry.card
    yield "citation_title", " : ".join([title, *card.values("subtitle")])
    for name, value, _ in card:
        if name in _TAGS:
            yield _TAGS[name], value
        elif name == "doi":
            yield "citation_doi", bare_identifier(name, value)
        elif name == "handle":
            yield "citation_public_url", identifier_address(name, value)
    if host := card.first("host"):
        yield "citation_book_title" if card.first("place") else "citation_journal_title", host
    elif entry.is_work and entry.book and entry.book.kind == "book":
        book = entry.book.card
        yield "citation_book_title", ". ".join(filter(None, (book.first("set_title"), book.title)))
        yield from (("citation_editor", name) for name in book.values("editor") if name not in card.values("editor"))
    elif entry.sha256:
        yield "citation_book_title", edition_title
    else:
        yield "og:type", "book"
        return
    if pages := _PAGES.fullmatch(card.first("pages")):
        yield "citation_firstpage", pages[1]
        yield "citation_lastpage", pages[2]
