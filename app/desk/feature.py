"""Puts the proofreading desk into the window."""

from __future__ import annotations

from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from izvod.app.desk.desks import Desks
from izvod.app.editing.actions import attempt
from izvod.app.editing.tab import EditorTab
from izvod.app.parts.live import show_tab
from izvod.app.window.commands import Command
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.app.desk.desk import Desk


def install(bench: Workbench) -> None:
    declared = _Declarations(bench, Desks(bench))
    bench.commands.add(*declared.words(), *declared.pages(), *declared.scan(), *declared.whole_text())


def _load(name: str) -> Any:
    """The desk needs the dictionaries and the recognition records, which would slow the window's start."""
    return resolve_name(f"izvod.{name}")


class _Declarations:
    def __init__(self, bench: Workbench, desks: Desks) -> None:
        self._bench, self._desks = bench, desks

    def words(self) -> list[Command]:
        bench, desks = self._bench, self._desks

        def step(id: str, title: str, wanted: str, forward: bool, keys: str, icon: str = "") -> Command:
            def run(tab: EditorTab) -> None:
                desks.opened(tab)[1].step(_load(f"editor.proofing.proof:{wanted}"), forward)

            return self._on_text(id, title, run, 1, keys, icon)

        return [
            Command(
                "desk.open",
                later("Proofread"),
                desks.toggle,
                "proofing",
                keys=("F6",),
                icon="book-open-page-variant-outline",
                enabled=lambda: desks.tab is not None or len(bench.state.selection) == 1,
                checked=lambda: desks.current is not None,
            ),
            step("next_doubt", later("Next doubtful word"), "is_doubtful", True, "F9", "spellcheck"),
            step("previous_doubt", later("Previous doubtful word"), "is_doubtful", False, "Shift+F9"),
            self._on_text(
                "check_word", later("Check this word"), lambda tab: desks.opened(tab)[1].check_here(), 1, "Ctrl+F9"
            ),
            step("next_correction", later("Next automatic correction"), "is_corrected", True, "F11"),
            step("previous_correction", later("Previous automatic correction"), "is_corrected", False, "Shift+F11"),
            self._reviewed("corrections", later("All automatic corrections…"), "list_corrections", 1, "Ctrl+F11"),
            self._at_desk("doubt_again", later("Doubt the accepted words again"), self._doubt_again, 1),
        ]

    def pages(self) -> list[Command]:
        def done(desk: Desk) -> None:
            desk.tick(True)
            desk.go_to_unread()

        def toggle(desk: Desk) -> None:
            desk.tick(desk.scan_at_caret() not in desk.dossier.read)

        return [
            self._at_desk("page_done", later("Tick the page off and go on"), done, 2, "F10", "check-circle-outline"),
            self._at_desk("tick", later("Tick or untick the page"), toggle, 2, "Ctrl+F10"),
            self._at_desk("next_page", later("Next page"), lambda desk: desk.turn(True), 2, "Ctrl+PgDown"),
            self._at_desk("previous_page", later("Previous page"), lambda desk: desk.turn(False), 2, "Ctrl+PgUp"),
        ]

    def scan(self) -> list[Command]:
        def zoom(id: str, title: str, steps: int, keys: str, icon: str) -> Command:
            return self._at_desk(id, title, lambda desk: desk.pane.view.step_zoom(steps), 3, keys, icon)

        return [
            zoom("zoom_in", later("Enlarge the scan"), 1, "Alt+=", "magnify-plus-outline"),
            zoom("zoom_out", later("Reduce the scan"), -1, "Alt+-", "magnify-minus-outline"),
            zoom("zoom_fit", later("Fit the scan to the width"), 0, "Alt+0", "arrow-expand-horizontal"),
            self._reviewed("recognise_zone", later("Recognise the zone…"), "recognise_zone", 3, "Ctrl+F6", "ocr"),
            self._reviewed("recognise_page", later("Recognise the page again…"), "recognise_page", 3, "Ctrl+Shift+F6"),
        ]

    def whole_text(self) -> list[Command]:
        bench = self._bench

        def listing(id: str, title: str, kind: str, keys: str, icon: str) -> Command:
            def run() -> None:
                scope = _load("app.desk.scope:Scope")(bench)
                show_tab(bench, _load(f"app.desk.{kind}"), bench).show_scope(scope)

            def enabled() -> bool:
                return bench.state.project is not None or self._desks.tab is not None

            return Command(f"desk.{id}", title, run, "proofing", 4, (keys,), icon, enabled)

        def query(tab: EditorTab) -> None:
            _load("app.desk.queries:leave_query")(bench, tab)

        return [
            self._reviewed("clean_up", later("Typographic clean-up…"), "clean_up", 4, "Ctrl+Shift+T", "broom"),
            listing("frequencies", later("Word frequencies"), "frequency_tab:FrequencyTab", "Ctrl+Shift+D", "sort"),
            self._on_text("query", later("Leave a query…"), query, 4, "Ctrl+Shift+K", "comment-question-outline"),
            listing("queries", later("Queries"), "queries:QueriesTab", "Ctrl+Shift+Y", "comment-multiple-outline"),
        ]

    def _on_text(
        self, id: str, title: str, action: Callable[[EditorTab], object], group: int, keys: str = "", icon: str = ""
    ) -> Command:
        desks = self._desks

        def run() -> None:
            if desks.tab:
                attempt(desks.tab, action)

        return Command(f"desk.{id}", title, run, "proofing", group, (keys,), icon, lambda: desks.tab is not None)

    def _at_desk(
        self, id: str, title: str, action: Callable[[Desk], object], group: int, keys: str = "", icon: str = ""
    ) -> Command:
        return self._on_text(id, title, lambda tab: action(self._desks.opened(tab)[0]), group, keys, icon)

    def _reviewed(self, id: str, title: str, name: str, group: int, keys: str, icon: str = "") -> Command:
        def run(tab: EditorTab) -> None:
            _load(f"app.desk.reviewing:{name}")(self._desks.of(tab)[0])

        return self._on_text(id, title, run, group, keys, icon)

    def _doubt_again(self, desk: Desk) -> None:
        def forget() -> None:
            desk.dossier.forget_accepted(scan)
            desk.refresh()

        scan = desk.proof.sheets[desk.proof.number_at(desk.tab.caret)].scan
        question = tr("Forget which words were accepted on this page?") if scan else tr("Forget the accepted words?")
        self._bench.messages.confirm(question, tr("Doubt them again"), forget)
