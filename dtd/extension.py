"""Lets a project's own declaration of an element take the place of the edition DTD's.

A project may have added an element before the edition DTD came to have one of that name, and its texts must stay valid.
"""

import re
from collections.abc import Set

_DECLARATION = re.compile(rb"<!--.*?-->|<!(ELEMENT|ATTLIST|ENTITY)\s+([^\s>]+)([^>]*)>", re.DOTALL)
_ELEMENT = re.compile(rb"<!ELEMENT\s+([^\s>]+)")


def declared_elements(dtd: bytes) -> set[bytes]:
    return set(_ELEMENT.findall(re.sub(rb"<!--.*?(?:-->|\Z)", b"", dtd, flags=re.DOTALL)))


def without_elements(edition_dtd: bytes, names: Set[bytes]) -> bytes:
    """Without their declarations, and without their place in any choice, where the project's would clash with it."""
    if not names or not (clashing := names & declared_elements(edition_dtd)):
        return edition_dtd
    name = rb"(?:%b)" % b"|".join(clashing)
    in_choice = re.compile(rb'\|\s*%b(?![\w.+*?])|(?<=[("])(?:%b\s*\|\s*)+' % (name, name))

    def changed(declaration: re.Match[bytes]) -> bytes:
        if declaration[2] in clashing:
            return b""
        return in_choice.sub(b"", declaration[0]) if declaration[1] in (b"ELEMENT", b"ENTITY") else declaration[0]

    return _DECLARATION.sub(changed, edition_dtd)
