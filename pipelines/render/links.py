"""The interface that tells the renderer where links, pictures and scans lead."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote

from izvod.core.i18n import later, tr_into
from izvod.dtd.markup import Target

_SAFE_ADDRESS = re.compile(r"(?:https?://|ftp://|mailto:)\S+", re.IGNORECASE)


class ResolvedLink(NamedTuple):
    """An address, what to call it in a list, and for a note that stands elsewhere, its text."""

    href: str
    label: str = ""
    gloss: str = ""
    markup: str = ""
    """The whole of a note of commentary."""
    key: str = ""
    """Of commented words: their verse line, or in prose their page."""


class LinkResolver:
    """Says where links, pictures and scans lead.

    Subclass this. As it is, it suits a lone file: only links within the work lead anywhere.
    """

    def link(self, target: Target) -> ResolvedLink | None:
        """Where a link to another work leads; None leaves it as plain text."""
        return None

    def local(self, anchor: str) -> str:
        """The address of an anchor of this same work."""
        return hash_of(anchor)

    def register_page(self, identifier: str) -> ResolvedLink | None:
        """The page of an entry in this same work's lists of persons, places or works, where entries have pages."""
        return None

    def picture(self, name: str) -> str | None:
        return None

    def scan(self, name: str) -> str | None:
        return None

    def backlinks(self, anchor: str) -> Sequence[ResolvedLink]:
        """The places that link to an anchor of this work."""
        return ()


def commentary_key(line: str, page: str, language: str) -> str:
    """What stands before a note of commentary: its verse line, or in prose its page."""
    return line or (page and tr_into(language, later("p. {page}"), page=page))


@lru_cache(maxsize=4096)
def hash_of(anchor: str) -> str:
    return "#" + quote(anchor) if anchor else ""


def outside(url: str) -> ResolvedLink | None:
    """A link out of the edition, unless its scheme could run code or open a local file."""
    if not _SAFE_ADDRESS.fullmatch(url):
        return None
    return ResolvedLink(quote(url, safe="%/:?#@!$&'()*+,;=~"), url)
