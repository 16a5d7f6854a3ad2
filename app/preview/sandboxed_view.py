"""A browser view in which a document can neither run a script nor reach the network or the disk."""

import json
import os
from pathlib import Path

from PySide6.QtCore import QBuffer, QCoreApplication, Qt, QUrl, Signal
from PySide6.QtWebEngineCore import (
    QWebEnginePage,
    QWebEngineProfile,
    QWebEngineScript,
    QWebEngineSettings,
    QWebEngineUrlRequestInfo,
    QWebEngineUrlRequestInterceptor,
    QWebEngineUrlRequestJob,
    QWebEngineUrlScheme,
    QWebEngineUrlSchemeHandler,
)
from PySide6.QtWebEngineWidgets import QWebEngineView

from izvod.core import InputError
from izvod.core.system import is_root
from izvod.pipelines.render.style import font_faces, font_files, stylesheet
from izvod.resources import resource_path

_SCHEME = "izvod"
_HOME = QUrl(f"{_SCHEME}://preview/")
# Our own script runs in a world of its own, which the page's content cannot enter.
_WORLD = QWebEngineScript.ScriptWorldId.ApplicationWorld
_MESSAGE = "izvod:"
_PICTURE_TYPES = {".jpg": "image/jpeg", ".png": "image/png", ".gif": "image/gif"}


def _prepare_engine() -> None:
    # Text needs no graphics card. Using one would make Qt rebuild the whole window, and tie it to the video driver.
    os.environ.setdefault("QT_QUICK_BACKEND", "software")
    os.environ.setdefault("QTWEBENGINE_CHROMIUM_FLAGS", "--disable-gpu --disable-background-networking --log-level=3")
    if is_root():
        # Chromium's sandbox refuses to start as root.
        os.environ.setdefault("QTWEBENGINE_DISABLE_SANDBOX", "1")
    scheme = QWebEngineUrlScheme(_SCHEME.encode())
    scheme.setSyntax(QWebEngineUrlScheme.Syntax.Host)
    scheme.setFlags(QWebEngineUrlScheme.Flag.SecureScheme)
    QWebEngineUrlScheme.registerScheme(scheme)


# It must come before the browser engine starts, and only this module starts it.
_prepare_engine()


def start_engine() -> None:
    """Starting is one step of a fifth of a second, so it is best taken before the window shows."""
    QWebEngineProfile(QCoreApplication.instance()).deleteLater()


class _SchemeHandler(QWebEngineUrlSchemeHandler):
    """Serves the frame, its styles and fonts, and the pictures of the text in view; nothing else."""

    def __init__(self, parent: QWebEngineProfile) -> None:
        super().__init__(parent)
        self.pictures: dict[str, Path] = {}

    def requestStarted(self, job: QWebEngineUrlRequestJob) -> None:
        try:
            kind, data = self._content(job.requestUrl().path().lstrip("/"))
        except (KeyError, InputError, OSError):
            job.fail(QWebEngineUrlRequestJob.Error.UrlNotFound)
            return
        buffer = QBuffer(job)
        buffer.setData(data)
        job.reply(kind.encode(), buffer)

    def _content(self, name: str) -> tuple[str, bytes]:
        if not name:
            return "text/html", resource_path("preview", "frame.html").read_bytes()
        if name == "text.css":
            own = resource_path("preview", "preview.css").read_text("utf-8")
            return "text/css", (font_faces("font/") + stylesheet() + own).encode()
        if name.startswith("font/"):
            return "font/ttf", font_files()[name.removeprefix("font/")].read_bytes()
        from izvod.pipelines.edition.pictures import reduced

        data, suffix = reduced(self.pictures[name])
        return _PICTURE_TYPES[suffix], data


class _OwnSchemeOnly(QWebEngineUrlRequestInterceptor):
    def interceptRequest(self, info: QWebEngineUrlRequestInfo) -> None:
        info.block(info.requestUrl().scheme() != _SCHEME)


class _SandboxedPage(QWebEnginePage):
    said = Signal(dict)

    def acceptNavigationRequest(self, url: QUrl | str, kind: QWebEnginePage.NavigationType, main_frame: bool) -> bool:
        return main_frame and url == _HOME

    def javaScriptConsoleMessage(
        self, level: QWebEnginePage.JavaScriptConsoleMessageLevel, message: str, line: int, source: str
    ) -> None:
        if message.startswith(_MESSAGE):
            self.said.emit(json.loads(message.removeprefix(_MESSAGE)))


class SandboxedView(QWebEngineView):
    said = Signal(dict)
    """A message from `preview.js`."""

    def __init__(self) -> None:
        super().__init__()
        # A profile must outlive its pages, so it belongs to the application and goes after the view.
        profile = QWebEngineProfile(QCoreApplication.instance())
        self.destroyed.connect(profile.deleteLater)
        self.files = _SchemeHandler(profile)
        profile.installUrlSchemeHandler(_SCHEME.encode(), self.files)
        profile.setUrlRequestInterceptor(_OwnSchemeOnly(profile))
        page = _SandboxedPage(profile, self)
        page.said.connect(self.said)
        page.setBackgroundColor(self.palette().base().color())
        page.settings().setAttribute(QWebEngineSettings.WebAttribute.JavascriptEnabled, False)
        page.settings().setAttribute(QWebEngineSettings.WebAttribute.FocusOnNavigationEnabled, False)
        script = QWebEngineScript()
        script.setSourceCode(resource_path("preview", "preview.js").read_text("utf-8"))
        script.setWorldId(_WORLD)
        script.setInjectionPoint(QWebEngineScript.InjectionPoint.DocumentReady)
        page.scripts().insert(script)
        self.setPage(page)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setAcceptDrops(False)
        self.load(_HOME)

    def call(self, function: str, *arguments: object) -> None:
        """Call a function of `preview.js`."""
        self.page().runJavaScript(f"preview.{function}(...{json.dumps(arguments)})", _WORLD)
