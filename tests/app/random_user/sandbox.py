"""Keeps the random user inside one folder, and away from other programs and from the network."""

import os
import sys
import tempfile
from contextlib import chdir, contextmanager
from pathlib import Path
from unittest import mock

from PySide6.QtCore import QObject, QSettings, QUrl, Slot
from PySide6.QtGui import QDesktopServices

_SCHEMES = ("file", "http", "https", "mailto")
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT
# Audit events that change a file: where its path is among their arguments, and where the folder that it is relative to.
_CHANGES = {"os.mkdir": (0, 2), "os.remove": (0, 1), "os.rmdir": (0, 1), "os.rename": (1, 3), "os.link": (1, 3)}
_LOOKUPS = ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr")
_THIS_COMPUTER = ("127.0.0.1", "localhost")
_active = []


class Sandbox(QObject):
    def __init__(self, folder, own_server):
        super().__init__()
        self.folder = folder.resolve()
        self.own_server = own_server
        self.breaches = []
        self.opened = []

    @Slot(QUrl)
    def note(self, url):
        self.opened.append(url.toString())

    def audit(self, event, arguments):
        if event == "open" and arguments[2] & _WRITING:
            self._require_inside(arguments[0])
        elif event in _CHANGES and arguments[_CHANGES[event][1]] in (None, -1):
            self._require_inside(arguments[_CHANGES[event][0]])
        elif event == "subprocess.Popen":
            raise FileNotFoundError(2, "No program is run here", str(arguments[0]))
        elif event == "socket.connect" and arguments[1] != self.own_server:
            self._refuse(f"a connection to {arguments[1]}")
        elif event in _LOOKUPS and arguments[0] not in _THIS_COMPUTER:
            self._refuse(f"a look-up of {arguments[0]}")

    @contextmanager
    def lifted(self):
        """For the test's own work, such as stopping its database server."""
        _active.remove(self)
        try:
            yield
        finally:
            _active.append(self)

    def _require_inside(self, path):
        if isinstance(path, int) or path == os.devnull:
            return
        place = Path(os.fsdecode(path)).resolve()
        if not place.is_relative_to(self.folder) and "__pycache__" not in place.parts:
            self._refuse(f"a write to {place}")

    def _refuse(self, what):
        self.breaches.append(what)
        raise PermissionError(13, f"Refused {what}")


@contextmanager
def confined(folder, own_server=None):
    """Every folder that Izvod or Qt would choose lies in `folder`, and no outside program is to be found.

    No connection is allowed but to `own_server`, a host and a port.
    """
    sandbox = Sandbox(folder, own_server)
    home, scratch = sandbox.folder / "home", sandbox.folder / "temporary"
    for made in (home / "Documents", scratch):
        made.mkdir(parents=True)
    places = {f"XDG_{kind}_HOME": str(home / kind.lower()) for kind in ("CONFIG", "DATA", "CACHE", "STATE")}
    places |= {"HOME": str(home), "IZVOD_HOME": str(home / "izvod"), "TMPDIR": str(scratch), "PATH": str(scratch)}
    places["no_proxy"] = "*"
    QSettings.setPath(QSettings.Format.NativeFormat, QSettings.Scope.UserScope, places["XDG_CONFIG_HOME"])
    with mock.patch.dict(os.environ, places), mock.patch.object(tempfile, "tempdir", str(scratch)), chdir(home):
        for scheme in _SCHEMES:
            QDesktopServices.setUrlHandler(scheme, sandbox, "note")
        _active.append(sandbox)
        try:
            yield sandbox
        finally:
            _active.remove(sandbox)
            for scheme in _SCHEMES:
                QDesktopServices.unsetUrlHandler(scheme)


def _audit(event, arguments):
    for sandbox in _active:
        sandbox.audit(event, arguments)


sys.addaudithook(_audit)
