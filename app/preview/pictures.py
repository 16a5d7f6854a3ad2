"""Finds the pictures that a text names, for the preview."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core.files import file_within

if TYPE_CHECKING:
    from izvod.repository import Project


@dataclass(frozen=True)
class AttachedPictures:
    project: Project
    work: str

    def find(self, name: str) -> Path | None:
        attachment = self.project.files.find(self.work, name)
        path = self.project.files.path(attachment) if attachment else None
        return path if path and path.is_file() else None


@dataclass(frozen=True)
class FolderPictures:
    """The pictures of a loose file: only those in its own folder and below it."""

    file: Path | None

    def find(self, name: str) -> Path | None:
        if self.file is None or Path(name).anchor:
            return None
        return file_within(self.file.resolve().parent, name)


PictureSource = AttachedPictures | FolderPictures
