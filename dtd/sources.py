"""Controls which other files a document may draw on. Every DTD, module and entity is read through here."""

import os
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote, urljoin

from izvod.core.errors import InputError
from izvod.core.files import MEGABYTE, explain
from izvod.core.i18n import tr
from izvod.core.system import file_of_address, is_on_other_share
from izvod.dtd.catalogs import check_catalog, look_up
from izvod.dtd.errors import SourceError
from izvod.dtd.extension import declared_elements, without_elements
from izvod.dtd.markup import EDITION_DTD

LARGEST_SOURCE = 64 * MEGABYTE
EDITION_PUBLIC_ID = "-//Izvod//DTD Edition//EN"
_NOWHERE = "izvod:/"
Stamps = tuple[tuple[Path, int, int], ...]
"""Files with their sizes and times of change, to tell whether something made from them is still current."""


@dataclass(frozen=True, kw_only=True)
class Sources:
    """The places that a document's DTD, modules and entities may come from. The network is never among them."""

    folder: Path | None = None
    """The document's own folder, with all below it."""
    project: Path | None = None
    catalogs: tuple[Path, ...] = ()
    dtd: Path = EDITION_DTD
    """The DTD of documents that name none."""
    overrule: bool = False
    """Whether `dtd` also takes the place of the one that a DOCTYPE names."""

    @classmethod
    def beside(cls, file: Path, *, catalogs: tuple[Path, ...] = ()) -> "Sources":
        """The sources of a loose file: its folder, a `catalog.xml` there, and those in `XML_CATALOG_FILES`."""
        folder = file.absolute().parent
        listed = [file_of_address(entry) or Path(entry) for entry in os.environ.get("XML_CATALOG_FILES", "").split()]
        return cls(folder=folder, catalogs=(*catalogs, *filter(_is_catalog, [folder / "catalog.xml", *listed])))


@dataclass(frozen=True, kw_only=True)
class _WithGaps(Sources):
    gaps: frozenset[str] = frozenset()
    """The causes of the errors that are passed over."""


def passing_over(sources: Sources, error: SourceError) -> Sources:
    """The same sources, in which the file that gave this error counts as empty."""
    values = vars(sources)
    return _WithGaps(**values | {"gaps": values.get("gaps", frozenset()) | {error.cause}})


NO_SOURCES = Sources()


def base_address(sources: Sources) -> str:
    """The address that a document's own references are relative to."""
    folder = sources.folder or sources.project
    return f"{folder.absolute().as_uri().rstrip('/')}/" if folder else _NOWHERE


class SourceLoader:
    """Reads the files of one document, and remembers which."""

    def __init__(self, sources: Sources, doctype: bytes = b"") -> None:
        self.sources = sources
        self.files: list[Path] = []
        self._catalogued: list[Path] = []
        self._declared = declared_elements(doctype)

    def load(self, system: str, public: str = "", base: str = "") -> tuple[str, bytes]:
        """The address and the bytes of what an identifier names, or `SourceError` with the reason."""
        try:
            return self.read(self._locate(system, public, base or base_address(self.sources)))
        except ValueError as error:
            raise SourceError(tr("“{address}” is not the name of a file. Correct it.", address=system)) from error
        except OSError as error:
            raise SourceError(explain(error)) from error
        except SourceError as error:
            if isinstance(self.sources, _WithGaps) and error.cause in self.sources.gaps:
                return system, b" "
            error.address = system
            raise

    def read(self, path: Path) -> tuple[str, bytes]:
        """The address and the bytes of a file that is known to be allowed."""
        try:
            if not path.is_file():
                raise SourceError(
                    tr("{file} does not exist. Put it there, or name a catalog that leads to it.", file=path)
                )
            if path.stat().st_size > LARGEST_SOURCE:
                limit = LARGEST_SOURCE // MEGABYTE
                raise SourceError(
                    tr("{file} is too large to include: the limit is {limit} MB.", file=path, limit=limit)
                )
            self.files.append(path)
            data = path.read_bytes()
            if path == EDITION_DTD:
                data = without_elements(data, self._declared)
            else:
                self._declared |= declared_elements(data)
            return path.absolute().as_uri(), data
        except OSError as error:
            raise SourceError(explain(error, path)) from error

    def stamps(self) -> Stamps:
        return stamp([*self.files, *self.sources.catalogs])

    def _locate(self, system: str, public: str, base: str) -> Path:
        if public == EDITION_PUBLIC_ID:
            return EDITION_DTD
        try:
            catalogued = look_up(self.sources.catalogs, public, system)
        except InputError as error:
            raise SourceError(str(error)) from error
        if catalogued:
            self._catalogued.append(catalogued.parent)
            return catalogued
        address = urljoin(base, quote(system.replace("\\", "/"), safe="/:%"))
        path = file_of_address(address)
        if path and self._allows(path) and path.exists():
            return path
        if address.rpartition("/")[2] == EDITION_DTD.name:
            return EDITION_DTD
        if path and self._allows(path):
            return path
        if path or (base == _NOWHERE and "://" not in system):
            raise SourceError(
                tr(
                    "“{address}” is not read: it lies outside the document's folder and the project. "
                    "Copy it there, or list it in a catalog.",
                    address=path or unquote(system.removeprefix(_NOWHERE)),
                )
            )
        raise SourceError(
            tr(
                "“{address}” is not fetched: a document may not reach the network. "
                "Keep a copy on this computer and list it in a catalog.",
                address=system,
            )
        )

    def _allows(self, path: Path) -> bool:
        sources = self.sources
        folders = [folder for folder in (sources.folder, sources.project, *self._catalogued) if folder]
        if sources.dtd != EDITION_DTD:
            folders.append(sources.dtd.parent)
        if is_on_other_share(path, folders):
            return False
        # Resolved, so that a link inside an allowed folder cannot lead out of it.
        real = Path(os.path.realpath(path))
        return any(real.is_relative_to(folder.resolve()) for folder in folders)


def stamp(files: list[Path]) -> Stamps:
    stamps = []
    for file in files:
        try:
            status = file.stat()
            stamps.append((file, status.st_size, status.st_mtime_ns))
        except OSError:
            stamps.append((file, -1, 0))
    return tuple(stamps)


def is_current(stamps: Stamps) -> bool:
    return stamp([file for file, _, _ in stamps]) == stamps


def _is_catalog(file: Path) -> bool:
    try:
        if not file.is_file():
            return False
        check_catalog(file)
    except (InputError, OSError):
        return False
    return True
