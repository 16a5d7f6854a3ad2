"""Runs the syntax layer: from bytes to a tree, by way of a repaired copy if need be."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from urllib.parse import unquote

from izvod.core.i18n import tr
from izvod.dtd.encoding import DECLARED, agrees, decode, detect
from izvod.dtd.errors import SourceError, XmlError
from izvod.dtd.grammar import Grammar, grammar_for
from izvod.dtd.parser import Element, ParserError, ParseResult, read, written_name
from izvod.dtd.prolog import find_doctype
from izvod.dtd.sources import NO_SOURCES, Sources, passing_over
from izvod.dtd.text.tokens import VALUE
from izvod.validator import codes
from izvod.validator.positions import offset_of
from izvod.validator.problems import Finding, replacement
from izvod.validator.syntax.diagnosis import diagnose
from izvod.validator.syntax.repaired_copy import RepairedCopy

_OPENS_WITH_TAG = re.compile(rb"[^<\x00{]{0,200}<")
_ENTITY_FILE = re.compile(
    rb"<!--.*?-->|<!ENTITY\s+(?:%%\s+)?\S+\s+(?:SYSTEM|PUBLIC\s+%b)\s+(%b)" % (VALUE, VALUE), re.DOTALL
)
_MOST_MISSING = 50


@dataclass(frozen=True)
class SyntaxResult:
    """The syntax findings, and whatever the other layers can work on. `data` is the text that `root` was made from."""

    findings: list[Finding]
    data: bytes = b""
    root: Element | None = None
    grammar: Grammar | None = None
    complaints: list[ParserError] = field(default_factory=list)
    mended: RepairedCopy | None = None
    unread: SourceError | None = None
    """What could not be loaded, if that is why there is no tree."""
    sources: Sources = NO_SOURCES
    """Those that the tree was made with."""


def open_text(utf8: bytes, sources: Sources, needs_dtd: bool) -> SyntaxResult:
    """Raises `EncodingError` if the bytes prove not to be UTF-8."""
    if not _OPENS_WITH_TAG.match(utf8):
        return SyntaxResult(
            [Finding(codes.NOT_XML, tr("This is not XML: it must open with a tag. Check the file."), 0, 0)]
        )
    missing: list[Finding] = []
    first = opened = _open(utf8, sources, needs_dtd)
    # The file of an entity is named at its declaration, and the rest is checked as if that file were empty.
    while opened.unread and len(missing) < _MOST_MISSING and _declaration_of(utf8, opened.unread):
        missing.append(unavailable(utf8, opened.unread))
        sources = passing_over(sources, opened.unread)
        opened = _open(utf8, sources, needs_dtd)
    if not missing:
        return replace(first, sources=sources)
    # The missing files may be what declares an entity, or even the whole of the markup.
    findings = [*missing, *(one for one in opened.findings if one.code is not codes.ENTITY_UNDECLARED)]
    root, grammar = opened.root, opened.grammar
    if root is None or grammar is None or written_name(root) not in grammar.elements:
        return SyntaxResult(findings)
    return replace(opened, findings=findings, sources=sources)


def _open(utf8: bytes, sources: Sources, needs_dtd: bool) -> SyntaxResult:
    grammar, obstacle = None, None
    try:
        grammar = grammar_for(utf8, sources, is_utf8=True)
    except XmlError as error:
        obstacle = error
    is_reachable = not isinstance(obstacle, SourceError)
    validating = needs_dtd and is_reachable and not (grammar and grammar.is_default)
    try:
        reading = read(utf8, sources, need_dtd=is_reachable, validating=validating)
        if reading.fault:
            decode(utf8, encoding="utf-8")
            opened = _open_mended(utf8, sources, grammar, reading.fault, validating)
        else:
            opened = SyntaxResult(
                list(_prefix_warnings(utf8, reading)), utf8, reading.root, grammar, reading.complaints
            )
    except SourceError as error:
        return SyntaxResult([unavailable(utf8, error)], unread=error)
    if not needs_dtd and not reading.fault:
        return opened
    if isinstance(obstacle, SourceError):
        # With no DTD to declare them, entities cannot be judged.
        findings = [one for one in opened.findings if one.code is not codes.ENTITY_UNDECLARED]
        return SyntaxResult([unavailable(utf8, obstacle), *findings], unread=obstacle)
    if obstacle and not reading.fault:
        if validating and find_doctype(utf8) and not reading.complaints:
            return opened  # libxml2 has found it valid, and knows some rare letters in names that Expat does not
        return SyntaxResult([*opened.findings, unavailable(utf8, obstacle)])
    return opened


def unavailable(utf8: bytes, error: XmlError) -> Finding:
    """That the DTD or an entity cannot be loaded, placed where the DOCTYPE names it."""
    doctype = find_doctype(utf8)
    span = (doctype.start, doctype.start + len(b"<!DOCTYPE")) if doctype else (0, 0)
    if isinstance(error, SourceError):
        return Finding(codes.SOURCE_UNAVAILABLE, error.cause, *(_declaration_of(utf8, error) or span))
    return Finding(codes.DTD_FAULTY, str(error), *span)


def _declaration_of(utf8: bytes, error: SourceError) -> tuple[int, int] | None:
    """Where the DOCTYPE's own declaration of an entity names the file that could not be loaded."""
    doctype = find_doctype(utf8)
    for match in _ENTITY_FILE.finditer(utf8, doctype.start, doctype.end) if doctype else ():
        if match[1] and _file_name(match[1][1:-1].decode(errors="replace")) == _file_name(error.address):
            return match.span(1)
    return None


