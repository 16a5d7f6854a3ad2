"""Validates one text: reads it, repairs a copy if it is ill-formed, and runs the layers."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from izvod.core.errors import InputError, IzvodError
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import tr, tr_plural
from izvod.core.plugins import NameTable
from izvod.dtd.encoding import as_utf8
from izvod.dtd.errors import XmlError
from izvod.dtd.grammar import load_grammar
from izvod.dtd.parser import local_name
from izvod.dtd.sources import Sources
from izvod.validator import codes
from izvod.validator.checks.schematron import check_rules
from izvod.validator.codes import ALL_LAYERS, Layer
from izvod.validator.conformance.foreign import MANY_FAULTS, check_schema, foreign_notice, own_schema
from izvod.validator.conformance.layer import check_conformance
from izvod.validator.document import BuiltinCheck, CheckedDocument
from izvod.validator.plugin import Check
from izvod.validator.positions import place, positions
from izvod.validator.problems import MOST_PROBLEMS, Finding, Problem, file_problem
from izvod.validator.project_interface import EditionSource, LinkContext, Rules
from izvod.validator.syntax.layer import SyntaxResult, misnamed_encoding, open_text
from izvod.validator.waivers import waivers_in, with_waivers

LARGEST_FILE = 512 * MEGABYTE


def _adopted(check: Check) -> BuiltinCheck:
    return BuiltinCheck(check.layer, check.run)


CHECKS: NameTable[BuiltinCheck] = NameTable(
    "izvod.checks",
    {
        "parts": "izvod.validator.checks.structure:PARTS",
        "pages": "izvod.validator.checks.pages:PAGES",
        "notes": "izvod.validator.checks.structure:NOTES",
        "empty-elements": "izvod.validator.checks.structure:EMPTY_ELEMENTS",
        "dates": "izvod.validator.checks.structure:DATES",
        "variants": "izvod.validator.checks.variants:VARIANTS",
        "pictures": "izvod.validator.checks.structure:PICTURES",
        "schematron": "izvod.validator.checks.schematron:RULES",
        "links": "izvod.validator.checks.links:LINKS",
    },
    _adopted,
)


def validate(
    data: bytes | str, *, name: str = "", layers: Collection[Layer] = ALL_LAYERS, rules: Rules | None = None
) -> list[Problem]:
    """Every problem of a file's bytes or an editor's text, in the order of the text. Syntax is always checked."""
    return check_text(data, name, layers, rules or Rules(), None)


def validate_work(
    data: bytes | str, path: str, edition: EditionSource, layers: Collection[Layer] = ALL_LAYERS
) -> list[Problem]:
    """`validate`, for the work at `path`: under the edition's rules, with its links, card and waivers."""
    problems = check_text(data, path, layers, edition.rules(), edition)
    if Layer.LINKS in layers:
        lost = edition.lost_scans([path], data.encode() if isinstance(data, str) else data)
        problems = scan_problems(path, lost.get(path, ())) + problems
    if Layer.CARD in layers:
        problems = card_problems(path, edition.missing_fields([path]).get(path, ())) + problems
    return with_waivers(problems, edition.waivers([path]).get(path, {})) if problems else problems


def validate_file(file: Path | str, *, rules: Rules | None = None) -> list[Problem]:
    """The problems of a loose file. That it cannot be read is one of them."""
    try:
        data = read_input(Path(file), LARGEST_FILE)
    except (InputError, OSError) as error:
        return [file_problem(str(file), codes.FILE_UNREADABLE, str(error))]
    return validate(data, name=str(file), rules=rules or Rules(Sources.beside(Path(file))))


def card_problems(path: str, missing_fields: Sequence[str]) -> list[Problem]:
    return [
        file_problem(path, codes.CARD_INCOMPLETE, tr("The card lacks the field “{field}”.", field=field), field)
        for field in missing_fields
    ]


def scan_problems(path: str, lost_scans: Sequence[str]) -> list[Problem]:
    return [
        file_problem(
            path,
            codes.SCAN_WITHOUT_PAGE,
            tr("The scan {scan} has no page in the text. Use Proofreading › Pages › Bring a page back.", scan=scan),
            scan,
        )
        for scan in lost_scans
    ]


