"""Puts Izvod in a Linux desktop's list of applications, and makes a double click open a project."""

import re
import shutil
import sys
from pathlib import Path

import platformdirs

from izvod.core import InputError
from izvod.core.files import write_atomically
from izvod.core.i18n import tr
from izvod.core.programs import run_program
from izvod.core.system import has_linux_desktop
from izvod.resources import resource_path

_PROJECT_TYPE = "application/x-izvod-project"
# A project is a folder, so what one double-clicks is its settings file.
_PROJECT_TYPE_FILE = f"""<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="{_PROJECT_TYPE}">
    <comment>Izvod project</comment>
    <comment xml:lang="ru">Проект Извода</comment>
    <sub-class-of type="text/plain"/>
    <icon name="izvod"/>
    <glob pattern="izvod.toml" weight="80"/>
  </mime-type>
</mime-info>
"""
_ENTRY = """[Desktop Entry]
Type=Application
Name=Izvod
Name[ru]=Извод
Comment=From the printed book to an electronic scholarly edition
Comment[ru]=От печатной книги до электронного научного издания
Exec={command} open %f
Icon=izvod
Categories=Office;Publishing;
MimeType={project_type};application/tei+xml;application/xml;
StartupWMClass=Izvod
"""


def install_desktop_entry() -> Path:
    """Write the desktop's files for this user, and give the entry's path."""
    if not has_linux_desktop():
        raise InputError(tr("Desktop entries are for Linux. Here, make a shortcut to the izvod program instead."))
    share = platformdirs.user_data_path()
    entry = write_desktop_files(share, f"{_quoted(sys.executable)} -m izvod.app")
    for indexer, folder in (("update-mime-database", "mime"), ("update-desktop-database", "applications")):
        if shutil.which(indexer):
            run_program([indexer, share / folder], seconds=60)
    return entry


def write_desktop_files(share: Path, command: str) -> Path:
    """Write the icon, the type of a project and the entry under a `share` folder, and give the entry's path."""
    write_atomically(share / "icons/hicolor/scalable/apps/izvod.svg", resource_path("izvod.svg").read_bytes())
    write_atomically(share / "mime/packages/izvod.xml", _PROJECT_TYPE_FILE.encode())
    entry = share / "applications/izvod.desktop"
    write_atomically(entry, _ENTRY.format(command=command, project_type=_PROJECT_TYPE).encode())
    return entry


def _quoted(argument: str) -> str:
    """An entry's command is unescaped twice: as a string value, then as a quoted argument."""
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", argument).replace("\\", "\\\\").replace("%", "%%") + '"'
