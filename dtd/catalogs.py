"""OASIS XML catalogs, which map a DTD's public name or web address to a file on this computer."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from urllib.parse import urljoin

from lxml import etree

from izvod.core.errors import InputError
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import tr
from izvod.core.system import file_of_address, is_on_other_share

_NAMESPACE = "{urn:oasis:names:tc:entity:xmlns:xml:catalog}"
# For each kind of entry, in the order in which they are tried: the attributes that it maps from and to.
_KINDS = {
    "system": ("systemId", "uri"),
    "uri": ("name", "uri"),
    "rewriteSystem": ("systemIdStartString", "rewritePrefix"),
    "rewriteURI": ("uriStartString", "rewritePrefix"),
    "systemSuffix": ("systemIdSuffix", "uri"),
    "delegateSystem": ("systemIdStartString", "catalog"),
    "public": ("publicId", "uri"),
    "delegatePublic": ("publicIdStartString", "catalog"),
    "nextCatalog": ("", "catalog"),
}


@dataclass(frozen=True)
class _CatalogEntry:
    kind: str
    key: str
    address: str

    def matches(self, public: str, system: str) -> bool:
        subject = " ".join(public.split()) if self.kind.lower().endswith("public") else system
        if self.kind in ("system", "uri", "public"):
            return subject == self.key
        return subject.endswith(self.key) if self.kind == "systemSuffix" else subject.startswith(self.key)


def _target(address: str, catalog: Path) -> Path | None:
    path = file_of_address(address)
    return None if path is None or is_on_other_share(path, [catalog]) else path


def look_up(catalogs: Iterable[Path], public: str, system: str) -> Path | None:
    """The file that the first catalog to know these identifiers gives for them."""
    seen: set[Path] = set()
    return next((found for catalog in catalogs for found in _matches(catalog, public, system, seen)), None)


def check_catalog(catalog: Path) -> None:
    """Raise `InputError` unless `catalog` is one."""
    _entries(catalog, read_input(catalog, 10 * MEGABYTE))


def _matches(catalog: Path, public: str, system: str, seen: set[Path]) -> Iterator[Path]:
    if catalog in seen:
        return
    seen.add(catalog)
    for entry in _entries(catalog, read_input(catalog, 10 * MEGABYTE)):
        if not entry.matches(public, system) or not (path := _target(entry.address, catalog)):
            continue
        if _KINDS[entry.kind][1] == "catalog":
            if path.is_file():
                yield from _matches(path.resolve(), public, system, seen)
        elif not entry.kind.startswith("rewrite"):
            yield path
        elif (file := _target(entry.address + system.removeprefix(entry.key), catalog)) and ".." not in file.parts:
            yield file


@lru_cache(maxsize=64)
def _entries(catalog: Path, data: bytes) -> list[_CatalogEntry]:
    parser = etree.XMLParser(resolve_entities=False, recover=True)
    root = etree.fromstring(data, parser, base_url=catalog.resolve().as_uri())
    if root is None or root.tag != f"{_NAMESPACE}catalog" or parser.error_log.filter_from_fatals():
        raise InputError(tr("{file} is not a well-formed OASIS XML catalog. Fix it or name another.", file=catalog))
    entries = []
    for kind, (key, address) in _KINDS.items():
        found = [
            _CatalogEntry(
                kind, " ".join(element.get(key, "").split()) if key else "", urljoin(element.base or "", target)
            )
            for element in root.iter(_NAMESPACE + kind)
            if (target := element.get(address))
        ]
        entries += sorted(found, key=lambda entry: -len(entry.key))
    return entries
