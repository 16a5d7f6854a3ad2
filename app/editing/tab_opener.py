"""Opens works and files in tabs, remembers the way back, and offers what a crash left unsaved."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from izvod.app.editing.storage.origins import FileOrigin, Origin, WorkOrigin
from izvod.app.editing.storage.recovery import RecoveryCopy, RecoveryLabel, left_behind
from izvod.app.editing.storage.tab_storage import LoadedText, load
from izvod.app.editing.tab import EditorTab
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, IzvodError
from izvod.core.files import MEGABYTE, write_atomically
from izvod.core.i18n import tr
from izvod.editor.appearance import ViewMode

_LONGEST_TRAIL = 100
_SLOW_TO_READ = MEGABYTE


class EditorOpener(QObject):
    """Opens the window's editor tabs."""

    current_changed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self.back: list[TextPlace] = []
        self.forward: list[TextPlace] = []
        self._bench = bench
        self._unclaimed: list[tuple[RecoveryCopy, RecoveryLabel]] = []
        bench.tabs.opener = self
        bench.tabs.current_changed.connect(self._follow_tab)
        bench.state.changed.connect(self._project_changed)
        bench.state.opened.connect(self._project_opened)
        self._offering = QTimer(self, singleShot=True, interval=0)
        self._offering.timeout.connect(self._offer_copies)
        self._offering.start()

    @property
    def current(self) -> EditorTab | None:
        tab = self._bench.tabs.current
        return tab if isinstance(tab, EditorTab) else None

    def all(self) -> list[EditorTab]:
        return [tab for tab in self._bench.tabs.all() if isinstance(tab, EditorTab)]

    def open(self, place: TextPlace) -> EditorTab:
        return self._show(place, self._origin(place))

    def open_soon(self, place: TextPlace, then: Callable[[EditorTab], object]) -> None:
        """Like `open`, but the window does not wait while a long text is read."""
        origin = self._origin(place)
        if origin.size < _SLOW_TO_READ or self._bench.tabs.find(origin.key):
            then(self._show(place, origin))
        else:
            work = partial(load, origin)
            self._bench.tasks.latest((self, origin.key), work, lambda loaded: then(self._show(place, origin, loaded)))

    def remember(self) -> None:
        """Note where the caret is, before a jump that the user may want to come back from."""
        if self.current and self.back[-1:] != [self.current.place()]:
            self.back = [*self.back[-_LONGEST_TRAIL:], self.current.place()]
        self.forward = []

    def jump(self, place: TextPlace) -> None:
        self.remember()
        self.open(place)

    def retrace(self, back: bool) -> None:
        source, other = (self.back, self.forward) if back else (self.forward, self.back)
        if self.current:
            other.append(self.current.place())
        self.open(source.pop())

    def _show(self, place: TextPlace, origin: Origin, loaded: LoadedText | None = None) -> EditorTab:
        tab = self._bench.tabs.find(origin.key)
        if not isinstance(tab, EditorTab):
            tab = EditorTab(loaded or load(origin), self._bench.tasks, self._bench.settings, self._usual_view())
            tab.saved.connect(self._saved)
            tab.storage.loss_found.connect(partial(self._ask_about_loss, tab))
            self._bench.tabs.add(tab)
            # A long header would leave the caret out of sight.
            tab.go_to_offset(tab.caret)
        self._bench.tabs.bring_up(tab)
        if place.id:
            tab.go_to_id(place.id)
        elif place.page:
            tab.go_to_page(place.page)
        elif place.line:
            tab.go_to(place.line, place.column)
        return tab

    def _usual_view(self) -> ViewMode:
        chosen = self._bench.settings.get("editor.view")
        if chosen in list(ViewMode):
            return ViewMode(chosen)
        return ViewMode.HIDDEN if self._bench.panels.role == "proofreader" else ViewMode.MARKUP

    def _origin(self, place: TextPlace) -> Origin:
        if place.file:
            return FileOrigin(place.file)
        project = self._bench.state.project
        if project is None:
            raise InputError(tr("{path} is a work of a project. Open that project first.", path=place.work))
        return WorkOrigin(project, project.tree.work(place.work))

    def _saved(self, outcome: str) -> None:
        self._bench.state.poll()
        self._bench.messages.status(outcome)

    def _ask_about_loss(self, tab: EditorTab, loss: str, message: str) -> None:
        def save() -> None:
            tab.storage.allow_loss()
            tab.save_soon(message)

        self._bench.tabs.bring_up(tab)
        question = tr("Part of “{title}” has been removed since it was last saved.", title=tab.title())
        self._bench.messages.choose(
            f"{question}\n\n{loss}", {tr("Bring it back"): tab.storage.restore_losses, tr("Save without it"): save}
        )

    def _follow_tab(self) -> None:
        if self.current and isinstance(origin := self.current.origin, WorkOrigin):
            self._bench.state.select([origin.node.id])
        self.current_changed.emit()

    def _project_changed(self) -> None:
        for tab in self.all():
            if tab.path:
                tab.project_changed()

    def _project_opened(self) -> None:
        self.back, self.forward = [], []
        self._offering.start()

    def _offer_copies(self) -> None:
        """A copy stays on disk, and is offered again, until the user has restored or discarded it."""
        bench = self._bench
        if not bench.window.isVisible():
            return
        for copy, _ in self._unclaimed:
            copy.release()
        self._unclaimed = left_behind()
        project = bench.state.project
        elsewhere = []
        for copy, label in self._unclaimed:
            if label.file or (project and project.uid == label.project):
                with bench.messages.reporting():
                    self._offer(copy, label)
            else:
                elsewhere.append(f"  • {label.title} ({label.folder})")
        if elsewhere and not bench.tasks.running:
            text = tr("Unsaved changes survived a crash. Open their project to restore them:")
            if project:
                bench.messages.status(" ".join([text, *elsewhere]))
            else:
                bench.messages.inform("\n".join([text, *elsewhere]))

    def _offer(self, copy: RecoveryCopy, label: RecoveryLabel) -> None:
        from izvod.repository.errors import Unreachable

        try:
            tab = self.open(TextPlace(label.work, Path(label.file) if label.file else None))
        except Unreachable:
            raise
        except IzvodError as error:
            # What the changes were made to is gone, so they become a file of their own.
            file = copy.path.with_suffix(".xml")
            write_atomically(file, copy.text().encode())
            copy.discard()
            text = tr("{cause} Your unsaved changes to it are in this file. Save it where you want it.", cause=error)
            self.open(TextPlace(file=file)).notices.put("recovered", text)
        else:
            tab.storage.offer(copy, label)
