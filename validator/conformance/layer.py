"""Runs the DTD layer: libxml2 finds the faulty elements quickly, and the grammar explains each."""

import re
import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from lxml import etree

from izvod.core.files import MEGABYTE
from izvod.core.i18n import tr
from izvod.dtd.parser import LOG_LIMIT, Element, ParserError, complaints_in, parse, written_name
from izvod.dtd.prolog import DEFAULT_DOCTYPE, find_doctype
from izvod.validator import codes
from izvod.validator.conformance.attributes import check_attributes, check_ids
from izvod.validator.conformance.children import check_content, unknown_element
from izvod.validator.document import CheckedDocument
from izvod.validator.problems import Finding

_ID_KINDS = ("DTD_ID_REDEFINED", "DTD_UNKNOWN_ID")
_STEP = re.compile(r"/([^/\[]+)(?:\[(\d+)\])?")
# An lxml DTD keeps its own log and builds its automata on first use, so each thread has one for itself.
_compiled = threading.local()


def check_conformance(document: CheckedDocument, complaints: list[ParserError]) -> Iterator[Finding]:
    """`complaints` are those of the validating parse, which a document with a DTD of its own has had."""
    grammar, root = document.grammar, document.root
    name = written_name(root)
    if grammar.root not in ("", name) or (grammar.is_default and name not in grammar.elements):
        yield _wrong_root(document, name)
        if grammar.is_default:
            return
    if grammar.is_default and _is_hopeless(document):
        yield from _explain_all(document)
        return
    if grammar.is_default:
        complaints = _validate_tree(document)
    complaints = [complaint for complaint in complaints if not complaint.kind.startswith(("NS_", "WAR_NS"))]
    if len(complaints) >= LOG_LIMIT and not grammar.is_default:
        findings = _explain_all(document)
        yield next(findings, None) or _unexplained(document, complaints[0], None)
        yield from findings
    elif complaints:
        yield from _explain(document, complaints)


def _wrong_root(document: CheckedDocument, name: str) -> Finding:
    if document.grammar.is_default:
        message = tr(
            "The document opens with <{name}>, which is not the root of the DTD in force. "
            "Open a work with <TEI>, or name the document's own DTD in a DOCTYPE.",
            name=name,
        )
    else:
        message = tr(
            "The DOCTYPE promises <{root}>, but the document opens with <{name}>.",
            root=document.grammar.root,
            name=name,
        )
    return document.finding(codes.ROOT_WRONG, message, document.root, subject=name)


def _is_hopeless(document: CheckedDocument) -> bool:
    """Whether a long text is faulty all over. libxml2 would take quadratic time to name that many elements."""
    if len(document.data) < MEGABYTE:
        return False
    sample = list(islice(document.root.iter(etree.Element), 300))
    grammar = document.grammar
    names = [written_name(element) for element in sample]
    faulty = (
        name not in grammar.elements
        or any(key[0] != "{" and key not in grammar.attributes(name) for key in element.attrib)
        for element, name in zip(sample, names, strict=True)
    )
    return sum(faulty) > len(sample) // 4


def _validate_tree(document: CheckedDocument) -> list[ParserError]:
    if getattr(_compiled, "grammar", None) is not document.grammar:
        holder = parse(DEFAULT_DOCTYPE + b"<any/>", sources=replace(document.rules.sources, overrule=True))
        _compiled.grammar, _compiled.dtd = document.grammar, holder.getroottree().docinfo.externalDTD
    if _compiled.dtd.validate(document.root):
        return []
    return complaints_in(_compiled.dtd.error_log)


def _explain_all(document: CheckedDocument) -> Iterator[Finding]:
    yield from check_ids(document)
    for element in document.root.iter(etree.Element):
        yield from _check_element(document, element, with_namespaces=element is document.root)


