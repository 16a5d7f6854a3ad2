"""The palette of characters that the keyboard lacks, with a search by name or number."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QListWidget, QListWidgetItem, QWidget

from izvod.app.editing.commands.groups import attempt
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.widgets.controls import column
from izvod.core.i18n import tr
from izvod.editor import characters
from izvod.editor.widget.styles import default_font

_CELL = QSize(36, 38)


class CharacterPalette(QWidget):
    def __init__(self, editors: EditorOpener) -> None:
        super().__init__()
        self._editors = editors
        self.groups = QComboBox()
        self.groups.addItems([tr(name) for name in characters.GROUPS])
        self.field = QLineEdit(placeholderText=tr("Name or code: yat, 0463"), clearButtonEnabled=True)
        self.grid = QListWidget()
        self.grid.setViewMode(QListWidget.ViewMode.IconMode)
        self.grid.setMovement(QListWidget.Movement.Static)
        self.grid.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.grid.setGridSize(_CELL)
        # A field that loses the focus forgets what was selected in it.
        self.grid.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.groups.setAccessibleName(tr("Characters"))
        column(self, self.groups, self.field, self.grid, margin=4).setSpacing(4)
        self.setFocusProxy(self.grid)
        self.groups.currentIndexChanged.connect(self.field.clear)
        self.groups.currentIndexChanged.connect(self._fill)
        self.field.textChanged.connect(self._fill)
        self.field.returnPressed.connect(lambda: self._insert(self.grid.item(0)))
        self.grid.itemClicked.connect(self._insert)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.grid.count():
            self.grid.setFont(QFont(default_font(), 16))
            self._fill()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.grid.hasFocus():
            self._insert(self.grid.currentItem())

    def _fill(self) -> None:
        typed = self.field.text().strip()
        self.grid.clear()
        for character in (
            characters.named(typed) if typed else list(characters.GROUPS.values())[self.groups.currentIndex()]
        ):
            item = QListWidgetItem(characters.shown(character), self.grid)
            item.setData(Qt.ItemDataRole.UserRole, character)
            item.setToolTip(characters.described(character))
            item.setSizeHint(_CELL)
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)

    def _insert(self, item: QListWidgetItem | None) -> None:
        if item and (tab := self._editors.current):
            attempt(tab, lambda tab: tab.type_text(item.data(Qt.ItemDataRole.UserRole)))
