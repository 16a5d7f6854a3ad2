import errno
import json
import os
import socket
import subprocess
import sys
from unittest.mock import Mock

import pytest

from izvod.app import preferences
from izvod.app.cli.commands import doctor
from izvod.app.cli.parsers import command_modules
from izvod.core import InputError
from izvod.core.files import write_atomically
from izvod.core.folders import user_folder


def test_a_mistyped_command_gets_the_nearest_one(izvod):
    outcome = izvod("validat", "work.xml")
    assert outcome.status == 2
    assert "Did you mean “validate”?" in outcome.err


def test_a_folder_that_is_no_project_opens_no_window(izvod, tmp_path):
    outcome = izvod(tmp_path)
    assert (outcome.status, str(tmp_path) in outcome.err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_no_display_is_told(izvod, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    outcome = izvod()
    assert (outcome.status, "no display" in outcome.err) == (3, True)


def test_no_traceback_reaches_the_user(izvod, monkeypatch):
    monkeypatch.delenv("IZVOD_TRACEBACK")
    monkeypatch.setattr(doctor, "run", lambda args: 1 / 0)
    outcome = izvod("doctor")
    log = user_folder("log") / "errors.log"
    assert (outcome.status, "Traceback" in outcome.err, str(log) in outcome.err) == (2, False, True)
    assert "ZeroDivisionError" in log.read_text("utf-8")


def test_usage_errors_follow_the_language_setting(izvod, monkeypatch):
    monkeypatch.setenv("IZVOD_LANGUAGE", "")
    preferences.store({"language": "ru"})
    outcome = izvod("list")
    assert outcome.status == 2
    assert "не хватает аргументов" in outcome.err


def test_help_loads_neither_qt_nor_the_database():
    code = "import sys; from izvod.app.cli import main; main(['--help']); print(*sys.modules, file=sys.stderr)"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8", check=True)
    assert all(command in ran.stdout for command in command_modules())
    assert not {"PySide6", "sqlalchemy", "cv2"} & set(ran.stderr.split())


def test_the_doctor_finds_everything_here(izvod):
    outcome = izvod("doctor", "--json")
    assert [finding for finding in json.loads(outcome.out) if not finding["present"]] == []
    assert outcome.status == 0


def test_the_doctor_says_how_to_get_what_is_missing(izvod, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = izvod("doctor")
    assert outcome.status == 3
    assert "apt-get install tesseract-ocr" in outcome.out


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_desktop_entry_starts_this_installation(izvod, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "/opt/Мой Извод $1/python")
    assert izvod("desktop").status == 0
    entry = (tmp_path / "applications" / "izvod.desktop").read_text("utf-8")
    assert 'Exec="/opt/Мой Извод \\\\$1/python" -m izvod.app open %f' in entry
    assert (tmp_path / "icons/hicolor/scalable/apps/izvod.svg").is_file()


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (OSError(errno.ENOSPC, "No space left on device", "out.xml"), 3, "out.xml cannot be written: the disk is full"),
        (OSError(errno.EACCES, "Permission denied", "out.xml"), 3, "out.xml cannot be used: Permission denied"),
        (OSError(errno.EROFS, "Read-only file system", "out.xml"), 3, "Read-only file system"),
        (OSError(errno.EIO, "Input/output error", "in.xml"), 3, "Check the name, the drive"),
        (MemoryError(), 3, "run out of memory"),
        (ModuleNotFoundError("No module named 'lxml'", name="lxml"), 3, "Install Izvod again"),
        (OSError(errno.ENOENT, "No such file or directory", "in.xml"), 2, "in.xml cannot be used"),
        (OSError("not a picture"), 2, "not a picture"),
    ],
)
def test_the_computers_trouble_is_not_blamed_on_the_input(izvod, monkeypatch, error, status, words):
    monkeypatch.setattr(doctor, "run", Mock(side_effect=error))
    outcome = izvod("doctor")
    assert (outcome.status, words in outcome.err) == (status, True)


def test_a_full_disk_is_the_computers_error_and_still_an_input_error(izvod, monkeypatch, tmp_path):
    (tmp_path / "a.txt").write_text("Текст.", "utf-8")
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(errno.ENOSPC, "No space left on device")))
    assert izvod("mark", tmp_path / "a.txt", "-o", tmp_path / "a.xml").status == 3
    with pytest.raises(InputError, match="disk is full"):
        write_atomically(tmp_path / "a.xml", b"<a/>")


def test_a_server_that_is_down_is_the_computers_error(izvod, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"postgresql://anna@127.0.0.1:{closed.getsockname()[1]}/almanac"
        outcome = izvod("init", tmp_path / "almanac", "--database", address)
    assert (outcome.status, "cannot be reached" in outcome.err) == (3, True)
