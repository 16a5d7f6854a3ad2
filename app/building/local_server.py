"""Serves a built site on this computer while the window is open."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.pipelines.edition.server.http_server import SiteServer


class LocalServer:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.server: SiteServer | None = None
        bench.state.closing.connect(lambda: self._stop())

    def toggle(self) -> None:
        if self.server:
            self._stop()
            self._bench.messages.status(tr("The site is no longer served."))
        else:
            self._bench.messages.pick_folder(tr("Choose the folder of a built site"), self._start)
        self._bench.commands.refresh()

    def _start(self, folder: Path) -> None:
        from izvod.pipelines.edition.server.http_server import SiteServer

        self._bench.tasks.run(tr("Serve a built site"), lambda _: SiteServer(folder), self._started)

    def _started(self, server: SiteServer) -> None:
        self._stop()
        self.server = server
        server.start()
        self._bench.commands.refresh()
        self._bench.messages.offer_to_open("\n".join(server.announcement()), server.address)

    def _stop(self) -> None:
        if self.server:
            self.server.stop()
            self.server = None
