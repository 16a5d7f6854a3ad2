"""The window's saved state: its layout, recent projects, and each project's tabs and carets."""

import contextlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from izvod.app.window.tabs import TextPlace
from izvod.core import InputError
from izvod.core.files import write_atomically
from izvod.core.folders import user_folder

_MOST_RECENT = 10


class SavedState:
    """The state that is kept between starts.

    All of it is a convenience, so a damaged or unwritable file only means starting afresh.
    """

    def __init__(self) -> None:
        self._path = user_folder("data") / "window.json"
        self._values: dict[str, Any] = {}
        with contextlib.suppress(OSError, ValueError, TypeError):
            self._values = dict(json.loads(self._path.read_bytes()))

    def get(self, name: str) -> str:
        return str(self._values.get(name, ""))

    def put(self, **values: object) -> None:
        self._values |= values
        with contextlib.suppress(InputError):
            write_atomically(self._path, json.dumps(self._values, indent=1, default=str).encode())

    def recent(self) -> dict[Path, str]:
        """Titles by folder, the newest first."""
        return {Path(folder): title for folder, title in self._values.get("recent", {}).items()}

    def note_opened(self, folder: Path, title: str) -> None:
        others = [(str(path), name) for path, name in self.recent().items() if path != folder]
        recent = dict([(str(folder), title), *others][:_MOST_RECENT])
        tabs = {key: value for key, value in self._values.get("tabs", {}).items() if key in recent or not key}
        self.put(recent=recent, tabs=tabs, last_project=str(folder))

    def tabs(self, folder: Path | None) -> tuple[list[TextPlace | str], int]:
        """The tabs that were open, each a text's place or a view's command, and which was in front."""
        stored = self._values.get("tabs", {}).get(str(folder or ""), {})
        tabs = [
            tab if isinstance(tab, str) else TextPlace(**tab | {"file": tab["file"] and Path(tab["file"])})
            for tab in stored.get("open", [])
        ]
        return tabs, stored.get("current", 0)

    def put_tabs(self, folder: Path | None, tabs: list[TextPlace | str], current: int) -> None:
        entry = {"open": [tab if isinstance(tab, str) else asdict(tab) for tab in tabs], "current": current}
        self.put(tabs=self._values.get("tabs", {}) | {str(folder or ""): entry})
