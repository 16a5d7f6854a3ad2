"""A tree in a dialog, for choosing where things should go."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QAbstractItemView

from izvod.app.project.tree.model import NODE_ID, TreeModel
from izvod.app.project.tree.view import TreeView
from izvod.app.window.workbench import Workbench
from izvod.core import InputError
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node


class ParentPicker(TreeView):
    def __init__(self, bench: Workbench, tree: str) -> None:
        model = TreeModel(bench.window, bench.tasks)
        super().__init__(model, lambda: bench.project)
        model.setParent(self)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setDragDropMode(QAbstractItemView.DragDropMode.NoDragDrop)
        self.setMinimumHeight(280)
        self.expanded.connect(lambda index: model.load(index.data(NODE_ID)))
        self.destroyed.connect(lambda: bench.tasks.forget(model))
        model.arrived.connect(lambda: self.expand(model.items.index(0, 0)))
        model.show(bench.project, tree)

    def chosen(self) -> Node:
        """The selected inner node; for a selected work, the node that holds it."""
        picked = self.picked()
        if not picked:
            raise InputError(tr("Select a book or a section."))
        return self.source.nodes[picked[0].parent_id] if picked[0].is_work and picked[0].parent_id else picked[0]
