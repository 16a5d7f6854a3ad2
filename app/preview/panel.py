"""The preview panel: it follows the current text, and its caret, without ever holding up typing."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from PySide6.QtCore import QEvent, QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from izvod.app.editing.panels.base import CurrentTextPanel
from izvod.app.editing.tab import EditorTab
from izvod.app.preview.pictures import AttachedPictures, FolderPictures
from izvod.app.widgets.controls import column
from izvod.app.window.background.tasks import TaskRunner
from izvod.app.window.labels import EmptyState, plain_label
from izvod.app.window.messages import Messages
from izvod.app.window.projects.state import ProjectState
from izvod.app.window.tabs import Tabs, TextPlace
from izvod.app.window.theme import is_dark
from izvod.core import InputError, IzvodError
from izvod.core.i18n import tr
from izvod.dtd import XmlError
from izvod.dtd.markup import Target

if TYPE_CHECKING:
    from izvod.app.preview.renderer import RenderedPreview
    from izvod.app.preview.sandboxed_view import SandboxedView


class PreviewPanel(CurrentTextPanel):
    def __init__(self, tabs: Tabs, state: ProjectState, tasks: TaskRunner, messages: Messages) -> None:
        super().__init__(tabs)
        self._state, self._tasks, self._messages = state, tasks, messages
        self._ready = False
        self.view: SandboxedView | None = None
        self.drawing: RenderedPreview | None = None
        self.notice = plain_label("")
        self.notice.setMargin(5)
        self.notice.hide()
        self._or_hint = EmptyState(QWidget())
        self._column = column(self._or_hint.content, self.notice, margin=0)
        self._column.setSpacing(0)
        column(self, self._or_hint, margin=0)
        tabs.current_changed.connect(self._forget)
        self._forget()

    def text_changed(self) -> None:
        # The text is painted first.
        QTimer.singleShot(20, self, partial(self._redraw_if_resting, self.tab.revision if self.tab else 0))

    def caret_moved(self) -> None:
        tab, drawing = self.tab, self.drawing
        if tab and drawing and drawing.pieces and drawing.revision == tab.revision:
            element = drawing.element_at(tab.caret)
            if drawing.covers(element):
                self._call("follow", element)
            else:
                self._redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._call("theme", "dark" if is_dark() else "light")

    def _forget(self) -> None:
        """Another tab is in front: the last good picture of the one before must not pass for it."""
        self._tasks.forget(self)
        self.drawing = None
        self.notice.hide()
        self._call("clear")
        self._or_hint.show_content_or_hint(self.tab, tr("Open a text to see it here as readers will."))

    def _redraw_if_resting(self, revision: int) -> None:
        """If typing has begun again, its next pause will ask anew."""
        if self.tab and self.tab.revision == revision:
            self._redraw()

    def _redraw(self, around: int | None = None) -> None:
        """Draw around the caret and go there; or around another offset, staying put."""
        tab, project = self.tab, self._state.project
        if tab is None or not self.isVisible():
            return
        if self.view is None:
            self._start()
        snapshot, offset, sources = tab.snapshot(), tab.caret if around is None else around, tab.origin.sources
        picture_source = AttachedPictures(project, tab.path) if project and tab.path else FolderPictures(tab.file)

        def work() -> RenderedPreview:
            from izvod.app.preview.renderer import draw

            return self._tasks.text_workers.call(
                draw, snapshot.data, snapshot.revision, offset, sources, home=picture_source
            )

        self._tasks.latest(self, work, partial(self._show, follow=around is None), self._show_fault)

    def _start(self) -> None:
        from izvod.app.preview.sandboxed_view import SandboxedView

        self.view = SandboxedView()
        self.view.said.connect(self._handle_message)
        self.view.renderProcessTerminated.connect(self.view.reload)
        self._column.addWidget(self.view, 1)

    def _show(self, drawing: RenderedPreview, follow: bool) -> None:
        assert self.view and self.tab
        sent = {piece.html: place for place, piece in enumerate(self.drawing.pieces)} if self.drawing else {}
        self.drawing = drawing
        self.notice.hide()
        self.view.files.pictures = drawing.pictures
        pieces = drawing.pieces
        before, after = (pieces[0].number > 0, pieces[-1].number < drawing.blocks - 1) if pieces else (False, False)
        self._call("show", [(piece.index, sent.get(piece.html, piece.html)) for piece in pieces], before, after)
        if follow and drawing.revision == self.tab.revision:
            self._call("follow", drawing.element_at(self.tab.caret))

    def _show_fault(self, error: IzvodError) -> None:
        broken = isinstance(error, XmlError)
        self.notice.setText(tr("The preview waits until the markup is fixed: see Problems.") if broken else str(error))
        self.notice.show()

    def _handle_message(self, message: dict[str, Any]) -> None:
        if "ready" in message:
            self._ready = True
            self._call("theme", "dark" if is_dark() else "light")
            # The page is new, and has none of the blocks.
            waiting, self.drawing = self.drawing, None
            if waiting:
                self._show(waiting, follow=True)
        elif not (self.tab and self.drawing):
            return
        elif "clicked" in message:
            data = self.tab.snapshot().data
            self.tab.go_to_offset(self.drawing.offset_of(data, message["clicked"], message["before"], message["after"]))
        elif "scrolled" in message:
            self._redraw(self.drawing.starts[min(message["scrolled"], len(self.drawing.starts) - 1)])
        else:
            with self._messages.reporting():
                self._open_link(self.tab, message["link"])

    def _open_link(self, tab: EditorTab, address: str) -> None:
        target = Target.parse(unquote(address.removeprefix("link/")) if address.startswith("link/") else address)
        project = self._state.project
        if target.url:
            question = tr("Open {address} in your browser?", address=target.url)
            self._messages.confirm(question, tr("Open"), lambda: QDesktopServices.openUrl(QUrl(target.url)))
        elif not target.path:
            tab.go_to_id(target.id)
        elif project and (place := project.links.resolve([target]).get(target)):
            self._tabs.open(TextPlace(place.path, id=place.id, page=place.page))
        else:
            raise InputError(tr("The link {target} leads nowhere in the open project.", target=target))

    def _call(self, function: str, *arguments: object) -> None:
        if self.view and self._ready:
            self.view.call(function, *arguments)
