"""Cards in the Dublin Core that other systems know. A profile has qualifiers that they do not."""

from collections.abc import Iterator
from typing import NamedTuple

from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.repository.describing.bibliography.identifiers import RESOLVERS, identifier_address
from izvod.repository.describing.profile import DC_ELEMENTS

# Those of DSpace's standard registry, which refuses any other.
_QUALIFIED = frozenset({
    "contributor.editor", "contributor.illustrator", "coverage.spatial", "coverage.temporal", "date.created",
    "date.issued", "description.abstract", "description.statementofresponsibility", "format.extent",
    "identifier.citation", "identifier.isbn", "identifier.issn", "identifier.uri", "language.iso", "relation.ispartof",
    "relation.ispartofseries", "title.alternative", "description.sponsorship", "rights.uri",
})  # fmt: skip
_NEAREST = {"title": "alternative", "contributor": "other"}


class DublinCoreTerm(NamedTuple):
    element: str
    qualifier: str
    value: str
    language: str = ""


def common_term(name: str, element: str, qualifier: str, value: str, language: str) -> DublinCoreTerm:
    """A field that would mislead without its qualifier, such as a volume's number, becomes a labelled description."""
    if address := identifier_address(name, value):
        return DublinCoreTerm("identifier", "uri", address)
    if element in DC_ELEMENTS and (not qualifier or f"{element}.{qualifier}" in _QUALIFIED):
        return DublinCoreTerm(element, qualifier, value, language)
    if element in _NEAREST or qualifier in RESOLVERS:
        return DublinCoreTerm(element, _NEAREST.get(element, "other"), value, language)
    return DublinCoreTerm("description", "", f"{name}: {value}", language)


def terms_of(edition: Edition, entry: EditionEntry) -> Iterator[DublinCoreTerm]:
    card, settings = entry.card, edition.settings
    for name, value, language in card:
        yield common_term(name, *edition.profile.dublin_core(name), value, language)
    if entry.description:
        yield DublinCoreTerm("description", "", entry.description)
    if not card.first("citation"):
        yield DublinCoreTerm("identifier", "citation", entry.citation)
    if settings.rights and not card.first("rights"):
        yield DublinCoreTerm("rights", "", settings.rights)
    yield DublinCoreTerm("identifier", "other", f"urn:uuid:{entry.uid}")
    if settings.base_url:
        yield DublinCoreTerm("identifier", "uri", settings.base_url + entry.address)
