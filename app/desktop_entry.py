"""Puts Izvod in a Linux desktop's list of applications."""

import re
import sys
from pathlib import Path

import platformdirs

from izvod.core import InputError
from izvod.core.files import write_atomically
from izvod.core.i18n import tr
from izvod.core.system import has_linux_desktop
from izvod.resources import resource_path


def install_desktop_entry() -> Path:
    """Write the entry and its icon for this user, and give the entry's path."""
    if not has_linux_desktop():
        raise InputError(tr("Desktop entries are for Linux. Here, make a shortcut to the izvod program instead."))
    share = platformdirs.user_data_path()
    write_atomically(share / "icons/hicolor/scalable/apps/izvod.svg", resource_path("izvod.svg").read_bytes())
    entry = share / "applications" / "izvod.desktop"
    lines = [
        "[Desktop Entry]",
        "Type=Application",
        "Name=Izvod",
        "Name[ru]=Извод",
        "Comment=From the printed book to an electronic scholarly edition",
        "Comment[ru]=От печатной книги до электронного научного издания",
        f"Exec={_quoted(sys.executable)} -m izvod.app open %f",
        "Icon=izvod",
        "Categories=Office;Publishing;",
        "MimeType=application/tei+xml;application/xml;",
        "StartupWMClass=Izvod",
    ]
    write_atomically(entry, "\n".join([*lines, ""]).encode())
    return entry


def _quoted(argument: str) -> str:
    """An entry's command is unescaped twice: as a string value, then as a quoted argument."""
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", argument).replace("\\", "\\\\").replace("%", "%%") + '"'
