"""The fields and buttons of find and replace. `Finder` does the work."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QPushButton, QToolButton, QVBoxLayout, QWidget

from izvod.app.window.widgets import plain_label
from izvod.core.i18n import later, tr
from izvod.editor.search import Query, Scope

_SCOPES = {Scope.TEXT: later("In the text"), Scope.MARKUP: later("In the markup"), Scope.BOTH: later("In both")}


def _button(sign: str, tip: str, checkable: bool = False) -> QToolButton:
    button = QToolButton()
    button.setText(sign)
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.setAutoRaise(True)
    button.setCheckable(checkable)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button


class FindBar(QWidget):
    query_changed = Signal()
    stepped = Signal(bool)
    """Whether forwards."""
    replace_asked = Signal()
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.field = QLineEdit(placeholderText=tr("Find"))
        self.replacement = QLineEdit(placeholderText=tr("Replace with"))
        self.scope = QComboBox()
        self.scope.addItems([tr(title) for title in _SCOPES.values()])
        self.match_case = _button("Aa", tr("Match case"), True)
        self.whole_words = _button("|w|", tr("Whole words"), True)
        self.any_spelling = _button(
            "ѣ=е", tr("Any spelling: overlook stress marks, ё, old letters and the final ъ"), True
        )
        self.is_regex = _button(".*", tr("Regular expression; \\1 in the replacement is its first group"), True)
        self.in_selection = _button("[…]", tr("Only in what is selected now"), True)
        self.list_button = _button("☰", tr("List the matches"))
        self.replace_button, self.replace_all_button = QPushButton(tr("Replace")), QPushButton(tr("Replace all"))
        self.count = plain_label("", wrap=False, muted=True)
        self.count.setMinimumWidth(self.fontMetrics().horizontalAdvance("000 / 000"))
        previous, following = _button("↑", tr("Previous match")), _button("↓", tr("Next match"))
        close = _button("✕", tr("Close"))
        options = (self.match_case, self.whole_words, self.any_spelling, self.is_regex)
        self._replacing = (self.replacement, self.replace_button, self.replace_all_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 4, 6, 2)
        column.setSpacing(3)
        for widgets in (
            (self.field, self.count, previous, following, self.list_button, close),
            self._replacing,
            (self.scope, *options, self.in_selection, None),
        ):
            row = QHBoxLayout()
            column.addLayout(row)
            for widget in widgets:
                if widget is None:
                    row.addStretch()
                else:
                    row.addWidget(widget, isinstance(widget, QLineEdit))
        self.setTabOrder(self.field, self.replacement)
        for signal in (self.field.textChanged, self.scope.currentIndexChanged, *(one.toggled for one in options)):
            signal.connect(lambda: self.query_changed.emit())
        self.is_regex.toggled.connect(self.any_spelling.setDisabled)
        previous.clicked.connect(lambda: self.stepped.emit(False))
        following.clicked.connect(lambda: self.stepped.emit(True))
        self.replace_button.clicked.connect(self.replace_asked)
        close.clicked.connect(self.closed)

    def query(self) -> Query:
        options = (self.is_regex, self.match_case, self.whole_words, self.any_spelling)
        return Query(self.field.text(), list(_SCOPES)[self.scope.currentIndex()], *(one.isChecked() for one in options))

    def begin(self, replacing: bool) -> None:
        for widget in self._replacing:
            widget.setVisible(replacing)
        self.show()
        self.field.setFocus()
        self.field.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.closed.emit()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.ignore()
        elif self.replacement.hasFocus():
            self.replace_asked.emit()
        else:
            self.stepped.emit(not event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
