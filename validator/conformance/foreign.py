"""Loose files that were not made for the edition DTD: one notice, or a check against their RELAX NG schema."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from izvod.core.errors import InputError
from izvod.core.i18n import later, tr
from izvod.dtd import relax_ng
from izvod.dtd.parser import Element, complaints_in, local_name, written_name
from izvod.validator import codes
from izvod.validator.conformance.layer import PathResolver
from izvod.validator.document import CheckedDocument
from izvod.validator.problems import Finding

MANY_FAULTS = 10
"""Fewer faults than this in the text are listed, whoever made the file."""
_OTHER_TEI = re.compile(r"div\d|ab|w|s|c|pc|m|u|cl|phr|cb|ptr|num|ex|am|soCalled|mentioned|floatingText|rdgGrp|spGrp")
"""Common elements of TEI that the edition DTD lacks."""
_MESSAGES = {
    "RELAXNG_ERR_INVALIDATTR": later("The schema does not allow this attribute or its value on <{name}>: {attribute}."),
    "RELAXNG_ERR_ATTRVALID": later("The attributes of <{name}> do not fit the schema."),
    "RELAXNG_ERR_ELEMWRONG": later("The schema does not allow <{name}> here."),
    "RELAXNG_ERR_ELEMNAME": later("The schema does not allow <{name}> here."),
    "RELAXNG_ERR_NOELEM": later("<{name}> lacks an element that the schema requires."),
}
_OTHERWISE = later("<{name}> or its content does not fit the schema here.")


def own_schema(document: CheckedDocument) -> Path | None:
    """The schema that the user gave, or that a loose file with no DTD of its own names and that is on the disk."""
    if document.rules.schema or not _is_loose(document):
        return document.rules.schema
    address = relax_ng.named_schema(document.root)
    return relax_ng.locate(address, document.rules.sources) if address else None


def _is_loose(document: CheckedDocument) -> bool:
    sources = document.rules.sources
    return bool(sources.folder and not sources.project and not sources.overrule and document.grammar.is_default)


def foreign_notice(document: CheckedDocument, faults: Sequence[Finding]) -> Finding | None:
    """One notice to stand for the first `faults` under the edition DTD, if they only show that the TEI is not ours."""
    root = document.root
    if not faults or not _is_loose(document) or local_name(root) not in ("TEI", "TEI.2", "teiCorpus"):
        return None
    address = relax_ng.named_schema(root)
    is_in_header = faults[0].start < document.data.find(b"</teiHeader>")
    if address:
        message = tr(
            "This TEI file was made for the schema {address}, which is not on this computer as an .rng file, so only "
            "its syntax was checked. Put the schema beside the file, or import the file into a project.",
            address=address,
        )
    elif local_name(root) != "TEI" or ((len(faults) >= MANY_FAULTS or is_in_header) and _looks_foreign(root)):
        message = tr(
            "This TEI file was not made for Izvod's DTD, so only its syntax was checked. "
            "Check it against its own RELAX NG schema, or import it into a project."
        )
    else:
        return None
    return document.finding(codes.TEI_FOREIGN, message, root)


def _looks_foreign(root: Element) -> bool:
    """Izvod writes only a title, a paragraph on publication and the sources into a header."""
    if root.find("{*}teiHeader/{*}fileDesc/{*}publicationStmt/{*}p") is None or len(root.findall("{*}teiHeader/*")) > 1:
        return root.find("{*}teiHeader") is not None
    return sum(bool(_OTHER_TEI.fullmatch(local_name(one))) for one in root.iter()) >= MANY_FAULTS


def check_schema(document: CheckedDocument, file: Path) -> Iterator[Finding]:
    try:
        with relax_ng.LOCK:
            schema = relax_ng.compile_schema(file, document.rules.sources)
            is_valid = schema.validate(document.root)
            complaints = complaints_in(schema.error_log)
    except InputError as error:
        yield Finding(codes.CHECK_FAILED, str(error), 0, 0, file.name)
        return
    if is_valid:
        return
    paths = PathResolver(document.root)
    placed = [(one, element) for one in complaints if (element := paths.element(one.path)) is not None]
    # libxml2 repeats a fault at the same element and at those around it, each time more vaguely.
    explained = {outer for _, element in placed for outer in element.iterancestors()}
    explained |= {element for one, element in placed if one.kind in _MESSAGES}
    for complaint, element in placed:
        if complaint.kind in _MESSAGES or element not in explained:
            explained.add(element)
            attribute = next(iter(re.findall(r"attribute (\S+)", complaint.message)), "")
            message = tr(_MESSAGES.get(complaint.kind, _OTHERWISE), name=written_name(element), attribute=attribute)
            yield document.finding(codes.SCHEMA_BROKEN, message, element, subject=attribute)
    if not placed:
        yield document.finding(codes.SCHEMA_BROKEN, tr(_OTHERWISE, name=written_name(document.root)), document.root)
