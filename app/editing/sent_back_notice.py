"""Shows above a work's text why it was sent back."""

from PySide6.QtCore import QObject

from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.project.history.versions import why_sent_back
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr


class SentBackNotice(QObject):
    def __init__(self, bench: Workbench, tab: EditorTab, origin: WorkOrigin) -> None:
        super().__init__(tab)
        self._tab, self._origin = tab, origin
        self._told = ""
        self._live = LiveReload(tab, bench, self._reload)
        self._live.outdate()
        bench.tabs.removed.connect(self._let_go)

    def _reload(self) -> None:
        project, id = self._origin.project, self._origin.node.id
        self._live.read(lambda: why_sent_back(project, project.tree.get(id)), self._tell, lambda _: None)

    def _tell(self, why: str) -> None:
        """Once, so that a notice that has been put away stays away."""
        notices = self._tab.notices
        if why != self._told:
            self._told = why
            notices.put("sent back", why, {tr("Hide"): lambda: notices.put("sent back", "")})

    def _let_go(self, tab: object) -> None:
        if tab is self._tab:
            self._live.forget()
