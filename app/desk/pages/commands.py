"""Page management at the desk. Each change is one undo step in the text, and is saved at once."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from izvod.app.desk.change_review import ChangeReview
from izvod.app.desk.desk import Desk
from izvod.app.desk.pages.dialogs import PageDialog, page_title
from izvod.core import Progress, Refused
from izvod.core.files import natural_key
from izvod.core.i18n import in_context, tr, tr_plural
from izvod.core.phrasing import listing
from izvod.dtd.text.edits import difference
from izvod.pipelines.ocr.inputs.file_types import SCAN_SUFFIXES
from izvod.pipelines.proofing.pages.manager import PageChange, PageManager, project_materials
from izvod.pipelines.proofing.pages.numbers import renumbering
from izvod.pipelines.proofing.proof import Proof
from izvod.pipelines.proofing.sheets import Sheet
from izvod.repository.texts.losses import serious_loss

Step = Callable[[PageManager, Progress], PageChange]
_MOST_NAMED = 12


class PageCommands:
    """The commands that add, move, rotate, remove and renumber pages.

    They act on the pages selected among the thumbnails, or else on the caret's page.
    """

    def __init__(self, desk: Desk, reviews: ChangeReview) -> None:
        self._desk, self._reviews, self._bench = desk, reviews, desk.bench

    def add(self) -> None:
        def ask(paths: list[Path]) -> None:
            proof = self._desk.proof
            paths.sort(key=lambda path: natural_key(path.name))
            names = listing((path.name for path in paths), _MOST_NAMED)
            dialog = PageDialog(self._bench, tr("Add scans"), tr("Add"), names)
            here = self._desk.tab.selection[0]
            place = dialog.ask_place(proof.pages, next((page for page in proof.pages if page.mark >= here), None))
            options = dialog.ask_recognition(proof.options)

            def step() -> Step:
                before, chosen = place(), options()
                return lambda manager, progress: manager.add(paths, before, chosen, progress)

            self._open(dialog, step)

        project_materials(self._desk.proof)
        self._bench.messages.pick_files(tr("Add scans"), _scan_filter(), ask)

    def replace(self) -> None:
        proof, page = self._desk.proof, self._chosen()[0]
        options, title = proof.options_for(page.scan), tr("Replace the scan")
        project_materials(proof)

        def picked(path: Path) -> None:
            self._run(title, proof, lambda manager, progress: manager.replace(page, path, options, progress))

        self._bench.messages.pick_file(f"{title}: {page_title(proof.pages, page)}", _scan_filter(), picked)

    def rotate(self, degrees: int) -> None:
        pages = self._chosen()
        self._run(tr("Rotating scans"), self._desk.proof, lambda manager, _: manager.rotate(pages, degrees))

    def move(self) -> None:
        pages, chosen = self._desk.proof.pages, self._chosen()
        dialog = PageDialog(self._bench, tr("Move pages"), tr(in_context("pages", "Move")), self._named(chosen))
        place = dialog.ask_place(pages, pages[max(0, pages.index(chosen[0]) - 1)], without=chosen)

        def step() -> Step:
            before = place()
            return lambda manager, _: manager.move(chosen, before)

        self._open(dialog, step)

    def remove(self) -> None:
        chosen = self._chosen()
        intro = f"{self._named(chosen)} {tr('Proofreading › Pages brings back what is removed.')}"
        dialog = PageDialog(self._bench, tr("Remove pages"), tr("Remove"), intro)
        what = dialog.ask_choice(tr("Remove"), [tr("The scans and their text"), tr("Only the scans")])

        def step() -> Step:
            keep_text = what.currentIndex() == 1
            return lambda manager, _: manager.remove(chosen, keep_text)

        self._open(dialog, step)

    def restore(self) -> None:
        absent = PageManager(self._desk.proof).absent()
        if not absent:
            raise Refused(tr("No page of this work was removed."))
        dialog = PageDialog(self._bench, tr("Bring a page back"), tr("Bring back"), "")
        states = {True: tr("has no page in the text"), False: tr("was removed")}
        titles = [f"{one.label} {one.scan}: {states[one.is_lost]}".strip() for one in absent]
        which = dialog.ask_choice(tr("Page"), titles)

        def step() -> Step:
            scan = absent[which.currentIndex()].scan
            return lambda manager, _: manager.restore(scan)

        self._open(dialog, step)

    def show_lost(self, scans: list[str]) -> None:
        """A scan whose page break was deleted would otherwise leave the desk unnoticed."""
        notices = self._desk.tab.notices
        text = tr("These scans have no page in the text: {scans}.", scans=listing(scans, _MOST_NAMED)) if scans else ""

        def give_up() -> None:
            self._run(tr("Remove pages"), self._desk.proof, lambda manager, _: manager.give_up(scans))

        if text != notices.text("lost-scans"):
            answers = {tr("Bring back…"): lambda: self._bench.commands.run("desk.restore_page")}
            notices.put("lost-scans", text, answers | {tr("Remove them from the work"): give_up})

    def renumber(self) -> None:
        tab, proof, chosen = self._desk.tab, self._desk.proof, self._chosen()
        dialog = PageDialog(self._bench, tr("Page number"), tr("Change"), self._named(chosen))
        number = dialog.ask_line(tr("Printed number"), chosen[0].label)
        ranges = [proof.pages[proof.pages.index(chosen[0]) :], chosen]
        titles = [tr("This page and all after it"), tr("The selected pages") if chosen[1:] else tr("Only this page")]
        which = dialog.ask_choice(tr("Renumber"), titles, 1)

        def submit() -> None:
            edits = renumbering(proof.snapshot.data, ranges[which.currentIndex()], number.text())
            tab.apply(edits, proof.snapshot.revision)
            self._bench.messages.status(
                tr_plural("{count} page renumbered", "{count} pages renumbered", count=len(edits))
            )
            dialog.accept()

        dialog.on_submit = submit
        dialog.open()

    def recognise_again(self) -> None:
        proof, chosen = self._desk.proof, self._chosen()
        intro = f"{self._named(chosen)} {tr('You will see every change first. What people corrected stays.')}"
        dialog = PageDialog(self._bench, tr("Recognising again"), tr("Recognise"), intro)
        options = dialog.ask_recognition(proof.options_for(chosen[0].scan))

        def submit() -> None:
            self._reviews.recognise_pages(chosen, options(), proof.snapshot.revision)
            dialog.accept()

        dialog.on_submit = submit
        dialog.open()

    def _chosen(self) -> list[Sheet]:
        desk = self._desk
        pages, selected = desk.proof.pages, desk.pane.thumbnails.selected_scans()
        if len(selected) > 1 and (chosen := [page for page in pages if page.scan in selected]):
            return chosen
        if chosen := [page for page in pages if page.mark < desk.tab.selection[0]][-1:] or pages[:1]:
            return chosen
        raise Refused(tr("This text has no page breaks."))

    def _named(self, chosen: list[Sheet]) -> str:
        titles = (page_title(self._desk.proof.pages, page) for page in chosen)
        return (tr("Pages") if chosen[1:] else tr("Page")) + f" {listing(titles, _MOST_NAMED)}."

    def _open(self, dialog: PageDialog, step: Callable[[], Step]) -> None:
        """`step` reads the form, and gives the work to be done in the background."""
        proof = self._desk.proof
        dialog.on_submit = lambda: dialog.carry_out(partial(self._work, proof, step()), partial(self._make, proof))
        dialog.open()

    def _run(self, title: str, proof: Proof, step: Step) -> None:
        self._bench.tasks.run(title, partial(self._work, proof, step), partial(self._make, proof))

    def _work(self, proof: Proof, step: Step, progress: Progress) -> PageChange:
        return step(PageManager(self._desk.prepared(proof)), progress)

    def _make(self, proof: Proof, change: PageChange) -> None:
        desk, tab = self._desk, self._desk.tab
        if not desk.is_current(proof):
            raise Refused(tr("The text has changed meanwhile. Try again."))
        PageManager(proof).store_files(change)
        tab.apply(difference(proof.snapshot.data, change.data))
        # The user has asked for this change, so the save asks only about what was lost before it.
        if serious_loss(tab.storage.stored.data, proof.snapshot.text) is None:
            tab.storage.allow_loss()
        tab.save(change.message)
        desk.outdate()
        self._bench.state.refresh()
        desk.go_to_sheet(change.scan)
        self._bench.messages.status(change.message)
        if change.notices:
            self._bench.messages.inform("\n\n".join([f"{change.message}.", *change.notices[:_MOST_NAMED]]))


def _scan_filter() -> str:
    return f"{tr('Scans')} ({' '.join(f'*{suffix}' for suffix in sorted(SCAN_SUFFIXES))})"
