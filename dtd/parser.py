"""Parsing XML safely: no network, no stray files, bounded entities and depth, and no text dropped in silence."""

import re
import sys
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import quote, unquote

from lxml import etree

from izvod.core.i18n import tr
from izvod.dtd.encoding import as_utf8, detect
from izvod.dtd.error_messages import DEEPEST, reword
from izvod.dtd.errors import SourceError, XmlError
from izvod.dtd.prolog import Doctype, find_doctype
from izvod.dtd.sources import NO_SOURCES, SourceLoader, Sources, base_address
from izvod.dtd.text.tokens import ENTITY, OPAQUE, PREDEFINED

Element = etree._Element
LOG_LIMIT = 100
"""A parse falls silent after this many complaints."""
_DOCUMENT = "izvod-document"
_SYSTEM_LITERAL = re.compile(
    rb"""(<!(?:DOCTYPE|ENTITY(?:\s+%)?)\s+\S+\s+(?:SYSTEM|PUBLIC\s+(?:"[^"]*"|'[^']*'))\s+)("[^"]*"|'[^']*')"""
)
_REFERENCE = re.compile(rb"<(?:%b)|(?!&#)%b" % (OPAQUE, ENTITY.pattern), re.DOTALL)
_DECLARATION = re.compile(rb"<!(?:ELEMENT|ATTLIST|ENTITY|NOTATION)")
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
class ParserError:
    """One entry of libxml2's log. `file` is empty for the document itself; `path` leads to the element, if any."""

    kind: str
    message: str
    file: str
    line: int
    column: int
    path: str
    breaks_syntax: bool
    in_declarations: bool = False
    """Whether it is about the DOCTYPE or a DTD."""

    @property
    def advice(self) -> str:
        return reword(self.kind, self.message, self.in_declarations)

    def error(self, name: str) -> XmlError:
        return XmlError(self.advice, self.file or name, self.line, self.column)


@dataclass(frozen=True)
class ParseResult:
    """As much of a tree as libxml2 could make, and its errors."""

    root: Element | None
    complaints: list[ParserError]

    @property
    def fault(self) -> ParserError | None:
        """The first sign that the document is ill-formed."""
        return next((complaint for complaint in self.complaints if complaint.breaks_syntax), None)


class SafeResolver(etree.Resolver):
    """Answers every request of libxml2 for a file, so that it never opens one itself."""

    def __init__(self, loader: SourceLoader, doctype: Doctype | None = None, need_dtd: bool = True) -> None:
        self._loader, self._doctype, self._need_dtd = loader, doctype, need_dtd
        self.declaring: set[str] = set()
        """The files given that hold declarations, named as in a `ParserError`."""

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
        if _DECLARATION.search(data):
            self.declaring.add(_file_at(address))
        return self.resolve_string(_with_plain_addresses(data, detect(data, address)[0]), context, base_url=address)

    def _names_the_dtd(self, system: str, public: str) -> bool:
        doctype = self._doctype
        if not doctype or not doctype.system or public.split() != doctype.public.split():
            return False
        return unquote(system).rpartition("/")[2] == unquote(doctype.system).rpartition("/")[2]


def parse(data: bytes | str, *, name: str = "", sources: Sources = NO_SOURCES) -> Element:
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


def read(utf8: bytes, sources: Sources, *, need_dtd: bool = True, validating: bool = False) -> ParseResult:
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
    gate = SafeResolver(SourceLoader(sources, utf8[: doctype.end] if doctype else b""), doctype, need_dtd)
    parser.resolvers.add(gate)
    address = base_address(sources) + _DOCUMENT
    if doctype and (prolog := _with_plain_addresses(utf8[: doctype.end], "utf-8")) != utf8[: doctype.end]:
        utf8 = prolog + utf8[doctype.end :]
    try:
        root = etree.fromstring(utf8 or b" ", parser, base_url=address)
    except etree.XMLSyntaxError:
        root = None
    # A walk through the tree takes up to ten calls for each level, which Python's usual limit has no room for.
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 10 * DEEPEST))
    complaints = complaints_in(parser.error_log, address)
    if doctype and complaints:
        lines = utf8[: doctype.end].decode(errors="replace").split("\n")
        last = len(lines), len(lines[-1])
        complaints = [
            replace(one, in_declarations=one.file in gate.declaring if one.file else (one.line, one.column) <= last)
            for one in complaints
        ]
    if doctype and root is not None and len(complaints) >= LOG_LIMIT:
        complaints += _undeclared_entities(utf8, doctype, root)
    return ParseResult(root, complaints)


def _with_plain_addresses(declarations: bytes, encoding: str) -> bytes:
    """libxml2 refuses a file name with a space or a Cyrillic letter unless it is percent-encoded."""

    def escaped(match: re.Match[bytes]) -> bytes:
        address = match[2].decode(encoding, "replace").replace("\\", "/")
        return match[1] + quote(address, safe="\"'%/:#?&=+,;@").encode()

    return _SYSTEM_LITERAL.sub(escaped, declarations)


def _undeclared_entities(utf8: bytes, doctype: Doctype, root: Element) -> list[ParserError]:
    """The first one, which libxml2 may have dropped without a word because its log was full."""
    info = root.getroottree().docinfo
    dtds = (dtd for dtd in (info.internalDTD, info.externalDTD) if dtd is not None)
    declared = {*PREDEFINED, *(entity.name for dtd in dtds for entity in dtd.iterentities())}
    for match in _REFERENCE.finditer(utf8, doctype.end):
        if match[1] and (name := match[1].decode(errors="replace")) not in declared:
            line = utf8.count(b"\n", 0, match.start()) + 1
            return [ParserError("WAR_UNDECLARED_ENTITY", f"Entity '{name}'", "", line, 1, "", breaks_syntax=True)]
    return []


def complaints_in(log: Any, address: str = "") -> list[ParserError]:
    """The entries of an lxml error log, without its mere warnings. `address` is the document's."""
    return [
        ParserError(
            kind=entry.type_name,
            message=entry.message,
            file="" if entry.filename in (address, "<string>") else _file_at(entry.filename),
            line=entry.line,
            column=entry.column,
            path=_path_of(entry),
            breaks_syntax=entry.level == etree.ErrorLevels.FATAL or entry.type_name.startswith(_LOSSES),
        )
        for entry in log
        if entry.level >= etree.ErrorLevels.ERROR or entry.type_name.startswith(_LOSSES)
    ]


def _file_at(address: str) -> str:
    return unquote(address).removeprefix("file://")


def _path_of(entry: Any) -> str:
    try:
        return str(entry.path or "")
    except UnicodeDecodeError:  # libxml2 cuts a long name short, even in the middle of a letter
        return ""


def local_name(node: Element) -> str:
    """An element's name without its namespace; "" for an XML comment or a processing instruction."""
    tag = node.tag
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def written_name(element: Element) -> str:
    """An element's name as it stands in its tag and in a DTD: with the prefix, without the namespace."""
    local = str(element.tag).rpartition("}")[2]
    return f"{element.prefix}:{local}" if element.prefix else local
