"""The files that trees and cards are prepared in, all read into one sketch."""

import re
from pathlib import Path, PureWindowsPath

from izvod.core import InputError
from izvod.core.decoding import decode_text
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import later, tr
from izvod.repository.describing.bibliography.gost import parse_description, split_descriptions
from izvod.repository.describing.bibliography.imprint import AREA_BREAK, YEARS
from izvod.repository.describing.card import Card
from izvod.repository.describing.profile import Profile
from izvod.repository.describing.sketches.outline import parse_outline
from izvod.repository.describing.sketches.sketch import Sketch, SketchItem, at_line, naming_line, without_controls
from izvod.repository.describing.sketches.spreadsheet import has_header, parse_csv
from izvod.repository.describing.sketches.tlt import parse_tlt

FORMATS = {
    "outline": later("Indented outline"),
    "csv": later("Spreadsheet (CSV)"),
    "tlt": later("TLT tree"),
    "gost": later("List of GOST descriptions"),
    "marc": later("MARC records"),
}
_SUFFIXES = {".csv": "csv", ".tsv": "csv", ".tlt": "tlt", ".xml": "marc", ".marcxml": "marc", ".mrc": "marc"}
_MARC_OPENING = re.compile(rb"[\xef\xbb\xbf\s]*(?:<\?xml|\d{5}[ -~]{7}\d{5}[ -~\r\n]+\x1e)")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_ZIP = b"PK\x03\x04"
_DOCUMENTS = (_ZIP, b"\xd0\xcf\x11\xe0", b"{\\rtf")


def read_sketch(path: Path, profile: Profile, form: str = "", encoding: str | None = None) -> Sketch:
    """Read a workbook, or a file in one of `FORMATS`; without `form`, in the one that its name or content shows."""
    data, source = read_input(path, 64 * MEGABYTE), str(path)
    if data.startswith(_ZIP) and (path.suffix.lower() in _WORKBOOK_SUFFIXES or b"xl/workbook.xml" in data):
        from izvod.repository.describing.sketches.workbook import parse_xlsx

        return _unless_empty(parse_xlsx(data, source, profile))
    if data.startswith(_DOCUMENTS):
        raise InputError(tr("{file} is an office document. Save it as .xlsx, CSV or plain text first.", file=source))
    form = form or _SUFFIXES.get(path.suffix.lower(), "")
    if form == "marc" or (not form and _MARC_OPENING.match(data)):
        return _marc(data, source, encoding or "")
    decoded = decode_text(data, source, encoding)
    sketch = parse_sketch(decoded.text, source, profile, form)
    sketch.title = path.stem
    if decoded.warning:
        sketch.warnings.insert(0, f"{source}: {decoded.warning}")
    return sketch


def parse_sketch(text: str, source: str, profile: Profile, form: str = "") -> Sketch:
    """`read_sketch` for pasted text."""
    match form or guess_format(text, profile):
        case "csv":
            sketch = parse_csv(text, source, profile)
        case "tlt":
            sketch = _tlt(text, source)
        case "gost":
            sketch = _gost(text, source)
        case "marc":
            sketch = _marc(re.sub(r"^\s*<\?xml[^>]*>", "", text).encode(), source)
        case _:
            sketch = parse_outline(text, source, profile)
    return _unless_empty(sketch)


def _unless_empty(sketch: Sketch) -> Sketch:
    if not sketch.items:
        raise InputError(tr("{file} has no lines to import.", file=sketch.source))
    return sketch


def guess_format(text: str, profile: Profile) -> str:
    lines = [line[:1000] for line in text[:20_000].splitlines() if line.strip()]
    if re.match(r"\s*<(?:\?xml|(?:\w+:)?(?:collection|record)[\s/>])", text):
        return "marc"
    if has_header(text, profile):
        return "csv"
    if 2 * sum(bool(re.match(r"\s*\d+\s*:", line)) for line in lines) > len(lines):
        return "tlt"
    described = re.compile(rf"(?:{AREA_BREAK}|[:,] | // ).*{YEARS}(?:\.| г)")
    is_flat = not any(line[0].isspace() or " | " in line for line in lines)
    descriptions = [description for _, description in split_descriptions("\n".join(lines))]
    return (
        "gost"
        if is_flat and 2 * sum(bool(described.search(one)) for one in descriptions) > len(descriptions)
        else "outline"
    )


def _tlt(text: str, source: str) -> Sketch:
    items = []
    for node in parse_tlt(text, source):
        name = PureWindowsPath(node.file.partition("#")[0]).stem
        items.append(SketchItem(node.line, Card.of(title=node.title or name), node.depth, name=name))
    return Sketch(source, items, names_are_hints=True)


def _gost(text: str, source: str) -> Sketch:
    sketch = Sketch(source, catalogue="bibliography")
    for line, description in split_descriptions(without_controls(text, source)):
        with naming_line(source, line):
            card = parse_description(description)
        if not card.first("year"):
            sketch.warnings.append(at_line(source, line, tr("no year was found in this description. Check its card.")))
        sketch.items.append(SketchItem(line, card, 0))
    return sketch


def _marc(data: bytes, source: str, encoding: str = "") -> Sketch:
    from izvod.repository.describing.bibliography.marc_files import parse_marc

    found = parse_marc(data, source, encoding)
    items = [SketchItem(line, card, 0) for line, card in found.cards]
    return Sketch(source, items, catalogue="book", warnings=found.warnings)
