"""The HTTP server for the site's files, `/id/…` and `/oai`."""

import errno
import re
import shutil
import socket
import socketserver
import sys
import threading
from contextlib import suppress
from datetime import UTC, datetime
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, unquote

from izvod.core import ComputerError, InputError
from izvod.core.files import file_within
from izvod.core.i18n import tr
from izvod.core.system import may_reuse_address
from izvod.pipelines.edition.server.datestamps import Datestamps
from izvod.pipelines.edition.server.holdings import Holdings
from izvod.pipelines.edition.server.oai import answer
from izvod.pipelines.render.links import hash_of
from izvod.pipelines.render.outline import page_anchor

LOOPBACK = "127.0.0.1"
_LONGEST_FORM = 65536
_HOST = re.compile(r"(?:[A-Za-z0-9.-]+|\[[0-9A-Fa-f:]+\])(?::[0-9]{1,5})?")
# Not the system's own table: on Windows it may call a script plain text.
_TEXTS = {"html": "text/html", "css": "text/css", "js": "text/javascript", "xml": "text/xml", "txt": "text/plain"}
_TYPES = {suffix: f"{kind}; charset=utf-8" for suffix, kind in _TEXTS.items()}
_TYPES |= {"json": "application/json", "jpg": "image/jpeg", "jpeg": "image/jpeg", "svg": "image/svg+xml"}
_TYPES |= {suffix: f"image/{suffix}" for suffix in ("png", "gif", "webp")} | {"pdf": "application/pdf"}
_TYPES |= {suffix: f"font/{suffix}" for suffix in ("ttf", "otf", "woff", "woff2")}
_TYPES |= {"epub": "application/epub+zip"}


