"""A project's own rules, in ISO Schematron with XPath 1.0."""

import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lxml import etree

from izvod.core.errors import InputError
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import tr
from izvod.dtd.parser import Element, parse
from izvod.dtd.sources import stamp
from izvod.dtd.text.parsed import plain_text
from izvod.validator import codes
from izvod.validator.codes import Layer
from izvod.validator.document import BuiltinCheck, CheckedDocument
from izvod.validator.problems import Finding

_SCHEMATRON = "{http://purl.oclc.org/dsdl/schematron}"
_REPORT = "{http://purl.oclc.org/dsdl/svrl}"
_MILD_ROLES = ("warning", "warn", "info", "information", "nonfatal")
_compiled = threading.local()


def check_rules(document: CheckedDocument) -> Iterator[Finding]:
    for file in document.rules.schematron:
        try:
            report = compile_rules(file)(document.root).getroot()
        except InputError as error:
            yield Finding(codes.CHECK_FAILED, str(error), 0, 0, file.name)
        except etree.XSLTError as error:
            yield Finding(codes.CHECK_FAILED, _unusable(file, error), 0, 0, file.name)
        else:
            yield from _findings(document, report)


def compile_rules(file: Path) -> Any:
    """The rules as a stylesheet that can neither read nor write files; `InputError` if they are faulty."""
    known = vars(_compiled).setdefault("stylesheets", {})
    key = stamp([file])
    if key not in known:
        from lxml import isoschematron  # compiles several stylesheets of its own as it is imported

        schema = parse(read_input(file, 10 * MEGABYTE), name=str(file))
        if schema.tag != f"{_SCHEMATRON}schema":
            raise InputError(
                tr("{file} is not an ISO Schematron schema. Check its root element and namespace.", file=file)
            )
        if schema.find(f".//{_SCHEMATRON}include") is not None:
            raise InputError(tr("{file} includes another file. Make each a schema of its own.", file=file))
        schema.attrib.pop("queryBinding", "")  # many schemas name XSLT 2 and use nothing of it
        try:
            rules = isoschematron.Schematron(schema, include=False, store_xslt=True, validate_schema=False)
            assert rules.validator_xslt is not None
            known[key] = etree.XSLT(rules.validator_xslt, access_control=etree.XSLTAccessControl.DENY_ALL)
        except etree.Error as error:
            raise InputError(_unusable(file, error)) from error
    return known[key]


def _unusable(file: Path, error: Exception) -> str:
    return tr("The rules in {file} cannot be run ({cause}). Keep them to XPath 1.0.", file=file, cause=error)


def _findings(document: CheckedDocument, report: Element) -> Iterator[Finding]:
    rule_role = ""
    for entry in report:
        if entry.tag == f"{_REPORT}fired-rule":
            rule_role = entry.get("role", "")
        elif entry.tag in (f"{_REPORT}failed-assert", f"{_REPORT}successful-report"):
            element = _element_at(document.root, entry.get("location", ""))
            code = codes.RULE_WARNING if entry.get("role", rule_role).lower() in _MILD_ROLES else codes.RULE_BROKEN
            message = plain_text(entry) or entry.get("test", "")
            yield document.finding(
                code, message, element, subject=f"{entry.get('id') or message[:40]}: {plain_text(element, limit=30)}"
            )


def _element_at(root: Element, location: str) -> Element:
    try:
        found = root.xpath(location.partition("/@")[0])
    except etree.XPathError:
        return root
    return found[0] if found and etree.iselement(found[0]) and isinstance(found[0].tag, str) else root


RULES = BuiltinCheck(Layer.STRUCTURE, check_rules)
