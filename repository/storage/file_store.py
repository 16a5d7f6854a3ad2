"""A folder of files named by SHA-256, each written once."""

import hashlib
import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from izvod.core.files import file_digest, replacing
from izvod.core.i18n import tr
from izvod.repository.errors import Damaged


@dataclass(frozen=True)
class FileStore:
    folder: Path

    def path(self, sha256: str) -> Path:
        if not re.fullmatch("[0-9a-f]{64}", sha256):
            raise Damaged(
                tr(
                    "“{hash}” is not the name of a stored file. Use Project › Verify the project, or `izvod verify`.",
                    hash=sha256,
                )
            )
        return self.folder / sha256[:2] / sha256

    def is_sound(self, sha256: str) -> bool:
        path = self.path(sha256)
        try:
            return file_digest(path) == sha256
        except OSError:
            return False

    def put(self, content: bytes | Path) -> tuple[str, int]:
        """Keep `content` safe on disk, and give its hash and size. A damaged copy is fixed by it."""
        sha256 = file_digest(content) if isinstance(content, Path) else hashlib.sha256(content).hexdigest()
        if not self.is_sound(sha256):
            self._write(sha256, content)
        return sha256, self.path(sha256).stat().st_size

    def take(self, sha256: str, source: "FileStore") -> None:
        """Copy one file from another store."""
        self._write(sha256, source.path(sha256))

    def fill(self, hashes: Iterable[str], source: "FileStore") -> None:
        """Copy those of the files that are damaged or missing here, and sound in `source`."""
        for sha256 in hashes:
            if not self.is_sound(sha256) and source.is_sound(sha256):
                self.take(sha256, source)

    def _write(self, sha256: str, content: bytes | Path) -> None:
        with replacing(self.path(sha256)) as scratch:
            if isinstance(content, Path):
                shutil.copyfile(content, scratch)
            else:
                scratch.write_bytes(content)
            if file_digest(scratch) != sha256:
                source = content if isinstance(content, Path) else self.folder
                raise Damaged(tr("{file} is damaged, or changed while it was being copied.", file=source))
