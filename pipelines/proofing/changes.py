"""Changes to a marked-up text that a person reviews before they are made."""

import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from izvod.core import SILENT, Progress, Refused
from izvod.core.i18n import tr
from izvod.dtd.encoding import decode, encode
from izvod.dtd.markup import escape
from izvod.dtd.text.edits import Edit, applied, guarded
from izvod.dtd.text.reading import Reading
from izvod.dtd.text.tree import parse_tree
from izvod.pipelines.ocr.record import Box, PageRecord, around
from izvod.pipelines.proofing import rereading
from izvod.pipelines.proofing.book import surroundings, whole_word
from izvod.pipelines.proofing.proof import ExaminedSheet, Proof, is_corrected
from izvod.pipelines.proofing.sheets import printed_text
from izvod.pipelines.proofing.tokens import Proposal
from izvod.pipelines.proofing.typography import clean_up
from izvod.repository import Node, Project

_WITHOUT_TEXT = {"", "text", "front", "body", "back", "div", *(f"div{depth}" for depth in range(8))}


@dataclass(frozen=True, eq=False)
class Amendment:
    offset: int
    page: str
    before: str
    old: str
    new: str
    after: str
    why: str
    advised: bool
    edits: list[Edit]


def edits_of(data: bytes, amendments: Iterable[Amendment]) -> list[Edit]:
    return guarded(data, [edit for amendment in amendments for edit in amendment.edits])


def store(project: Project, work: Node, amendments: Iterable[Amendment], message: str) -> str:
    """Make the changes in the version that `work` names, in its own encoding. Returns the new version."""
    stored = decode(project.texts.read(work, version=work.version), work.path)
    data = stored.text.encode()
    changed = encode(applied(data, edits_of(data, amendments)).decode(), stored).data
    return project.texts.save(work, changed, base=work.version, message=message).version.label


def typography(proof: Proof) -> list[Amendment]:
    prose = _whole(proof)
    russian = any("rus" in code for code in proof.options.languages)
    return _amendments(proof, prose, 0, _unprotected(prose, clean_up(prose.text, russian)))


def replacements(proof: Proof, old: str, new: str) -> list[Amendment]:
    """`new` for each occurrence of the whole word `old`."""
    prose = _whole(proof)
    matches = whole_word(old).finditer(prose.text)
    return _amendments(proof, prose, 0, _unprotected(prose, (Proposal(*match.span(), new, "") for match in matches)))


def corrections(proof: Proof, progress: Progress = SILENT) -> list[Amendment]:
    """The undoing of each automatic correction that still stands."""
    progress.start(tr("Looking through pages"), len(proof.sheets))
    found = []
    for reading, spot in proof.every(is_corrected, progress):
        found += _amendments(proof, reading.prose, reading.sheet.start, filter(None, [spot.finding.undoing]))
    return found


def recognise_again(proof: Proof, number: int, zone: Box | None = None) -> tuple[PageRecord, list[Amendment]]:
    """The page's new record, and how its text differs from the present one."""
    from izvod.pipelines.ocr.book import recognise_zone

    reading = proof.reading(number)
    scan = reading.sheet.scan
    stored = proof.dossier.path(scan)
    if stored is None:
        raise Refused(tr("This page has no scan."))
    if zone and reading.record:
        zone = _with_whole_words(zone, reading.record)
    with tempfile.TemporaryDirectory() as folder:
        # The store's files have no suffix to tell their format by.
        image = Path(folder, Path(scan).name)
        image.write_bytes(stored.read_bytes())
        record = rereading.merged(reading.record, recognise_zone(image, zone, proof.options), zone)
    proposals = rereading.differences(reading.prose.text, reading.record, record, zone)
    if not reading.spots:
        return record, [_first_words(proof, reading, proposal) for proposal in proposals]
    return record, _amendments(proof, reading.prose, reading.sheet.start, proposals)


def _with_whole_words(zone: Box, record: PageRecord) -> Box:
    """A zone drawn by hand often cuts a letter off a word at its edge, which would then be misread."""
    words = (word.box for word in record.words() if zone.holds(word.box))
    return around([zone, *(Box(box.left - 2, box.top - 2, box.right + 2, box.bottom + 2) for box in words)])


def _whole(proof: Proof) -> Reading:
    return printed_text(proof.snapshot.data)


def _unprotected(prose: Reading, proposals: Iterable[Proposal]) -> Iterable[Proposal]:
    """A change made throughout a text leaves alone what records the source: `sic`, `orig` and `rdg`."""
    return (one for one in proposals if not prose.protected(prose.replacements(one.start, one.end, one.new)))


def _amendments(proof: Proof, prose: Reading, shift: int, proposals: Iterable[Proposal]) -> list[Amendment]:
    found = []
    for one in proposals:
        made = prose.replacements(one.start, one.end, one.new)
        if one.start == one.end and one.new.endswith(" ") and one.new.strip():
            # Words put before a word join its element, not the one before.
            place = prose.span(one.start, one.start + 1)[0]
            made = [Edit(place, place, escape(one.new))]
        if edits := [Edit(edit.start + shift, edit.end + shift, edit.new) for edit in made]:
            offset = edits[0].start
            page = proof.sheets[proof.number_at(offset)].label
            before, after = surroundings(prose.text, one.start, one.end)
            old = prose.text[one.start : one.end]
            found.append(Amendment(offset, page, before, old, one.new, after, one.why, one.advised, edits))
    return sorted(found, key=lambda amendment: amendment.offset)


def _first_words(proof: Proof, reading: ExaminedSheet, proposal: Proposal) -> Amendment:
    """The text for a page that has none, which needs a paragraph unless the page starts inside one."""
    offset = reading.sheet.start
    outer = parse_tree(proof.snapshot.data)
    while inner := next((one for one in outer.elements() if one.start < offset < one.end), None):
        outer = inner
    text = escape(proposal.new)
    edit = Edit(offset, offset, f"<p>{text}</p>" if outer.name in _WITHOUT_TEXT else f"{text} ")
    return Amendment(offset, reading.sheet.label, "", "", proposal.new, "", proposal.why, True, [edit])
