"""Installs the project's panels and commands. Dialogs and large views are imported when first asked for."""

from collections.abc import Callable
from functools import partial
from pkgutil import resolve_name
from typing import Any

from izvod.app.project.cards.panel import CardPanel
from izvod.app.project.history.panel import HistoryPanel
from izvod.app.project.safekeeping.backup_status import BackupStatus
from izvod.app.project.team.user_status import UserStatus
from izvod.app.project.tree.commands import TreeCommands
from izvod.app.project.tree.panel import TreePanel
from izvod.app.project.workflow import actions
from izvod.app.project.workflow.my_work import MyWorkPanel
from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later

Run = Callable[[], object]


def install(bench: Workbench) -> None:
    tree, card = TreePanel(bench), CardPanel(bench)
    bench.panels.add("tree", later("Tree"), tree, "left")
    bench.panels.add("my_work", later("My work"), MyWorkPanel(bench), "left")
    bench.panels.add("card", later("Card"), card, "right")
    bench.panels.add("history", later("History"), HistoryPanel(bench), "right")
    declared = _ProjectCommands(bench, card)
    bench.commands.add(*declared.works(), *declared.cards(), *TreeCommands(bench, tree).commands())
    bench.commands.action("tree.undo").enabledChanged.connect(tree.undo.setEnabled)
    bench.commands.add(*declared.project(), *declared.safekeeping())
    BackupStatus(bench)
    UserStatus(bench)


def _load(name: str) -> Any:
    return resolve_name(f"izvod.app.project.{name}")


