"""Shows proposed changes for review, and then makes them as one undo step."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from izvod.app.desk.desk import Desk
from izvod.app.desk.review_dialog import ReviewDialog
from izvod.app.project.search.replace_tab import ReplaceTab
from izvod.core import Progress, Refused
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.ocr.options import RecognitionOptions
from izvod.pipelines.ocr.record import Box, PageRecord, around
from izvod.pipelines.proofing import changes
from izvod.pipelines.proofing.book import book_of
from izvod.pipelines.proofing.changes import Amendment
from izvod.pipelines.proofing.materials import WorkProofMaterials
from izvod.pipelines.proofing.proof import Proof
from izvod.pipelines.proofing.sheets import Sheet

T = TypeVar("T")


class ChangeReview:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk

    def clean_up(self) -> None:
        title, none = tr("Typographic clean-up"), tr("The quotes, dashes and spaces need no changes.")
        self._prepare(title, lambda proof, _: changes.typography(proof), self._reviewer(title, tr("Apply"), none))

    def list_corrections(self) -> None:
        title, none = tr("Automatic corrections"), tr("No automatic corrections are left.")
        self._prepare(title, changes.corrections, self._reviewer(title, tr("Restore the first reading"), none))

    def replace_in_work(self, old: str, new: str, then: Callable[[], object]) -> None:
        title = tr("Replace everywhere in the work")
        review = self._reviewer(title, tr("Replace"), tr("There are no matches."), then)
        self._prepare(title, lambda proof, _: changes.replacements(proof, old, new), review)

    def replace_in_book(self, old: str, new: str, then: Callable[[], object]) -> None:
        """A loose file is a book by itself."""
        materials, bench = self._desk.materials, self._desk.bench
        if not isinstance(materials, WorkProofMaterials):
            self.replace_in_work(old, new, then)
            return
        book = book_of(materials.project, materials.work)
        tab = bench.tabs.show_view(ReplaceTab, bench)
        tab.take_words(old, new, materials.project.selections.where_for([book.id]), book.title)

    def recognise_zone(self) -> None:
        """The zone drawn on the scan, or else the words selected in the text."""
        self._desk.scan_at_caret()
        zone = self._desk.pane.view.zone
        if zone is None and (boxes := self._desk.selected_boxes()):
            words, margin = around(boxes), max(box.height for box in boxes) // 5
            zone = Box(words.left - margin, words.top - margin, words.right + margin, words.bottom + margin)
        if zone is None:
            raise Refused(tr("Drag over the scan to draw a zone, or select words in the text."))
        self.recognise(zone)

    def recognise(self, zone: Box | None) -> None:
        """With no zone, the whole page."""
        desk = self._desk
        scan = desk.scan_at_caret()
        number = [sheet.scan for sheet in desk.proof.sheets].index(scan)
        title = tr("Recognising again")

        def review(proof: Proof, outcome: tuple[PageRecord, list[Amendment]]) -> None:
            record, amendments = outcome

            def keep_record() -> None:
                changes.store_records(proof, {proof.sheets[number]: record})
                desk.refresh()

            desk.pane.view.set_zone(None)
            # A page that had no record gains its boxes even if its text stays as it is.
            if desk.materials.record(scan) is None:
                keep_record()
            none = tr("The new recognition agrees with the text.")
            self._reviewer(title, tr("Apply"), none, keep_record)(proof, amendments)

        self._prepare(title, lambda proof, _: changes.recognise_again(proof, number, zone), review)

    def bring_back(self) -> None:
        """What was left out in the zone on the scan, or else the piece nearest to the caret."""
        desk = self._desk
        scan = desk.scan_at_caret()
        number = [sheet.scan for sheet in desk.proof.sheets].index(scan)
        zone, near = desk.pane.view.zone, next(iter(desk.selected_boxes()), None)

        def apply(proof: Proof, outcome: tuple[PageRecord, list[Amendment]]) -> None:
            record, amendments = outcome
            desk.pane.view.set_zone(None)
            if amendments:
                desk.tab.apply(changes.edits_of(proof.snapshot.data, amendments), proof.snapshot.revision)
                desk.tab.go_to_offset(amendments[0].offset + amendments[0].new.startswith(" "))
                words = " ".join(one.new.strip() for one in amendments)
                desk.bench.messages.status(tr("Brought back: {words}", words=words))
            changes.store_records(proof, {proof.sheets[number]: record})
            desk.refresh()

        self._prepare(tr("Bringing back"), lambda proof, _: changes.bring_back(proof, number, zone, near), apply)

    def recognise_pages(self, pages: Sequence[Sheet], options: RecognitionOptions, revision: int) -> None:
        desk, title = self._desk, tr("Recognising again")
        if revision != desk.tab.revision:
            raise Refused(tr("The text has changed meanwhile. Try again."))

        def review(proof: Proof, outcome: tuple[dict[Sheet, PageRecord], list[Amendment]]) -> None:
            records, amendments = outcome

            def keep_records() -> None:
                changes.store_records(proof, records)
                desk.refresh()

            if not amendments:
                keep_records()
            none = tr("The new recognition agrees with the text.")
            self._reviewer(title, tr("Apply"), none, keep_records)(proof, amendments)

        self._prepare(title, lambda proof, progress: changes.recognise_pages(proof, pages, options, progress), review)

    def _prepare(self, title: str, work: Callable[[Proof, Progress], T], done: Callable[[Proof, T], object]) -> None:
        desk = self._desk
        proof = desk.proof

        def deliver(result: T) -> None:
            if desk.is_current(proof):
                done(proof, result)
            else:
                desk.bench.messages.status(tr("The text has changed meanwhile. Try again."))

        desk.bench.tasks.run(title, lambda progress: work(desk.prepared(proof), progress), deliver)

    def _reviewer(
        self, title: str, action: str, none: str, then: Callable[[], object] = str
    ) -> Callable[[Proof, Sequence[Amendment]], None]:
        desk = self._desk

        def review(proof: Proof, amendments: Sequence[Amendment]) -> None:
            def apply(chosen: list[Amendment]) -> None:
                desk.tab.apply(changes.edits_of(proof.snapshot.data, chosen), proof.snapshot.revision)
                desk.bench.messages.status(
                    tr_plural(
                        "{count} change was made. Undo takes it back.",
                        "{count} changes were made. One Undo takes them all back.",
                        count=len(chosen),
                    )
                )
                then()

            if amendments:
                desk.bench.tabs.setCurrentWidget(desk.tab)
                ReviewDialog(desk, title, action, amendments, apply).open()
            else:
                desk.bench.messages.status(none)

        return review
