"""The bar under the text where one word is looked at and settled."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QFrame, QLineEdit, QListView, QListWidget, QMenu, QToolButton

from izvod.app.desk.words.loupe import Loupe
from izvod.app.widgets.controls import PanelKeys, column, row, tool_button
from izvod.app.window.labels import plain_label
from izvod.core.i18n import later, tr
from izvod.editor.characters import STRESS, other_spelling

# Name, title and keys. The keys hold while the bar has the focus.
_ACTIONS = (
    ("in_work", later("Replace everywhere in the work…"), "Ctrl+Return"),
    ("in_book", later("Replace everywhere in the book…"), "Ctrl+Shift+Return"),
    ("add", later("Add to the project's word list"), "Ctrl+D"),
    ("undo", later("Undo the automatic correction"), "Ctrl+U"),
    ("take_back", later("Take back the last decision"), "Ctrl+Z"),
)


class WordBar(QFrame):
    def __init__(self, actions: Mapping[str, Callable[[], object]]) -> None:
        """`actions` has those of `_ACTIONS`, and "settle" and "close"."""
        super().__init__()
        self.word = ""
        self.is_typed = False
        """Whether the field holds typing, rather than the word itself or a suggestion."""
        self.loupe = Loupe()
        self.reason = plain_label("")
        self.field = QLineEdit()
        self.field.setAccessibleName(tr("The word as it should be"))
        self.suggestions = QListWidget()
        self._shape_suggestions()
        self.settle = QToolButton()
        self.settle.setToolTip("Enter")
        self.settle.clicked.connect(lambda: actions["settle"]())
        self.menu = QMenu(self)
        self.entries = {name: self.menu.addAction(f"{tr(title)}\t{_named(keys)}") for name, title, keys in _ACTIONS}
        for name, entry in self.entries.items():
            entry.triggered.connect(lambda _=False, name=name: actions[name]())
        more, close = (
            tool_button("dots-horizontal", tr("More"), self.menu),
            tool_button("close", "Esc", actions["close"]),
        )
        close.setAccessibleName(tr("Close"))
        for button in (self.settle, more, close):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        top, editing = row(self.reason, close, grow=self.reason), row(self.field, self.settle, more, grow=self.field)
        hint = plain_label(tr("↓ ↑ suggestions · Ctrl+Enter everywhere · Ctrl+D to the word list"), muted=True)
        column(self, top, self.loupe, editing, self.suggestions, hint, margin=6).setSpacing(3)
        keys = {keys: self.entries[name].trigger for name, _, keys in _ACTIONS} | {
            "Return": actions["settle"],
            "Num+Enter": actions["settle"],
            "Esc": actions["close"],
            "Down": lambda: self._step(1),
            "Up": lambda: self._step(-1),
            "Ctrl+;": self._swap_letter,
            "Ctrl+'": self._put_stress,
            "Ctrl+Z": lambda: self.field.undo() if self.field.isUndoAvailable() else actions["take_back"](),
        }
        PanelKeys(self.field, keys)
        self.field.textEdited.connect(self._note_typing)
        self.field.textChanged.connect(self._name_the_step)
        self.suggestions.itemClicked.connect(lambda item: self._put(item.text()))
        self.suggestions.itemDoubleClicked.connect(lambda: actions["settle"]())

    @property
    def offered(self) -> list[str]:
        return [self.suggestions.item(place).text() for place in range(self.suggestions.count())]

    @property
    def has_keyboard(self) -> bool:
        """Also while a menu or a dialog has borrowed it."""
        return self.window().focusWidget() is self.field

    def show_word(self, word: str, reason: str, font: QFont, resuming: bool = False) -> None:
        self.word = word
        self.field.setReadOnly(False)
        self.settle.setEnabled(True)
        self.reason.setText(reason)
        self.suggestions.clear()
        for widget in (self.field, self.suggestions):
            widget.setFont(font)
        self.suggestions.setFixedHeight(self.suggestions.fontMetrics().height() + 10)
        if not resuming or word != self.field.text():
            self._put(word)
        self._name_the_step()
        self.show()
        self.field.setFocus()

    def show_end(self, reason: str) -> None:
        self.word = ""
        self.reason.setText(reason)
        self.suggestions.clear()
        self.field.clear()
        self.field.setReadOnly(True)
        self.settle.setEnabled(False)
        self.loupe.hide()

    def offer(self, suggestions: Sequence[str]) -> None:
        """Late suggestions go after the others, so that the one picked stays picked."""
        offered = self.offered
        self.suggestions.addItems([one for one in suggestions if one not in offered])

    def _shape_suggestions(self) -> None:
        box = self.suggestions
        box.setAccessibleName(tr("Suggestions"))
        box.setFlow(QListView.Flow.LeftToRight)
        box.setFrameShape(QFrame.Shape.NoFrame)
        box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        box.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        box.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        box.setStyleSheet(
            "QListWidget { background: transparent }"
            "QListWidget::item { padding: 0 6px; margin: 0 2px; border: 1px solid gray; border-radius: 4px }"
            "QListWidget::item:selected { background: palette(highlight); color: palette(highlighted-text) }"
        )

    def _put(self, text: str) -> None:
        """The whole token is selected, so that typing over it leaves no stray mark behind."""
        self.field.setText(text)
        self.field.selectAll()
        self.is_typed = False

    def _step(self, by: int) -> None:
        choices = [self.word, *self.offered]
        place = (self.suggestions.currentRow() + 1 + by) % len(choices)
        self.suggestions.setCurrentRow(place - 1)
        self._put(choices[place])

    def _put_stress(self) -> None:
        self.field.deselect()
        self.field.insert(STRESS)

    def _swap_letter(self) -> None:
        field = self.field
        field.deselect()
        field.cursorBackward(True)
        field.insert(other_spelling(field.selectedText()) or field.selectedText())

    def _note_typing(self) -> None:
        self.is_typed = True

    def _name_the_step(self) -> None:
        is_changed = self.field.text() != self.word
        self.settle.setText((tr("Replace") if is_changed else tr("Accept")) + " ↵")


def _named(keys: str) -> str:
    return keys.replace("Return", "Enter")
