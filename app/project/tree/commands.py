"""The commands that shape trees. They act on what is selected in the tree panel."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from izvod.app.project.tree.moves import move_before, move_by, outermost
from izvod.app.project.tree.panel import TreePanel
from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core import Progress, Refused
from izvod.core.i18n import later, tr
from izvod.core.progress import track

if TYPE_CHECKING:
    from izvod.repository import Node


class TreeCommands:
    def __init__(self, bench: Workbench, panel: TreePanel) -> None:
        self._bench = bench
        self._panel = panel
        panel.view.dropped.connect(self.move)

    def commands(self) -> list[Command]:
        panel, stack = self._panel, self._bench.undo_stack

        def can_change() -> bool:
            return bool(panel.model.root_id) and panel.tree_kind != "frozen"

        def in_main() -> bool:
            return can_change() and panel.tree_kind == "main"

        def has_picked() -> bool:
            return can_change() and panel.view.selectionModel().hasSelection()

        def shaping(id: str, title: str, run: Callable[[], object], icon: str, enabled: Callable[[], bool]) -> Command:
            return Command(
                f"tree.{id}", title, run, "project", 2, icon=icon, enabled=enabled, submenu=later("Shape the tree")
            )

        def trees(id: str, title: str, run: Callable[[], object], icon: str, enabled: Callable[[], bool]) -> Command:
            return Command(f"tree.{id}", title, run, "project", 2, icon=icon, enabled=enabled, submenu=later("Trees"))

        def is_open() -> bool:
            return bool(panel.model.root_id)

        return [
            shaping(
                "add_work", later("Add a place for a work…"), partial(self.add, "work"), "file-plus-outline", in_main
            ),
            shaping("add_book", later("Add a book…"), partial(self.add, "book"), "book-plus-outline", in_main),
            shaping(
                "add_section", later("Add a section…"), partial(self.add, "section"), "folder-plus-outline", can_change
            ),
            shaping(
                "add_bibliography",
                later("Add a bibliography…"),
                partial(self.add, "bibliography"),
                "playlist-plus",
                in_main,
            ),
            shaping("rename", later("Rename…"), self.rename, "pencil-outline", has_picked),
            shaping("move", later("Move to…"), self.choose_parent, "file-move-outline", has_picked),
            shaping("up", later("Move up"), partial(self.move_by, -1), "arrow-up", has_picked),
            shaping("down", later("Move down"), partial(self.move_by, 1), "arrow-down", has_picked),
            shaping("withdraw", later("Withdraw"), self.withdraw, "archive-arrow-down-outline", has_picked),
            shaping("withdrawn", later("Bring back withdrawn…"), self.bring_back, "archive-arrow-up-outline", is_open),
            shaping("undo", later("Undo a change to the tree or cards"), stack.undo, "undo", lambda: bool(stack.done)),
            shaping(
                "redo", later("Redo a change to the tree or cards"), stack.redo, "redo", lambda: bool(stack.undone)
            ),
            trees("new", later("New tree…"), self.new_tree, "file-tree-outline", is_open),
            trees("generate", later("Generate a tree from a field…"), self.generate, "auto-fix", is_open),
            trees(
                "freeze", later("Freeze the book's tree…"), self.freeze, "snowflake", lambda: in_main() and has_picked()
            ),
            trees("remove", later("Remove this tree"), self.remove_tree, "", lambda: bool(panel.model.tree)),
        ]

    def add(self, kind: str) -> None:
        from izvod.app.project.tree.dialogs import NewNodeDialog
        from izvod.repository import Kind

        model = self._panel.model
        near = [model.nodes[model.root_id], *self._panel.view.picked()][-1]
        NewNodeDialog(self._bench, near, Kind(kind), self._select).open()

    def rename(self) -> None:
        from izvod.app.project.tree.dialogs import RenameDialog

        RenameDialog(self._bench, self._panel.view.picked()[0]).open()

    def choose_parent(self) -> None:
        from izvod.app.project.workflow.dialogs import MoveDialog

        MoveDialog(self._bench, self._panel.model.tree, self._panel.view.picked()).open()

    def move(self, nodes: list[Node], parent: Node, before: Node | None) -> None:
        project, ids = self._bench.project, [node.id for node in nodes]
        self._bench.undo_stack.perform(
            tr("Move"), lambda _: move_before(project, nodes, parent, before), lambda _: self._panel.reveal(ids)
        )

    def move_by(self, by: int) -> None:
        project, nodes = self._bench.project, self._panel.view.picked()

        def shift(_: Progress) -> None:
            for node in nodes[::-by]:
                move_by(project, node, by)

        self._bench.undo_stack.perform(tr("Move"), shift, lambda _: self._panel.reveal([node.id for node in nodes]))

    def withdraw(self) -> None:
        bench, project, nodes = self._bench, self._bench.project, self._panel.view.picked()

        def work(progress: Progress) -> None:
            for node in track(outermost(project, nodes), tr("Withdraw"), progress):
                project.tree.withdraw(node)

        def done(_: None) -> None:
            bench.state.select(())
            bench.messages.status(tr("Withdrawn, not deleted. Ctrl+Z in the tree brings it back."))

        def confirmed() -> None:
            bench.tabs.save_works(*(node.path for node in nodes if node.is_work))
            self._bench.undo_stack.perform(tr("Withdraw"), work, done)

        what = f"“{nodes[0].title[:120]}”" if len(nodes) == 1 else tr("the selection ({count})", count=len(nodes))
        question = tr("Withdraw {what} from this tree? It can be brought back at any time.", what=what)
        bench.messages.confirm(question, tr("Withdraw"), confirmed)

    def bring_back(self) -> None:
        from izvod.app.project.tree.dialogs import WithdrawnDialog

        def found(nodes: list[Node]) -> None:
            if not nodes:
                raise Refused(tr("Nothing has been withdrawn."))
            WithdrawnDialog(self._bench, nodes).open()

        self._bench.tasks.latest(WithdrawnDialog, self._bench.project.tree.withdrawn, found)

    def new_tree(self) -> None:
        bench, project = self._bench, self._bench.project
        bench.messages.ask_text(
            tr("New tree"),
            tr("Another arrangement of the same works, such as by genre. Its name:"),
            lambda name: bench.tasks.run(tr("New tree"), lambda _: project.trees.create(name).name, self._show),
        )

    def generate(self) -> None:
        from izvod.app.project.tree.dialogs import GenerateTreeDialog

        GenerateTreeDialog(self._bench, self._show).open()

    def freeze(self) -> None:
        bench, project, book = self._bench, self._bench.project, self._panel.view.picked()[0]
        if book.kind != "book":
            raise Refused(tr("Select the book whose tree should be frozen."))
        bench.messages.ask_text(
            tr("Freeze the book's tree"),
            tr("The book's present arrangement is kept for good under this name:"),
            lambda name: bench.tasks.run(
                tr("Freezing"), lambda _: project.trees.freeze(book, name=name).name, self._show
            ),
            book.title,
        )

    def remove_tree(self) -> None:
        bench, project, name = self._bench, self._bench.project, self._panel.model.tree
        bench.messages.confirm(
            tr("Remove the tree “{name}”? Its works stay in the main tree.", name=name),
            tr("Remove"),
            lambda: bench.tasks.run(tr("Remove"), lambda _: project.trees.remove(name), lambda _: self._show("")),
        )

    def _show(self, tree: str) -> None:
        self._bench.panels.show("tree")
        self._panel.show_tree(tree)

    def _select(self, node: Node) -> None:
        self._bench.state.select([node.id])
        self._bench.panels.show("tree")
        self._panel.reveal([node.id])
        self._panel.setFocus()
