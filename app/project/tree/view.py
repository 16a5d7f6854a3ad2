"""The widget that draws the tree, with each work's stage, and turns a drag into a request to move."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QDrag, QDragMoveEvent, QDropEvent, QHelpEvent, QIcon, QPainter, QPalette
from PySide6.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QToolTip, QTreeView

from izvod.app.project.tree.model import TreeModel
from izvod.app.widgets.formatting import KIND_ICONS, is_overdue, is_part, kind_label, paint_badge, status_phrases
from izvod.app.widgets.tables import Index
from izvod.app.window.labels import plain_tip
from izvod.app.window.theme import colour, icon
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node, Project

_Drop = QAbstractItemView.DropIndicatorPosition
_MARK = 16


class _TreeDelegate(QStyledItemDelegate):
    def __init__(self, view: QTreeView, model: TreeModel, project: Callable[[], Project]) -> None:
        super().__init__(view)
        self._model = model
        self._project = project
        self._icons: dict[tuple[str, str], QIcon] = {}

    def _icon(self, name: str, ink: str) -> QIcon:
        if (name, ink) not in self._icons:
            # Kept as a bitmap: drawing from the icon font on every repaint makes scrolling drag.
            self._icons[name, ink] = QIcon(icon(name, QColor(ink)).pixmap(2 * _MARK, 2 * _MARK))
        return self._icons[name, ink]

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(60, option.fontMetrics.height() + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        node = self._model.node_at(index)
        if node is None:
            super().paint(painter, option, index)
            return
        self.initStyleOption(option, index)
        style, whole = option.widget.style(), option.rect.adjusted(0, 0, 0, 0)
        style.drawPrimitive(QStyle.PrimitiveElement.PE_PanelItemViewItem, option, painter, option.widget)
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        plain = option.palette.highlightedText().color() if selected else colour("muted")
        note = node.version if node.is_work else str(self._model.counts.get(node.id) or "")
        width = option.fontMetrics.horizontalAdvance(note) + 10 if note else 0
        area = QRectF(whole.right() - width - 3, whole.top() + 3, width, whole.height() - 6)
        if node.has_text:
            paint_badge(painter, area, node.stage, note, plain if selected else None)
        else:
            painter.setPen(plain)
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, note)
        right = int(area.left()) - 2
        for name, applies in (("lock", node.holder), ("clock-alert-outline", is_overdue(self._project(), node))):
            if applies:
                right -= _MARK
                ink = plain if selected or name == "lock" else colour("error")
                self._icon(name, ink.name()).paint(painter, right, whole.top(), _MARK, whole.height())
        is_place = node.is_work and not node.has_text
        ink = plain if selected or node.is_work else colour("accent")
        name = "file-hidden" if is_place else KIND_ICONS["section" if is_part(node) else node.kind]
        self._icon(name, ink.name()).paint(painter, whole.left() + 2, whole.top(), _MARK, whole.height())
        text = whole.adjusted(_MARK + 7, 0, right - whole.right(), 0)
        painter.setPen(plain if selected or is_place else option.palette.color(QPalette.ColorRole.Text))
        title = " ".join(self._model.title_of(node).split())
        title = option.fontMetrics.elidedText(title, Qt.TextElideMode.ElideRight, text.width())
        painter.drawText(text, Qt.AlignmentFlag.AlignVCenter, title)

    def helpEvent(self, event: QHelpEvent, view: QAbstractItemView, option: QStyleOptionViewItem, index: Index) -> bool:
        node = self._model.node_at(index)
        if node is None or event.type() != QEvent.Type.ToolTip:
            return False
        project = self._project()
        what = f"{project.stages.label(node.stage)} {node.version}" if node.is_work else kind_label(node)
        lines = [
            self._model.title_of(node),
            f"{node.path} · {what}",
            ", ".join(status_phrases(project, node)),
            node.description,
        ]
        QToolTip.showText(event.globalPos(), plain_tip("\n".join(filter(None, lines))), view)
        return True


class TreeView(QTreeView):
    dropped = Signal(object, object, object)
    """The nodes, their new parent, and the node to put them before, if any."""

    def __init__(self, model: TreeModel, project: Callable[[], Project]) -> None:
        super().__init__()
        self.source = model
        self.setModel(model.items)
        self.setItemDelegate(_TreeDelegate(self, model, project))
        self.setAccessibleName(tr("The edition's tree"))
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setRootIsDecorated(False)
        self.setIndentation(14)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.setAutoExpandDelay(700)

    def picked(self) -> list[Node]:
        """The selected nodes, siblings in their order."""
        nodes: list[Node] = []
        for span in sorted(self.selectionModel().selection().toList(), key=lambda span: _address(span.topLeft())):
            parent = self.source.node_at(span.parent())
            ids = self.source.branch(parent.id)[span.top() : span.bottom() + 1] if parent else [self.source.root_id]
            nodes += [self.source.nodes[id] for id in ids if id in self.source.nodes]
        return nodes

    def startDrag(self, actions: Qt.DropAction) -> None:
        # Qt's own version would delete the rows afterwards; here only the repository moves anything.
        drag = QDrag(self)
        drag.setMimeData(self.source.items.mimeData([self.currentIndex()]))
        drag.exec(Qt.DropAction.MoveAction)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        super().dragMoveEvent(event)
        if self._target(event) is None:
            event.ignore()

    def dropEvent(self, event: QDropEvent) -> None:
        if target := self._target(event):
            event.accept()
            self.dropped.emit(self.picked(), *target)
        self.stopAutoScroll()
        self.setState(QAbstractItemView.State.NoState)
        self.viewport().update()

    def _target(self, event: QDropEvent) -> tuple[Node, Node | None] | None:
        index, position = self.indexAt(event.position().toPoint()), self.dropIndicatorPosition()
        under, parent = self.source.node_at(index), self.source.node_at(index.parent())
        if under is None or parent is None:
            root = self.source.nodes.get(self.source.root_id)
            return (root, None) if root else None
        if position == _Drop.OnItem and not under.is_work:
            return under, None
        following = index if position == _Drop.AboveItem else index.siblingAtRow(index.row() + 1)
        return parent, self.source.node_at(following)


def _address(index: Index) -> list[int]:
    return [*_address(index.parent()), index.row()] if index.isValid() else []