def _file_name(address: str) -> str:
    return re.split(r"[/\\]", unquote(address))[-1]


def misnamed_encoding(data: bytes | str, utf8: bytes) -> Iterator[Finding]:
    match = DECLARED.match(utf8)
    if isinstance(data, str) or not match:
        return
    label, (encoding, _) = match[1].decode(), detect(data)
    if not agrees(label, encoding):
        real = encoding.upper().removesuffix("-LE").removesuffix("-BE")
        message = tr("The first line says {declared}, but the file is saved as {real}.", declared=label, real=real)
        fix = replacement(tr("Change to “{text}”", text=real), *match.span(1), real)
        yield Finding(codes.ENCODING_MISNAMED, message, *match.span(1), label, (fix,))


def _open_mended(
    utf8: bytes, sources: Sources, grammar: Grammar | None, fault: ParserError, validating: bool
) -> SyntaxResult:
    doctype = find_doctype(utf8)
    if fault.file or (not doctype and b"<!DOCTYPE" in utf8[:1000] and utf8.startswith((b"<?xml", b"<!"))):
        return SyntaxResult([_as_finding(utf8, fault)])
    diagnosis = diagnose(utf8, grammar)
    if not diagnosis.findings:
        return SyntaxResult([_as_finding(utf8, fault)])
    mended = RepairedCopy(utf8, diagnosis.mending)
    reading = read(mended.data, sources, need_dtd=False, validating=validating)
    if not reading.fault:
        return SyntaxResult(diagnosis.findings, mended.data, reading.root, grammar, reading.complaints, mended)
    # What libxml2 met before any fault that was diagnosed is a fault of another kind, and no echo.
    first = _as_finding(utf8, fault)
    is_new = first.end < min(finding.start for finding in diagnosis.findings)
    return SyntaxResult([first, *diagnosis.findings] if is_new else diagnosis.findings)


def _as_finding(utf8: bytes, fault: ParserError) -> Finding:
    code = codes.LIMIT_PASSED if fault.kind in ("ERR_RESOURCE_LIMIT", "ERR_NAME_TOO_LONG") else codes.SYNTAX_OTHER
    if fault.file:
        return replace(unavailable(utf8, fault.error("")), code=code)
    offset = offset_of(utf8, fault.line, fault.column)
    return Finding(code, fault.advice, offset, offset)


def _prefix_warnings(utf8: bytes, reading: ParseResult) -> Iterator[Finding]:
    """One for each prefix, where it is first used."""
    seen = set()
    for complaint in reading.complaints:
        named = re.search(r"prefix (\S+)", complaint.message)
        if complaint.kind == "NS_ERR_UNDEFINED_NAMESPACE" and named and named[1] not in seen and not complaint.file:
            seen.add(prefix := named[1])
            end = offset_of(utf8, complaint.line, complaint.column)
            start = max(0, utf8.rfind(b"<", 0, end))
            message = tr(
                'The prefix “{prefix}” is not declared. Add xmlns:{prefix}="…" to the root element.', prefix=prefix
            )
            yield Finding(codes.PREFIX_UNDECLARED, message, start, end, prefix)
