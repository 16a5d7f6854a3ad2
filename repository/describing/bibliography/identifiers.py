"""DOIs and Handles on a card. People type them bare, with a label, or as a web address."""

import re
from urllib.parse import quote, unquote

from izvod.repository.describing.card import Card

RESOLVERS = {"doi": "https://doi.org/", "handle": "https://hdl.handle.net/"}
_FORMS = {
    "doi": re.compile(r"(?:(?P<web>(?:https?://)?(?:dx\.)?doi\.org/)|doi:?\s*)?(?P<name>10\.[\d.]+/\S+)", re.I),
    "handle": re.compile(
        r"(?:(?P<web>(?:https?://)?hdl\.handle\.net/|https?://\S+?/handle/)|(?:hdl|handle):?\s*)?"
        r"(?P<name>\d[\w.]*/\S+)",
        re.I,
    ),
}


def bare_identifier(field: str, value: str) -> str:
    """The DOI or Handle alone, as in "10.1000/182"; "" if the field or its value is neither."""
    if field not in _FORMS or not (found := _FORMS[field].fullmatch(value.strip())):
        return ""
    return unquote(found["name"]) if found["web"] else found["name"]


def identifier_address(field: str, value: str) -> str:
    """The web address that resolves a DOI or Handle; "" for any other value."""
    name = bare_identifier(field, value)
    return name and RESOLVERS[field] + quote(name, safe="/:;()")


def persistent_address(card: Card) -> str:
    """The address of the card's DOI, or else of its Handle, or else ""."""
    return next(filter(None, (identifier_address(field, card.first(field)) for field in RESOLVERS)), "")
