"""A form with every attribute that the DTD allows on the element at the caret."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QLineEdit, QScrollArea, QWidget

from izvod.app.editing.panels.base import CurrentTextPanel
from izvod.app.editing.tab import EditorTab
from izvod.app.widgets.controls import column, heading
from izvod.app.window.labels import EmptyState, plain_label
from izvod.app.window.tabs import Tabs
from izvod.core import IzvodError
from izvod.core.i18n import tr
from izvod.dtd.declarations import AttributeDeclaration
from izvod.dtd.text.tokens import Token, attributes, unescape
from izvod.editor.commands import structure
from izvod.editor.completion import suggest_values
from izvod.editor.context import tag_at


class _Typing(NamedTuple):
    """A value that is being typed: where it is, the revision that holds it so far, and the selection before it."""

    place: tuple[EditorTab, int, str]
    revision: int
    selection: tuple[int, int]


class _AttributeField(QComboBox):
    """The box for one attribute's value.

    Its list is made when it is opened, since link targets cost a query.
    """

    def __init__(self, form: "AttributeForm", attribute: AttributeDeclaration) -> None:
        super().__init__()
        self.attribute = attribute
        self._form = form
        self.setEditable(not attribute.values)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        if line := self.lineEdit():
            self.setCompleter(None)  # type: ignore[arg-type]
            line.setPlaceholderText(attribute.default or "")
            line.textEdited.connect(partial(form.store, attribute, is_final=False))
            line.editingFinished.connect(partial(self._finish, line))
        else:
            self.addItems(["", *attribute.values])
        self.textActivated.connect(partial(form.store, attribute))

    def show_value(self, value: str) -> None:
        if not self.isEditable() and self.findText(value) < 0:
            self.addItem(value)
        if value != self.currentText():
            self.setCurrentText(value)

    def showPopup(self) -> None:
        if self.isEditable():
            typed = self.currentText()
            self.clear()
            self.addItems(self._form.suggestions(self.attribute, typed))
            self.setCurrentIndex(-1)
            self.setEditText(typed)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling the form must not change the values that pass under the pointer.
        event.ignore()

    def _finish(self, line: QLineEdit) -> None:
        # A field also loses the keyboard when the form has moved on to another element.
        if line.isModified() and self in self._form.fields.values():
            line.setModified(False)
            self._form.store(self.attribute, line.text())


class AttributeForm(CurrentTextPanel):
    """The form of the attributes of the element at the caret.

    Each key goes into the text at once, so that no way of leaving a field loses it. A value is one undo step.
    """

    left = Signal()
    """The keyboard has been handed back to the text."""

    def __init__(self, tabs: Tabs) -> None:
        super().__init__(tabs)
        self.fields: dict[str, _AttributeField] = {}
        self._shape: tuple[str, list[AttributeDeclaration]] | None = None
        # The tag that the fields show, and the revision that its offsets belong to.
        self._shown: tuple[Token, int] | None = None
        self._typing: _Typing | None = None
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._stack = EmptyState(self._area)
        column(self, self._stack, margin=0)

    def text_changed(self) -> None:
        self.caret_moved()

    def caret_moved(self) -> None:
        tab = self.tab
        tag = tag_at(tab.editor.document, tab.caret) if tab else None
        self._shown = (tag, tab.revision) if tab and tag else None
        if not (tab and tag):
            self._stack.show_hint(tr("Put the caret in an element to see its attributes."))
            return
        written = attributes(tab.editor.document.data, tag)
        declared = tab.editor.grammar.attributes(tag.name)
        listed = sorted(declared.values(), key=lambda one: not one.required)
        listed += [AttributeDeclaration(name, "CDATA") for name in written if name not in declared]
        if self._shape != (tag.name, listed):
            self._build(tag.name, listed)
        for name, field in self.fields.items():
            field.show_value(unescape(written[name].value) if name in written else "")
        self._stack.show_content()

    def begin(self) -> None:
        """Take the keyboard, at the first field that has a value."""
        self.caret_moved()
        fields = list(self.fields.values()) if self._shown else []
        for field in [one for one in fields if one.currentText()][:1] or fields[:1]:
            field.setFocus()

    def suggestions(self, attribute: AttributeDeclaration, typed: str) -> list[str]:
        if not (self.tab and self._shown):
            return []
        editor, element = self.tab.editor, self._shown[0].name
        for prefix in (typed, ""):
            found = suggest_values(editor.document, editor.grammar, element, attribute, prefix, editor.lookups)
            if values := [one.value for one in found if one.value != typed]:
                return values
        return []

    def store(self, attribute: AttributeDeclaration, value: str, is_final: bool = True) -> None:
        """An emptied attribute stays in the tag until the value `is_final`."""
        tab = self.tab
        if not (tab and self._shown and self._shown[1] == tab.revision):
            return
        editor, start = tab.editor, self._shown[0].start
        place, typing, self._typing = (tab, start, attribute.name), self._typing, None
        if typing and (typing.place, typing.revision) == (place, tab.revision):
            editor.step_history(back=True)
            editor.setSelection(*reversed(typing.selection))
        selection, revision = tab.selection, tab.revision
        values = {attribute.name: value if value or attribute.required or not is_final else None}
        try:
            if tag := editor.document.token_at(start):
                editor.change(structure.set_attributes(editor.document, tag, values))
        except IzvodError as error:
            tab.warn(str(error))
        tag = editor.document.token_at(start)
        self._shown = (tag, tab.revision) if tag else None
        if tab.revision != revision and not is_final:
            self._typing = _Typing(place, tab.revision, selection)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.tab and event.key() in (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.caret_moved()
            self.left.emit()
            self.tab.focus_content()

    def _build(self, element: str, listed: list[AttributeDeclaration]) -> None:
        assert self.tab
        grammar = self.tab.editor.grammar
        self._shape = element, listed
        self.fields = {one.name: _AttributeField(self, one) for one in listed}
        page = QWidget()
        form = QFormLayout(page)
        form.setVerticalSpacing(2)
        form.addRow(heading(f"<{element}>"))
        for name, field in self.fields.items():
            label = plain_label(name + (" *" if field.attribute.required else ""), wrap=False)
            field.setAccessibleName(name)
            form.addRow(label, field)
            purpose = plain_label(" ".join(grammar.help(element, name).split()), muted=True)
            purpose.setContentsMargins(0, 0, 0, 6)
            form.addRow("", purpose)
        if not listed:
            form.addRow(plain_label(tr("This element has no attributes.")))
        if old := self._area.takeWidget():
            old.deleteLater()
        self._area.setWidget(page)
