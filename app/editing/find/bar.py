"""The fields and buttons of find and replace. `Finder` does the work."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QPushButton, QToolButton, QWidget

from izvod.app.widgets.also_button import AlsoButton
from izvod.app.widgets.controls import column, row, tool_button
from izvod.app.window.labels import plain_label
from izvod.core.i18n import later, tr
from izvod.editor.search import SearchQuery, SearchScope

_SCOPES = {
    SearchScope.TEXT: later("In the text"),
    SearchScope.MARKUP: later("In the markup"),
    SearchScope.BOTH: later("In both"),
}
_ROOM_FOR_ONE_ROW = 720


def _switch(picture: str, tip: str) -> QToolButton:
    switch = tool_button(picture, tip, str)
    switch.setCheckable(True)
    return switch


def _tight(*widgets: QWidget, grow: QWidget | None = None) -> QHBoxLayout:
    line = row(*widgets, grow=grow)
    line.setSpacing(3)
    return line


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
        self.scope.setAccessibleName(tr("Where to search"))
        self.match_case = _switch("format-letter-case", tr("Match case"))
        self.whole_words = _switch("format-letter-matches", tr("Whole words"))
        self.any_spelling = QToolButton(autoRaise=True)
        self.any_spelling.setText("ѣ=е")
        self.any_spelling.setCheckable(True)
        self.any_spelling.setToolTip(tr("Any spelling: overlook stress marks, ё, old letters and the final ъ"))
        self.is_regex = _switch("regex", tr("Regular expression; \\1 in the replacement is its first group"))
        self.in_selection = _switch("selection", tr("Only in what is selected now"))
        self.also = AlsoButton()
        self.list_button = tool_button("format-list-bulleted", tr("List the matches"), str)
        self.replace_button, self.replace_all_button = QPushButton(tr("Replace")), QPushButton(tr("Replace all"))
        self.count = plain_label("", wrap=False, muted=True)
        self.count.setMinimumWidth(self.fontMetrics().horizontalAdvance("00 / 000"))
        previous = tool_button("chevron-up", tr("Previous match"), lambda: self.stepped.emit(False))
        following = tool_button("chevron-down", tr("Next match"), lambda: self.stepped.emit(True))
        close = tool_button("close", tr("Close"), self.closed.emit)
        options = (self.match_case, self.whole_words, self.any_spelling, self.is_regex)
        for button in (*options, self.in_selection, self.also, self.list_button, previous, following, close):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._replacing = (self.replacement, self.replace_button, self.replace_all_button)
        self._options = QWidget()
        column(self._options, _tight(self.scope, *options, self.in_selection, self.also), margin=0)
        self._first_row = _tight(self.field, self.count, previous, following, self.list_button, close, grow=self.field)
        self._rows = column(self, self._first_row, row(*self._replacing, grow=self.replacement), margin=4)
        self._rows.setSpacing(3)
        self._rows.addWidget(self._options, alignment=Qt.AlignmentFlag.AlignLeft)
        self.setTabOrder(self.field, self.replacement)
        for signal in (self.field.textChanged, self.scope.currentIndexChanged, *(one.toggled for one in options)):
            signal.connect(lambda: self.query_changed.emit())
        self.also.changed.connect(self.query_changed)
        self.is_regex.toggled.connect(self.any_spelling.setDisabled)
        self.replace_button.clicked.connect(self.replace_asked)

    def query(self) -> SearchQuery:
        ticked = [one.isChecked() for one in (self.is_regex, self.match_case, self.whole_words, self.any_spelling)]
        is_regex, match_case, whole_words, any_spelling = ticked
        scope = list(_SCOPES)[self.scope.currentIndex()]
        return SearchQuery(self.field.text(), scope, is_regex, match_case, whole_words, any_spelling, self.also.names())

    def begin(self, replacing: bool) -> None:
        for widget in self._replacing:
            widget.setVisible(replacing)
        self.show()
        self.field.setFocus()
        self.field.selectAll()

    def minimumSizeHint(self) -> QSize:
        """That of the narrow arrangement, or the wide one could never be left."""
        return QSize(self._options.minimumSizeHint().width(), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Where there is room, the options join the first row and leave a line more to the text."""
        is_wide = self.width() >= _ROOM_FOR_ONE_ROW
        if is_wide and self._first_row.indexOf(self._options) < 0:
            self._first_row.insertWidget(1, self._options)
        elif not is_wide and self._rows.indexOf(self._options) < 0:
            self._rows.addWidget(self._options, alignment=Qt.AlignmentFlag.AlignLeft)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.closed.emit()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.ignore()
        elif self.replacement.hasFocus():
            self.replace_asked.emit()
        else:
            self.stepped.emit(not event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
