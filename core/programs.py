"""Finding the outside programs that some features need, and saying how to get a missing one."""

import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from izvod.core.errors import MissingTool
from izvod.core.i18n import tr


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
