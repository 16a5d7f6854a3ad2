"""Puts the proofreading desk into the window."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from izvod.app.desk.manager import DeskManager
from izvod.app.desk.words.word_list import WordListTab
from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later

if TYPE_CHECKING:
    from izvod.app.desk.controller import DeskController
    from izvod.app.desk.learning import BookLearning


def install(bench: Workbench) -> None:
    desks = DeskManager(bench)
    bench.commands.add(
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
        *_words(_ProofreadingMenuGroup(desks, 1)),
        *_pages(_ProofreadingMenuGroup(desks, 2)),
        *_page_management(_ProofreadingMenuGroup(desks, 2)),
        *_scan(_ProofreadingMenuGroup(desks, 3)),
        *_whole_text(bench, _ProofreadingMenuGroup(desks, 4)),
        *_learning(bench, desks, 5),
    )


@dataclass(frozen=True)
class _ProofreadingMenuGroup:
    """One group of the Proofreading menu."""

    desks: DeskManager
    number: int

    def on_text(
        self, id: str, title: str, action: Callable[[DeskController], object], keys: str = "", icon: str = ""
    ) -> Command:
        desks = self.desks

        def run() -> None:
            if desks.tab:
                desks.use(desks.tab, action)

        return Command(f"desk.{id}", title, run, "proofing", self.number, (keys,), icon, lambda: desks.tab is not None)

    def at_desk(
        self, id: str, title: str, action: Callable[[DeskController], object], keys: str = "", icon: str = ""
    ) -> Command:
        """A command that opens the desk first."""

        def run(controller: DeskController) -> None:
            controller.desk.set_open(True)
            action(controller)

        return self.on_text(id, title, run, keys, icon)


def _words(group: _ProofreadingMenuGroup) -> list[Command]:
    at_desk = group.at_desk
    return [
        at_desk(
            "next_doubt",
            later("Next doubtful word"),
            lambda controller: controller.words.to_doubt(True),
            "F9",
            "spellcheck",
        ),
        at_desk(
            "previous_doubt",
            later("Previous doubtful word"),
            lambda controller: controller.words.to_doubt(False),
            "Shift+F9",
        ),
        at_desk("check_word", later("Check this word"), lambda controller: controller.words.check_here(), "Ctrl+F9"),
        at_desk(
            "next_correction",
            later("Next automatic correction"),
            lambda controller: controller.words.to_correction(True),
            "F11",
        ),
        at_desk(
            "previous_correction",
            later("Previous automatic correction"),
            lambda controller: controller.words.to_correction(False),
            "Shift+F11",
        ),
        group.on_text(
            "corrections",
            later("All automatic corrections…"),
            lambda controller: controller.reviews.list_corrections(),
            "Ctrl+F11",
        ),
        at_desk(
            "doubt_again", later("Doubt the accepted words again"), lambda controller: controller.words.doubt_again()
        ),
    ]


def _pages(group: _ProofreadingMenuGroup) -> list[Command]:
    at_desk = group.at_desk
    return [
        at_desk(
            "page_done",
            later("Tick the page off and go on"),
            lambda controller: controller.ticks.finish_page(),
            "F10",
            "check-circle-outline",
        ),
        at_desk("tick", later("Tick or untick the page"), lambda controller: controller.ticks.toggle(), "Ctrl+F10"),
        at_desk("next_page", later("Next page"), lambda controller: controller.desk.turn(True), "Ctrl+PgDown"),
        at_desk("previous_page", later("Previous page"), lambda controller: controller.desk.turn(False), "Ctrl+PgUp"),
    ]


def _page_management(group: _ProofreadingMenuGroup) -> list[Command]:
    at_desk = group.at_desk
    commands = [
        at_desk("renumber", later("Page number…"), lambda controller: controller.pages.renumber()),
        at_desk("add_scans", later("Add scans…"), lambda controller: controller.pages.add()),
        at_desk("replace_scan", later("Replace the scan…"), lambda controller: controller.pages.replace()),
        at_desk("move_pages", later("Move pages…"), lambda controller: controller.pages.move()),
        at_desk("rotate_right", later("Rotate clockwise"), lambda controller: controller.pages.rotate(90)),
        at_desk("rotate_left", later("Rotate anticlockwise"), lambda controller: controller.pages.rotate(270)),
        at_desk("rotate_over", later("Turn upside down"), lambda controller: controller.pages.rotate(180)),
        at_desk(
            "recognise_pages",
            later("Recognise with other settings…"),
            lambda controller: controller.pages.recognise_again(),
        ),
        at_desk("remove_pages", later("Remove pages…"), lambda controller: controller.pages.remove()),
        at_desk("restore_page", later("Bring a page back…"), lambda controller: controller.pages.restore()),
    ]
    return [replace(command, submenu=later("Pages")) for command in commands]


def _scan(group: _ProofreadingMenuGroup) -> list[Command]:
    def zoom(id: str, title: str, steps: int, keys: str, icon: str) -> Command:
        return group.at_desk(id, title, lambda controller: controller.desk.pane.view.step_zoom(steps), keys, icon)

    return [
        zoom("zoom_in", later("Enlarge the scan"), 1, "Alt+=", "magnify-plus-outline"),
        zoom("zoom_out", later("Reduce the scan"), -1, "Alt+-", "magnify-minus-outline"),
        zoom("zoom_fit", later("Fit the scan to the width"), 0, "Alt+0", "arrow-expand-horizontal"),
        group.on_text(
            "recognise_zone",
            later("Recognise the zone…"),
            lambda controller: controller.reviews.recognise_zone(),
            "Ctrl+F6",
            "text-recognition",
        ),
        group.on_text(
            "recognise_page",
            later("Recognise the page again…"),
            lambda controller: controller.reviews.recognise(None),
            "Ctrl+Shift+F6",
        ),
        group.at_desk(
            "bring_back",
            later("Bring back what was left out"),
            lambda controller: controller.reviews.bring_back(),
            "Shift+F6",
        ),
    ]


def _whole_text(bench: Workbench, group: _ProofreadingMenuGroup) -> list[Command]:
    desks = group.desks

    def frequencies() -> None:
        from izvod.app.desk.scope import TextScope
        from izvod.app.desk.words.frequency_tab import FrequencyTab

        scope = TextScope(bench)
        bench.tabs.show_view(FrequencyTab, bench).show_scope(scope)

    def misreadings() -> None:
        from izvod.app.desk.scope import TextScope
        from izvod.app.desk.words.misreadings_tab import MisreadingsTab

        scope = TextScope(bench)
        bench.tabs.show_view(MisreadingsTab, bench).show_scope(scope)

    def queries() -> None:
        from izvod.app.desk.queries import QueriesTab
        from izvod.app.desk.scope import TextScope

        scope = TextScope(bench)
        bench.tabs.show_view(QueriesTab, bench).show_scope(scope)

    def listing(id: str, title: str, show: Callable[[], None], keys: str, icon: str) -> Command:
        def enabled() -> bool:
            return bench.state.project is not None or desks.tab is not None

        return Command(
            f"desk.{id}", title, lambda: desks.once_loaded(show), "proofing", group.number, (keys,), icon, enabled
        )

    return [
        group.on_text(
            "clean_up",
            later("Typographic clean-up…"),
            lambda controller: controller.reviews.clean_up(),
            "Ctrl+Shift+T",
            "broom",
        ),
        listing("misreadings", later("Habitual misreadings"), misreadings, "", "auto-fix"),
        listing("frequencies", later("Word frequencies"), frequencies, "Ctrl+Shift+D", "sort"),
        Command(
            "desk.word_list",
            later("The project's word list"),
            lambda: bench.tabs.show_view(WordListTab, bench),
            "proofing",
            group.number,
            enabled=lambda: bench.state.project is not None,
        ),
        group.on_text(
            "query",
            later("Leave a query…"),
            lambda controller: controller.leave_query(),
            "Ctrl+Shift+K",
            "comment-question-outline",
        ),
        listing("queries", later("Queries"), queries, "Ctrl+Shift+Y", "comment-multiple-outline"),
    ]


def _learning(bench: Workbench, desks: DeskManager, group: int) -> list[Command]:
    def command(id: str, title: str, action: Callable[[BookLearning], None], icon: str = "") -> Command:
        def run() -> None:
            from izvod.app.desk.learning import BookLearning

            action(BookLearning(bench))

        def enabled() -> bool:
            return bench.state.project is not None

        return Command(f"desk.{id}", title, lambda: desks.once_loaded(run), "proofing", group, (), icon, enabled)

    return [
        command("learn", later("Learn from the pages read"), lambda book: book.learn(), "school-outline"),
        command("learn_from_book", later("Use another book's learning…"), lambda book: book.take_over()),
        command("undo_learning", later("Undo the learning"), lambda book: book.undo()),
    ]
