"""Learning a book, taking over another book's learning, and undoing either.

Each stores the book's model and gives a new reading of the unread pages, which `work_update` then fits to the texts.
The model is attached to the book, so the whole team has it.
"""

import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from PIL import Image
from rapidfuzz.distance import Levenshtein

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.i18n import tr, tr_plural
from izvod.core.library_threads import one_library_thread
from izvod.core.progress import track
from izvod.pipelines.ocr.options import OWN_ENGINE
from izvod.pipelines.ocr.recogniser.adaptation import Adaptation, TrueLine, adapt, true_line
from izvod.pipelines.ocr.recogniser.dictionary_prior import apply_dictionary
from izvod.pipelines.ocr.recogniser.line_images import Grey
from izvod.pipelines.ocr.recogniser.line_reader import read_lines, view_lines
from izvod.pipelines.ocr.recogniser.model import LineModel, load_model, model_for
from izvod.pipelines.ocr.record import PageRecord, RecordedLine
from izvod.pipelines.proofing.changes import store
from izvod.pipelines.proofing.learning.page_updates import WorkUpdate
from izvod.pipelines.proofing.learning.typed_lines import typed_lines, with_marks_of
from izvod.pipelines.proofing.materials import LEARNT, learnt_file
from izvod.pipelines.proofing.proof import Proof
from izvod.repository import Node, Project
from izvod.repository.model import Role

LEAST_LINES = 30
_MOST_LINES = 600
"""More would take longer and teach two small layers little else."""
_BEFORE = "before-learning.zip"
_NOTE_LABEL = re.compile(r"\W{0,2}[\d*†]")
_TALLEST = 3.5
"""In x-heights. A taller line has a dropped capital or a steep slope, and its box would take in its neighbours."""

Readings = dict[str, dict[str, PageRecord]]
"""By a work's permanent identifier, and then by scan."""


@dataclass(frozen=True)
class Lesson:
    summary: str
    """In the user's language."""
    readings: Readings = field(default_factory=dict)


@one_library_thread()
def learn(project: Project, book: Node, proofs: Mapping[Node, Proof], progress: Progress = SILENT) -> Lesson:
    """Keeps the result only if it reads held-out ticked lines better than the book's present model."""
    lines = _true_lines(proofs, progress)
    if len(lines) < LEAST_LINES:
        message = tr_plural(
            "The pages that are ticked off have only {count} recognised Russian line of the {least} needed. "
            "Proofread a few more pages, and tick them off.",
            "The pages that are ticked off have only {count} recognised Russian lines of the {least} needed. "
            "Proofread a few more pages, and tick them off.",
            least=LEAST_LINES,
            count=len(lines),
        )
        raise Refused(message)
    try:
        present = model_for(learnt_file(project, book))
    except InputError:
        present = load_model()
    outcome = adapt(load_model(), lines, present, progress)
    if not outcome.is_better:
        return Lesson(f"{_scores(outcome)} {tr('That is no better, so nothing was changed.')}")
    return Lesson(_scores(outcome), _adopt(project, book, outcome.model, proofs, progress))


def take_over(
    project: Project, book: Node, other: Node, proofs: Mapping[Node, Proof], progress: Progress = SILENT
) -> Lesson:
    """Gives a book the model of another, such as the volume before it."""
    if (path := learnt_file(project, other)) is None:
        raise Refused(tr("Nothing has been learnt from {path}.", path=other.path))
    summary = tr("The book is now read with what was learnt from {path}.", path=other.path)
    return Lesson(summary, _adopt(project, book, model_for(path), proofs, progress))


def undo_learning(project: Project, book: Node, proofs: Mapping[Node, Proof], progress: Progress = SILENT) -> Lesson:
    """Goes back to the model and the reading before the last learning; from there, to the shipped model."""
    if learnt_file(project, book) is None:
        raise Refused(tr("Nothing has been learnt from {path}.", path=book.path))
    earlier, readings = None, Readings()
    if has_copy := project.files.find(book, _BEFORE):
        try:
            with zipfile.ZipFile(io.BytesIO(project.files.read(book, _BEFORE))) as archive:
                earlier = archive.read(LEARNT) if LEARNT in archive.namelist() else None
                for work, _, scan in (name.partition("/") for name in archive.namelist() if name != LEARNT):
                    readings.setdefault(work, {})[scan] = PageRecord.from_json(archive.read(f"{work}/{scan}"))
        except (zipfile.BadZipFile, InputError):
            earlier, readings = None, Readings()
    readings = readings or _read_again(proofs, load_model(), progress)
    with project.transaction():
        if has_copy:
            project.files.detach(book, _BEFORE)
        if earlier:
            project.files.attach(book, LEARNT, Role.RECOGNITION, earlier)
        else:
            project.files.detach(book, LEARNT)
    return Lesson(tr("The last learning is undone."), readings)


