"""The changes to a work's pages. Each is a new text, with the files and notes that go with it.

No scan is ever detached or overwritten, so Undo and every earlier version still find theirs.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rapidfuzz import fuzz

from izvod.core import SILENT, InputError, Progress, Refused
from izvod.core.i18n import tr, tr_plural
from izvod.dtd.markup import quote_name
from izvod.dtd.text.edits import Edit, applied, decoded
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.dtd.text.views import ASIDE_MARK
from izvod.pipelines.automark.rules.rule_set import project_rules
from izvod.pipelines.ocr.options import RecognitionOptions
from izvod.pipelines.proofing.alignment import printed_words
from izvod.pipelines.proofing.materials import WorkProofMaterials
from izvod.pipelines.proofing.pages import scans
from izvod.pipelines.proofing.pages.numbers import with_value
from izvod.pipelines.proofing.pages.scans import NewPages
from izvod.pipelines.proofing.pages.slices import PageSlice, forms_of_new, joined, slices_of
from izvod.pipelines.proofing.proof import Proof
from izvod.pipelines.proofing.sheets import Sheet, printed_text
from izvod.repository.model import Role
from izvod.repository.project import database_of
from izvod.repository.texts.file_transfers import FileTransfers
from izvod.repository.workflow.pages import SCAN_NOTES
from izvod.validator.codes import CODES, Layer

_SYNTAX_CODES = frozenset(code.name for code in CODES if code.layer is Layer.SYNTAX)
_OPENING_WORDS = 8
_LEAST_LIKENESS = 70


@dataclass
class PageChange:
    data: bytes
    """The whole new text."""
    message: str
    scan: str = ""
    """The page to show afterwards."""
    files: dict[str, tuple[Role, bytes | Path]] = field(default_factory=dict)
    notes: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By scan: which one it replaces, or what was removed with it."""
    ticks: dict[str, str] = field(default_factory=dict)
    """For each new scan that counts as read, the scan whose tick it takes."""
    accepted: dict[str, set[str]] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class AbsentPage:
    """A scan of the work that its text does not show."""

    scan: str
    label: str
    is_lost: bool
    """Its page break was deleted by hand, so it stops the work at the gate."""


def project_materials(proof: Proof) -> WorkProofMaterials:
    """`Refused` for a loose file."""
    if not isinstance(proof.materials, WorkProofMaterials):
        raise Refused(tr("Scans are managed only in a project. Import this file into one."))
    return proof.materials


