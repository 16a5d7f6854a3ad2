"""Settings as a form. It writes the same file that a person can edit by hand."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QFontDatabase, QIcon, QKeySequence, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QColorDialog,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QKeySequenceEdit,
    QPushButton,
    QSpinBox,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from izvod.app import preferences
from izvod.app.window.commands import CommandRegistry
from izvod.app.window.messages import Messages
from izvod.app.window.settings import Settings
from izvod.app.window.theme import is_dark
from izvod.app.window.widgets import plain_label
from izvod.core.i18n import later, tr

_COLOURS = {
    "tag": later("Tags"),
    "attribute": later("Attributes"),
    "value": later("Values"),
    "comment": later("Comments"),
    "entity": later("Entities"),
    "note": later("Notes"),
    "page": later("Pages"),
}
_ID = Qt.ItemDataRole.UserRole


class SettingsDialog(QDialog):
    def __init__(self, parent: QWidget, settings: Settings, commands: CommandRegistry, messages: Messages) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Settings"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(680, 520)
        self._settings = settings
        self._commands = commands
        self._messages = messages
        self._changes: dict[str, Any] = {}
        pages = QTabWidget()
        pages.addTab(self._look_page(), tr("Appearance"))
        pages.addTab(self._commands_page(), tr("Keys and toolbar"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(tr("Open the file"), QDialogButtonBox.ButtonRole.HelpRole).clicked.connect(self._open_file)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(pages)
        column.addWidget(plain_label(tr("Snippets and the Markup menu are changed in the file."), muted=True))
        column.addWidget(buttons)

    def _look_page(self) -> QWidget:
        system = {"": tr("As the system")}
        self.language = self._choice("language", system | {"ru": "Русский", "en": "English"})
        self.theme = self._choice("theme", system | {"light": tr("Light"), "dark": tr("Dark")})
        families = QFontDatabase.families(QFontDatabase.WritingSystem.Cyrillic)
        font = self._choice("editor.font", {"": tr("Automatic")} | {family: family for family in families})
        self.font_size = QSpinBox(minimum=6, maximum=48, value=self._settings.get("editor.size"))
        self.font_size.valueChanged.connect(lambda size: self._changes.update({"editor.size": size}))
        page = QWidget()
        form = QFormLayout(page)
        form.addRow(tr("Language (at the next start)"), self.language)
        form.addRow(tr("Theme"), self.theme)
        form.addRow(tr("The editor's font"), font)
        form.addRow(tr("Its size"), self.font_size)
        form.addRow("", self._switch("editor.wrap", tr("Wrap long lines")))
        form.addRow("", self._switch("editor.line_numbers", tr("Show line numbers")))
        for name, title in _COLOURS.items():
            form.addRow(tr(title), self._colour_button(f"colours.{'dark' if is_dark() else 'light'}.{name}"))
        return page

    def _commands_page(self) -> QWidget:
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setHeaderLabels([tr("Command (ticked: on the toolbar)"), tr("Keys")])
        self.table.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        toolbar = self._settings.get("toolbar")
        for command in sorted(self._commands, key=lambda one: tr(one.title)):
            keys = QKeySequence.listToString(self._commands.keys(command.id))
            item = QTreeWidgetItem(self.table, [tr(command.title), keys])
            item.setData(0, _ID, command.id)
            item.setCheckState(0, Qt.CheckState.Checked if command.id in toolbar else Qt.CheckState.Unchecked)
        self.table.itemChanged.connect(self._ticked)
        self.keys = QKeySequenceEdit(clearButtonEnabled=True, maximumSequenceLength=1)
        self.keys.setEnabled(False)
        self.keys.keySequenceChanged.connect(self._rebind)
        self.table.currentItemChanged.connect(self._show_keys)
        row = QHBoxLayout()
        row.addWidget(plain_label(tr("Keys for the chosen command"), wrap=False))
        row.addWidget(self.keys, 1)
        page = QWidget()
        column = QVBoxLayout(page)
        column.addWidget(self.table)
        column.addLayout(row)
        return page

    def _choice(self, name: str, options: dict[str, str]) -> QComboBox:
        box = QComboBox()
        for value, title in options.items():
            box.addItem(title, value)
        box.setCurrentIndex(max(0, box.findData(self._settings.get(name))))
        box.currentIndexChanged.connect(lambda: self._changes.update({name: box.currentData()}))
        return box

    def _switch(self, name: str, title: str) -> QCheckBox:
        box = QCheckBox(title)
        box.setChecked(self._settings.get(name))
        box.toggled.connect(lambda on: self._changes.update({name: on}))
        return box

    def _colour_button(self, name: str) -> QPushButton:
        button = QPushButton()
        button.setFixedWidth(120)

        def show(colour: QColor) -> None:
            swatch = QPixmap(16, 16)
            swatch.fill(colour)
            button.setIcon(QIcon(swatch))
            button.setText(colour.name())

        def choose() -> None:
            dialog = QColorDialog(QColor(button.text()), self)
            dialog.colorSelected.connect(show)
            dialog.colorSelected.connect(lambda colour: self._changes.update({name: colour.name()}))
            dialog.open()

        show(QColor(self._settings.get(name)))
        button.clicked.connect(choose)
        return button

    def _show_keys(self, item: QTreeWidgetItem) -> None:
        self.keys.setEnabled(True)
        self.keys.blockSignals(True)
        self.keys.setKeySequence(QKeySequence(item.text(1).split("; ")[0]))
        self.keys.blockSignals(False)

    def _rebind(self, sequence: QKeySequence) -> None:
        """Give the keys to the chosen command, and take them from whichever had them."""
        shortcuts = self._changes.setdefault("shortcuts", dict(self._settings.get("shortcuts")))
        name, root = sequence.toString(), self.table.invisibleRootItem()
        for item in map(root.child, range(root.childCount())):
            assert item is not None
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

    def _apply(self) -> None:
        with self._messages.reporting():
            self._settings.update(self._changes)
            self.accept()

    def _open_file(self) -> None:
        with self._messages.reporting():
            path = preferences.start_user_file()
            if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
                self._messages.inform(tr("Open {file} in any text editor.", file=path))
