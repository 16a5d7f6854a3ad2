"""Windows and macOS cannot be run here, so these tests hold Izvod to stand-ins for what they document."""

import ctypes
import errno
import fcntl
import locale
import os
import re
import subprocess
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from izvod.app.doctor import outside_requirements
from izvod.core import Cancelled, ComputerError, InputError, MissingTool, files, system
from izvod.core.files import explain, file_within, write_atomically
from izvod.core.folders import user_folder
from izvod.core.programs import LIBREOFFICE, TESSERACT, find_dictionary, run_program
from izvod.dtd import Sources, XmlError, parse
from izvod.pipelines.ocr import RecognitionOptions
from izvod.pipelines.ocr.tesseract import Tesseract
from tests.stand_ins import pretend, stand_in_program, windows_refusal

ROOT = Path(__file__).parents[2]
ASKS_THE_SYSTEM = re.compile(
    r"sys\.platform|os\.name\b|\bplatform\.(system|platform|machine|mac_ver|win32_ver)|(has|get)attr\((os|subprocess|signal)\b"
    r"|\b(winreg|msvcrt|fcntl|windll|QSysInfo|QOperatingSystemVersion)\b|os\.(fsync|nice|killpg|get[e]?uid|startfile)\b"
)


@pytest.fixture
def windows(monkeypatch, tmp_path):
    pretend("win32", monkeypatch)
    for name in ("ProgramFiles", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / name))


@pytest.fixture
def macos(monkeypatch, tmp_path):
    pretend("darwin", monkeypatch)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)


def test_no_other_module_asks_which_system_it_runs_on():
    folders = ("app", "editor", "pipelines", "repository", "validator", "dtd", "core", "resources")
    modules = (path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    assert [path for path in modules if ASKS_THE_SYSTEM.search(path.read_text("utf-8"))] == [ROOT / "core/system.py"]


@pytest.mark.parametrize(
    ("name", "allowed"),
    [
        ("Что дѣлать?.docx", "Что дѣлать_.docx"),
        ('Т. 1: "Стихи".pdf', "Т. 1_ _Стихи_.pdf"),
        ("con.xml", "_con.xml"),
        ("COM¹ .tei.xml", "_COM¹ .tei.xml"),
        ("и проч.", "и проч_"),
    ],
)
def test_a_name_that_windows_reserves_is_refused_with_another(windows, tmp_path, name, allowed):
    with pytest.raises(InputError, match=f"Try “{allowed}”"):
        write_atomically(tmp_path / name, b"text")
    assert list(tmp_path.iterdir()) == []
    assert [system.allowed_name(one) for one in (allowed, "console.xml", "com10")] == [allowed, "console.xml", "com10"]


def test_linux_takes_any_name():
    assert system.allowed_name("con?") == "con?"


@pytest.mark.parametrize(("long_paths", "depth", "told"), [(False, 60, True), (True, 60, False), (False, 5, False)])
def test_a_path_too_long_for_windows_is_told_from_a_missing_one(monkeypatch, long_paths, depth, told):
    pretend("win32", monkeypatch, long_paths)
    error = FileNotFoundError(errno.ENOENT, "The system cannot find the path specified", "C:" + "\\папка" * depth)
    assert ("too long for Windows" in explain(error)) is told


@pytest.mark.parametrize(
    ("address", "file"),
    [
        ("file:///C:/%D0%A2%D0%BE%D0%BC%201/a.dtd", r"C:\Том 1\a.dtd"),
        ("file://localhost/c|/a.dtd", r"c:\a.dtd"),
        ("C:/dtd/a.dtd", r"C:\dtd\a.dtd"),
        ("file://C:/dtd/a.dtd", r"C:\dtd\a.dtd"),
        ("file://server/share/a.dtd", r"\\server\share\a.dtd"),
        ("file:////server/share/a.dtd", r"\\server\share\a.dtd"),
        ("https://server/share/a.dtd", None),
        ("file:///C:/a%00.dtd", None),
    ],
)
def test_addresses_name_drives_and_shares_on_windows(windows, address, file):
    found = system.file_of_address(address)
    assert (found and str(PureWindowsPath(str(found)))) == file


def test_an_address_with_a_host_is_no_file_elsewhere():
    assert system.file_of_address("file://server/share/a.dtd") is None


def including(address):
    return f'<!DOCTYPE a [<!ENTITY e SYSTEM "{address}">]><a>&e;</a>'.encode()


def test_a_document_on_a_share_reads_the_files_beside_it(windows, tmp_path):
    # To Linux, //tmp/x is /tmp/x; to Windows, it is the share "x" of the server "tmp".
    share = Path(f"/{tmp_path}")
    (tmp_path / "part.txt").write_text("своё", "utf-8")
    assert parse(including(f"file:{share}/part.txt"), sources=Sources(folder=share)).text == "своё"


def test_a_document_cannot_make_windows_sign_in_to_another_server(windows, tmp_path, monkeypatch):
    entry = '<nextCatalog catalog="file://stranger/share/catalog.xml"/>'
    (tmp_path / "catalog.xml").write_text(
        f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entry}</catalog>'
    )
    looks = {name: Mock(wraps=getattr(os, name)) for name in ("stat", "lstat")}
    for name, look in looks.items():
        monkeypatch.setattr(os, name, look)
    for address in ("file://stranger/share/a.txt", r"\\stranger\share\a.txt", "file:////stranger/share/a.txt"):
        with pytest.raises(XmlError, match="lies outside"):
            parse(including(address), sources=Sources.beside(tmp_path / "work.xml"))
    assert file_within(tmp_path, "//stranger/share/a.png") is None
    assert looks["stat"].called and "stranger" not in str([look.call_args_list for look in looks.values()])


