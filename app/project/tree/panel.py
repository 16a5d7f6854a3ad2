"""The tree panel: it chooses which tree is shown, sets the window's selection and follows it."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex
from PySide6.QtWidgets import QWidget

from izvod.app.project.tree.model import NODE_ID, TreeModel
from izvod.app.project.tree.view import TreeView
from izvod.app.widgets.controls import (
    PanelKeys,
    choices,
    column,
    command_menu,
    offer,
    row,
    set_context_menu,
    tool_button,
)
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import Index, runs
from izvod.app.window.labels import EmptyState, plain_label
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node, Project

_ADDING = (
    "tree.add_work tree.add_book tree.add_section tree.add_bibliography | file.import tree.import tree.bibliography"
)
_MORE = "tree.undo tree.redo | tree.withdrawn | tree.new tree.generate tree.freeze tree.remove | cards.export"
_CONTEXT = (
    "work.open desk.open | tree.add_work tree.add_book tree.add_section | "
    "tree.rename tree.move tree.place tree.withdraw | "
    "work.advance work.send_back work.assign work.check_out work.check_in | work.set_field work.validate_selection"
)
_KEYS = {"F2": "tree.rename", "Del": "tree.withdraw", "Ins": "tree.add_work", "Ctrl+Z": "tree.undo"}
_KEYS |= {"Ctrl+Shift+Z": "tree.redo", "Ctrl+Y": "tree.redo", "Alt+Up": "tree.up", "Alt+Down": "tree.down"}
_MOST_FOLLOWED = 200


class TreePanel(EmptyState):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(QWidget())
        self._bench = bench
        self._expanded: set[int] = set()
        self._wanted: list[int] = []
        """The nodes to select once their rows have arrived."""
        self._picked: list[int] = []
        self._announced: tuple[int, ...] = ()
        self._selecting = False
        self._tree_kinds: dict[str, str] = {}
        self.model = TreeModel(self, bench.tasks)
        self.view = TreeView(self.model, lambda: bench.project)
        self.trees = choices({"": tr("Main tree")}, tr("Tree"))
        self.advice = plain_label("", muted=True)
        self.advice.setMargin(6)
        adding = tool_button("plus", tr("Add to the tree"), command_menu(self, bench.commands, _ADDING))
        more = tool_button("dots-horizontal", tr("More"), command_menu(self, bench.commands, _MORE))
        set_context_menu(self.view, command_menu(self, bench.commands, _CONTEXT, self._announce))
        self.undo = tool_button(
            "undo", tr("Undo a change to the tree or cards"), partial(bench.commands.run, "tree.undo")
        )
        self.undo.setEnabled(False)
        top = row(self.trees, adding, self.undo, more, grow=self.trees)
        column(self.content, top, self.view, self.advice, grow=self.view, margin=2).setSpacing(2)
        self.content.setFocusProxy(self.view)
        self._live = LiveReload(self, bench, self._reload)
        self._finder = LiveReload(self, bench)
        PanelKeys(self.view, {keys: partial(bench.commands.run, id) for keys, id in _KEYS.items()})
        bench.state.opened.connect(lambda: self.show_tree(""))
        bench.state.selection_changed.connect(self._follow)
        self.trees.activated.connect(lambda: self.show_tree(self.trees.currentData()))
        self.model.arrived.connect(self._arrived)
        self.model.failed.connect(bench.messages.status)
        self.view.expanded.connect(self._on_expanded)
        self.view.collapsed.connect(self._on_collapsed)
        self.view.activated.connect(self._open)
        self.view.clicked.connect(self._announce)
        self.view.selectionModel().selectionChanged.connect(self._on_picked)
        self.show_tree("")

    @property
    def tree_kind(self) -> str:
        return self._tree_kinds.get(self.model.tree, "alternative") if self.model.tree else "main"

    def show_tree(self, name: str) -> None:
        project = self._bench.state.project
        self._expanded.clear()
        self._is_fresh = True
        self._wanted, self._picked = [], []
        self.model.show(project, name)
        self.advice.hide()
        if project:
            self.show_content()
            self._live.outdate()
        else:
            self.show_hint(tr("Open a project, or make a new one, to see its tree."))

    def reveal(self, ids: list[int]) -> None:
        """Open the way to these nodes of the tree that is shown, and select them."""
        project = self._bench.project

        def found(ancestors: list[Node]) -> None:
            self._expanded.update(node.id for node in ancestors)
            self._wanted = ids
            self._arrived()

        self._finder.read(lambda: project.tree.ancestors(ids[0]), found)

    def _reload(self) -> None:
        if project := self._bench.state.project:
            self.model.refresh()
            self._live.read(partial(_other_trees, project), self._take_trees)

    def _take_trees(self, kinds: dict[str, str]) -> None:
        self._tree_kinds = kinds
        names = {name: tr("{name} (frozen)", name=name) if kind == "frozen" else name for name, kind in kinds.items()}
        offer(self.trees, {"": tr("Main tree"), **names}, self.model.tree)
        if self.model.tree and self.model.tree not in kinds:
            self.show_tree("")

    def _arrived(self) -> None:
        model = self.model
        if not model.root_id:
            return
        if self._is_fresh:
            self._bench.commands.refresh_soon()
        if self._is_fresh and (top := model.branch(model.root_id)):
            # An edition of one book opens on its contents, not on a single closed row.
            self._expanded.update(top if len(top) == 1 else ())
            self._is_fresh = False
        for id in (model.root_id, *self._expanded):
            if (index := model.index_of(id)) is not None and not self.view.isExpanded(index):
                self.view.expand(index)
                model.load(id)
        if self._wanted and all(id in model.nodes for id in self._wanted):
            self._select(self._wanted)
            self._wanted = []
        self.advice.setVisible(not model.counts.get(model.root_id))
        self.advice.setText(
            tr("Right-click works in the main tree and choose “Place in another tree…”.")
            if model.tree
            else tr("The tree is empty. Drop files here to import them, or press + to sketch the edition first.")
        )

    def _select(self, ids: list[int]) -> None:
        indexes = [index for id in ids if (index := self.model.index_of(id)) is not None]
        selection = QItemSelection()
        by_parent: dict[int | None, dict[int, Index]] = {}
        for index in indexes:
            by_parent.setdefault(index.parent().data(NODE_ID), {})[index.row()] = index
        # As ranges: thousands of single rows would make every repaint slow.
        for siblings in by_parent.values():
            for first, last in runs(sorted(siblings)):
                selection.select(siblings[first], siblings[last])
        self._selecting = True
        self.view.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if indexes:
            self.view.selectionModel().setCurrentIndex(indexes[0], QItemSelectionModel.SelectionFlag.NoUpdate)
            self.view.scrollTo(indexes[0])
        self._selecting = False
        self._picked = [id for id in ids if id in self.model.nodes]
        self._bench.commands.refresh_soon()

    def _on_expanded(self, index: QModelIndex) -> None:
        if node := self.model.node_at(index):
            self._expanded.add(node.id)
            self.model.load(node.id)

    def _on_collapsed(self, index: QModelIndex) -> None:
        if node := self.model.node_at(index):
            self._expanded.discard(node.id)

    def _on_picked(self) -> None:
        if self.model.is_changing:
            # A selected row is being moved, and is selected again where it arrives.
            self._wanted = self._wanted or self._picked
            return
        self._picked = [node.id for node in self.view.picked()]
        if not self._selecting:
            self._wanted = []
            self._finder.forget()
            self._announce()

    def _announce(self) -> None:
        self._announced = tuple(dict.fromkeys(node.work_id or node.id for node in self.view.picked()))
        self._bench.state.select(self._announced)

    def _follow(self) -> None:
        selection = self._bench.state.selection
        if selection == self._announced:
            return
        self._announced = selection
        self._wanted = []
        self._finder.forget()
        self._select(list(selection) if len(selection) <= _MOST_FOLLOWED else [])
        if len(selection) == 1 and not self.model.tree:
            self.reveal(list(selection))

    def _open(self, index: QModelIndex) -> None:
        if (node := self.model.node_at(index)) and node.is_work:
            self._bench.tabs.open(TextPlace(node.path))


def _other_trees(project: Project) -> dict[str, str]:
    return {tree.name: tree.kind for tree in project.trees.all() if tree.kind != "main"}
