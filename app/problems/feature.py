"""Puts the problem list and its commands into the window."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from izvod.app.editing.storage.origins import FileOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.problems.fixes import ProblemFixer
from izvod.app.problems.panel import ProblemPanel
from izvod.app.problems.sources import ProblemSource
from izvod.app.window.commands.registry import Command
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later, tr

_MOST_IN_MENU = 3


def install(bench: Workbench) -> None:
    findings = ProblemSource(bench.window, bench.tabs, bench.state, bench.tasks)
    fixer = ProblemFixer(bench.tabs, bench.state, bench.messages, findings)
    panel = ProblemPanel(findings, fixer)
    bench.panels.add("problems", later("Problems"), panel, "bottom")
    findings.run_finished.connect(lambda: bench.panels.show("problems"))
    panel.card_wanted.connect(lambda: bench.panels.show("card"))
    _add_validation_commands(bench, findings, panel)
    _add_fixing_commands(bench, findings, panel, fixer)


def _add_validation_commands(bench: Workbench, findings: ProblemSource, panel: ProblemPanel) -> None:
    def validate_text() -> None:
        if findings.tab:
            findings.tab.revalidate()
        panel.show_text()
        bench.panels.show("problems")

    def loose_file() -> FileOrigin | None:
        return findings.tab.origin if findings.tab and isinstance(findings.tab.origin, FileOrigin) else None

    def choose_schema() -> None:
        tab, origin = findings.tab, loose_file()

        def check(schema: Path) -> None:
            if tab and origin and tab is findings.tab:
                origin.schema = schema
                validate_text()

        bench.messages.pick_file(tr("Validate against a schema"), "RELAX NG (*.rng)", check)

    def has_text() -> bool:
        return findings.tab is not None

    bench.commands.add(
        Command(
            "work.validate", later("Validate"), validate_text, "work", 0, ("F7",), "check-decagram-outline", has_text
        ),
        Command(
            "work.validate_by_schema",
            later("Validate against a schema…"),
            choose_schema,
            "work",
            enabled=lambda: loose_file() is not None,
        ),
        Command(
            "work.validate_selection",
            later("Validate the selected works"),
            lambda: findings.run(bench.state.selection),
            "work",
            keys=("Shift+F7",),
            enabled=lambda: bool(bench.state.selection),
        ),
        Command(
            "edition.validate",
            later("Validate the whole edition"),
            lambda: findings.run(()),
            "edition",
            keys=("Ctrl+F7",),
            enabled=lambda: bench.state.project is not None,
        ),
    )


def _add_fixing_commands(bench: Workbench, findings: ProblemSource, panel: ProblemPanel, fixer: ProblemFixer) -> None:
    def step(by: int) -> None:
        problem = panel.step(by)
        keys = ", ".join(
            one.toString(QKeySequence.SequenceFormat.NativeText) for one in bench.commands.keys("problems.fix")
        )
        if problem and problem.fixes and keys:
            bench.messages.status(f"{keys}: {problem.fixes[0].title}")
        else:
            bench.messages.status(problem.message if problem else tr("No problems."))

    def fix_at_caret() -> None:
        here = findings.tab.check.at(findings.tab.caret) if findings.tab else []
        if problem := next((one for one in (panel.current, *here) if one in here and one and one.fixes), None):
            fixer.fix(problem, problem.fixes[0].title)
            bench.messages.status(problem.fixes[0].title)
        else:
            bench.messages.status(tr("There is no problem with a ready fix at the caret."))

    def offer_fixes(tab: EditorTab, menu: QMenu, offset: int) -> None:
        problems = tab.check.at(offset)[:_MOST_IN_MENU]
        if actions := [action for problem in problems for action in panel.actions_for(problem, menu)]:
            menu.addActions(actions)
            menu.addSeparator()

    def watch(tab: Tab) -> None:
        if isinstance(tab, EditorTab):
            tab.menu_opening.connect(partial(offer_fixes, tab))

    def has_text() -> bool:
        return findings.tab is not None

    def has_list() -> bool:
        return has_text() or bool(findings.run_title)

    bench.tabs.added.connect(watch)
    bench.commands.add(
        Command("problems.next", later("Next problem"), partial(step, 1), "go", 8, ("F8",), enabled=has_list),
        Command(
            "problems.previous", later("Previous problem"), partial(step, -1), "go", 8, ("Shift+F8",), enabled=has_list
        ),
        Command(
            "problems.fix", later("Fix the problem at the caret"), fix_at_caret, "go", 8, ("Ctrl+F8",), enabled=has_text
        ),
    )