@pytest.mark.parametrize(
    ("file", "address"),
    [
        (PureWindowsPath(r"\\server\share\a#1.sqlite"), "file:////server/share/a%231.sqlite"),
        (PureWindowsPath(r"C:\a.sqlite"), "file:///C:/a.sqlite"),
        (PurePosixPath("/a?.sqlite"), "file:///a%3F.sqlite"),
    ],
)
def test_sqlite_gets_an_address_without_a_host(file, address):
    assert system.sqlite_address(file) == address


def test_shares_are_known_by_their_path_or_their_drive(windows, monkeypatch):
    kernel = SimpleNamespace(GetDriveTypeW={"C:\\": 3, "Z:\\": 4}.get)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    assert [system.is_remote(PureWindowsPath(one)) for one in (r"\\server\share\a", r"Z:\a", r"C:\a")] == [
        True,
        True,
        False,
    ]


def test_shares_are_known_by_their_innermost_mount(macos, monkeypatch):
    listing = """/dev/disk3s1s1 on / (apfs, sealed, local)
//anna@server/team on /Volumes/Our team (smbfs, nodev, nosuid, mounted by anna)
/dev/disk5s1 on /Volumes/Our team/usb (msdos, local)"""
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: SimpleNamespace(stdout=listing))
    folders = ("/Volumes/Our team/a", "/Volumes/Our team/usb", "/Volumes/Our teams")
    assert [system.is_remote(Path(one)) for one in folders] == [True, False, False]


def hold(monkeypatch, number, refusals):
    """Each rename is refused that many times."""
    replace, tries = Path.replace, {}

    def held(source, target):
        tries[source] = tries.get(source, 0) + 1
        if tries[source] <= refusals:
            raise windows_refusal(number, source, target)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(files, "time", SimpleNamespace(sleep=lambda _: None))