def store_update(project: Project, work: Node, proof: Proof, update: WorkUpdate) -> None:
    """The records, and any changes to the text as a new version; all or none."""
    with project.transaction():
        if update.amendments:
            store(project, work, update.amendments, tr("Unread pages recognised again"))
        for scan, record in update.records.items():
            proof.materials.put_record(scan, record)


def _scores(outcome: Adaptation) -> str:
    return tr_plural(
        "{count} line was learnt from. Wrong characters among {characters} held out: {before} before, {after} after.",
        "{count} lines were learnt from. Wrong characters among {characters} held out: {before} before, {after} after.",
        count=outcome.lines,
        characters=outcome.held_out_characters,
        before=outcome.errors_before,
        after=outcome.errors_after,
    )


def _adopt(
    project: Project, book: Node, model: LineModel, proofs: Mapping[Node, Proof], progress: Progress
) -> Readings:
    readings, copy = _read_again(proofs, model, progress), io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as archive:
        if (present := learnt_file(project, book)) and present.is_file():
            archive.writestr(LEARNT, present.read_bytes())
        for work, proof in proofs.items():
            for scan in readings.get(work.uid, ()):
                if record := proof.materials.record(scan):
                    archive.writestr(f"{work.uid}/{scan}", record.to_json())
    with project.transaction():
        project.files.attach(book, _BEFORE, Role.RECOGNITION, copy.getvalue())
        project.files.attach(book, LEARNT, Role.RECOGNITION, model.adaptation())
    return readings


def _pages(proofs: Mapping[Node, Proof], ticked: bool) -> list[tuple[Node, int]]:
    return [
        (work, number)
        for work, proof in proofs.items()
        for number, sheet in enumerate(proof.sheets)
        if sheet.scan and (sheet.scan in proof.materials.read) == ticked
    ]


def _opened(proof: Proof, number: int) -> Iterator[tuple[PageRecord, Grey]]:
    """A Russian page's record and image, or nothing."""
    scan = proof.sheets[number].scan
    record, path = proof.materials.record(scan), proof.materials.path(scan)
    if record and path and any("rus" in code for code in record.languages):
        try:
            with Image.open(path) as image:
                grey = np.asarray(image.convert("L"))
        except OSError as error:
            raise InputError(tr("The scan {name} is missing or cannot be read.", name=scan)) from error
        yield record, grey


def _is_plain(line: RecordedLine) -> bool:
    """Note calls and labels are markup in the text, so such a line's text is not what is printed."""
    if not line.words or line.role in ("noise", "page-number") or any(word.raised for word in line.words):
        return False
    is_tall = line.size and max(word.box.height for word in line.words) > _TALLEST * line.size
    return not is_tall and not (line.role == "note" and _NOTE_LABEL.match(line.text))


def _true_lines(proofs: Mapping[Node, Proof], progress: Progress) -> list[TrueLine]:
    model, pages, found = load_model(), _pages(proofs, ticked=True), list[TrueLine]()
    # Where there are more lines than are needed, they come from all over the book.
    for place in track(
        np.random.default_rng(0).permutation(len(pages)).tolist(), tr("Looking through pages"), progress
    ):
        work, number = pages[place]
        if len(found) >= _MOST_LINES:
            continue
        for _, grey in _opened(proofs[work], number):
            typed = [one for one in typed_lines(proofs[work].reading(number)).values() if _is_plain(one.line)]
            for one, view in zip(typed, view_lines(grey, [one.line.box for one in typed], model), strict=True):
                text = with_marks_of(one.line.text, unicodedata.normalize("NFC", one.text).replace("…", "..."))
                found += filter(None, [true_line(grey, view.geometry, text, model)])
    return found


def _read_again(proofs: Mapping[Node, Proof], model: LineModel, progress: Progress) -> Readings:
    """Line by line in the same boxes, so that the layout and the markup stay."""
    readings = Readings()
    for work, number in track(_pages(proofs, ticked=False), tr("Recognising pages"), progress):
        proof = proofs[work]
        for record, grey in _opened(proof, number):
            if record.engine != OWN_ENGINE and (record.engine, record.spelling) != ("tesseract", "old"):
                continue
            # Greek and the like were read by another engine.
            places = [
                place
                for place, line in enumerate(record.lines)
                if _is_plain(line) and set(filter(str.isalpha, line.text)) <= set(model.alphabet)
            ]
            read = read_lines(grey, [record.lines[place].box for place in places], model)
            apply_dictionary(read, proof.speller_on(record.scan).lexicon)
            lines = list(record.lines)
            for place, new in zip(places, read, strict=True):
                if Levenshtein.distance(new.line.text, lines[place].text) <= len(lines[place].text) // 3:
                    lines[place] = replace(lines[place], words=new.line.words)
            readings.setdefault(work.uid, {})[proof.sheets[number].scan] = replace(record, lines=lines)
    return readings
