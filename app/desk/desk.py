"""Keeps one text's scan, underlining and caret in step."""

import threading
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from izvod.app.desk.scan.pane import ScanPane
from izvod.app.desk.view_state import ViewState, look
from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.window.theme import colour, is_dark
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Refused
from izvod.core.i18n import tr
from izvod.pipelines.ocr.record import Box
from izvod.pipelines.proofing.materials import ProofMaterials, WorkProofMaterials
from izvod.pipelines.proofing.proof import ExaminedSheet, LocatedWord, Proof

T = TypeVar("T")
_FLUSH_MILLISECONDS = 30_000


class Desk(QObject):
    """The scan view and the underlined words of one editor tab.

    Every slow step runs in the background on a snapshot, and is dropped if the text has changed meanwhile.
    """

    toggled = Signal()
    scans_lost = Signal(list)
    """The work's scans that have no page in the text; often none."""

    def __init__(self, bench: Workbench, tab: EditorTab) -> None:
        super().__init__(tab)
        self.bench, self.tab = bench, tab
        origin = tab.origin
        self.materials = (
            WorkProofMaterials(origin.project, origin.node)
            if isinstance(origin, WorkOrigin)
            else ProofMaterials(origin.file.parent)
        )
        self.is_open = False
        self.pane = ScanPane(bench, self.materials)
        self.pane.hide()
        self._is_attached = False
        self._is_finished = False
        self._changes, self._changes_read = 1, 0
        self._refreshing = threading.Lock()
        self._proof = Proof(tab.snapshot(), self.materials)
        self._view_state: ViewState | None = None
        self._scans_seen: tuple[int, list[str]] | None = None
        self._jobs: set[str] = set()
        self._flushing = QTimer(self, singleShot=True, interval=_FLUSH_MILLISECONDS)
        self._flushing.timeout.connect(self.flush)
        self._scrolling = QTimer(self, singleShot=True, interval=80)
        self._scrolling.timeout.connect(self._follow)
        tab.text_changed.connect(self.refresh)
        tab.caret_moved.connect(self._follow)
        tab.editor.verticalScrollBar().valueChanged.connect(lambda: self._scrolling.start())
        tab.saved.connect(self.flush)
        bench.state.changed.connect(self.outdate)
        bench.settings.changed.connect(self.refresh)
        bench.tabs.current_changed.connect(self.refresh)
        self.pane.view.clicked.connect(self._go_to_point)
        self.pane.thumbnails.picked.connect(lambda place: self.go_to_sheet(self.pane.thumbnails.pages[place].scan))

    @property
    def proof(self) -> Proof:
        """The text as it is now."""
        if self._proof.snapshot.revision != self.tab.revision:
            self._proof = Proof(self.tab.snapshot(), self.materials)
        return self._proof

    @property
    def reading(self) -> ExaminedSheet | None:
        """The caret's page, if it has been examined since the last change."""
        view_state = self._view_state
        if view_state is None or view_state.proof.snapshot.revision != self.tab.revision:
            return None
        return (
            view_state.current
            if view_state.current.number == view_state.proof.number_at(self.tab.selection[0])
            else None
        )

    def set_open(self, is_open: bool) -> None:
        if is_open == self.is_open:
            return
        self.is_open, self._view_state = is_open, None
        if is_open:
            self.refresh()
        else:
            self._forget_jobs()
            self._underline([])
            self.pane.hide()
        self.toggled.emit()

    def finish(self) -> None:
        """The tab is closing."""
        self.is_open, self._is_finished = False, True
        self._forget_jobs()
        self.pane.thumbnails.stop()
        self._flushing.stop()
        if not self._is_attached:
            self.pane.deleteLater()
        self.materials.flush()

    def ask(self, job: str, work: Callable[[Proof], T], done: Callable[[T], object], lasting: bool = False) -> None:
        """Run `work` on the present text. A later request for the same `job` overtakes it.

        The result is dropped if the text has changed meanwhile, unless it is `lasting`.
        """
        proof = self.proof

        def deliver(result: T) -> None:
            if lasting or self.is_current(proof):
                done(result)

        self._jobs.add(job)
        self.bench.tasks.latest((self, job), lambda: work(self.prepared(proof)), deliver, self._failed)

    def prepared(self, proof: Proof) -> Proof:
        """For a worker to call first: it reads what has changed in the project."""
        with self._refreshing:
            changes = self._changes
            if changes != self._changes_read:
                self.materials.refresh()
                self._changes_read = changes
        return proof

    def is_current(self, proof: Proof) -> bool:
        return not self._is_finished and proof.snapshot.revision == self.tab.revision

    def refresh(self) -> None:
        if self.is_open and self.bench.tabs.current is self.tab:
            caret, (top, bottom) = self.tab.selection[0], self._on_screen()
            self.ask("sight", lambda proof: look(proof, caret, top, bottom), self._show)

    def accept(self, scan: str, signature: str) -> None:
        self.materials.accept(scan, signature)
        if not self._flushing.isActive():
            self._flushing.start()

    def selected_boxes(self) -> list[Box]:
        reading, (start, end) = self.reading, self.tab.selection
        if reading is None:
            return []
        if start == end:
            spots = list(filter(None, [reading.spot_at(start)]))
        else:
            spots = [spot for spot in reading.spots if spot.start < end and start < spot.end]
        return [box for spot in spots if spot.scan == self.pane.scan for box in spot.finding.boxes]

    def scan_at_caret(self) -> str:
        reading, caret = self.reading, self.tab.selection[0]
        scan = reading.scan_at(caret) if reading else self.proof.sheets[self.proof.number_at(caret)].scan
        if not scan:
            raise Refused(tr("This page has no scan."))
        return scan

    def go_to_sheet(self, scan: str) -> None:
        self._go_to([number for number, sheet in enumerate(self.proof.sheets) if scan and sheet.scan == scan])

    def turn(self, forward: bool) -> None:
        sheets, here = self.proof.sheets, self.proof.number_at(self.tab.selection[0])
        numbers = range(here + 1, len(sheets)) if forward else range(here - 1, -1, -1)
        self._go_to([number for number in numbers if sheets[number].scan or sheets[number].label])

    def resume(self, caret: int) -> None:
        """Open at the first unread page, unless the caret has been put somewhere since it was at `caret`."""

        def first_unread(proof: Proof) -> list[int]:
            return [
                place for place, one in enumerate(proof.sheets) if one.scan and one.scan not in proof.materials.read
            ]

        def go(numbers: list[int]) -> None:
            if self.tab.caret == caret:
                self._go_to(numbers, focus=False)

        self.set_open(True)
        self.ask("resume", first_unread, go)

    def _go_to(self, numbers: list[int], focus: bool = True) -> None:
        if numbers:
            self.tab.go_to_offset(self.proof.first_word(numbers[0]), focus)
            editor = self.tab.editor
            editor.setFirstVisibleLine(
                editor.visibleFromDocLine(editor.lineFromPosition(self.proof.sheets[numbers[0]].start))
            )
            editor.scrollCaret()

    def _on_screen(self) -> tuple[int, int]:
        editor = self.tab.editor
        first = editor.firstVisibleLine()
        top, bottom = (editor.docLineFromVisible(line) for line in (first, first + editor.linesOnScreen()))
        return editor.positionFromLine(top), editor.lineEndPosition(min(bottom, editor.lineCount() - 1))

    def _follow(self) -> None:
        if not self.is_open:
            return
        view_state = self._view_state
        if view_state and self.reading and view_state.current.scan_at(self.tab.selection[0]) == view_state.shown.scan:
            self._box()
            if all(view_state.proof.number_at(offset) in view_state.readings for offset in self._on_screen()):
                return
        self.refresh()

    def _show(self, view_state: ViewState) -> None:
        self._view_state, was_hidden = view_state, self.pane.isHidden()
        if view_state.pages and not self._is_attached:
            self._is_attached = True
            # Shown with no parent, it would flash up as a window of its own and take the keyboard.
            self.pane.setParent(self.tab)
            self.pane.show()
            self.tab.put_beside(self.pane)
        if self._is_attached and self.pane.isHidden() == bool(view_state.pages):
            self.pane.setVisible(bool(view_state.pages))
        self.pane.show_pages(view_state.pages, view_state.shown, len(view_state.doubtful))
        self.pane.show_scan(view_state.shown.scan, view_state.image, view_state.record)
        self._underline([spot for reading in view_state.readings.values() for spot in reading.spots])
        self._box()
        self._look_for_lost_scans(view_state)
        if self.pane.isHidden() != was_hidden:
            self.toggled.emit()

    def _look_for_lost_scans(self, view_state: ViewState) -> None:
        def show(scans: list[str]) -> None:
            self._scans_seen = state
            self.scans_lost.emit(scans)

        state = self._changes, [page.scan for page in view_state.pages]
        if state != self._scans_seen:
            self.ask("lost", lambda proof: proof.materials.lost_scans(proof.snapshot.data), show)

    def _box(self) -> None:
        if self._view_state and self.reading:
            doubtful = [box for spot in self._view_state.doubtful for box in spot.finding.boxes]
            self.pane.view.mark(self.selected_boxes(), doubtful)

    def _underline(self, spots: list[LocatedWord]) -> None:
        doubtful = [(spot.start, spot.end) for spot in spots if spot.finding.doubts]
        corrected = [(spot.start, spot.end) for spot in spots if spot.finding.undoing]
        self.tab.mark("doubtful", doubtful, "fill", "#d09a20" if is_dark() else "#f0b840")
        self.tab.mark("corrected", corrected, "dots", colour("accent").name())

    def _go_to_point(self, x: int, y: int) -> None:
        scan = self.pane.scan

        self.ask(
            "click",
            lambda proof: proof.spot_near(scan, x, y),
            lambda spot: self.tab.go_to_offset(spot.start) if spot else None,
        )

    def outdate(self) -> None:
        """Something stored has changed."""
        self._changes += 1
        self.refresh()

    def flush(self) -> None:
        self.bench.tasks.latest((self, "flush"), self.materials.flush, lambda _: None, self._failed)

    def _forget_jobs(self) -> None:
        for job in self._jobs:
            self.bench.tasks.forget((self, job))

    def _failed(self, error: IzvodError) -> None:
        self.bench.messages.status(str(error))
