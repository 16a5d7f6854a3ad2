"""Checks what Izvod needs on this computer, and says how to get what is missing."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata

from izvod.core import IzvodError, system
from izvod.core.i18n import later, tr
from izvod.core.programs import (
    DJVULIBRE,
    LIBREOFFICE,
    SANE,
    TESSERACT,
    YAZ,
    Package,
    Program,
    dictionary_remedy,
    find_dictionary,
    run_program,
)

_WINDOW_PACKAGES = (
    "libdbus-1-3 libegl1 libgl1 libfontconfig1 libglib2.0-0 libxkbcommon0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0 fonts-dejavu-core"
)
_PREVIEW_PACKAGES = "libasound2 libgbm1 libnss3 libxcomposite1 libxdamage1 libxfixes3 libxkbfile1 libxrandr2 libxtst6"
# Without these libraries Qt imports well and then aborts the process as it opens the display.
_LOAD_X11_PLUGIN = (
    "; import ctypes; from PySide6.QtCore import QLibraryInfo as Qt"
    "; ctypes.CDLL(Qt.path(Qt.LibraryPath.PluginsPath) + '/platforms/libqxcb.so')"
)
_MODELS = {
    later("Recognising Russian"): "rus",
    later("Recognising English"): "eng",
    later("Recognising French"): "fra",
    later("Recognising German"): "deu",
    later("Recognising Latin"): "lat",
}
_DICTIONARIES = {
    later("Checking Russian spelling"): ("ru", "hunspell-ru"),
    later("Checking English spelling"): ("en", "hunspell-en-us"),
    later("Checking French spelling"): ("fr", "hunspell-fr-classical"),
    later("Checking German spelling"): ("de", "hunspell-de-de"),
}
_ALLOW_LONG_PATHS = r"reg add HKLM\SYSTEM\CurrentControlSet\Control\FileSystem /v LongPathsEnabled /t REG_DWORD /d 1 /f"


@dataclass(frozen=True)
class Requirement:
    """One thing that Izvod needs, and whether this computer has it."""

    purpose: str
    present: bool
    detail: str
    """What was found, or how to get what is missing."""
    essential: bool = False


def examine() -> list[Requirement]:
    window = "import PySide6.QtWidgets, izvod.editor.widget.scintilla"
    window += _LOAD_X11_PLUGIN if system.has_linux_desktop() else ""
    return [
        Requirement("Izvod", True, f"{metadata.version('izvod')}, {system.description()}"),
        _library(tr("The window"), "PySide6", window, _WINDOW_PACKAGES),
        _library(tr("The preview"), "PySide6", "import PySide6.QtWebEngineWidgets", _PREVIEW_PACKAGES),
        _own_recogniser(),
        _library(tr("Making PDF"), "typst", "import typst"),
        _library(tr("Working in a team"), "psycopg", "import psycopg"),
        *outside_requirements(),
    ]


def outside_requirements() -> list[Requirement]:
    """What is not installed together with Izvod. Unlike the libraries, these are quick to look for."""
    return [
        _program(tr("Recognising modern Russian and other languages"), TESSERACT, essential=True),
        *(_models() if TESSERACT.find() else ()),
        *_dictionaries(),
        _program(tr("Reading DjVu"), DJVULIBRE),
        _program(tr("Using a scanner"), SANE),
        _program(tr("Reading .doc and .odt"), LIBREOFFICE),
        _program(tr("Searching catalogues by Z39.50"), YAZ),
        *(() if system.allows_long_paths() else [_long_paths()]),
    ]


def _dictionaries() -> Iterator[Requirement]:
    for purpose, (tag, apt_package) in _DICTIONARIES.items():
        path = find_dictionary(tag)
        yield Requirement(tr(purpose), path is not None, f"Hunspell: {path or dictionary_remedy(tag, apt_package)}")


def _long_paths() -> Requirement:
    remedy = tr("As an administrator, run this and restart Windows: {command}", command=_ALLOW_LONG_PATHS)
    return Requirement(tr("Files in deep folders"), False, remedy)


def _program(purpose: str, program: Program, essential: bool = False) -> Requirement:
    path = program.find()
    return Requirement(purpose, path is not None, f"{program.name}: {path or program.remedy()}", essential)


def _own_recogniser() -> Requirement:
    trial = "from izvod.pipelines.ocr.recogniser.model import load_model; import onnxruntime; load_model()"
    return _library(tr("Recognising pre-1918 spelling"), "onnxruntime", trial)


def _models() -> Iterator[Requirement]:
    from izvod.pipelines.ocr import RecognitionOptions
    from izvod.pipelines.ocr.tesseract import Tesseract

    engine = Tesseract()
    for purpose, code in _MODELS.items():
        try:
            engine.check(RecognitionOptions(languages=(code,)))
        except IzvodError as error:
            yield Requirement(tr(purpose), False, str(error))
        else:
            yield Requirement(tr(purpose), True, "Tesseract")


def _library(purpose: str, name: str, trial: str, system_packages: str = "") -> Requirement:
    """Tried in another process, since a broken native library can take this one down."""
    tried = run_program([sys.executable, "-c", trial])
    if tried.returncode == 0:
        return Requirement(purpose, True, f"{name} {metadata.version(name)}", essential=True)
    cause = system.decode_output(tried.stderr).strip().rpartition("\n")[2]
    if system_packages and system.has_linux_desktop() and "ModuleNotFoundError" not in cause:
        remedy = Package(system_packages).remedy()
    else:
        remedy = tr("Install Izvod again, with its dependencies.")
    return Requirement(purpose, False, f"{cause}. {remedy}", essential=True)
