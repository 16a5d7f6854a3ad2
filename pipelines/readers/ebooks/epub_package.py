"""Reads an EPUB's package: its files in reading order, its description, its contents and its pages."""

import posixpath
import zipfile
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from izvod.core.errors import InputError
from izvod.core.files import check_unpacked_size
from izvod.core.i18n import tr
from izvod.dtd.parser import Element, parse
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.ebooks.archive import damaged, encrypted

_EPUB_TYPE = "{http://www.idpf.org/2007/ops}type"
_CARD = {"description": "abstract", "date": "date", "publisher": "publisher", "rights": "rights"}
_CARD |= {"subject": "subject", "language": "language"}
_ROLES = {"aut": "author", "trl": "translator", "edt": "editor", "ill": "illustrator", "com": "compiler"}


class NavigationEntry(NamedTuple):
    """A line of the book's contents, or of its list of printed pages."""

    label: str
    target: str
    depth: int


def resolve(base: str, address: str) -> str:
    """The member, and the place in it, that the member `base` calls `address`."""
    file, mark, place = address.partition("#")
    name = posixpath.normpath(posixpath.join("/", posixpath.dirname(base), unquote(file))).lstrip("/") if file else base
    return name + mark + unquote(place)


def _words(element: Element | None) -> str:
    return "" if element is None else " ".join("".join(map(str, element.itertext("*"))).split())


class EpubPackage:
    def __init__(self, archive: zipfile.ZipFile, path: Path) -> None:
        self._archive, self._path = archive, path
        self._members = {member.filename.casefold(): member for member in archive.infolist()}
        listed = self._xml("META-INF/container.xml").find(".//{*}rootfile")
        name = "" if listed is None else listed.get("full-path", "")
        self._root = self._xml(name or "content.opf")
        items = self._root.findall("{*}manifest/{*}item")
        self._files = {item: resolve(name, item.get("href", "")) for item in items}
        by_id = {item.get("id"): item for item in items}
        order = [by_id.get(one.get("idref")) for one in self._root.findall("{*}spine/{*}itemref")]
        if not order or None in order:
            raise damaged(path, tr("its list of chapters is empty or faulty"))
        self.navigation = self.file_with("properties", "nav")
        files = dict.fromkeys(self._files[one] for one in order if one is not None)
        self.texts = [name for name in files if name != self.navigation]
        self._check()

    def _check(self) -> None:
        if "meta-inf/encryption.xml" in self._members:
            # Fonts are often scrambled in books that are otherwise open.
            locked = self._xml("META-INF/encryption.xml").iter("{*}CipherReference")
            if {resolve("", one.get("URI", "")) for one in locked} & set(self.texts):
                raise encrypted(self._path)
        for name in self.texts:
            self._require(name)
        check_unpacked_size(
            sum(self._members[name.casefold()].file_size for name in self.texts), limits.TEXT_SIZE, self._path
        )

    def _require(self, name: str) -> None:
        if name.casefold() not in self._members:
            raise damaged(self._path, tr("its part {name} is missing", name=name))

    def data(self, name: str) -> bytes:
        """A member's bytes; none for a missing one."""
        member = self._members.get(name.casefold())
        return self._archive.read(member) if member else b""

    def _xml(self, name: str) -> Element:
        self._require(name)
        check_unpacked_size(self._members[name.casefold()].file_size, limits.XML_PART_SIZE, self._path)
        try:
            return parse(self.data(name), name=name)
        except InputError as error:
            raise damaged(self._path, tr("its part {name} cannot be read", name=name)) from error

    def file_with(self, attribute: str, word: str) -> str:
        return next((name for item, name in self._files.items() if word in item.get(attribute, "").split()), "")

    def card(self) -> dict[str, list[str]]:
        def described(name: str) -> list[Element]:
            return self._root.findall(f"{{*}}metadata//{{*}}{name}")

        refined = {(one.get("refines"), one.get("property"), _words(one)) for one in described("meta")}
        card = {field: [_words(one) for one in described(name)] for name, field in _CARD.items()}
        card["date"] = [date[:10] for date in card["date"][:1]]
        card["title"] = [_words(one) for one in described("title")[:1]]
        for name, usual in (("creator", {"aut"}), ("contributor", set[str]())):
            for person in described(name):
                own = {(kind, value) for target, kind, value in refined if target == f"#{person.get('id')}"}
                own |= {(str(key).rpartition("}")[2], str(value)) for key, value in person.items()}
                roles = {value for kind, value in own if kind == "role"} or usual
                filed = next((value for kind, value in own if kind == "file-as" and "," in value), _words(person))
                for role in sorted(roles & _ROLES.keys()):
                    card.setdefault(_ROLES[role], []).append(filed)
        return card

    def entries(self, kind: str) -> list[NavigationEntry]:
        """The "toc" or the "page-list", as EPUB 3 or else EPUB 2 gives it. A faulty one is passed over."""
        try:
            return self._navigation_entries(kind) or self._ncx_entries("navPoint" if kind == "toc" else "pageTarget")
        except InputError:
            return []

    def _navigation_entries(self, kind: str) -> list[NavigationEntry]:
        lists = self._xml(self.navigation).iter("{*}nav") if self.navigation else ()
        links = [link for one in lists if kind in one.get(_EPUB_TYPE, "").split() for link in one.iter("{*}a")]
        return [
            NavigationEntry(
                _words(link), resolve(self.navigation, link.get("href", "")), len([*link.iterancestors("{*}ol")])
            )
            for link in links
        ]

    def _ncx_entries(self, tag: str) -> list[NavigationEntry]:
        name = self.file_with("media-type", "application/x-dtbncx+xml")
        return [
            NavigationEntry(
                _words(point.find("{*}navLabel")),
                resolve(name, content.get("src", "")),
                1 + len([*point.iterancestors(f"{{*}}{tag}")]),
            )
            for point in (self._xml(name).iter(f"{{*}}{tag}") if name else ())
            if (content := point.find("{*}content")) is not None
        ]
