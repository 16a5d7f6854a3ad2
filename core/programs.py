"""The outside programs and dictionaries that some features need: finding one, saying how to get it, and running it."""

import os
import shutil
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from izvod.core import system
from izvod.core.errors import ComputerError, MissingTool
from izvod.core.folders import user_folder
from izvod.core.i18n import later, tr

_GLANCE_SECONDS = 0.1

PDFIUM_LOCK = threading.Lock()
"""The library that draws PDF pages must never be entered by two threads at once."""


@dataclass(frozen=True)
class Package:
    """What each system's installer calls a piece of software; "" where it does not have it."""

    apt: str
    brew: str = ""
    winget: str = ""

    def remedy(self, otherwise: str = "") -> str:
        """How to get it on this system. `otherwise` is the advice where the installer does not have it."""
        installer = system.installer()
        if not installer:
            return tr("Install it with your system's package manager. On Debian it is: {package}", package=self.apt)
        if not (name := getattr(self, installer)):
            return otherwise
        command = "sudo apt-get" if installer == "apt" else installer
        return tr("Install it with: {command}", command=f"{command} install {name}")


@dataclass(frozen=True)
class Program:
    """An outside program."""

    name: str
    commands: tuple[str, ...]
    package: Package
    folders: tuple[str, ...] = ()
    """Where its Windows and macOS installers put it, among the applications, without adding it to PATH."""
    substitute: str = ""
    """What to do on a system that has no such program, marked with `later`."""

    def find(self) -> Path | None:
        search = os.pathsep.join([os.environ.get("PATH", ""), *map(str, system.program_folders(self.folders))])
        found = (shutil.which(command, path=search) for command in self.commands)
        return next((Path(path) for path in found if path), None)

    def require(self) -> Path:
        """The program's path, or `MissingTool`."""
        if path := self.find():
            return path
        raise MissingTool(tr("{program} is not installed. {remedy}", program=self.name, remedy=self.remedy()))

    def remedy(self) -> str:
        return self.package.remedy(self.substitute and tr(self.substitute))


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
        creationflags=system.no_console_flag(),
        start_new_session=is_launcher,
    ) as process:
        try:
            while seconds is None or time.monotonic() - started < seconds:
                meanwhile()
                with suppress(subprocess.TimeoutExpired):
                    output, errors = process.communicate(timeout=_GLANCE_SECONDS)
                    return subprocess.CompletedProcess(command, process.returncode, output, errors)
        finally:
            if is_launcher and process.poll() is None:
                system.kill_with_children(process.pid)
            process.kill()
    raise ComputerError(
        tr("{program} gave no answer in {seconds} s. Try again.", program=Path(command[0]).name, seconds=seconds)
    )


def find_dictionary(tag: str) -> Path | None:
    """The Hunspell dictionary of a language, by its BCP 47 tag, without a suffix: the user's, the system's, or ours."""
    bundled = Path(str(files("spylls")), "hunspell", "data", tag)
    # A language's home country comes before others: de_DE before de_AT.
    patterns = (f"{tag}.aff", f"{tag}_{tag.upper()}*.aff", f"{tag}_*.aff")
    for folder in (_own_dictionaries(), *system.dictionary_folders(), bundled):
        for file in (file for pattern in patterns for file in sorted(folder.glob(pattern))):
            if file.with_suffix(".dic").is_file():
                return file.with_suffix("")
    return None


def dictionary_remedy(tag: str, apt_package: str) -> str:
    advice = tr(
        "Install LibreOffice with this language's dictionary, or put its Hunspell files, {tag}.aff and {tag}.dic, "
        "in {folder}.",
        tag=tag,
        folder=_own_dictionaries(),
    )
    return Package(apt_package).remedy(advice)


def _own_dictionaries() -> Path:
    return user_folder("data") / "dictionaries"


TESSERACT = Program(
    "Tesseract",
    ("tesseract",),
    Package(
        "tesseract-ocr tesseract-ocr-rus tesseract-ocr-script-cyrl",
        "tesseract tesseract-lang",
        # Only its own dialog offers the languages.
        "--interactive UB-Mannheim.TesseractOCR",
    ),
    ("Tesseract-OCR",),
)
DJVULIBRE = Program("DjVuLibre", ("ddjvu",), Package("djvulibre-bin", "djvulibre", "DjVuLibre.DjView"), ("DjVuLibre",))
SANE = Program(
    "SANE",
    ("scanimage",),
    Package("sane-utils", "sane-backends"),
    substitute=later("There is none for this system. Scan to files with the scanner's own program, and import them."),
)
YAZ = Program(
    "YAZ",
    ("zoomsh",),
    Package("yaz", "yaz"),
    ("YAZ/bin",),
    substitute=later("Install the YAZ toolkit from Index Data's site."),
)
LIBREOFFICE = Program(
    "LibreOffice",
    ("soffice", "libreoffice"),
    Package("libreoffice-writer", "--cask libreoffice", "TheDocumentFoundation.LibreOffice"),
    ("LibreOffice/program", "LibreOffice.app/Contents/MacOS"),
)
