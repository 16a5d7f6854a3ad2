"""The parts of a DOCX file and the relationships between them."""

import posixpath
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias
from urllib.parse import unquote

from lxml import etree

from izvod.core.errors import InputError
from izvod.core.files import MEGABYTE
from izvod.core.i18n import tr
from izvod.pipelines.readers import limits

Element: TypeAlias = etree._Element

_TRANSITIONAL = "http://schemas.openxmlformats.org"
W = f"{{{_TRANSITIONAL}/wordprocessingml/2006/main}}"
R = f"{{{_TRANSITIONAL}/officeDocument/2006/relationships}}"
M = f"{{{_TRANSITIONAL}/officeDocument/2006/math}}"
_STRICT = {"wordprocessingml/main": W, "officeDocument/relationships": R, "officeDocument/math": M}


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def value(element: Element | None, path: str, default: str = "") -> str:
    """The `w:val` of the descendant at `path`, such as "numPr/ilvl"."""
    found = None if element is None else element.find(W + path.replace("/", f"/{W}"))
    return default if found is None else found.get(f"{W}val", default)


def integer(text: str | None, default: int = 0) -> int:
    try:
        return int((text or "")[:12])
    except ValueError:
        return default


@dataclass(frozen=True)
class Relationship:
    kind: str
    target: str
    """A part's name, or an outside address."""
    is_external: bool


@dataclass(frozen=True)
class Part:
    root: Element
    relationships: dict[str, Relationship]


class Package:
    def __init__(self, archive: zipfile.ZipFile, path: Path) -> None:
        self._archive, self._path = archive, path
        self._members = {member.filename.replace("\\", "/").lower(): member for member in archive.infolist()}
        check_unpacked_size(archive, path)

    def data(self, name: str) -> bytes:
        """A part's bytes; none for a missing part."""
        member = self._members.get(name.lower()) or self._members.get(unquote(name).lower())
        try:
            return self._archive.read(member) if member else b""
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
            raise damaged(self._path, error) from error

    def part(self, name: str) -> Part | None:
        root = self._parse(name)
        return None if root is None else Part(root, self.relationships(name))

    def related(self, relationships: dict[str, Relationship], kind: str) -> Part | None:
        return next((self.part(one.target) for one in relationships.values() if one.kind == kind), None)

    def relationships(self, name: str = "") -> dict[str, Relationship]:
        folder, file = posixpath.split(name)
        root = self._parse(posixpath.join(folder, "_rels", f"{file}.rels"))
        found = {}
        for one in () if root is None else root:
            target, external = one.get("Target", ""), one.get("TargetMode") == "External"
            if not external:
                target = posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/")
            found[one.get("Id", "")] = Relationship(one.get("Type", "").rpartition("/")[2], target, external)
        return found

    def _parse(self, name: str) -> Element | None:
        member = self._members.get(name.lower())
        if member and member.file_size > limits.XML_PART_SIZE:
            raise _too_large(self._path, limits.XML_PART_SIZE)
        if not (data := self.data(name)):
            return None
        for strict, namespace in _STRICT.items():
            data = data.replace(f'"http://purl.oclc.org/ooxml/{strict}"'.encode(), f'"{namespace[1:-1]}"'.encode())
        parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
        try:
            root = etree.fromstring(data, parser)
        except etree.XMLSyntaxError as error:
            if "depth" in str(error):
                raise limits.too_deep(str(self._path), limits.MARKUP_DEPTH) from error
            raise damaged(self._path, error) from error
        if root.getroottree().docinfo.internalDTD is not None:
            raise damaged(self._path, "DOCTYPE")
        return root


def check_unpacked_size(archive: zipfile.ZipFile, path: Path) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_SIZE:
        raise _too_large(path, limits.UNPACKED_SIZE)


def damaged(path: Path, cause: object) -> InputError:
    return InputError(
        tr("{file} is damaged ({cause}). Open it in a word processor and save it again.", file=path, cause=cause)
    )


def _too_large(path: Path, limit: int) -> InputError:
    return InputError(
        tr("{file} unpacks to more than the limit of {limit} MB. Split it up.", file=path, limit=limit // MEGABYTE)
    )
