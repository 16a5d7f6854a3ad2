"""The outside programs that some features need: finding one, saying how to get a missing one, and running it."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from izvod.core.errors import ComputerError, MissingTool
from izvod.core.i18n import tr

# Keeps Windows from flashing a console for each run.
_NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_GLANCE_SECONDS = 0.1

PDFIUM_LOCK = threading.Lock()
"""The library that draws PDF pages must never be entered by two threads at once."""


@dataclass(frozen=True)
class Program:
    """An outside program, with its package names on Debian, Homebrew and winget ("" where there is none)."""

    name: str
    commands: tuple[str, ...]
    debian: str
    homebrew: str = ""
    winget: str = ""
    folders: tuple[str, ...] = ()
    """Where its Windows and macOS installers put it without adding it to PATH."""

    def find(self) -> Path | None:
        search = os.pathsep.join([os.environ.get("PATH", ""), *map(os.path.expandvars, self.folders)])
        found = (shutil.which(command, path=search) for command in self.commands)
        return next((Path(path) for path in found if path), None)

    def require(self) -> Path:
        """The program's path, or `MissingTool`."""
        if path := self.find():
            return path
        raise MissingTool(tr("{program} is not installed. {remedy}", program=self.name, remedy=self.remedy()))

    def remedy(self) -> str:
        installer, package = {
            "darwin": ("brew install", self.homebrew),
            "win32": ("winget install", self.winget),
        }.get(sys.platform, ("sudo apt-get install", self.debian))
        if not package:
            return tr("Install it from its makers and put it on PATH.")
        return tr("Install it with: {command}", command=f"{installer} {package}")


def run_program(
    command: Sequence[str | Path],
    seconds: float | None = None,
    *,
    folder: Path | None = None,
    meanwhile: Callable[[], None] = lambda: None,
    is_launcher: bool = False,
) -> subprocess.CompletedProcess[bytes]:
    """Run a program to its end, and give its status and output.

    It is killed once `seconds` have passed, or if `meanwhile`, which is called again and again, raises. A program
    that `is_launcher` leaves the work to a child, which is then killed with it.
    """
    started = time.monotonic()
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=folder,
        creationflags=_NO_WINDOW,
        start_new_session=is_launcher,
    ) as process:
        try:
            while seconds is None or time.monotonic() - started < seconds:
                meanwhile()
                with suppress(subprocess.TimeoutExpired):
                    output, errors = process.communicate(timeout=_GLANCE_SECONDS)
                    return subprocess.CompletedProcess(command, process.returncode, output, errors)
        finally:
            if is_launcher and sys.platform != "win32" and process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()
    raise ComputerError(
        tr("{program} gave no answer in {seconds} s. Try again.", program=Path(command[0]).name, seconds=seconds)
    )


TESSERACT = Program(
    "Tesseract",
    ("tesseract",),
    "tesseract-ocr tesseract-ocr-rus tesseract-ocr-script-cyrl",
    "tesseract tesseract-lang",
    "UB-Mannheim.TesseractOCR",
    (r"%ProgramFiles%\Tesseract-OCR",),
)
DJVULIBRE = Program(
    "DjVuLibre", ("ddjvu",), "djvulibre-bin", "djvulibre", "DjVuLibre.DjView", (r"%ProgramFiles(x86)%\DjVuLibre",)
)
SANE = Program("SANE", ("scanimage",), "sane-utils", "sane-backends")
LIBREOFFICE = Program(
    "LibreOffice",
    ("soffice", "libreoffice"),
    "libreoffice-writer",
    "--cask libreoffice",
    "TheDocumentFoundation.LibreOffice",
    (r"%ProgramFiles%\LibreOffice\program", "/Applications/LibreOffice.app/Contents/MacOS"),
)
