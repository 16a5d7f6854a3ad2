"""The form of a card, made from the project's profile."""

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QCompleter,
    QFormLayout,
    QLineEdit,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from izvod.app.project.cards.text_box import TextBox
from izvod.app.widgets.controls import heading, row, tool_button
from izvod.app.window.labels import plain_label, plain_tip
from izvod.core.i18n import tr
from izvod.repository.describing.card import Card, Field, joined
from izvod.repository.describing.profile import FieldSpec, Profile


class ValueEditor(QWidget):
    """One value with its language."""

    edited = Signal()
    entered = Signal()

    def __init__(self, spec: FieldSpec, field: Field, hint: str) -> None:
        super().__init__()
        self._field = field
        self.box = self._make_box(spec, field.value, hint)
        self.box.setAccessibleName(spec.label)
        self.box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._shown = self._text()
        self.language = QLineEdit(field.language)
        self.language.setPlaceholderText(tr("lang."))
        self.language.setToolTip(tr("The language of this value, if it matters: ru, en, fr"))
        self.language.setAccessibleName(tr("Language of “{field}”", field=spec.label))
        self.language.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 5 + 8)
        self.language.setVisible(bool(field.language))
        self.language.textChanged.connect(self.edited)
        line = row(self.box, self.language, grow=self.box)
        line.setContentsMargins(0, 0, 0, 0)
        line.setSpacing(2)
        self.setLayout(line)
        self.setFocusProxy(self.box)

    def field(self) -> Field:
        # A text box tidies line ends and spaces, so an untouched value is passed on as it came.
        text = self._field.value if self._text() == self._shown else self._text().strip()
        return Field(self._field.name, text, self.language.text().strip())

    def _text(self) -> str:
        return self.box.currentText() if isinstance(self.box, QComboBox) else self.box.text()

    def _make_box(self, spec: FieldSpec, value: str, hint: str) -> TextBox | QComboBox:
        if not spec.words:
            box = TextBox(value, hint, spec.multiline)
            box.textChanged.connect(self.edited)
            box.entered.connect(self.entered)
            return box
        words = _WordListBox()
        words.addItems(list(dict.fromkeys(["", *spec.words, value])))
        if not spec.closed:
            line = QLineEdit(placeholderText=hint)
            line.returnPressed.connect(self.entered)
            words.setLineEdit(line)
            words.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            # Completing in the line would turn "роман" into "романс" unasked.
            if completer := words.completer():
                completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        words.setCurrentText(value)
        words.currentTextChanged.connect(self.edited)
        return words


class _WordListBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the form must not change a value that passes under the pointer."""
        event.ignore()


class CardForm(QWidget):
    edited = Signal()
    entered = Signal()

    def __init__(self, profile: Profile, kind: str, card: Card, inherited: Card, also: tuple[str, ...] = ()) -> None:
        """`also` names fields to offer besides those that are filled, inherited, required or usual for `kind`."""
        super().__init__()
        self.editors: dict[str, list[ValueEditor]] = {}
        self._card = card
        self._profile = profile
        self._stacks: dict[str, QVBoxLayout] = {}
        self._translating: dict[str, QWidget] = {}
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 4, 0)
        form.setVerticalSpacing(4)
        present = (*card.names(), *inherited.names(), *also)
        specs = [profile.spec(name) for name in dict.fromkeys([*profile.fields, *present])]
        shown = [spec for spec in specs if spec.name in present or kind in spec.shown | spec.required]
        self.hidden = [spec for spec in specs if spec not in shown and kind in spec.kinds]
        for number, group in enumerate(dict.fromkeys(spec.group for spec in shown)):
            if number:
                title = heading(profile.group_label(group) or tr("Other fields"))
                title.setContentsMargins(0, 8, 0, 0)
                form.addRow(title)
            for spec in shown:
                if spec.group == group:
                    self._add_field(form, spec, kind, inherited)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._offer_translating)

    def card(self) -> Card:
        card = self._card
        for name, editors in self.editors.items():
            card = card.with_fields(name, [editor.field() for editor in editors])
        return card

    def add_value(self, name: str) -> None:
        """A field that takes one value takes another only in another language."""
        editor = self._add_editor(Field(name, ""), "")
        editor.language.show()
        self.editors[name][0].language.show()
        QWidget.setTabOrder(self.editors[name][-2].language, editor.box)
        QWidget.setTabOrder(editor.box, editor.language)
        editor.setFocus()

    def _add_field(self, form: QFormLayout, spec: FieldSpec, kind: str, inherited: Card) -> None:
        label = plain_label(f"{spec.label} *" if kind in spec.required else spec.label)
        label.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 14)
        label.setMinimumHeight(self.fontMetrics().height() + 8)
        label.setToolTip(plain_tip(f"{spec.name} · dc.{spec.dc}"))
        stack = self._stacks[spec.name] = QVBoxLayout()
        stack.setSpacing(2)
        given = inherited.named(spec.name)
        hint = f"↳ {joined(given)}" if given else spec.help
        for field in self._card.named(spec.name) or [Field(spec.name, "")]:
            editor = self._add_editor(field, hint)
            editor.box.setToolTip(tr("The grey value is inherited. Type to give this card its own.") if given else "")
        tip = tr("Add another value") if spec.repeatable else tr("Add this field in another language")
        glyph = "plus" if spec.repeatable else "translate"
        more = tool_button(glyph, tip, lambda: self.add_value(spec.name), QPalette.ColorRole.PlaceholderText)
        more.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if not spec.repeatable:
            policy = more.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            more.setSizePolicy(policy)
            more.hide()
            self._translating[spec.name] = more
        line = row(stack, more, grow=stack)
        line.setSpacing(0)
        line.setAlignment(more, Qt.AlignmentFlag.AlignTop)
        form.addRow(label, line)

    @Slot()
    def _offer_translating(self) -> None:
        """It is seldom wanted, so only the field that is being edited offers it."""
        focus = QApplication.focusWidget()
        for name, more in self._translating.items():
            more.setVisible(focus is more or any(focus and one.isAncestorOf(focus) for one in self.editors[name]))

    def _add_editor(self, field: Field, hint: str) -> ValueEditor:
        editor = ValueEditor(self._profile.spec(field.name), field, hint)
        editor.edited.connect(self.edited)
        editor.entered.connect(self.entered)
        self._stacks[field.name].addWidget(editor)
        self.editors.setdefault(field.name, []).append(editor)
        return editor