@pytest.mark.parametrize("number", [5, 32])
def test_a_held_file_is_waited_for_and_then_named(tmp_path, monkeypatch, number):
    hold(monkeypatch, number, 3)
    write_atomically(tmp_path / "work.docx", b"old")
    hold(monkeypatch, number, 100)
    with pytest.raises(ComputerError, match=r"work\.docx is read-only, or in use by another program"):
        write_atomically(tmp_path / "work.docx", b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_an_antivirus_does_not_stop_a_backup_a_restore_or_a_build(izvod, tmp_path, monkeypatch):
    hold(monkeypatch, 5, 1)
    project = tmp_path / "project"
    (tmp_path / "work.txt").write_text("Паромъ ушёлъ.", "utf-8")
    steps = [
        ("init", project),
        ("add", project, tmp_path / "work.txt", "--book", "B"),
        ("backup", project),
        ("restore", project),
    ]
    for step in (*steps, ("build", project, "--draft", "--format", "tei", "-o", tmp_path / "out")):
        outcome = izvod(*step)
        assert outcome.status == 0, outcome.err


def test_a_folder_that_may_not_be_written_is_not_taken_for_a_held_one():
    assert "your permissions" in explain(windows_refusal(5, r"C:\Windows\new"))


@pytest.mark.parametrize("refusal", [None, OSError(errno.ENOTSUP, "Operation not supported")])
def test_macos_empties_the_drives_cache_where_it_can(macos, tmp_path, monkeypatch, refusal):
    monkeypatch.setattr(fcntl, "fcntl", full := Mock(side_effect=refusal))
    monkeypatch.setattr(os, "fsync", plain := Mock())
    write_atomically(tmp_path / "work.xml", b"text")
    assert ([call.args[1] for call in full.call_args_list], plain.call_count) == ([51, 51], 2 if refusal else 0)


@pytest.mark.parametrize("folder", ["ProgramFiles", "LOCALAPPDATA/Programs"])
def test_a_program_is_found_where_its_windows_installer_puts_it(windows, tmp_path, monkeypatch, folder):
    monkeypatch.setenv("PATH", "")
    assert stand_in_program(tmp_path / folder / "Tesseract-OCR/tesseract", "") == TESSERACT.find()


def test_a_program_is_found_in_its_macos_bundle(macos, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert stand_in_program(tmp_path / "Applications/LibreOffice.app/Contents/MacOS/soffice", "") == LIBREOFFICE.find()


def test_windows_stops_a_launcher_with_its_children(windows, tmp_path, monkeypatch):
    stand_in_program(tmp_path / "taskkill", f'echo "$@" > "{tmp_path}/asked"', monkeypatch)
    with pytest.raises(Cancelled):
        run_program(["sleep", "60"], meanwhile=Mock(side_effect=Cancelled), is_launcher=True)
    assert re.fullmatch(r"/F /T /PID \d+\n", (tmp_path / "asked").read_text())


def test_tesseracts_models_are_read_as_windows_lists_them(windows, tmp_path, monkeypatch):
    models = tmp_path / "Вера" / "tessdata"
    (models / "script").mkdir(parents=True)
    (models / "script" / "Cyrillic.traineddata").touch()
    listing = f'List of available languages in "{models}/" (2):\r\neng\r\nscript\\Cyrillic\r\n'
    (tmp_path / "listing").write_bytes(listing.encode("cp1251"))
    stand_in_program(tmp_path / "tesseract", f'cat "{tmp_path}/listing"', monkeypatch)
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1251")
    assert str(models / "script" / "Cyrillic.traineddata") in Tesseract().check(RecognitionOptions(spelling="old"))
    with pytest.raises(MissingTool, match=r"no model “rus” \(it has: eng\).*Run its installer again"):
        Tesseract().check(RecognitionOptions())


def test_dictionaries_come_from_the_user_then_libreoffice_then_izvod(windows, tmp_path):
    def put(folder, name):
        folder.mkdir(parents=True, exist_ok=True)
        for suffix in ("aff", "dic"):
            (folder / f"{name}.{suffix}").touch()
        return folder / name

    assert ("spylls" in find_dictionary("ru").parts, find_dictionary("de")) == (True, None)
    extension = tmp_path / "ProgramFiles/LibreOffice/share/extensions/dict-de"
    put(extension, "de_AT_frami")
    assert put(extension, "de_DE_frami") == find_dictionary("de")
    assert put(user_folder("data") / "dictionaries", "de") == find_dictionary("de")


@pytest.mark.parametrize(
    ("platform", "advice"),
    [
        ("win32", ["winget install --interactive UB-Mannheim", "scanner's own program", "fr.aff", "LongPathsEnabled"]),
        ("darwin", ["brew install tesseract tesseract-lang", "brew install sane-backends", "fr.aff"]),
        ("freebsd14", ["your system's package manager"]),
    ],
)
def test_the_doctors_advice_is_for_this_system(monkeypatch, platform, advice):
    pretend(platform, monkeypatch)
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    missing = {one.purpose: one.detail for one in outside_requirements() if not one.present}
    told = " ".join(missing.values())
    assert [words for words in advice if words not in told] == []
    assert "apt-get" not in told and "Checking Russian spelling" not in missing


def test_windows_threads_wait_at_least_a_whole_millisecond(windows):
    # As Python/condvar.h computes the wait.
    assert int(system.shortest_switch_interval() * 1e6) // 1000 == 1
