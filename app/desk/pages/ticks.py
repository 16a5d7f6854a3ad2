"""Ticking a page off as read."""

from collections.abc import Callable
from functools import partial

from izvod.app.desk.desk import Desk
from izvod.app.desk.words.checker import WordChecker
from izvod.core import Refused
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.proofing.proof import LocatedWord, Proof


class PageTicks:
    def __init__(self, desk: Desk, words: WordChecker) -> None:
        self._desk, self._words = desk, words

    def finish_page(self) -> None:
        """Tick it off, and go to the first unread page after it, round the end."""
        scan = self._words.page_left or self._desk.scan_at_caret()
        self._tick(scan, lambda: self._go_on_from(scan))

    def toggle(self) -> None:
        scan = self._desk.scan_at_caret()
        if scan in self._desk.materials.read:
            self._store(scan, False)
        else:
            self._tick(scan, str)

    def _tick(self, scan: str, then: Callable[[], object]) -> None:
        """A tick ends the doubts about a page's recognition, so those still open are asked about."""
        desk = self._desk

        def open_doubts(proof: Proof) -> list[LocatedWord]:
            numbers = [number for number, sheet in enumerate(proof.sheets) if sheet.scan == scan]
            return [spot for number in numbers for spot in proof.reading(number).spots if spot.finding.doubts]

        def tick() -> None:
            with desk.bench.messages.reporting():
                self._store(scan, True)
                then()

        def ask(spots: list[LocatedWord]) -> None:
            if not spots or scan in desk.materials.read:
                tick()
                return
            question = tr_plural(
                "Page {page} still has {count} doubtful word.",
                "Page {page} still has {count} doubtful words.",
                page=desk.proof.page_name(scan),
                count=len(spots),
            )
            look = partial(self._words.seek_doubt, spots[0].start)
            desk.bench.messages.choose(question, {tr("Look at them"): look, tr("Tick it off"): tick})

        self._words.keep_typing()
        desk.ask("tick", open_doubts, ask)

    def _store(self, scan: str, read: bool) -> None:
        """A tick vouches for the stored text, so what has been typed is saved first."""
        desk, tab = self._desk, self._desk.tab
        try:
            if read and tab.path and tab.modified():
                tab.save()
                if tab.modified():
                    raise Refused(tr("The text is not saved yet, so the page was not ticked off."))
            desk.materials.tick(scan, read)
            desk.flush()
            desk.bench.state.refresh()
        finally:
            desk.refresh()

    def _go_on_from(self, scan: str) -> None:
        desk = self._desk
        scans = [sheet.scan for sheet in desk.proof.sheets if sheet.scan]
        here = scans.index(scan) if scan in scans else 0
        self._words.close()
        if unread := [one for one in (*scans[here:], *scans[:here]) if one not in desk.materials.read]:
            desk.go_to_sheet(unread[0])
            desk.bench.messages.status(tr("Page {page} is ticked off.", page=desk.proof.page_name(scan)))
        else:
            desk.bench.messages.status(tr("Every page is read. Advance the work to its next stage."))
