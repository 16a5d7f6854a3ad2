"""The data that the desk shows for one state of the text. It is computed in the background."""

from dataclasses import dataclass

from PySide6.QtGui import QImage

from izvod.app.desk.scan.images import page_image
from izvod.pipelines.ocr.record import Box, PageRecord
from izvod.pipelines.proofing.materials import ProofMaterials
from izvod.pipelines.proofing.proof import ExaminedSheet, LocatedWord, Proof
from izvod.pipelines.proofing.sheets import Sheet

_MOST_UNDERLINED_SHEETS = 8


@dataclass(frozen=True)
class ViewState:
    proof: Proof
    readings: dict[int, ExaminedSheet]
    """Those on the screen, and the caret's."""
    current: ExaminedSheet
    pages: list[Sheet]
    shown: Sheet
    """The caret's page; or the next, in a note that runs on there."""
    record: PageRecord | None
    doubtful: list[LocatedWord]
    image: QImage


def look(proof: Proof, caret: int, top: int, bottom: int) -> ViewState:
    materials, here, first = proof.materials, proof.number_at(caret), proof.number_at(top)
    numbers = [here, *range(first, proof.number_at(bottom) + 1)[:_MOST_UNDERLINED_SHEETS]]
    readings = {number: proof.reading(number) for number in numbers}
    pages = [sheet for sheet in proof.sheets if sheet.scan]
    scan = readings[here].scan_at(caret)
    shown = proof.sheets[here if proof.sheets[here].scan == scan else here + 1]
    record = materials.record(scan)
    doubtful = [spot for spot in (proof.spots_on(scan) if record else readings[here].spots) if spot.finding.doubts]
    return ViewState(proof, readings, readings[here], pages, shown, record, doubtful, image_of(materials, scan))


def word_image(proof: Proof, offset: int) -> tuple[QImage, list[Box]]:
    """The scan on which the word at an offset stands, and its boxes there."""
    if not proof.sheets[proof.number_at(offset)].scan:
        return QImage(), []
    reading = proof.reading(proof.number_at(offset))
    spot = reading.spot_at(offset) or reading.spot_at(offset + 1)
    return image_of(proof.materials, spot.scan if spot else ""), spot.finding.boxes if spot else []


def image_of(materials: ProofMaterials, scan: str) -> QImage:
    path = materials.path(scan)
    return page_image(path) if path else QImage()
