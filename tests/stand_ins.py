"""Stand-ins for the systems and programs that the tests cannot run, made from their documentation."""

import errno
import os
import subprocess
import sys
from types import SimpleNamespace

from izvod.core import system


def pretend(platform, monkeypatch, long_paths=False):
    """Izvod takes this computer for "win32" or "darwin". Python and the other libraries know better."""
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform=platform))
    registry = SimpleNamespace(
        HKEY_LOCAL_MACHINE=0,
        OpenKey=lambda root, path: {r"SYSTEM\CurrentControlSet\Control\FileSystem": {"LongPathsEnabled": long_paths}}[
            path
        ],
        QueryValueEx=lambda key, name: (int(key[name]), 4),
    )
    monkeypatch.setitem(sys.modules, "winreg", registry)
    # Any other value would be refused here.
    monkeypatch.setattr(subprocess, "CREATE_NO_WINDOW", 0, raising=False)


def windows_refusal(number, *files):
    """Python turns Windows' errors 5, 32 and 33 alike into `PermissionError`."""
    error = PermissionError(errno.EACCES, "Access is denied", str(files[0]), None, *map(str, files[1:]))
    error.winerror = number
    return error


def stand_in_program(path, script, monkeypatch=None):
    """A shell script; with `monkeypatch`, it is also first on PATH."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n", "utf-8")
    path.chmod(0o755)
    if monkeypatch:
        monkeypatch.setenv("PATH", str(path.parent), prepend=os.pathsep)
    return path
