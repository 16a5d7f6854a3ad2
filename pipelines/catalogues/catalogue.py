"""A library's catalogue as the settings describe it, a search of it, and its reply."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields

from izvod.core import ComputerError, InputError
from izvod.core.i18n import later, tr
from izvod.core.phrasing import unknown_choice
from izvod.repository.describing.card import Card

RECORD_FORMATS = {"marc21": "MARC 21", "rusmarc": "RUSMARC", "unimarc": "UNIMARC"}
COPY_FIELDS = ("library", "shelf_mark", "inventory_number")
"""What a record says of the library's own copy, which is seldom the one that was scanned."""
Z3950_ADDRESS = re.compile(
    r"(?:z39\.?50[rs]?://)?(?P<host>[A-Za-z0-9][A-Za-z0-9.-]*)(?::(?P<port>\d{1,5}))?/(?P<base>[\w.+-]+)"
)
_SRU_ADDRESS = re.compile(r"https?://[A-Za-z0-9][A-Za-z0-9.-]*(?::\d{1,5})?(?:[/?][^\s#]*)?")
_MOST_WORDS = 12
UNREACHABLE = later("there is no connection to it")
TOO_SLOW = later("it did not answer in time")
GARBLED = later("its reply was cut short or garbled")


@dataclass(frozen=True)
class Catalogue:
    name: str
    address: str
    """`https://…` for SRU, or `host:port/database` for Z39.50."""
    format: str = "marc21"
    """The records to ask for over Z39.50."""
    encoding: str = ""
    """Of the words sent over Z39.50, and of records that are not in UTF-8."""
    schema: str = "marcxml"
    author: str = "dc.creator"
    title: str = "dc.title"
    isbn: str = "bath.isbn"
    """The last four are what an SRU server calls MARCXML and its three indexes."""

    @classmethod
    def read(cls, values: Mapping[str, str]) -> "Catalogue":
        name = values.get("name") or values.get("address", "")
        if remedy := _remedy(values):
            raise InputError(tr("The catalogue “{name}” is set up wrongly. {remedy}", name=name, remedy=remedy))
        return cls(**{**values, "name": name})

    @property
    def is_sru(self) -> bool:
        return self.address.startswith(("http://", "https://"))

    def failure(self, cause: object) -> ComputerError:
        return ComputerError(
            tr(
                "{catalogue} could not be searched: {cause}. Try later, or check its address and settings.",
                catalogue=self.name,
                cause=" ".join(str(cause).split())[:200].rstrip("."),
            )
        )


def _remedy(values: Mapping[str, str]) -> str:
    keys, address = [one.name for one in fields(Catalogue)], values.get("address", "")
    if unknown := [key for key in values if key not in keys]:
        return unknown_choice(unknown[0], keys)
    if not _SRU_ADDRESS.fullmatch(address) and not Z3950_ADDRESS.fullmatch(address):
        return tr("Write its address as https://host/path for SRU, or as host:210/database for Z39.50.")
    if values.get("format", "marc21") not in RECORD_FORMATS:
        return unknown_choice(values["format"], RECORD_FORMATS)
    try:
        "a".encode(codecs.lookup(values.get("encoding") or "utf-8").name)
    except (LookupError, ValueError):
        return unknown_choice(values["encoding"], ("utf-8", "windows-1251", "koi8-r", "cp866"))
    return ""


@dataclass(frozen=True)
class CatalogueQuery:
    author: str = ""
    title: str = ""
    isbn: str = ""

    def conditions(self) -> list[tuple[str, list[str]]]:
        """A record must meet each: a field, and the forms of a word of which it must have one.

        Only letters and digits are kept, so nothing that was typed can act as an operator.
        """
        found = [(name, [word]) for name in ("author", "title") for word in _words(getattr(self, name))]
        if number := re.search(r"\d[\d -]*[\dXxХх]", self.isbn):
            typed = number[0].upper().replace("Х", "X").replace(" ", "-")
            found.append(("isbn", list(dict.fromkeys([typed.replace("-", ""), typed]))))
        if not found:
            raise InputError(tr("Type an author, some words of the title, or an ISBN."))
        return found


def _words(text: str) -> Iterable[str]:
    """Initials and prepositions of one letter are in few indexes, and would leave the search with nothing."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).replace("\u0301", ""))
    return list(dict.fromkeys([word for word in words if len(word) > 1] or words))[:_MOST_WORDS]


@dataclass
class CatalogueReply:
    catalogue: Catalogue
    total: int = 0
    reached: int = 0
    """The position of the last record that was sent, readable or not."""
    cards: list[tuple[int, Card]] = field(default_factory=list)
    """Each with its position among all that were found, from 1."""
    warnings: list[str] = field(default_factory=list)
