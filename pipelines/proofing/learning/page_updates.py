"""Puts a new reading of pages into a work, leaving alone every line that a person has touched."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from izvod.pipelines.ocr.record import PageRecord
from izvod.pipelines.proofing.changes import Amendment, amendments_on
from izvod.pipelines.proofing.learning.typed_lines import typed_lines, with_marks_of
from izvod.pipelines.proofing.proof import ExaminedSheet, Proof
from izvod.pipelines.proofing.second_reading import differences


@dataclass
class WorkUpdate:
    records: dict[str, PageRecord] = field(default_factory=dict)
    """By scan."""
    amendments: list[Amendment] = field(default_factory=list)


def work_update(proof: Proof, readings: Mapping[str, PageRecord]) -> WorkUpdate:
    """`readings` has, by scan, records with the same lines as the stored ones. Ticked pages are passed over."""
    update = WorkUpdate()
    for number, sheet in enumerate(proof.sheets):
        if sheet.scan in readings and sheet.scan not in proof.materials.read and sheet.scan not in update.records:
            _update_page(proof, proof.reading(number), readings[sheet.scan], update)
    return update


def _update_page(proof: Proof, page: ExaminedSheet, reading: PageRecord, update: WorkUpdate) -> None:
    old, accepted = page.record, proof.materials.accepted(page.sheet.scan)
    if old is None or len(old.lines) != len(reading.lines):
        return
    free = {
        place: typed
        for place, typed in typed_lines(page).items()
        if typed.is_as_recognised and not any(word.signature() in accepted for word in typed.words)
    }
    new = replace(old, lines=[reading.lines[place] if place in free else line for place, line in enumerate(old.lines)])
    if new == old:
        return
    pieces = {id(word) for typed in free.values() for word in typed.line.words}
    kept = [
        spot.finding.token
        for spot in page.spots
        if not (spot.finding.printed and all(id(one) in pieces for word in spot.finding.printed for one in word.pieces))
    ]
    text = page.prose.text
    proposals = [
        replace(one, new=with_marks_of(text[one.start : one.end], one.new))
        for one in differences(text, old, new, None, is_garbled=True)
        if one.advised and not any(token.start <= one.end and one.start < token.end for token in kept)
    ]
    update.records[page.sheet.scan] = new
    update.amendments += amendments_on(proof, page, proposals)
