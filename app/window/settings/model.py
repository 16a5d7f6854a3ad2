"""The window's settings as an object that says when they change."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from izvod.app import preferences


class WindowSettings(QObject):
    changed = Signal()
    faulted = Signal(str)
    """Why a settings file is passed over. Each fault is told once."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._told = frozenset[str]()
        self._project_folder: Path | None = None
        self._values = preferences.load()[0]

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
        values, faults = preferences.load(self._project_folder)
        told, self._told = self._told, frozenset(map(str, faults))
        for fault in self._told - told:
            self.faulted.emit(fault)
        if values != self._values:
            self._values = values
            self.changed.emit()
