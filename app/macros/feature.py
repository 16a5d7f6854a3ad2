"""A command for each macro. It acts on the current text, or on the works selected in the tree or a projection."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence

from izvod.app.editing.tab import EditorTab
from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, Progress
from izvod.core.i18n import later, tr, tr_plural
from izvod.dtd.text.edits import difference
from izvod.pipelines.macros import Text
from izvod.pipelines.macros.library import Macro, find_macros, trust, user_macros
from izvod.pipelines.macros.runner import MacroOutcome, run_on_text, run_on_works, withheld_by_macro

_ON_TEXT = later("Macro on this text")
_ON_WORKS = later("Macro on the selected works")


def install(bench: Workbench) -> None:
    menu = _MacroMenu(bench)
    bench.commands.add(
        Command("macros.folder", later("Open my macros folder"), menu.show_folder, "tools", 21),
        Command("macros.reload", later("Look for new macros"), menu.reload, "tools", 21),
    )
    bench.state.opened.connect(menu.reload)
    menu.reload()


class _MacroMenu(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self._bench = bench
        self._ids: list[str] = []

    def reload(self) -> None:
        bench = self._bench
        while self._ids:
            bench.commands.remove(self._ids.pop())
        with bench.messages.reporting():
            for name, macro in self._macros().items():
                keys = (macro.keys,) if macro.keys and bench.commands.is_free(QKeySequence(macro.keys)) else ()
                on_text = partial(self._once_trusted, name, self._on_text)
                on_works = partial(self._once_trusted, name, self._on_works)
                commands = (
                    Command(
                        f"macro.{name}",
                        macro.title,
                        on_text,
                        "tools",
                        20,
                        keys,
                        enabled=self._has_text,
                        submenu=_ON_TEXT,
                    ),
                    Command(
                        f"macro_on_works.{name}",
                        macro.title,
                        on_works,
                        "tools",
                        20,
                        enabled=self._has_works,
                        submenu=_ON_WORKS,
                    ),
                )
                bench.commands.add(*commands)
                self._ids += [command.id for command in commands]

    def show_folder(self) -> None:
        user_macros().mkdir(parents=True, exist_ok=True)
        self._bench.messages.open_outside(user_macros())

    def _macros(self) -> dict[str, Macro]:
        project = self._bench.state.project
        return find_macros(project.shared if project else None)

    def _has_text(self) -> bool:
        return isinstance(self._bench.tabs.current, EditorTab)

    def _has_works(self) -> bool:
        return bool(self._bench.state.selection)

    def _once_trusted(self, name: str, then: Callable[[Macro], None]) -> None:
        # Read afresh, so that an author can edit a macro and simply run it again.
        macro = self._macros().get(name)
        if macro is None:
            raise InputError(tr("The macro “{name}” is no longer there.", name=name))
        if macro.trusted:
            then(macro)
            return

        def trusted() -> None:
            trust(macro)
            then(macro)

        question = tr(
            "The macro {file} came with the project. It is a program, and can do anything on this computer that you "
            "can. Run it only if you trust whoever put it there. You will be asked again if it changes.",
            file=macro.path,
        )
        self._bench.messages.confirm(question, tr("Trust and run"), trusted, risky=True)

    def _on_text(self, macro: Macro) -> None:
        bench, tab = self._bench, self._bench.tabs.current
        if not isinstance(tab, EditorTab):
            return
        snapshot = tab.snapshot()
        start, end = (len(snapshot.data[:offset].decode()) for offset in tab.selection)
        text = Text(snapshot.text, tab.path or "", (start, end) if start < end else None)

        def done(markup: str) -> None:
            edits = difference(snapshot.data, markup.encode())
            if edits and tab in bench.tabs.all():
                tab.apply(edits, snapshot.revision)
            nothing = (
                tr("The macro changed nothing in the selection.") if start < end else tr("The macro changed nothing.")
            )
            bench.messages.status(tr("Done. Undo takes it back.") if edits else nothing)
            if text.withheld and tab in bench.tabs.all():
                tab.warn(withheld_by_macro(text.withheld))

        def work(progress: Progress) -> str:
            markup = run_on_text(macro, text)
            progress.advance(0)
            return markup

        bench.tasks.run(macro.title, work, done)

    def _on_works(self, macro: Macro) -> None:
        bench, project, selection = self._bench, self._bench.project, self._bench.state.selection

        def work(progress: Progress) -> MacroOutcome:
            works = {work.work_id: work for node in selection for work in project.tree.works(node)}
            return run_on_works(macro, project, list(works.values()), progress)

        def done(outcome: MacroOutcome) -> None:
            left = [withheld_by_macro(outcome.withheld)] if outcome.withheld else []
            if (change := outcome.change) is None:
                bench.messages.inform("\n".join([tr("The macro changed nothing."), *left]))
                return
            undo = partial(bench.tasks.run, tr("Undo"), lambda _: project.history.revert(change))
            report = tr_plural(
                "The macro changed {count} work:", "The macro changed {count} works:", count=len(outcome.paths)
            )
            bench.messages.choose(
                "\n".join([*left, report, *outcome.paths]), {tr("Keep"): lambda: None, tr("Undo"): undo}, cancel=False
            )

        bench.tasks.run(macro.title, work, done)
