"""The parts of a DOCX file and the relationships between them."""

import io
import re
import zipfile
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias
from urllib.parse import unquote

from docx.opc.coreprops import CoreProperties
from docx.opc.oxml import CT_Relationships, CT_Types
from docx.opc.oxml import parse_xml as parse_relationships
from docx.opc.package import OpcPackage, Unmarshaller
from docx.opc.packuri import CONTENT_TYPES_URI, PACKAGE_URI, PackURI
from docx.opc.part import Part as StoredPart
from docx.opc.pkgreader import PackageReader
from docx.oxml.coreprops import CT_CoreProperties
from docx.oxml.parser import parse_xml
from lxml import etree

from izvod.core.archives import ZIP_ERRORS, unpacked_size
from izvod.core.errors import InputError
from izvod.core.files import check_unpacked_size
from izvod.core.i18n import tr
from izvod.pipelines.readers import limits

Element: TypeAlias = etree._Element

_TRANSITIONAL = "http://schemas.openxmlformats.org"
W = f"{{{_TRANSITIONAL}/wordprocessingml/2006/main}}"
R = f"{{{_TRANSITIONAL}/officeDocument/2006/relationships}}"
M = f"{{{_TRANSITIONAL}/officeDocument/2006/math}}"
_IS_XML = re.compile(r"\.(?:xml|rels)$", re.IGNORECASE)
_STRICT = {"wordprocessingml/main": W, "officeDocument/relationships": R, "officeDocument/math": M}


def local_name(element: Element) -> str:
    return _local_name(str(element.tag))


@lru_cache(maxsize=1024)
def _local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def value(element: Element | None, path: str, default: str = "") -> str:
    """The `w:val` of the descendant at `path`, such as "numPr/ilvl"."""
    found = None if element is None else element.find(W + path.replace("/", f"/{W}"))
    return default if found is None else found.get(f"{W}val", default)


def integer(text: str | None, default: int = 0) -> int:
    try:
        return int((text or "")[:12])
    except ValueError:
        return default


class PackagePart:
    """An XML part, parsed."""

    def __init__(self, root: Element, stored: StoredPart) -> None:
        self.root, self.stored = root, stored

    def linked(self, identifier: str | None) -> StoredPart | None:
        """The part that a relationship names, unless that is outside the file."""
        link = self.stored.rels.get(identifier or "")
        return None if link is None or link.is_external else link.target_part

    def address(self, identifier: str | None) -> str:
        link = self.stored.rels.get(identifier or "")
        return "" if link is None else link.target_ref


class DocxPackage:
    """python-docx finds the parts and their relationships. Its parser would drop white space, so XML is parsed here."""

    def __init__(self, file: Path, path: Path) -> None:
        self._path, self._opened, self._size = path, OpcPackage(), 0
        try:
            with zipfile.ZipFile(file) as archive, file.open("rb") as stream:
                self.count_size(archive)
                try:
                    reader = PackageReader.from_file(stream)  # type: ignore[no-untyped-call]
                except KeyError:
                    reader = PackageReader.from_file(_completed(archive))  # type: ignore[no-untyped-call]
            Unmarshaller.unmarshal(reader, self._opened, _load_part)  # type: ignore[no-untyped-call]
        except (*ZIP_ERRORS, OSError, ValueError, KeyError, AttributeError, TypeError, etree.XMLSyntaxError) as error:
            raise damaged(path, error) from error

    def count_size(self, archive: zipfile.ZipFile) -> None:
        """The limits hold for the file together with the files that are inserted in it."""
        self._size += unpacked_size(archive)
        check_unpacked_size(self._size, limits.UNPACKED_SIZE, self._path)
        largest = max((one.file_size for one in archive.infolist() if _IS_XML.search(one.filename)), default=0)
        check_unpacked_size(largest, limits.XML_PART_SIZE, self._path)

    def related(self, kind: str, source: PackagePart | None = None) -> PackagePart | None:
        """The part of this kind that `source`, or else the package itself, points to."""
        links = (source.stored if source else self._opened).rels.values()
        # The strict format has other addresses for the same kinds.
        found = (link.target_part for link in links if link.reltype.endswith(f"/{kind}") and not link.is_external)
        return self.parsed(next(found, None))

    def properties(self) -> CoreProperties | None:
        part = self.related("core-properties")
        root = None if part is None else parse_xml(part.stored.blob)
        return CoreProperties(root) if isinstance(root, CT_CoreProperties) else None

    def parsed(self, stored: StoredPart | None) -> PackagePart | None:
        if stored is None or not (data := stored.blob):
            return None
        check_unpacked_size(len(data), limits.XML_PART_SIZE, self._path)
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
        return PackagePart(root, stored)


def _load_part(name: PackURI, content_type: str, kind: str, data: bytes, package: OpcPackage) -> StoredPart:
    return StoredPart(name, content_type, data)


def _completed(archive: zipfile.ZipFile) -> io.BytesIO:
    """A copy for python-docx, which refuses a file if any part is missing, misnamed or has no content type."""
    members = {"/" + one.filename.replace("\\", "/").lower(): one for one in archive.infolist()}
    wanted: dict[PackURI, None] = {}
    waiting, none = [PACKAGE_URI], etree.tostring(CT_Relationships.new())
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as completed:

        def copy_member(name: PackURI, default: bytes) -> bytes:
            member = members.pop(name.lower(), None) or members.pop(unquote(name).lower(), None)
            completed.writestr(name.membername, data := archive.read(member) if member else default)
            return data

        while waiting:
            source = waiting.pop()
            for link in parse_relationships(copy_member(source.rels_uri, none)):  # type: ignore[arg-type]
                name = PackURI.from_rel_ref(source.baseURI, link.get("Target", ""))
                if link.get("TargetMode") != "External" and name not in wanted:
                    wanted[name] = None
                    waiting.append(name)
                    copy_member(name, b"")
        types = CT_Types.new()  # type: ignore[no-untyped-call]
        for extension in {name.ext for name in wanted}:
            types.add_default(extension, "application/octet-stream")
        completed.writestr(CONTENT_TYPES_URI.membername, etree.tostring(types))
    return copy


def damaged(path: Path, cause: object) -> InputError:
    return InputError(
        tr("{file} is damaged ({cause}). Open it in a word processor and save it again.", file=path, cause=cause)
    )
