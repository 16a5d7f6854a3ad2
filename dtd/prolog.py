"""Reads the prolog before a document's root element, without parsing the rest."""

import re
from dataclasses import dataclass

from izvod.dtd.text.tokens import MISCELLANY

DEFAULT_DOCTYPE = b'<!DOCTYPE any SYSTEM "default">'
"""With overruling sources, this loads their DTD by itself."""
_QUOTED = rb""""[^"]*"|'[^']*'"""
_MISCELLANY = re.compile(MISCELLANY, re.DOTALL)
_DOCTYPE = re.compile(
    rb"<!DOCTYPE\s+(?P<root>[^\s\[>]+)"
    rb"(?:\s+(?:SYSTEM|PUBLIC\s*(?P<public>%b))\s*(?P<system>%b))?\s*"
    % (_QUOTED, _QUOTED)
    + rb"""(?:\[(?>[^\]"'<]++|<!--.*?-->|<\?.*?\?>|%b|<)*+\]\s*)?>""" % _QUOTED,
    re.DOTALL,
)


@dataclass(frozen=True)
class Doctype:
    """A document type declaration; `start` and `end` are its byte offsets."""

    root: str
    public: str
    system: str
    start: int
    end: int


def find_doctype(utf8: bytes) -> Doctype | None:
    """The DOCTYPE, if there is a whole one where it belongs."""
    before = _MISCELLANY.match(utf8)
    match = _DOCTYPE.match(utf8, before.end() if before else 0)
    if not match:
        return None
    public, system = ((match[part] or b"")[1:-1].decode(errors="replace") for part in ("public", "system"))
    return Doctype(match["root"].decode(errors="replace"), public, system, *match.span())
