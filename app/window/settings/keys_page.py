"""The page of Settings that gives commands their keys and puts them on the toolbar."""

from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHeaderView, QKeySequenceEdit, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from izvod.app.widgets.controls import column, row
from izvod.app.window.commands.menus import full_title
from izvod.app.window.commands.registry import CommandRegistry
from izvod.app.window.labels import plain_label
from izvod.app.window.settings.model import WindowSettings
from izvod.core.i18n import tr

_ID = Qt.ItemDataRole.UserRole


class KeysPage(QWidget):
    def __init__(self, settings: WindowSettings, commands: CommandRegistry, changes: dict[str, Any]) -> None:
        """What the user changes goes into `changes`, by the setting's name."""
        super().__init__()
        self._settings, self._changes = settings, changes
        self.filter = QLineEdit(placeholderText=tr("Part of a command's name, or its keys"), clearButtonEnabled=True)
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setAlternatingRowColors(True)
        self.table.setHeaderLabels([tr("Command (ticked: on the toolbar)"), tr("Keys")])
        self.table.header().setStretchLastSection(False)
        self.table.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.setColumnWidth(1, self.fontMetrics().horizontalAdvance("0") * 20)
        self._items: list[QTreeWidgetItem] = []
        toolbar = settings.get("toolbar")
        for command in sorted(commands, key=full_title):
            item = QTreeWidgetItem(
                self.table, [full_title(command), QKeySequence.listToString(commands.keys(command.id))]
            )
            item.setData(0, _ID, command.id)
            item.setSizeHint(0, QSize(0, self.fontMetrics().height() + 9))
            item.setCheckState(0, Qt.CheckState.Checked if command.id in toolbar else Qt.CheckState.Unchecked)
            self._items.append(item)
        self.keys = QKeySequenceEdit(clearButtonEnabled=True, maximumSequenceLength=1)
        self.keys.setEnabled(False)
        bottom = row(plain_label(tr("Keys for the chosen command"), wrap=False), self.keys, grow=self.keys)
        column(self, self.filter, self.table, bottom, grow=self.table)

        self.filter.textChanged.connect(self._narrow)
        self.table.itemChanged.connect(self._ticked)
        self.table.currentItemChanged.connect(self._show_keys)
        self.keys.keySequenceChanged.connect(self._rebind)

    def _narrow(self, text: str) -> None:
        for item in self._items:
            name = f"{item.text(0)} {item.text(1)}".casefold()
            item.setHidden(not all(word in name for word in text.casefold().split()))

    def _show_keys(self, item: QTreeWidgetItem) -> None:
        self.keys.setEnabled(True)
        self.keys.blockSignals(True)
        self.keys.setKeySequence(QKeySequence(item.text(1).split("; ")[0]))
        self.keys.blockSignals(False)

    def _rebind(self, sequence: QKeySequence) -> None:
        """Give the keys to the chosen command, and take them from whichever had them."""
        shortcuts = self._changes.setdefault("shortcuts", dict(self._settings.get("shortcuts")))
        name = sequence.toString()
        for item in self._items:
            had = item.text(1).split("; ")
            if item is self.table.currentItem() or (name and name in had):
                has = [name] if item is self.table.currentItem() else [keys for keys in had if keys != name]
                shortcuts[item.data(0, _ID)] = has
                item.setText(1, "; ".join(has))

    def _ticked(self, item: QTreeWidgetItem, column: int) -> None:
        if column == 0:
            id = item.data(0, _ID)
            others = [one for one in self._changes.get("toolbar", self._settings.get("toolbar")) if one != id]
            self._changes["toolbar"] = [*others, id] if item.checkState(0) == Qt.CheckState.Checked else others
