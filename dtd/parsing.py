"""Parsing XML safely: no network, no stray files, bounded entities and depth, and no text dropped in silence."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from lxml import etree

from izvod.core.i18n import tr
from izvod.dtd.complaints import reword
from izvod.dtd.encoding import as_utf8
from izvod.dtd.errors import SourceError, XmlError
from izvod.dtd.prolog import Doctype, find_doctype
from izvod.dtd.sources import NO_SOURCES, Loader, Sources

Element = etree._Element
_DOCUMENT = "izvod-document"
# libxml2 goes on after these, but leaves text out.
_LOSSES = (
    "WAR_UNDECLARED_ENTITY",
    "ERR_UNDECLARED_ENTITY",
    "ERR_RESOURCE_LIMIT",
    "ERR_NO_MEMORY",
    "ERR_INVALID_URI",
    "IO_",
)


@dataclass(frozen=True)
class Complaint:
    """One entry of libxml2's log. `file` is empty for the document itself; `path` leads to the element, if any."""

    kind: str
    message: str
    file: str
    line: int
    column: int
    path: str
    breaks_syntax: bool

    def error(self, name: str) -> XmlError:
        return XmlError(reword(self.kind, self.message), self.file or name, self.line, self.column)


@dataclass(frozen=True)
class Reading:
    """As much of a tree as libxml2 could make, and its complaints."""

    root: Element | None
    complaints: list[Complaint]

    @property
    def fault(self) -> Complaint | None:
        """The first sign that the document is ill-formed."""
        return next((complaint for complaint in self.complaints if complaint.breaks_syntax), None)


class Gate(etree.Resolver):
    """Answers every request of libxml2 for a file, so that it never opens one itself."""

    def __init__(self, loader: Loader, doctype: Doctype | None = None, need_dtd: bool = True) -> None:
        self._loader, self._doctype, self._need_dtd = loader, doctype, need_dtd

    def resolve(self, system_url: str | None, public_id: str | None, context: Any, /) -> Any:
        sources, system = self._loader.sources, system_url or ""
        is_dtd = self._names_the_dtd(system, public_id or "")
        try:
            if is_dtd and sources.overrule:
                address, data = self._loader.read(sources.dtd)
            else:
                address, data = self._loader.load(system, public_id or "")
        except SourceError:
            if self._need_dtd or not is_dtd:
                raise
            address, data = system, b" "
        return self.resolve_string(data, context, base_url=address)

    def _names_the_dtd(self, system: str, public: str) -> bool:
        doctype = self._doctype
        if not doctype or not doctype.system or public.split() != doctype.public.split():
            return False
        return unquote(system).rpartition("/")[2] == unquote(doctype.system).rpartition("/")[2]


def parse(data: bytes | str, name: str = "", sources: Sources = NO_SOURCES) -> Element:
    """The root element, with entities expanded; `XmlError` with the line and column if the XML is ill-formed.

    A DTD that cannot be had is passed over, unless the text needs its entities.
    """
    try:
        reading = read(as_utf8(data, name), sources, need_dtd=False)
    except SourceError as error:
        raise SourceError(error.cause, name) from error
    if fault := reading.fault:
        raise fault.error(name)
    if reading.root is None:
        raise XmlError(tr("This is not XML: it must open with a tag. Check the file."), name)
    return reading.root


def read(utf8: bytes, sources: Sources, *, need_dtd: bool = True, validating: bool = False) -> Reading:
    """Parse, going on past errors. Only a file that may not or cannot be loaded raises, with `SourceError`."""
    doctype = find_doctype(utf8)
    parser = etree.XMLParser(
        encoding="utf-8",
        recover=True,
        resolve_entities=True,
        load_dtd=True,
        dtd_validation=validating,
        collect_ids=validating,
        no_network=True,
    )
    parser.resolvers.add(Gate(Loader(sources), doctype, need_dtd))
    address = sources.base + _DOCUMENT
    try:
        root = etree.fromstring(utf8 or b" ", parser, base_url=address)
    except etree.XMLSyntaxError:
        root = None
    return Reading(root, complaints_in(parser.error_log, address))


def complaints_in(log: Any, address: str = "") -> list[Complaint]:
    """The entries of an lxml error log, without its mere warnings. `address` is the document's."""
    return [
        Complaint(
            kind=entry.type_name,
            message=entry.message,
            file="" if entry.filename in (address, "<string>") else unquote(entry.filename).removeprefix("file://"),
            line=entry.line,
            column=entry.column,
            path=_path_of(entry),
            breaks_syntax=entry.level == etree.ErrorLevels.FATAL or entry.type_name.startswith(_LOSSES),
        )
        for entry in log
        if entry.level >= etree.ErrorLevels.ERROR or entry.type_name.startswith(_LOSSES)
    ]


def _path_of(entry: Any) -> str:
    try:
        return str(entry.path or "")
    except UnicodeDecodeError:  # libxml2 cuts a long name short, even in the middle of a letter
        return ""


def written_name(element: Element) -> str:
    """An element's name as it stands in its tag and in a DTD: with the prefix, without the namespace."""
    local = str(element.tag).rpartition("}")[2]
    return f"{element.prefix}:{local}" if element.prefix else local
