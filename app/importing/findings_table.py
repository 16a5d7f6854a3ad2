"""The table of the styles and looks that were found, in which the user chooses what each becomes."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractItemModel, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from izvod.app.widgets.controls import choices
from izvod.app.widgets.tables import Index
from izvod.app.window.labels import plain_tip
from izvod.app.window.theme import icon
from izvod.core.i18n import tr
from izvod.pipelines.automark.rules.roles import PARAGRAPH_ROLES, PHRASE_ROLES
from izvod.pipelines.automark.rules.rule_set import Rule
from izvod.pipelines.automark.style_survey import FoundStyle

BECOMES = 3
_HEADING_LEVELS = 6


def role_label(kind: str, role: str, level: int = 0) -> str:
    label = tr((PARAGRAPH_ROLES if kind == "paragraph" else PHRASE_ROLES)[role])
    return f"{label} {level}" if level else label


def _roles_for(kind: str) -> list[tuple[str, int]]:
    """Every role, a heading once for each level."""
    roles = PARAGRAPH_ROLES if kind == "paragraph" else PHRASE_ROLES
    return [(role, level) for role in roles for level in (range(1, _HEADING_LEVELS + 1) if role == "heading" else [0])]


class FindingsTable(QTreeWidget):
    changed = Signal()
    example_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.findings: Sequence[FoundStyle] = ()
        self.chosen: dict[tuple[object, ...], Rule] = {}
        """The user's choices, which hold for every file of this import."""
        self.setHeaderLabels([tr("Style or look"), tr("Count"), tr("Example"), tr("Becomes")])
        self.setAccessibleName(tr("Styles and looks"))
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setItemDelegate(_RolePicker(self))
        self.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(0, 270)
        header.resizeSection(BECOMES, 190)
        self.itemClicked.connect(lambda item, column: self.editItem(item, column) if column == BECOMES else None)
        self.itemActivated.connect(lambda item: self.editItem(item, BECOMES))
        self.currentItemChanged.connect(lambda item: self.example_chosen.emit(item.text(2) if item else ""))

    def show_findings(self, findings: Sequence[FoundStyle]) -> None:
        if [one.key for one in findings] != [one.key for one in self.findings]:
            self.clear()
            self.addTopLevelItems([QTreeWidgetItem() for _ in findings])
        self.findings = findings
        icons = {"paragraph": icon("format-pilcrow"), "phrase": icon("format-italic")}
        for row, finding in enumerate(findings):
            item = self.topLevelItem(row)
            assert item
            became = ", ".join(role_label(finding.kind, *role) for role in finding.became)
            texts = (finding.describe(), str(finding.count), " ".join(finding.example.split()), became)
            for column, text in enumerate(texts):
                item.setText(column, text)
                item.setToolTip(column, plain_tip(text))
            font = item.font(BECOMES)
            font.setBold(finding.key in self.chosen)
            item.setFont(BECOMES, font)
            item.setIcon(0, icons[finding.kind])
            item.setIcon(BECOMES, icon("menu-down"))
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)

    def full_height(self) -> int:
        """With every row in view, and one to spare."""
        return self.header().sizeHint().height() + (len(self.findings) + 1) * self.sizeHintForRow(0)

    def choose(self, finding: FoundStyle, role: tuple[str, int] | None) -> None:
        """`None` leaves it to Izvod again."""
        before = self.chosen.pop(finding.key, None)
        if role:
            self.chosen[finding.key] = finding.rule(*role)
        if self.chosen.get(finding.key) != before:
            self.changed.emit()


class _RolePicker(QStyledItemDelegate):
    def __init__(self, table: FindingsTable) -> None:
        super().__init__(table)
        self._table = table

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        finding = self._table.findings[index.row()]
        roles = _roles_for(finding.kind)
        box = choices(dict(enumerate([tr("Automatic"), *(role_label(finding.kind, *role) for role in roles)])))
        box.setParent(parent)
        if rule := self._table.chosen.get(finding.key):
            box.setCurrentIndex(1 + roles.index((rule.becomes, rule.level)))

        def picked(position: int) -> None:
            self._table.choose(finding, roles[position - 1] if position else None)
            self.closeEditor.emit(box)

        box.activated.connect(picked)
        QTimer.singleShot(0, box, box.showPopup)
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor was filled when it was made."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """The cell changes when the text has been marked again."""
