"""A reader at a built site, in a real browser."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlencode

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from izvod.pipelines.edition.site.catalog import read_catalog

PATIENCE = 60_000
DESK = {"width": 1360, "height": 800}
PHONE = {"width": 375, "height": 700}
expect.set_options(timeout=PATIENCE)


class _QuietHandler(SimpleHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *_):
        pass


@contextmanager
def hosted(site: Path):
    """Serves the folder above the site, so that the site is not at the top of its host."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_QuietHandler, directory=site.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


class Reader:
    """Notes every console error, failed request, outside request and dialog in `faults`."""

    def __init__(self, browser, site: Path, base: str = "", **options):
        self.base = base or site.as_uri() + "/"
        self.addresses = {record["path"]: record["address"] for record in read_catalog(site).records()}
        self.faults, self.requests = [], []
        self.page = page = browser.new_page(**{"viewport": DESK} | options)
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: self.requests.append(request.url))

    def __enter__(self):
        return self

    def __exit__(self, kind, *_):
        self.page.context.close()
        if kind is None:
            faults = self.faults + [url for url in self.requests if not url.startswith(self.base)]
            assert not faults, faults

    def open(self, path, place=""):
        self.page.goto(self.base + self.addresses.get(path, path) + place)
        return self.page

    def search(self, q="", **fields):
        """The titles found, best first."""
        self.open(f"search.html?{urlencode({'q': q, **fields})}")
        return self.results()

    def results(self):
        self.page.wait_for_selector(".status[data-done]", state="attached")
        return self.page.locator(".results h2").all_text_contents()

    def serious_findings(self):
        # Preloading is axe's own fetching of style sheets, which a folder refuses.
        violations = (
            Axe().run(self.page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
        )
        return [
            (one["id"], one["nodes"][0]["html"][:200]) for one in violations if one["impact"] in ("serious", "critical")
        ]

    def overflows(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")