def _explain(document: CheckedDocument, complaints: list[ParserError]) -> Iterator[Finding]:
    paths = PathResolver(document.root)
    pointed: dict[Element | None, list[ParserError]] = {}
    about_ids = list(check_ids(document)) if any(complaint.kind in _ID_KINDS for complaint in complaints) else []
    yield from about_ids
    for complaint in complaints:
        if not (about_ids and complaint.kind in _ID_KINDS):
            pointed.setdefault(paths.element(complaint.path), []).append(complaint)
    for element, its_complaints in pointed.items():
        if element is not None:
            findings: Iterable[Finding] = _check_element(document, element, with_namespaces=True)
        else:
            # What an entity brought in has no path that leads to it.
            findings = _explain_all(document) if any(complaint.path for complaint in its_complaints) else ()
        is_explained = False
        for finding in findings:
            is_explained = True
            yield finding
        if not is_explained:
            # Checking a finished tree, libxml2 does not trim the spaces around a value as a parser must.
            real = [one for one in its_complaints if not (document.grammar.is_default and "ATTRIBUTE" in one.kind)]
            yield from (_unexplained(document, complaint, element) for complaint in real)


def _check_element(document: CheckedDocument, element: Element, with_namespaces: bool) -> Iterator[Finding]:
    name = written_name(element)
    if name not in document.grammar.elements:
        yield unknown_element(document, element)
        return
    yield from check_attributes(document, element, name, with_namespaces)
    yield from check_content(document, element, name)


def _unexplained(document: CheckedDocument, complaint: ParserError, element: Element | None) -> Finding:
    if "STANDALONE" in complaint.kind:
        message = tr('The document relies on an outside DTD. Delete standalone="yes".')
        return document.finding(codes.DTD_OTHER, message, document.root)
    if element is not None and complaint.kind not in ("DTD_CONTENT_NOT_DETERMINIST", "DTD_XMLID_TYPE"):
        name = written_name(element)
        message = tr(
            "<{name}> does not fit its declaration. {expected}", name=name, expected=document.grammar.describe(name)
        )
        return document.finding(codes.DTD_OTHER, message, element, subject=name)
    return faulty_declaration(document.data, complaint)


def faulty_declaration(data: bytes, complaint: ParserError) -> Finding:
    doctype = find_doctype(data)
    start = doctype.start if doctype else 0
    if "REDEFINED" in complaint.kind or complaint.kind in ("DTD_DUP_TOKEN", "DTD_MULTIPLE_ID", "DTD_CONTENT_ERROR"):
        cause = tr("something is declared twice")
    elif "NOTATION" in complaint.kind:
        cause = tr("a notation is undeclared, or used where none may be")
    elif "DETERMINIST" in complaint.kind:
        cause = tr("a content model can be read in two ways")
    elif "ENTITY" in complaint.kind:
        cause = tr("an entity is undeclared, or holds only part of a declaration")
    else:
        cause = tr("an attribute's type and default do not agree")
    where = f"{complaint.file or 'DOCTYPE'}:{complaint.line}" if complaint.line > 0 else complaint.file or "DOCTYPE"
    message = tr("The DTD is faulty ({place}): {cause}. Fix the declaration.", place=where, cause=cause)
    return Finding(codes.DTD_FAULTY, message, start, start + len(b"<!DOCTYPE") if doctype else 0, where)


class PathResolver:
    """Follows libxml2's paths, such as `/*/*[2]/p[7]`, listing each element's children only once."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._children: dict[tuple[Element, str], list[Element]] = {}

    def element(self, path: str) -> Element | None:
        steps = _STEP.findall(path)
        if not steps or steps[0][0] not in ("*", written_name(self._root)):
            return None
        element = self._root
        for name, number in steps[1:]:
            if name.startswith("@") or name.endswith("()"):
                break
            if (element, name) not in self._children:
                children = element.iterchildren(etree.Element)
                self._children[element, name] = [one for one in children if name == "*" or written_name(one) == name]
            siblings, index = self._children[element, name], int(number or 1) - 1
            if index >= len(siblings):
                return None
            element = siblings[index]
        return element