class _ProjectCommands:
    def __init__(self, bench: Workbench, card: CardPanel) -> None:
        self._bench = bench
        self._card = card

    def _command(self, id: str, title: str, run: Run, icon: str = "", keys: str = "", **options: Any) -> Command:
        def with_the_card_saved() -> None:
            self._card.save_now()
            run()

        return Command(id, title, with_the_card_saved, icon=icon, keys=(keys,) if keys else (), **options)

    def _call(self, name: str, *arguments: object) -> Run:
        return lambda: _load(name)(self._bench, *arguments)

    def _dialog(self, name: str, *arguments: object) -> Run:
        return lambda: _load(name)(self._bench, *arguments).open()

    def _works_dialog(self, name: str) -> Run:
        bench = self._bench
        return lambda: actions.with_works(bench, lambda works: _load(f"workflow.dialogs:{name}")(bench, works).open())

    def _tab(self, name: str, *arguments: object) -> Callable[[], Any]:
        return lambda: self._bench.tabs.show_view(_load(name), self._bench, *arguments)

    def works(self) -> list[Command]:
        bench = self._bench
        command = partial(self._command, menu="work", enabled=lambda: bool(bench.state.selection))
        stage, desk, bulk = (partial(command, group=group) for group in (1, 3, 4))
        return [
            command(
                "work.open",
                later("Open the selected work"),
                partial(actions.open_works, bench),
                "file-document-edit-outline",
            ),
            stage(
                "work.advance", later("Advance"), partial(actions.advance, bench), "arrow-right-bold", "Ctrl+Shift+A"
            ),
            stage("work.send_back", later("Send back…"), self._works_dialog("SendBackDialog"), "arrow-left-bold"),
            desk("work.assign", later("Assign…"), self._works_dialog("AssignDialog"), "account-arrow-right-outline"),
            desk("work.check_out", later("Check out"), partial(actions.check_out, bench), "lock-outline"),
            desk("work.check_in", later("Check in"), partial(actions.check_in, bench), "lock-open-variant-outline"),
            desk("work.leave_queue", later("Leave the queue"), partial(actions.leave_queue, bench)),
            desk("work.release", later("Free from its holder…"), partial(actions.release, bench)),
            bulk("work.set_field", later("Set a field…"), self._works_dialog("SetFieldDialog"), "form-textbox"),
            bulk("work.copy", later("Copy to a book…"), self._works_dialog("CopyDialog"), "content-copy"),
            bulk("tree.place", later("Place in another tree…"), self._works_dialog("PlaceDialog")),
            bulk("work.export", later("Export with history…"), self._call("safekeeping.export:export", True), "export"),
        ]

    def cards(self) -> list[Command]:
        state = self._bench.state
        command = partial(
            self._command, menu="work", group=5, submenu=later("Card"), enabled=lambda: len(state.selection) == 1
        )
        return [
            command(
                "card.paste",
                later("Paste a GOST description…"),
                self._dialog("cards.dialogs:PasteDescriptionDialog"),
                "content-paste",
            ),
            command(
                "card.find",
                later("Find in library catalogues…"),
                self._dialog("cards.catalogue_dialog:CatalogueDialog"),
                "book-search-outline",
            ),
            command("card.marc", later("Fill in from a MARC file…"), self._call("cards.dialogs:fill_from_marc")),
            command("card.copy", later("Copy the GOST description"), self._card.copy_description, "format-quote-close"),
            command("card.history", later("Card history…"), self._dialog("cards.dialogs:CardHistoryDialog"), "history"),
        ]

    def project(self) -> list[Command]:
        state = self._bench.state
        command = partial(self._command, menu="project", enabled=lambda: state.project is not None)
        tables = partial(command, group=3)
        search, replace = self._tab("search.search_tab:SearchTab"), self._tab("search.replace_tab:ReplaceTab")
        board = self._tab("workflow.board:BoardTab", lambda where: search().show_selection(where))
        return [
            command("project.search", later("Find works…"), search, "text-search", "Ctrl+Shift+F"),
            command(
                "project.replace",
                later("Replace in many works…"),
                lambda: replace().take_selection(),
                "find-replace",
                "Ctrl+Shift+H",
            ),
            command("project.board", later("Board"), board, "chart-bar", group=1),
            command(
                "project.people", later("People"), self._tab("team.people:PeopleTab"), "account-group-outline", group=1
            ),
            command(
                "project.stage_roles",
                later("Roles for the stages…"),
                self._dialog("workflow.stage_roles_dialog:StageRolesDialog"),
                group=1,
            ),
            command(
                "project.change_user",
                later("Change user…"),
                self._dialog("team.change_user_dialog:ChangeUserDialog"),
                "account-switch-outline",
                menu="file",
                group=80,
            ),
            command(
                "project.log", later("Log"), self._tab("history.log:LogTab"), "clipboard-text-clock-outline", group=1
            ),
            tables(
                "tree.import",
                later("Import a tree or cards…"),
                self._dialog("cards.import_dialog:TreeImportDialog"),
                "table-arrow-left",
            ),
            tables(
                "tree.bibliography",
                later("Paste a bibliography…"),
                self._dialog("cards.import_dialog:TreeImportDialog", "gost"),
            ),
            tables(
                "cards.export",
                later("Cards to a spreadsheet…"),
                self._call("cards.files:export_cards"),
                "table-arrow-right",
            ),
            tables("card.profile", later("Card profile…"), self._call("cards.files:edit_profile")),
        ]

    def safekeeping(self) -> list[Command]:
        state = self._bench.state
        command = partial(self._command, menu="project", group=6, enabled=lambda: state.project is not None)
        moving = partial(command, group=7)
        return [
            command(
                "project.backup", later("Back up now"), self._call("safekeeping.backups:back_up"), "shield-outline"
            ),
            command(
                "project.restore",
                later("Restore a backup…"),
                self._call("safekeeping.backups:restore_project"),
                "backup-restore",
                enabled=lambda: True,
            ),
            command(
                "project.verify",
                later("Verify the project"),
                self._call("safekeeping.backups:verify_project"),
                "shield-check-outline",
            ),
            command(
                "project.repair", later("Repair from the backups"), self._call("safekeeping.backups:repair_project")
            ),
            moving(
                "project.export",
                later("Export the whole project…"),
                self._call("safekeeping.export:export", False),
                "export",
            ),
            moving(
                "project.import",
                later("Import an exported project…"),
                self._call("safekeeping.export:import_export"),
                "import",
            ),
            moving(
                "project.move",
                later("Move the database…"),
                self._dialog("team.database_dialog:MoveDatabaseDialog"),
                "database-arrow-right-outline",
            ),
        ]
