"""Basics of edition markup that all its readers and writers share: escaping, link targets and the empty work."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote

from izvod.core import InputError
from izvod.core.i18n import tr

EDITION_DTD = Path(__file__).with_name("edition.dtd")
"""The file of the edition DTD."""
TEI_NAMESPACE = "http://www.tei-c.org/ns/1.0"
TEI = f"{{{TEI_NAMESPACE}}}"
XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""Characters that XML cannot hold in any form."""
LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,3}(?:-[A-Za-z0-9]{2,8}|-[A-Za-z0-9](?=-))*")
"""Such as `ru`, `ru-petr1708` or `ru-x-old`: a part of one letter only introduces others."""
NAME_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f\u2c00-\u2fef"
    "\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
NAME_REST = f"{NAME_START}0-9.\\-\xb7\u0300-\u036f\u203f\u2040"
"""The characters of a name in XML 1.0, but for the colon. Compiling them is slow, so it is left to their first use."""

_EXTERNAL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_RESERVED = re.compile(r"[\s%#:\[\]]")


def checked_text(text: str) -> str:
    """What a user has typed, unless XML cannot hold it."""
    if match := FORBIDDEN.search(text):
        raise InputError(
            tr("XML cannot hold the control character U+{code}. Remove it first.", code=f"{ord(match[0]):04X}")
        )
    return text


def escape(text: str) -> str:
    """`text` as element content."""
    return escape_as_typed(text).replace("\r", "&#13;")


def escape_as_typed(text: str) -> str:
    """As `escape`, for words taken from a file's source, where a carriage return only ends a line."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def escape_attribute(text: str) -> str:
    """`text` as a value between double quotes."""
    return escape(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")


def written_attributes(values: Mapping[str, str]) -> str:
    """As they stand in a start tag, each after a space."""
    return "".join(f' {name}="{escape_attribute(value)}"' for name, value in values.items())


def skeleton(title: str, body: str = "<p></p>", language: str = "ru") -> str:
    """A whole work around `body`, which is markup."""
    lang = f' xml:lang="{escape_attribute(language)}"' if language else ""
    return (
        f'{XML_DECLARATION}<TEI xmlns="{TEI_NAMESPACE}">\n'
        f"<teiHeader><fileDesc>\n<titleStmt><title>{escape(title)}</title></titleStmt>\n"
        "<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>\n</fileDesc></teiHeader>\n"
        f"<text{lang}>\n<body>\n{body}\n</body>\n</text>\n</TEI>\n"
    )


def quote_name(name: str) -> str:
    """A path, page label or file name as it stands in `target`, `url` or `facs`, where a space would end it."""
    return _RESERVED.sub(lambda match: quote(match[0]), name)


@dataclass(frozen=True, slots=True)
class Target:
    """A link's target: `#id`, `BOOK/NAME`, `BOOK/NAME#id`, `BOOK#page=38`, or an outside address."""

    path: str = ""
    """A work's path or a book's code; empty for this same work."""
    id: str = ""
    page: str = ""
    url: str = ""

    @classmethod
    def parse(cls, text: str) -> "Target":
        """The target that one word of a `target` attribute names. `str` gives that word back."""
        if _EXTERNAL.match(text):
            return cls(url=text)
        path, _, place = text.partition("#")
        if place.startswith("page="):
            return cls(unquote(path), page=unquote(place.removeprefix("page=")))
        return cls(unquote(path), id=unquote(place))

    def __str__(self) -> str:
        place = f"#page={quote_name(self.page)}" if self.page else f"#{self.id}" if self.id else ""
        return self.url or quote_name(self.path) + place


def targets(attribute: str) -> list[Target]:
    """Every target in a `target` or `ref` attribute; several make a one-to-many link."""
    return [Target.parse(text) for text in attribute.split()]
