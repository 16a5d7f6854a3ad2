"""The tabs in the middle of the window: texts, and large views such as the board."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QTabBar, QTabWidget, QToolButton, QWidget

from izvod.app.window.labels import plain_tip
from izvod.app.window.messages import Messages
from izvod.core import Refused
from izvod.core.i18n import tr


@dataclass(frozen=True)
class TextPlace:
    """A place in a project's work or in a loose file. Lines and columns count from 1; 0 leaves the caret alone."""

    work: str = ""
    file: Path | None = None
    line: int = 0
    column: int = 0
    id: str = ""
    page: str = ""


class Tab(QWidget):
    """A view with nothing to save. Tabs that hold a text override the rest."""

    title_changed = Signal()
    key = ""
    command = ""
    """The command that opens this view again at the next start."""

    def __init__(self, title: str = "") -> None:
        super().__init__()
        self._fixed_title = title

    def title(self) -> str:
        return self._fixed_title or self.key

    def modified(self) -> bool:
        return False

    def save(self) -> None:
        """Store the text now, or raise `IzvodError`."""

    def finish_saving(self) -> bool:
        """Wait for a save that is under way, or raise its `IzvodError`. False if it has met a clash."""
        return True

    def place(self) -> TextPlace | None:
        """Where to reopen it at the next start."""
        return None

    def rescue(self) -> None:
        """Put unsaved work somewhere safe at once: Izvod has met an unexpected error."""

    def closed(self) -> None:
        """The last call. Unsaved work has been saved, or knowingly discarded."""

    def focus_content(self) -> None:
        self.setFocus()


AnyTab = TypeVar("AnyTab", bound=Tab)


class TabOpener(Protocol):
    def open(self, place: TextPlace) -> Tab:
        """Give the tab at once, however long its text."""

    def open_soon(self, place: TextPlace, then: Callable[[Tab], object]) -> None: ...


class _TabBar(QTabBar):
    """Marks the current tab, which Fusion barely does. A style sheet would cut the tabs off from changes of theme."""

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        front = self.tabRect(self.currentIndex())
        with QPainter(self) as painter:
            painter.fillRect(front.left(), front.top(), front.width() - 1, 2, self.palette().accent())


class Tabs(QTabWidget):
    current_changed = Signal()
    added = Signal(object)
    removed = Signal(object)

    def __init__(self, messages: Messages) -> None:
        super().__init__()
        self.setTabBar(_TabBar())
        self.setDocumentMode(True)
        self.setMovable(True)
        self.setUsesScrollButtons(True)
        self.current: Tab | None = None
        self.opener: TabOpener
        """Set by the editing feature."""
        self._messages = messages
        self.currentChanged.connect(self._note_current)

    def all(self) -> list[Tab]:
        return [tab for tab in map(self.widget, range(self.count())) if isinstance(tab, Tab)]

    def find(self, key: str) -> Tab | None:  # type: ignore[override]
        return next((tab for tab in self.all() if tab.key == key), None)

    def open(self, place: TextPlace, then: Callable[[Tab], object] = lambda _: None) -> None:
        """Open or raise a text, and put the caret at the place. A long text, and `then`, come a moment later."""
        with self._messages.reporting():
            self.opener.open_soon(place, then)

    def add(self, tab: Tab) -> None:
        close = QToolButton(autoRaise=True)
        close.setText("×")
        close.setFixedSize(18, 18)
        close.setToolTip(tr("Close the tab"))
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(lambda: self.close_tab(tab))
        self.tabBar().setTabButton(self.addTab(tab, ""), QTabBar.ButtonPosition.RightSide, close)
        self._retitle(tab)
        tab.title_changed.connect(lambda: self._retitle(tab))
        self.added.emit(tab)
        self.bring_up(tab)

    def replace(self, tab: Tab) -> None:
        """Add `tab`, closing any other that has its key."""
        self.discard([one for one in self.all() if one.key == tab.key])
        self.add(tab)

    def show_view(self, kind: type[AnyTab], *arguments: object) -> AnyTab:
        """Bring up the one tab of this kind, making it from `arguments` first if need be."""
        tab = self.find(kind.key)
        if isinstance(tab, kind):
            self.bring_up(tab)
            return tab
        made = kind(*arguments)  # type: ignore[arg-type]
        self.add(made)
        return made

    def save_works(self, *paths: str) -> None:
        """Store what is typed in the tabs of these works, or of all, so that the next step sees it."""
        for tab in self.all():
            place = tab.place()
            if tab.modified() and place and place.work and (not paths or place.work in paths):
                tab.save()
                if tab.modified():
                    self.bring_up(tab)
                    raise Refused(
                        tr("“{title}” is not saved yet. Finish saving it, then try again.", title=tab.title())
                    )

    def bring_up(self, tab: Tab) -> None:
        self.setCurrentWidget(tab)
        tab.focus_content()

    def step(self, by: int) -> None:
        self.bring_up(self.all()[(self.currentIndex() + by) % self.count()])

    def close_tab(self, tab: Tab) -> None:
        self.resolve_unsaved([tab], lambda: self.discard([tab]))

    def resolve_unsaved(self, tabs: list[Tab], then: Callable[[], object]) -> None:
        """Call `then` once the user has saved or given up every change in `tabs`; not if they cancel."""
        if not all(map(self._finish_saving, tabs)):
            return
        unsaved = [tab for tab in tabs if tab.modified()]
        if not unsaved:
            then()
            return

        def save() -> None:
            for tab in unsaved:
                tab.save()
                if tab.modified():
                    # A conflict is waiting for the user, so the tab must stay.
                    self.bring_up(tab)
                    return
            then()

        names = "\n".join(f"  • {tab.title()}" for tab in unsaved)
        question = tr("These texts have unsaved changes:\n{names}", names=names)
        self._messages.choose(question, {tr("Save"): save, tr("Discard changes"): then})

    def discard(self, tabs: list[Tab]) -> None:
        """Close those that are still open, without asking."""
        for tab in [one for one in tabs if one in self.all()]:
            self.removeTab(self.indexOf(tab))
            tab.closed()
            self.removed.emit(tab)
            tab.deleteLater()

    def _finish_saving(self, tab: Tab) -> bool:
        """If a save under way goes wrong, its tab is brought up to show why."""
        with self._messages.reporting():
            if tab.finish_saving():
                return True
        self.bring_up(tab)
        return False

    def _note_current(self) -> None:
        widget = self.currentWidget()
        self.current = widget if isinstance(widget, Tab) else None
        self.current_changed.emit()

    def _retitle(self, tab: Tab) -> None:
        index, title = self.indexOf(tab), tab.title()
        short = title if len(title) <= 40 else f"{title[:39]}…"
        self.setTabText(index, ("● " if tab.modified() else "") + short.replace("&", "&&"))
        self.setTabToolTip(index, plain_tip(title))
