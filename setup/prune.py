"""Removes from the Python environment that runs it the files that Izvod never loads. `setup/build-deb` calls it."""

import re
import subprocess
import sys
import sysconfig
from importlib import import_module
from importlib.resources import files
from pathlib import Path

LANGUAGES = ("en", "ru")

# Qt loads these by name, so no import or link leads to them.
QT_PLUGINS = (
    "iconengines/*",
    "imageformats/libq[!p]*",  # All but the one that draws PDF.
    "platforminputcontexts/lib[ci]*",  # Compose keys and IBus.
    "platforms/libqoffscreen.so",
    "platforms/libqwayland.so",
    "platforms/libqxcb.so",
    "platformthemes/*",
    "wayland-decoration-client/*",
    "wayland-graphics-integration-client/libqt-plugin-wayland-egl.so",
    "wayland-shell-integration/libxdg-shell.so",
    "xcbglintegrations/*",
)
QT_DATA = (
    "*.py",
    "support/**/*.py",
    "Qt/libexec/QtWebEngineProcess",
    "Qt/resources/*.bin",
    "Qt/resources/icudtl.dat",
    "Qt/resources/qtwebengine_resources*.pak",
    *(f"Qt/translations/qtbase_{code}.qm" for code in LANGUAGES),
    *(f"Qt/translations/qtwebengine_locales/{code}*.pak" for code in LANGUAGES),
)
NEVER_LOADED = (
    "**/*.pyi",
    "numpy/**/tests/**/*",
    "onnxruntime/capi/libonnxruntime.so*",  # For programs in C; the Python module has its own copy.
    "onnxruntime/quantization/**/*",
    "onnxruntime/tools/**/*",
    "onnxruntime/transformers/**/*",
    "spylls/hunspell/data/sv/*",
    "zstandard/_cffi*",
)


def matching(folder: Path, *patterns: str) -> set[Path]:
    return {path for pattern in patterns for path in folder.glob(pattern) if path.is_file()}


def imported_qt_modules() -> set[Path]:
    """Those that Izvod's code names, and those that they and its libraries import in turn."""
    sources = (path for name in ("app", "editor") for path in Path(str(files(f"izvod.{name}"))).rglob("*.py"))
    named = {name for path in sources for name in re.findall(r"PySide6\.Qt\w+", path.read_text("utf-8"))}
    for name in (*sorted(named), "qtawesome", "pyside6_scintilla"):
        import_module(name)
    return {Path(str(module.__file__)) for name, module in sys.modules.items() if name.startswith("PySide6.Qt")}


def linked_libraries(binaries: set[Path]) -> set[Path]:
    listing = subprocess.run(["ldd", *binaries], capture_output=True, text=True, check=True).stdout
    return {Path(path).resolve() for path in re.findall(r"=> (/.*) \(0x", listing)}


def unneeded_files(site: Path) -> set[Path]:
    qt = site / "PySide6"
    binaries = imported_qt_modules() | matching(qt / "Qt/plugins", *QT_PLUGINS)
    needed = binaries | linked_libraries(binaries) | matching(qt, *QT_DATA)
    return (matching(qt, "**/*") - needed) | matching(site, *NEVER_LOADED)


if __name__ == "__main__":
    for file in unneeded_files(Path(sysconfig.get_path("platlib")).resolve()):
        file.unlink()
