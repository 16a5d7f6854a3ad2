import errno
import os

import pytest

from izvod.core import InputError
from izvod.core.files import MEGABYTE, file_within, natural_key, read_input, replacing, write_atomically


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "does not exist"),
        (lambda path: path.mkdir(), "is a folder"),
        (lambda path: path.touch(), "is empty"),
        (lambda path: path.write_bytes(bytes(MEGABYTE + 1)), "limit of 1 MB"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(tmp_path, make, cause):
    make(tmp_path / "книга.rtf")
    with pytest.raises(InputError, match=f"книга.rtf.*{cause}"):
        read_input(tmp_path / "книга.rtf", MEGABYTE)


def test_a_full_disk_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    path = tmp_path / "work.xml"
    path.write_bytes(b"old")

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"work\.xml.*disk is full"):
        write_atomically(path, b"new")
    assert [(one.name, one.read_bytes()) for one in tmp_path.iterdir()] == [("work.xml", b"old")]


def test_an_abandoned_write_leaves_nothing(tmp_path):
    with pytest.raises(ZeroDivisionError), replacing(tmp_path / "work.xml") as scratch:
        scratch.write_bytes(b"half")
        raise ZeroDivisionError
    assert list(tmp_path.iterdir()) == []


def test_a_save_keeps_the_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real.xml", tmp_path / "link.xml"
    real.write_bytes(b"old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (True, b"new", 0o640)


def test_pages_sort_by_number():
    assert sorted(["стр10", "Стр2", "стр1b", "стр1a"], key=natural_key) == ["стр1a", "стр1b", "Стр2", "стр10"]


def test_a_text_can_name_only_files_in_its_folder(tmp_path):
    for name in ("own/pictures/a.png", "secret.png"):
        write_atomically(tmp_path / name, b"x")
    assert file_within(tmp_path / "own", "pictures/a.png") == (tmp_path / "own/pictures/a.png").resolve()
    for name in ("../secret.png", str(tmp_path / "secret.png"), "pictures", "lost.png", "a\0.png", "я" * 5000):
        assert file_within(tmp_path / "own", name) is None