class SiteServer(socketserver.ThreadingTCPServer):
    """Serves one built site.

    Listens from the moment it is made; port 0 is any free one. A bag's site is found inside the bag.
    """

    daemon_threads = True
    allow_reuse_address = may_reuse_address()
    request_queue_size = 64

    def __init__(self, folder: Path, host: str = LOOPBACK, port: int = 0) -> None:
        self.folder = (folder / "data" / "site" if (folder / "bagit.txt").is_file() else folder).resolve()
        self._lock = threading.Lock()
        self._datestamps = Datestamps(folder)
        self._holdings = Holdings(self.folder, self._datestamps)
        self._stamp = self._catalog_stamp()
        self._thread: threading.Thread | None = None
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            super().__init__((host, port), _Handler)
        except (OSError, OverflowError, TypeError) as error:
            is_refused = getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES)
            raise (ComputerError if is_refused else InputError)(
                tr(
                    "The server cannot listen at {host}, port {port}: {cause}. Choose another with --host or --port.",
                    host=host,
                    port=port,
                    cause=getattr(error, "strerror", None) or error,
                )
            ) from error
        self.address = f"http://{f'[{host}]' if ':' in host else host}:{self.server_address[1]}/"

    def announcement(self) -> list[str]:
        lines = [
            tr("The site is at {address}", address=self.address),
            tr("Harvesters (OAI-PMH) use {address}", address=self.address + "oai"),
        ]
        if not self._holdings.email:
            lines.append(tr("Harvesters expect a contact e-mail. Set one in the edition's settings and build again."))
        return lines

    def start(self) -> None:
        """Answer in the background until `stop`."""
        self._thread = threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        if self._thread:
            self.shutdown()
            self._thread = None
        self.server_close()

    def holdings(self) -> Holdings:
        """Read again once the site has been built again. While a build is swapping files, the old ones answer."""
        with self._lock, suppress(InputError, OSError):
            if (stamp := self._catalog_stamp()) != self._stamp:
                self._holdings, self._stamp = Holdings(self.folder, self._datestamps), stamp
        return self._holdings

    def within_site(self, path: str) -> str:
        """A web server in front of this one may pass on the path of the published address, or take it off."""
        prefix = self._holdings.prefix
        is_prefixed = prefix and path.startswith(f"{prefix}/") and not file_within(self.folder, path[1:])
        return path.removeprefix(prefix) if is_prefixed else path

    def _catalog_stamp(self) -> list[tuple[str, int, int, int]]:
        """A copy may keep a file's old time, but not the time at which the file system took it."""
        states = ((file.name, file.stat()) for file in (self.folder / "catalog").iterdir())
        return sorted((name, state.st_mtime_ns, state.st_ctime_ns, state.st_size) for name, state in states)

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A reader who goes away in mid-page is no fault."""
        if not isinstance(sys.exception(), OSError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: SiteServer
    server_version, sys_version = "Izvod", ""
    timeout = 30

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        path = self.server.within_site(unquote(path))
        if path.rstrip("/") == "/oai":
            self._harvest(query)
        elif path.startswith("/id/"):
            self._resolve(path.removeprefix("/id/"), dict(parse_qsl(query)))
        else:
            self._send_file(path + "index.html" if path.endswith("/") else path)

    do_HEAD = do_GET

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "0")
        if self.server.within_site(unquote(self.path.partition("?")[0])).rstrip("/") != "/oai":
            self.send_error(HTTPStatus.METHOD_NOT_ALLOWED)
        elif not re.fullmatch("[0-9]{1,9}", length) or int(length) > _LONGEST_FORM:
            self.send_error(HTTPStatus.BAD_REQUEST)
        else:
            self._harvest(self.rfile.read(int(length)).decode(errors="replace"))

    def log_message(self, format: str, *args: Any) -> None:
        pass

    def _begin(self, status: HTTPStatus, length: int, headers: dict[str, str]) -> None:
        self.send_response(status)
        common = {"Content-Length": str(length), "X-Content-Type-Options": "nosniff", "Cache-Control": "no-cache"}
        for name, value in (common | headers).items():
            self.send_header(name, value)
        self.end_headers()

    def _harvest(self, query: str) -> None:
        host = self.headers.get("Host", "")
        site = f"http://{host}/" if _HOST.fullmatch(host) else self.server.address
        # The next harvest starts from this moment, so no record that the reply lacks may be stamped earlier.
        now, holdings = datetime.now(UTC), self.server.holdings()
        reply = answer(holdings, parse_qsl(query, keep_blank_values=True), holdings.head["base_url"] or site, now)
        self._begin(HTTPStatus.OK, len(reply), {"Content-Type": _TYPES["xml"]})
        if self.command != "HEAD":
            self.wfile.write(reply)

    def _resolve(self, name: str, query: dict[str, str]) -> None:
        holdings, name = self.server.holdings(), name.removeprefix("urn:uuid:")
        address = holdings.addresses.get(name) or holdings.addresses.get(name.lower())
        item = holdings.items.get(name.lower())
        if address is None or (item and item.deleted):
            self.send_error(HTTPStatus.GONE if item else HTTPStatus.NOT_FOUND)
            return
        anchor = page_anchor(query["page"]) if "page" in query else query.get("id", "")
        self._begin(HTTPStatus.FOUND, 0, {"Location": f"{quote(holdings.prefix)}/{address}{hash_of(anchor)}"})

    def _send_file(self, path: str) -> None:
        names = path.split("/")[1:]
        try:
            if any(name.startswith(".") or {"\\", ":"} & set(name) for name in names):
                raise ValueError(path)
            file = self.server.folder.joinpath(*names).resolve()
            file.relative_to(self.server.folder)
            content = file.open("rb")
        except (OSError, ValueError):
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        with content:
            kind = _TYPES.get(file.suffix[1:].lower(), "application/octet-stream")
            self._begin(HTTPStatus.OK, file.stat().st_size, {"Content-Type": kind})
            if self.command != "HEAD":
                shutil.copyfileobj(content, self.wfile)
