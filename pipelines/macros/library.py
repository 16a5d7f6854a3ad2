"""Finds the user's and the project's macros, and records which of them are trusted."""

import ast
import contextlib
import hashlib
from dataclasses import dataclass
from pathlib import Path

from izvod.core.files import read_input, write_atomically
from izvod.core.folders import user_folder
from izvod.core.i18n import language
from izvod.resources import resource_path


@dataclass(frozen=True)
class Macro:
    """A macro's file as it was when found. These very bytes are what is trusted and what runs."""

    name: str
    path: Path
    source: bytes
    title: str
    keys: str
    from_project: bool

    @property
    def trusted(self) -> bool:
        """Izvod's own macros and the user's always are; a project's is, until someone changes it."""
        return not self.from_project or _digest(self) in _trusted_digests()


def user_macros() -> Path:
    return user_folder("config") / "macros"


def find_macros(shared: Path | None = None) -> dict[str, Macro]:
    """Izvod's examples, the project's (`shared` is `Project.shared`) and the user's, by name. None of them is run."""
    folders = [
        (resource_path("macros"), False),
        *([(shared / "macros", True)] if shared else []),
        (user_macros(), False),
    ]
    found = {}
    for folder, from_project in folders:
        for path in sorted(folder.glob("[!._]*.py")):
            if path.is_file() and path.stat().st_size:
                source = read_input(path)
                labels = _constants(source)
                title = labels.get(f"TITLE_{language().upper()}") or labels.get("TITLE") or path.stem
                found[path.stem] = Macro(path.stem, path, source, title, labels.get("KEYS", ""), from_project)
    return found


def trust(macro: Macro) -> None:
    """Let this macro, exactly as it is now, run for this user."""
    write_atomically(_trust_file(), "\n".join(sorted({*_trusted_digests(), _digest(macro)})).encode())


def _digest(macro: Macro) -> str:
    return hashlib.sha256(macro.source).hexdigest()


def _trust_file() -> Path:
    return user_folder("config") / "trusted-macros.txt"


def _trusted_digests() -> list[str]:
    return _trust_file().read_text("ascii", errors="replace").split() if _trust_file().is_file() else []


def _constants(source: bytes) -> dict[str, str]:
    """Top-level string constants. A macro that does not parse has none; its fault is told when it is run."""
    constants = {}
    with contextlib.suppress(SyntaxError, ValueError, RecursionError):
        for statement in ast.parse(source).body:
            match statement:
                case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant(value=str(value))):
                    constants[name] = value
    return constants
