"""Where the preview finds the pictures that a text names."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core.files import file_within

if TYPE_CHECKING:
    from izvod.repository import Project


@dataclass(frozen=True)
class Attached:
    project: Project
    work: str

    def find(self, name: str) -> Path | None:
        attachment = self.project.files.find(self.work, name)
        path = self.project.files.path(attachment) if attachment else None
        return path if path and path.is_file() else None


@dataclass(frozen=True)
class Beside:
    """A loose file shows only pictures from its own folder and those below it."""

    file: Path | None

    def find(self, name: str) -> Path | None:
        if self.file is None or Path(name).anchor:
            return None
        return file_within(self.file.resolve().parent, name)


Shelf = Attached | Beside
