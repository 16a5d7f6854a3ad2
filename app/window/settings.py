"""The window's settings as an object that says when they change."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from izvod.app import preferences
from izvod.core import InputError


class Settings(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.faults: list[InputError] = []
        """Why a settings file was passed over at the last reading."""
        self._project_folder: Path | None = None
        self._values: dict[str, Any] = {}
        self.reload()

    def get(self, name: str) -> Any:
        """A setting by its dotted name, such as `editor.font`."""
        value: Any = self._values
        for part in name.split("."):
            value = value[part]
        return value

    def set(self, name: str, value: object) -> None:
        self.update({name: value})

    def update(self, values: dict[str, object]) -> None:
        """Write to the user's own file."""
        preferences.store(values)
        self.reload()

    def use_project(self, folder: Path | None) -> None:
        self._project_folder = folder
        self.reload()

    def reload(self) -> None:
        values, self.faults = preferences.load(self._project_folder)
        if values != self._values:
            self._values = values
            self.changed.emit()
