"""The list that is filtered by typing, used by the command palette and quick-open."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from izvod.app.widgets.controls import column
from izvod.app.window.commands.menus import MENUS, full_title
from izvod.app.window.labels import EmptyState
from izvod.app.window.tabs import TextPlace
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

_MOST_WORKS = 100
_MOST_MEASURED = 300
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


@dataclass(frozen=True)
class Choice:
    title: str
    detail: str
    run: Callable[[], object]


class Chooser(QDialog):
    """A dialog with a search field above a list of choices.

    The owner listens to `field` and answers with `offer`.
    """

    def __init__(self, parent: QWidget, title: str, hint: str, *, wide_detail: bool = False) -> None:
        """With `wide_detail`, titles are short and the room goes to the second column."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(680, 440)
        self._choices: list[Choice] = []
        self.field = QLineEdit(placeholderText=hint)
        self.field.installEventFilter(self)
        self.field.returnPressed.connect(self._choose)
        self.list = QTreeWidget(columnCount=2)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setUniformRowHeights(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.header().setDefaultSectionSize(20)
        self.list.itemClicked.connect(self._choose)
        self._wide_detail = wide_detail
        self.found = EmptyState(self.list)
        column(self, self.field, self.found, margin=11)

    def offer(self, choices: list[Choice]) -> None:
        self._choices = choices
        self.list.clear()
        height = QSize(0, self.fontMetrics().height() + 9)
        for choice in choices:
            item = QTreeWidgetItem(self.list, [choice.title, choice.detail])
            item.setForeground(1, colour("muted"))
            item.setSizeHint(0, height)
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        self._share_width()
        self.found.show_content_or_hint(choices, tr("Nothing matches. Try fewer letters."))

    def _share_width(self) -> None:
        """The narrow column gets what it needs, up to two fifths."""
        texts = (one.title if self._wide_detail else one.detail for one in self._choices[:_MOST_MEASURED])
        whole = self.width() - 40
        narrow = min(max(map(self.fontMetrics().horizontalAdvance, texts), default=0) + 16, whole * 2 // 5)
        self.list.setColumnWidth(0, narrow if self._wide_detail else whole - narrow)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _LIST_KEYS:
            QApplication.sendEvent(self.list, event)
            return True
        return False

    def _choose(self) -> None:
        if self._choices:
            choice = self._choices[self.list.currentIndex().row()]
            self.accept()
            choice.run()


def open_palette(bench: Workbench) -> None:
    chooser = Chooser(bench.window, tr("Find a command"), tr("Part of a command's name"))
    commands = bench.commands
    # English titles match too, since manuals and colleagues may use them.
    entries = [
        (
            f"{tr(one.submenu)} {tr(one.title)} {one.title} {tr(MENUS.get(one.menu, ''))}".casefold(),
            Choice(
                full_title(one),
                ", ".join(keys.toString(QKeySequence.SequenceFormat.NativeText) for keys in commands.keys(one.id)),
                partial(commands.run, one.id),
            ),
        )
        for one in commands
        if one.enabled()
    ]

    def narrow(text: str) -> None:
        words = text.casefold().split()
        found = [(name, choice) for name, choice in entries if all(word in name for word in words)]
        found.sort(key=lambda entry: (entry[0].find(words[0]) if words else 0, entry[1].title))
        chooser.offer([choice for _, choice in found])

    chooser.field.textChanged.connect(narrow)
    narrow("")
    chooser.open()


def open_quickly(bench: Workbench) -> None:
    project = bench.project
    chooser = Chooser(bench.window, tr("Open a work"), tr("Part of a work's title or path"))

    def find(text: str) -> list[Choice]:
        quoted = (word.replace('"', "") for word in text.split())
        where = " ".join(f'(title:"{word}" OR path:"{word}")' for word in quoted if word)
        works = project.selections.select(where, limit=_MOST_WORKS)
        return [Choice(work.title, work.path, partial(bench.tabs.open, TextPlace(work.path))) for work in works]

    def narrow(text: str) -> None:
        bench.tasks.latest(open_quickly, partial(find, text), chooser.offer)

    chooser.field.textChanged.connect(narrow)
    chooser.finished.connect(lambda: bench.tasks.forget(open_quickly))
    narrow("")
    chooser.open()