class PageManager:
    """Works out changes to one state of a work's text. Nothing is stored before `store_files`."""

    def __init__(self, proof: Proof) -> None:
        self._proof, self._data, self._materials = proof, proof.snapshot.data, project_materials(proof)
        self._project, self._work = self._materials.project, self._materials.work
        self._notes: dict[str, dict[str, Any]] = self._project.records.get(SCAN_NOTES, self._work.uid) or {}
        self._files = {file.name: file for file in self._project.files.of(self._work.id)}

    def absent(self) -> list[AbsentPage]:
        """The lost scans, then the removed ones."""
        lost = self._project.pages.lost(self._work.id, data=self._data)
        shown = {self._first(page.scan) for page in self._proof.pages}
        removed = [name for name, note in self._notes.items() if "removed" in note and self._first(name) not in shown]
        return [AbsentPage(name, self._label(name), name in lost) for name in (*lost, *removed)]

    def add(
        self, paths: Sequence[Path], before: Sheet | None, options: RecognitionOptions, progress: Progress = SILENT
    ) -> PageChange:
        """Recognise scans, and put their pages before one, or at the end."""
        slices = self._slices()
        place = self._index(slices, before)
        new = self._recognised(paths, options, progress)
        forms = forms_of_new(new.body, slices[place].enters)
        data = self._best([*slices[:place], form, *slices[place:]] for form in forms)
        message = tr_plural("{count} page added", "{count} pages added", count=len(new.records))
        return PageChange(data, message, new.records[0].scan, new.files, notices=new.notices)

    def replace(self, page: Sheet, path: Path, options: RecognitionOptions, progress: Progress = SILENT) -> PageChange:
        """Another scan for the page. It is recognised only to find the words on it: the text stays as it is."""
        new = self._recognised([path], replace(options, split_spreads=False), progress)
        if len(new.records) != 1:
            raise InputError(tr("{file} holds several pages. Choose the scan of one page.", file=path))
        new.files = {name: file for name, file in new.files.items() if file[0] != Role.PICTURE}
        change = self._with_other_scans({page: new}, tr("Scan replaced"))
        if self._proof.agreement(page, new.records[0]) < 0.3:
            change.notices.append(
                tr("Few words of this page's text are on the new scan. Check that it is the right one.")
            )
        return change

    def rotate(self, pages: Sequence[Sheet], degrees: int) -> PageChange:
        turned: dict[Sheet, NewPages] = {}
        for page in pages:
            if page.scan not in self._files:
                raise Refused(tr("This page has no scan."))
            image, record = self._project.files.read(self._work.id, page.scan), self._materials.record(page.scan)
            turned[page] = scans.rotated(image, self._first(page.scan), record, degrees, self._files)
        return self._with_other_scans(
            turned, tr_plural("{count} scan rotated", "{count} scans rotated", count=len(pages))
        )

    def move(self, pages: Sequence[Sheet], before: Sheet | None) -> PageChange:
        """With their text, before another page or to the end."""
        slices = self._slices()
        moved, place = sorted({self._index(slices, page) for page in pages}), self._index(slices, before)

        def order(is_flat: bool) -> list[PageSlice]:
            kept = [
                (one.division_tags() if is_flat else PageSlice("")) if index in moved else one
                for index, one in enumerate(slices)
            ]
            travelling = [slices[index].flattened() if is_flat else slices[index] for index in moved]
            return [*kept[:place], *travelling, *kept[place:]]

        data = self._best(map(order, (False, True)))
        return PageChange(data, tr_plural("{count} page moved", "{count} pages moved", count=len(moved)), pages[0].scan)

    def remove(self, pages: Sequence[Sheet], keep_text: bool = False) -> PageChange:
        """Take pages out with their text, or only their scans. `restore` brings either back."""
        if not all(page.scan for page in pages):
            raise Refused(tr("This page has no scan."))
        notes = {page.scan: self._note(page.scan, removed={"label": page.label}) for page in pages}
        if keep_text:
            data = applied(self._data, (with_value(self._data, page, "facs", "") for page in pages))
            return PageChange(
                data, tr_plural("{count} scan removed", "{count} scans removed", count=len(pages)), notes=notes
            )
        slices, names = self._slices(), {page.mark: page.scan for page in self._proof.pages}
        gone = {self._index(slices, page) for page in pages}
        whole = [one for index, one in enumerate(slices) if index not in gone]
        data = self._best([whole, [one.division_tags() if index in gone else one for index, one in enumerate(slices)]])
        for index in gone:
            earlier = [names[one.mark] for one in slices[1:index] if names[one.mark]]
            after = self._first(earlier[-1]) if earlier else ""
            notes[names[slices[index].mark]]["removed"] |= {"after": after, "slice": slices[index].to_json()}
        near = slices[min(gone) - 1]
        return PageChange(
            data,
            tr_plural("{count} page removed", "{count} pages removed", count=len(gone)),
            names.get(near.mark, ""),
            notes=notes,
        )

    def give_up(self, lost: Sequence[str]) -> PageChange:
        """Declare that these lost scans are to have no page."""
        notes = {scan: self._note(scan, removed={"label": self._label(scan)}) for scan in lost}
        return PageChange(
            self._data, tr_plural("{count} scan removed", "{count} scans removed", count=len(lost)), notes=notes
        )

    def restore(self, scan: str) -> PageChange:
        """Bring a removed page back to its place, or find the words of a lost scan and start its page there."""
        if scan not in [one.scan for one in self.absent()]:
            raise InputError(tr("“{scan}” is not among the removed pages. `izvod pages` lists them.", scan=scan))
        removed = self._notes.get(scan, {}).get("removed", {})
        change = PageChange(b"", tr("Page brought back"), scan, notes={scan: self._note(scan)})
        if "slice" in removed:
            change.data = self._put_back(PageSlice.from_json(removed["slice"]), removed["after"])
            return change
        pb = ElementNode.new("pb", {"n": self._label(scan), "facs": quote_name(scan)})
        if edit := self._page_start(scan, pb):
            change.data = applied(self._data, [edit])
        else:
            *slices, tail = self._slices()
            change.data = joined([*slices, PageSlice(pb.source() + "\n"), tail])
            change.notices.append(tr("The words of {scan} are not in the text, so its page is the last.", scan=scan))
        return change

    def store_files(self, change: PageChange) -> None:
        """All of the change but its text."""
        project, work = self._project, self._project.tree.get(self._work.id)
        if work.holder not in ("", project.user):
            raise Refused(tr("{path} is checked out by {person}.", path=work.path, person=work.holder))
        with project.transaction():
            for name, (role, content) in change.files.items():
                project.files.attach(work, name, role, content)
            FileTransfers(database_of(project), project.user).copy_ticks(work.id, change.ticks)
            if change.notes:
                notes = (project.records.get(SCAN_NOTES, work.uid) or {}) | change.notes
                project.records.put(SCAN_NOTES, work.uid, {name: note for name, note in notes.items() if note})
        for scan, signatures in change.accepted.items():
            for signature in signatures:
                self._materials.accept(scan, signature)
        self._materials.flush()

    def _first(self, scan: str) -> str:
        """The first scan of the same page."""
        return str(self._notes.get(scan, {}).get("replaces", scan))

    def _note(self, scan: str, **more: object) -> dict[str, Any]:
        return ({} if self._first(scan) == scan else {"replaces": self._first(scan)}) | more

    def _label(self, scan: str) -> str:
        record = self._materials.record(scan)
        return str(self._notes.get(scan, {}).get("removed", {}).get("label", record.label if record else ""))

    def _recognised(self, paths: Sequence[Path], options: RecognitionOptions, progress: Progress) -> NewPages:
        ids = {element.get("xml:id") for element in parse_tree(self._data).descendants()}
        options = replace(options, learnt=self._materials.learnt())
        new = scans.recognised(paths, options, project_rules(self._project.shared), self._files, ids, progress)
        shown = {self._files[one.scan].sha256: one.scan for one in self._proof.pages if one.scan in self._files}
        for record in new.records:
            image = new.files[record.scan][1]
            if isinstance(image, bytes) and (same := shown.get(hashlib.sha256(image).hexdigest())):
                page = self._proof.page_name(same)
                new.notices.insert(
                    0, tr("{file} is the same scan as that of page {page}.", file=record.source, page=page)
                )
        return new

    def _with_other_scans(self, scans: dict[Sheet, NewPages], message: str) -> PageChange:
        """The pages keep their text, their ticks and their accepted words."""
        change, edits = PageChange(b"", message), []
        for page, new in scans.items():
            (record,) = new.records
            edits.append(with_value(self._data, page, "facs", quote_name(record.scan)))
            change.scan = change.scan or record.scan
            change.files |= new.files
            change.accepted[record.scan] = self._proof.accepted_on(page, record)
            if page.scan:
                change.notes[record.scan] = {"replaces": self._first(page.scan)}
            if page.scan in self._materials.read:
                change.ticks[record.scan] = page.scan
        change.data = applied(self._data, edits)
        return change

    def _put_back(self, page: PageSlice, after: str) -> bytes:
        """After the page that it followed, or the nearest one before that which is still there."""
        slices = self._slices()
        marks = {self._first(one.scan): one.mark for one in self._proof.pages if one.scan}
        earlier = {
            self._first(name): note["removed"].get("after", "")
            for name, note in self._notes.items()
            if "removed" in note
        }
        while after not in marks and after in earlier:
            after = earlier.pop(after)
        places = {one.mark: index + 1 for index, one in enumerate(slices[:-1])}
        place = places.get(marks.get(after, -2), len(slices) - 1) if after else 1
        # Division tags that could not leave with the page are still in the text, beside its place.
        tags = page.division_tags().markup
        orders = [[*slices[:place], form, *slices[place:]] for form in (page, page.flattened())]
        if tags and slices[place].markup.startswith(tags):
            following = replace(slices[place], markup=slices[place].markup.removeprefix(tags))
            orders.insert(1, [*slices[:place], page, following, *slices[place + 1 :]])
        return self._best(orders)

    def _page_start(self, scan: str, pb: ElementNode) -> Edit | None:
        record = self._materials.record(scan)
        words = [word.text for word in printed_words(record)][:_OPENING_WORDS] if record else []
        reading = printed_text(self._data)
        text = reading.text.partition(ASIDE_MARK)[0].replace("\n", " ")
        found = fuzz.partial_ratio_alignment(" ".join(words), text, score_cutoff=_LEAST_LIKENESS) if words else None
        if found is None:
            return None
        first = found.dest_start + text[found.dest_start].isspace()
        offset = reading.span(first, first + 1)[0]
        for page in self._proof.pages:
            if not page.scan and abs(reading.index_at(page.start) - first) < len(words[0]) + 2:
                return with_value(self._data, page, "facs", quote_name(scan))
        if text[first - 1 : first].isalpha():
            pb.set("break", "no")
        return Edit(offset, offset, pb.source())

    def _slices(self) -> list[PageSlice]:
        if self._errors(self._data)[0]:
            raise Refused(tr("The markup is not well-formed. Fix the errors in the list of problems first."))
        return slices_of(self._data)

    def _index(self, slices: list[PageSlice], page: Sheet | None) -> int:
        """That of the end for None."""
        marks = [one.mark for one in slices]
        if page and page.mark not in marks:
            raise Refused(tr("This page begins inside a note. Move its page break into the text first."))
        return marks.index(page.mark) if page else len(slices) - 1

    def _errors(self, data: bytes) -> tuple[int, int]:
        """How many errors of syntax a text has, and how many in all."""
        problems = self._project.checks.validate(self._work.id, data=decoded(data), layers={Layer.SYNTAX, Layer.DTD})
        codes = [problem.code for problem in problems if problem.severity == "error"]
        return sum(code in _SYNTAX_CODES for code in codes), len(codes)

    def _best(self, orders: Iterable[list[PageSlice]]) -> bytes:
        """The first of the arrangements that has the fewest errors."""
        data = min(dict.fromkeys(map(joined, orders)), key=self._errors)
        if self._errors(data)[0]:
            raise Refused(tr("The markup of these pages cannot be moved whole. Cut and paste their text instead."))
        return data
