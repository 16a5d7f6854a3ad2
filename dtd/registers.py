"""The entries of registers (persons, places and works) and the speakers of a play, read from a parsed text."""

from collections.abc import Iterator
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from izvod.dtd.markup import XML_ID, targets
from izvod.dtd.parser import Element, local_name
from izvod.dtd.text.parsed import plain_text


class RegisterKind(StrEnum):
    PERSON = "person"
    PLACE = "place"
    WORK = "work"


class RegisterMarkup(NamedTuple):
    """The elements of one kind of register. `name` holds a form in an entry, and a mention in a text."""

    list: str
    entry: str
    name: str


MARKUP = {
    RegisterKind.PERSON: RegisterMarkup("listPerson", "person", "persName"),
    RegisterKind.PLACE: RegisterMarkup("listPlace", "place", "placeName"),
    RegisterKind.WORK: RegisterMarkup("listBibl", "bibl", "title"),
}
ENTRY_KINDS = {markup.entry: kind for kind, markup in MARKUP.items()} | {"personGrp": RegisterKind.PERSON}
"""By the element of an entry."""
ENTRY_TAGS = tuple(f"{{*}}{name}" for name in ENTRY_KINDS)


class RegisterEntry(NamedTuple):
    kind: RegisterKind
    id: str
    headword: str
    forms: tuple[str, ...] = ()
    """The other forms of the name."""
    birth: str = ""
    death: str = ""
    author: str = ""
    date: str = ""
    """A work has an author and a date, and a person the dates of birth and death."""
    note: str = ""
    identifiers: tuple[tuple[str, str], ...] = ()
    """Outside identifiers, each after its type, such as "viaf"."""

    @property
    def dates(self) -> str:
        return f"{self.birth or '?'}–{self.death}" if self.birth or self.death else self.date

    @property
    def about(self) -> str:
        """What tells it from a namesake: the author and the dates."""
        return ", ".join(filter(None, (self.author, self.dates)))

    @property
    def summary(self) -> str:
        """Such as "Сомов Иван (1801–1870) — поэт"."""
        return " — ".join(filter(None, (self.headword + (f" ({self.about})" if self.about else ""), self.note)))


def is_proper(name: str) -> bool:
    """Whether it can be a proper name. Editors also tag words such as «барин», which no index should list."""
    return name != name.lower() or name == name.upper()


def is_entry(element: Element) -> bool:
    """Whether it is a person, a place, or a work in a register. Any other `bibl` is only a citation."""
    name = local_name(element)
    if name == "bibl":
        return any(div.get("type") == "register" for div in element.iterancestors("{*}div"))
    return name in ENTRY_KINDS


def entries_in(root: Element) -> Iterator[tuple[Element, RegisterEntry]]:
    """The entries that have an id and a name, wherever their lists stand."""
    for element in root.iter(*ENTRY_TAGS):
        if element.get(XML_ID) and is_entry(element) and (entry := read_entry(element)).headword:
            yield element, entry


def read_entry(element: Element) -> RegisterEntry:
    """The headword is the first form of the name."""
    kind = ENTRY_KINDS[local_name(element)]

    def values(*names: str) -> list[str]:
        return list(filter(None, map(_value, element.iterchildren(*(f"{{*}}{name}" for name in names)))))

    headword, *forms = list(dict.fromkeys(values(MARKUP[kind].name, "name"))) or [""]
    return RegisterEntry(
        kind,
        element.get(XML_ID, ""),
        headword,
        tuple(forms),
        birth=", ".join(values("birth")),
        death=", ".join(values("death")),
        author=", ".join(values("author")),
        date=", ".join(values("date")),
        note=" ".join(values("note", "desc")),
        identifiers=tuple((one.get("type", ""), plain_text(one)) for one in element.iterchildren("{*}idno")),
    )


def _value(element: Element) -> str:
    return "" if element.get("type") == "comment" else plain_text(element) or element.get("when", "")


class Speakers:
    """Names those who speak in one text."""

    def __init__(self, root: Element) -> None:
        self._root = root

    @cached_property
    def _cast(self) -> dict[str, str]:
        names = {entry.id: entry.headword for _, entry in entries_in(self._root)}
        for element in self._root.iter("{*}role", "{*}castItem"):
            if identifier := element.get(XML_ID):
                role = next(element.iter("{*}role"), element)
                names[identifier] = plain_text(role).partition(",")[0]
        return names

    def of(self, speech: Element) -> str:
        """The speaker of an `sp` as printed, then the names of those to whom `who` ties it, with "; " between."""
        names = [plain_text(one) for one in speech.iterchildren("{*}speaker")]
        names += (self._cast.get(one.id, "") for one in targets(speech.get("who", "")) if not one.path)
        return "; ".join(dict.fromkeys(filter(None, (name.strip(" .,:") for name in names))))
