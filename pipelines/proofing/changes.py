"""Changes to a marked-up text that a person reviews before they are made."""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from izvod.core import SILENT, Progress, Refused
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.dtd.encoding import decode, encode
from izvod.dtd.markup import escape
from izvod.dtd.text.edits import Edit, applied, guarded
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tree import parse_tree
from izvod.pipelines.ocr.options import RecognitionOptions
from izvod.pipelines.ocr.record import Box, PageRecord, around
from izvod.pipelines.proofing import second_reading
from izvod.pipelines.proofing.book import surroundings, whole_word
from izvod.pipelines.proofing.proof import ExaminedSheet, Proof, is_corrected
from izvod.pipelines.proofing.sheets import Sheet, printed_text
from izvod.pipelines.proofing.tokens import Proposal
from izvod.pipelines.proofing.typography import clean_up
from izvod.repository import Node, Project

_LEAST_AGREEMENT = 0.3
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
    """Make the changes in the version that `work` names. Returns the new version."""
    data = decode(project.texts.read(work, version=work.version), work.path).text.encode()
    return store_text(project, work, applied(data, edits_of(data, amendments)), message)


def store_many(project: Project, changes: Mapping[Node, Sequence[Amendment]], message: str) -> None:
    """All of them or none."""
    with project.transaction():
        for work, amendments in changes.items():
            if amendments:
                store(project, work, amendments, message)


def store_text(project: Project, work: Node, data: bytes, message: str) -> str:
    """Store UTF-8 `data` after the version that `work` names, in that version's encoding. Returns the new version."""
    stored = decode(project.texts.read(work, version=work.version), work.path)
    return project.texts.save(
        work, encode(data.decode(), stored).data, base=work.version, message=message
    ).version.label


def store_records(proof: Proof, records: Mapping[Sheet, PageRecord]) -> None:
    """New records for pages, whose accepted words stay accepted."""
    for page, record in records.items():
        for signature in proof.accepted_on(page, record):
            proof.materials.accept(page.scan, signature)
        proof.materials.put_record(page.scan, record)
    proof.materials.flush()


def typography(proof: Proof) -> list[Amendment]:
    prose = _whole(proof)
    russian = any("rus" in code for code in proof.options.languages)
    return amendments_throughout(proof, prose, clean_up(prose.text, russian))


def replacements(proof: Proof, old: str, new: str) -> list[Amendment]:
    """`new` for each occurrence of the whole word `old`."""
    prose = _whole(proof)
    matches = whole_word(old).finditer(prose.text)
    return amendments_throughout(proof, prose, (Proposal(*match.span(), new, "") for match in matches))


def corrections(proof: Proof, progress: Progress = SILENT) -> list[Amendment]:
    """The undoing of each automatic correction that still stands."""
    progress.start(tr("Looking through pages"), len(proof.sheets))
    found = []
    for reading, spot in proof.every(is_corrected, progress):
        found += _amendments(proof, reading.prose, reading.sheet.start, filter(None, [spot.finding.undoing]))
    return found


def recognise_pages(
    proof: Proof, pages: Sequence[Sheet], options: RecognitionOptions, progress: Progress = SILENT
) -> tuple[dict[Sheet, PageRecord], list[Amendment]]:
    """`recognise_again`, for several pages."""
    records, found = {}, []
    for page in track(pages, tr("Recognising pages"), progress):
        records[page], amendments = recognise_again(proof, proof.sheets.index(page), None, options)
        found += amendments
    return records, found


def recognise_again(
    proof: Proof, number: int, zone: Box | None = None, options: RecognitionOptions | None = None
) -> tuple[PageRecord, list[Amendment]]:
    """The page's new record, and how its text differs from the present one."""
    from izvod.pipelines.ocr.book import recognise_zone

    reading = proof.reading(number)
    scan = reading.sheet.scan
    stored = proof.materials.path(scan)
    if stored is None:
        raise Refused(tr("This page has no scan."))
    options = replace(options or proof.options_for(scan), learnt=proof.materials.learnt())
    if zone and reading.record:
        zone = _with_whole_words(zone, reading.record)
    with tempfile.TemporaryDirectory() as folder:
        # The store's files have no suffix to tell their format by.
        image = Path(folder, Path(scan).name)
        image.write_bytes(stored.read_bytes())
        record = second_reading.merged(reading.record, recognise_zone(image, zone, options), zone)
    # A page that was read upside down, or in the wrong language, has no text worth keeping.
    is_garbled = zone is None and proof.agreement(reading.sheet, record) < _LEAST_AGREEMENT
    proposals = second_reading.differences(reading.prose.text, reading.record, record, zone, is_garbled)
    if not reading.spots:
        return record, [_first_words(proof, reading, proposal) for proposal in proposals]
    accepted = proof.materials.accepted(scan)
    settled = [spot.finding.token for spot in reading.spots if spot.finding.signature() in accepted]
    is_read = zone is None and scan in proof.materials.read

    def is_settled(one: Proposal) -> bool:
        return is_read or any(token.start < one.end and one.start < token.end for token in settled)

    proposals = [replace(one, advised=False) if is_settled(one) else one for one in proposals]
    return record, _amendments(proof, reading.prose, reading.sheet.start, proposals)


def bring_back(proof: Proof, number: int, zone: Box | None, near: Box | None) -> tuple[PageRecord, list[Amendment]]:
    """The page's record and text with what was left out as noise in `zone`, or else with the piece nearest `near`."""
    reading = proof.reading(number)
    old = reading.record
    lines = [line for line in old.left_out() if zone is None or zone.holds(line.box)] if old else []
    if old is None or not lines:
        raise Refused(tr("Nothing was left out here."))
    if zone is None:
        lines = [min(lines, key=lambda line: line.box.gap_to(near) if near else line.box.top)]
    record = second_reading.restored(old, lines)
    differences = second_reading.differences(reading.prose.text, old, record, around(line.box for line in lines))
    proposals = [one for one in differences if one.start == one.end and one.advised]
    if not reading.spots:
        return record, [_first_words(proof, reading, proposal) for proposal in proposals]
    return record, _amendments(proof, reading.prose, reading.sheet.start, proposals)


def _with_whole_words(zone: Box, record: PageRecord) -> Box:
    """A zone drawn by hand often cuts a letter off a word at its edge, which would then be misread."""
    words = (word.box for word in record.words() if zone.holds(word.box))
    return around([zone, *(Box(box.left - 2, box.top - 2, box.right + 2, box.bottom + 2) for box in words)])


def _whole(proof: Proof) -> ReadingText:
    return printed_text(proof.snapshot.data)


def amendments_throughout(proof: Proof, prose: ReadingText, proposals: Iterable[Proposal]) -> list[Amendment]:
    """`prose` is the whole text. Such changes leave alone what records the source: `sic`, `orig` and `rdg`."""
    return _amendments(proof, prose, 0, _unprotected(prose, proposals))


def amendments_on(proof: Proof, page: ExaminedSheet, proposals: Iterable[Proposal]) -> list[Amendment]:
    """`amendments_throughout`, for the text of one page."""
    return _amendments(proof, page.prose, page.sheet.start, _unprotected(page.prose, proposals))


def _unprotected(prose: ReadingText, proposals: Iterable[Proposal]) -> Iterable[Proposal]:
    for one in proposals:
        if not prose.protected(prose.replacements(one.start, one.end, one.new)):
            yield one


def _amendments(proof: Proof, prose: ReadingText, shift: int, proposals: Iterable[Proposal]) -> list[Amendment]:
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
