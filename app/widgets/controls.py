"""The buttons, rows and notices that views are built from."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QStyle,
    QStyleOptionToolButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from izvod.app.window.commands.registry import CommandRegistry
from izvod.app.window.labels import plain_label, plain_tip
from izvod.app.window.theme import Meaning, colour, icon
from izvod.core.i18n import tr

T = TypeVar("T")
Part = QWidget | QLayout | None
_MOST_UNSCROLLED = 18


def _filled(layout: QBoxLayout, parts: Iterable[Part], grow: Part) -> None:
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(part, int(part is grow))


def row(*parts: Part, grow: Part = None) -> QHBoxLayout:
    """Widgets side by side; None is a gap that takes up the slack."""
    layout = QHBoxLayout()
    _filled(layout, parts, grow)
    return layout


def column(owner: QWidget, *parts: Part, grow: Part = None, margin: int = 8) -> QVBoxLayout:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(margin, margin, margin, margin)
    _filled(layout, parts, grow)
    return layout


def fit_height(dialog: QWidget, width: int) -> None:
    """Left alone, Qt leaves room for wrapping each label to a narrower dialog than it then shows."""
    dialog.ensurePolished()
    width = max(width, dialog.minimumSizeHint().width())
    dialog.resize(width, dialog.heightForWidth(width) if dialog.hasHeightForWidth() else dialog.sizeHint().height())


def button(text: str, run: Callable[[], object] | QMenu) -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(False)
    if isinstance(run, QMenu):
        made.setMenu(run)
    else:
        made.clicked.connect(lambda: run())
    return made


class _IconButton(QToolButton):
    """A button with an icon.

    Its icon is drawn when it is first seen, and again when the theme changes.
    """

    def __init__(self, name: str, role: QPalette.ColorRole) -> None:
        super().__init__()
        self._name, self._role = name, role
        self._ink = QColor()

    def paintEvent(self, event: QPaintEvent) -> None:
        ink = self.palette().color(QPalette.ColorGroup.Active, self._role)
        if ink != self._ink:
            self._ink = ink
            self.setIcon(icon(self._name, ink))
        option = QStyleOptionToolButton()
        self.initStyleOption(option)
        # On a button this small, the arrow that marks a menu would lie across the icon.
        option.features &= ~QStyleOptionToolButton.ToolButtonFeature.HasMenu
        with QPainter(self) as painter:
            self.style().drawComplexControl(QStyle.ComplexControl.CC_ToolButton, option, painter, self)


def tool_button(
    name: str, tip: str, run: Callable[[], object] | QMenu, role: QPalette.ColorRole = QPalette.ColorRole.ButtonText
) -> QToolButton:
    made = _IconButton(name, role)
    made.setToolTip(tip)
    made.setAccessibleName(tip)
    made.setAutoRaise(True)
    if isinstance(run, QMenu):
        made.setMenu(run)
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    else:
        made.clicked.connect(lambda: run())
    return made


def command_menu(
    owner: QWidget, commands: CommandRegistry, ids: str, before: Callable[[], object] = lambda: None
) -> QMenu:
    """A menu of the commands named in `ids`, "|" being a separator. Those of absent features are left out."""
    menu = QMenu(owner)

    def fill() -> None:
        before()
        commands.refresh()
        menu.clear()
        for id in ids.split():
            if id == "|":
                menu.addSeparator()
            elif id in commands:
                menu.addAction(commands.action(id))

    menu.aboutToShow.connect(fill)
    return menu


def set_context_menu(view: QAbstractItemView, menu: QMenu) -> None:
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    view.customContextMenuRequested.connect(lambda point: menu.popup(view.viewport().mapToGlobal(point)))


def choices(options: Mapping[T, str], name: str = "") -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(10)
    offer(box, options)
    return box


def offer(box: QComboBox, options: Mapping[T, str], current: T | None = None) -> None:
    """Replace the options without a signal, keeping the choice if it is still among them."""
    wanted = box.currentData() if current is None else current
    box.blockSignals(True)
    if [(box.itemData(number), box.itemText(number)) for number in range(box.count())] != list(options.items()):
        box.clear()
        for value, text in options.items():
            box.addItem(text, value)
        if len(options) > _MOST_UNSCROLLED:
            # Fusion would otherwise open it as tall as the screen.
            box.setStyleSheet("QComboBox { combobox-popup: 0; }")
            box.setMaxVisibleItems(_MOST_UNSCROLLED)
    box.setCurrentIndex(max(0, box.findData(wanted)))
    box.blockSignals(False)


def heading(text: str = "") -> QLabel:
    label = plain_label(text)
    font = label.font()
    font.setBold(True)
    label.setFont(font)
    return label


class NoticeLabel(QLabel):
    """A line of warning, or of good news, that takes no room while there is nothing to say."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._meaning: Meaning = "error"
        self.hide()

    def fail(self, text: str) -> None:
        self._meaning = "error"
        self._say(text)

    def warn(self, text: str) -> None:
        self._meaning = "warning"
        self._say(text)

    def approve(self, text: str) -> None:
        self._meaning = "good"
        self._say(text)

    def paintEvent(self, event: QPaintEvent) -> None:
        # Checked here, so that it follows a change of theme.
        palette, ink = self.palette(), colour(self._meaning)
        if palette.color(QPalette.ColorRole.WindowText) != ink:
            palette.setColor(QPalette.ColorRole.WindowText, ink)
            self.setPalette(palette)
        super().paintEvent(event)

    def _say(self, text: str) -> None:
        lines = [line if len(line) <= 400 else f"{line[:399]}…" for line in text.splitlines()]
        self.setText(
            "\n".join(lines if len(lines) <= 6 else [*lines[:5], tr("… and {count} more", count=len(lines) - 5)])
        )
        self.setToolTip(plain_tip("\n".join(text.splitlines()[:40])) if self.text() != text else "")
        self.setVisible(bool(text))


class PanelKeys(QObject):
    """Gives keys to a panel while the focus is inside it, ahead of the window's commands."""

    def __init__(self, panel: QWidget, keys: Mapping[str, Callable[[], object]]) -> None:
        super().__init__(panel)
        self._keys = {QKeySequence(name).toString(): run for name, run in keys.items()}
        panel.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() == QEvent.Type.KeyRelease:
            return False
        run = self._keys.get(QKeySequence(event.keyCombination()).toString())
        if run is None:
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            run()
        return True