def check_text(
    data: bytes | str, name: str, layers: Collection[Layer], rules: Rules, surroundings: LinkContext | None
) -> list[Problem]:
    """The problems that lie in the text itself, with only the waivers that are written there."""
    try:
        utf8 = as_utf8(data, name)
        opened = open_text(utf8, rules.sources, needs_dtd=Layer.DTD in layers and not rules.schema)
    except XmlError as error:
        return [file_problem(name, codes.ENCODING_WRONG, error.cause, "", error.line, error.column)]
    findings = [*misnamed_encoding(data, utf8), *opened.findings]
    # A schema needs no DTD, so one that cannot be had does not matter.
    grammar = opened.grammar or (load_grammar() if rules.schema else None)
    if opened.root is not None and grammar is not None:
        rules = replace(rules, sources=opened.sources)
        document = CheckedDocument(name, opened.data, opened.root, grammar, rules, surroundings)
        findings += _in_original(opened, utf8, _first_distinct(_run_layers(document, opened, layers)))
    if len(findings) > MOST_PROBLEMS:
        findings = sorted(findings, key=lambda finding: finding.start)[:MOST_PROBLEMS]
        message = tr_plural(
            "Checking stopped after {count} problem. Fix it and validate again.",
            "Checking stopped after {count} problems. Fix these and validate again.",
            count=MOST_PROBLEMS,
        )
        findings.append(Finding(codes.LIMIT_PASSED, message, findings[-1].start, findings[-1].end))
    return with_waivers(place(findings, utf8, name), waivers_in(utf8)) if findings else []


def _run_layers(document: CheckedDocument, opened: SyntaxResult, layers: Collection[Layer]) -> Iterator[Finding]:
    # An import asks for the DTD layer alone, to learn whether the file must be mapped.
    is_full_check = Layer.DTD in layers and Layer.STRUCTURE in layers
    if is_full_check and (schema := own_schema(document)):
        yield from check_schema(document, schema)
        yield from check_rules(document)
        return
    if Layer.DTD in layers:
        faults = check_conformance(document, opened.complaints)
        first = list(islice(faults, MANY_FAULTS))
        if is_full_check and (notice := foreign_notice(document, first)):
            yield notice
            yield from check_rules(document)
            return
        yield from chain(first, faults)
    is_edition = document.grammar.is_edition or document.surroundings is not None
    if not is_edition or local_name(document.root) != "TEI":
        return
    for name in CHECKS.names():
        try:
            check = CHECKS.load(name)
            if check.layer in layers:
                yield from check.run(document)
        except Exception as error:
            if name not in CHECKS.plugged_in:
                raise
            cause = str(error) if isinstance(error, IzvodError) else repr(error)
            message = tr("The check “{name}” failed: {cause}. Update or uninstall its plug-in.", name=name, cause=cause)
            yield Finding(codes.CHECK_FAILED, message, 0, 0, name)


def _first_distinct(findings: Iterable[Finding]) -> list[Finding]:
    """A child's fault may be met both from its parent and by itself."""
    distinct: dict[tuple[str, int, str], Finding] = {}
    for finding in islice(findings, 4 * MOST_PROBLEMS):
        distinct.setdefault((finding.code.name, finding.start, finding.message), finding)
        if len(distinct) > MOST_PROBLEMS:
            break
    return list(distinct.values())


def _in_original(opened: SyntaxResult, utf8: bytes, findings: list[Finding]) -> list[Finding]:
    """What was found in a fixed copy, except on fixed lines, where it may be only an echo of the syntax error."""
    if opened.mended is None or not findings:
        return findings
    findings = [opened.mended.lead_back(finding) for finding in findings]
    where = positions(utf8, (finding.start for finding in [*opened.findings, *findings]))
    broken = {where[finding.start][0] for finding in opened.findings}
    return [finding for finding in findings if where[finding.start][0] not in broken]
