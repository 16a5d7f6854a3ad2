"""The dialogs for a new node, a node's names, other trees, and withdrawn nodes."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit

from izvod.app.project.search.condition_dialog import saved_scopes
from izvod.app.widgets.controls import choices
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.widgets.formatting import KIND_LABELS, kind_label, moment
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, Progress
from izvod.core.i18n import tr
from izvod.repository import Kind, Node
from izvod.repository.describing import Card, Field
from izvod.repository.describing.sketches.sketch import name_from


class _NamesDialog(FormDialog):
    def __init__(self, bench: Workbench, title: str, action: str, intro: str) -> None:
        super().__init__(bench, title, action, intro)
        self.title = self.add(tr("Title"), QLineEdit())
        self.name = self.add(tr("Name in links"), QLineEdit())
        self.description = self.add(tr("Remark"), QLineEdit(placeholderText=tr("A note for the team")))

    def typed(self) -> tuple[str, str, str]:
        title, name, description = (line.text().strip() for line in (self.title, self.name, self.description))
        if not title:
            raise InputError(tr("Type a title."))
        return title, name, description


class NewNodeDialog(_NamesDialog):
    """The dialog for adding a node.

    The new node goes inside the selected one if it may stand there, and otherwise just after it.
    """

    def __init__(self, bench: Workbench, near: Node, kind: Kind, made: Callable[[Node], object]) -> None:
        project = bench.project
        self._kind, self._made = kind, made
        self._chain = [project.tree.get(near), *reversed(project.tree.ancestors(near))]
        inner = [node for node in self._chain if not node.is_work]
        outside_books = next(node for node in inner if node.kind in (Kind.SECTION, Kind.COLLECTION))
        usual = inner[0] if kind in (Kind.WORK, Kind.SECTION) else outside_books
        places = [node for node in inner if kind == Kind.SECTION or kind in project.tree.allowed_kinds(node)]
        super().__init__(bench, tr("Add: {kind}", kind=tr(KIND_LABELS[kind]).lower()), tr("Add"), "")
        self.name.setPlaceholderText(tr("Made from the title if left empty"))
        self.under = self.add(tr("Place under"), choices({node.id: node.title for node in reversed(places)}))
        self.under.setCurrentIndex(self.under.findData(usual.id))

    def submit(self) -> None:
        project, (title, name, description) = self.bench.project, self.typed()
        level = [node.id for node in self._chain].index(self.under.currentData())
        parent, after = self._chain[level], self._chain[level - 1] if level else None
        # By the tree's rules a section of a book is itself of the kind "book"; a book in a book is a volume.
        kind = self._kind if self._kind in project.tree.allowed_kinds(parent) else parent.kind
        volume = self._kind == Kind.BOOK

        def create(_: Progress) -> Node:
            wanted = name_from(Card.of(title=title))
            chosen = name or project.tree.free_name("/" if volume else parent, wanted, kind=kind)
            index = project.tree.index(after) + 1 if after else None
            return project.tree.create(
                parent, kind, chosen, title=title, description=description, index=index, volume=volume
            )

        self.carry_out_undoably(create, self._made)


class RenameDialog(_NamesDialog):
    def __init__(self, bench: Workbench, node: Node) -> None:
        super().__init__(
            bench, tr("Rename"), tr("Rename"), tr("{path}. Links to the old name keep working.", path=node.path)
        )
        self._node = node
        self.title.setText(node.title)
        self.title.selectAll()
        self.name.setText(node.name)
        self.description.setText(node.description)
        self._shown = self.title.text().strip(), node.name, self.description.text().strip()

    def submit(self) -> None:
        project, id = self.bench.project, self._node.work_id or self._node.id
        title, name, description = self.typed()
        old_title, old_name, old_description = self._shown

        def rename(_: Progress) -> None:
            if title != old_title:
                card = project.cards.get(id)
                first, *others = card.named("title") or [Field("title", "")]
                project.cards.set(id, card.with_fields("title", [first._replace(value=title), *others]))
            if name != old_name:
                project.tree.rename(id, name)
            if description != old_description:
                project.tree.describe(id, description)

        if (title, name, description) == self._shown:
            self.accept()
        else:
            self.carry_out_undoably(rename)


class GenerateTreeDialog(FormDialog):
    def __init__(self, bench: Workbench, made: Callable[[str], object]) -> None:
        intro = tr("The same works, grouped by a field of their cards. The main tree stays as it is.")
        super().__init__(bench, tr("Generate a tree"), tr("Generate"), intro)
        project, self._made = bench.project, made
        self.field = self.add(
            tr("Group by"), choices({name: one.label for name, one in project.profile.fields.items()})
        )
        self.field.setCurrentIndex(max(0, self.field.findData("genre")))
        self.where = self.add(tr("Works"), choices(saved_scopes(project.selections.saved())))
        self.name = self.add(tr("The tree's name"), QLineEdit(placeholderText=tr("The field's name if left empty")))

    def submit(self) -> None:
        project, field, where = self.bench.project, self.field.currentData(), self.where.currentData()
        name = self.name.text().strip() or self.field.currentText()
        self.carry_out(lambda _: project.trees.generate(name, field, where=where).name, self._made)


class WithdrawnDialog(FormDialog):
    def __init__(self, bench: Workbench, nodes: list[Node]) -> None:
        intro = tr("Nothing is ever deleted. What is brought back returns to its old place, with all its versions.")
        super().__init__(bench, tr("Withdrawn"), tr("Bring back"), intro)
        self.table = ObjectTable[Node](
            tr("Withdrawn"),
            [
                TableColumn(tr("Title"), lambda node: node.title),
                TableColumn(tr("Kind"), lambda node: kind_label(node), 13),
                TableColumn(tr("Path"), lambda node: node.path, 18, is_path=True),
                TableColumn(tr("When"), lambda node: moment(node.withdrawn), 15),
            ],
        )
        self.table.show_rows(nodes)
        self.table.pick(0)
        self.form.addRow(self.table)
        self.resize(720, 400)

    def submit(self) -> None:
        project, nodes = self.bench.project, self.table.chosen()
        if not nodes:
            raise InputError(tr("Select what to bring back."))

        def reinstate(_: Progress) -> None:
            # The last withdrawn returns first, so that a book is there before a work that left it earlier.
            for node in sorted(nodes, key=lambda node: node.changed, reverse=True):
                project.tree.reinstate(node)

        self.carry_out(self.bench.undo_stack.recorded(tr("Bring back"), reinstate))
