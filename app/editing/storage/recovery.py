"""Copies of unsaved texts, which outlive a crash.

A copy is one file in the user's data folder: a line of JSON, then the text in UTF-8. While its window lives it holds
a lock beside the copy, so another window never takes it for one left behind.
"""

import json
import threading
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile

from izvod.core.files import write_atomically
from izvod.core.folders import user_folder

FORMAT = 1


@dataclass(frozen=True)
class RecoveryLabel:
    """Identifies a copy. `work` is a permanent identifier; `base` is the version that the changes began from."""

    title: str
    base: str
    file: str = ""
    project: str = ""
    folder: str = ""
    work: str = ""


class RecoveryCopy:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or user_folder("data") / "recovery" / f"{uuid.uuid4().hex}.unsaved"
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)
        self._turn = threading.Lock()
        self._revision = -1

    def claim(self) -> bool:
        """Whether this window now has the copy to itself."""
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, label: RecoveryLabel, data: bytes, revision: int) -> None:
        """Any thread may write; a revision older than the last written or discarded is passed over."""
        with self._turn:
            if revision > self._revision:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self.claim()
                write_atomically(self.path, json.dumps({"format": FORMAT, **asdict(label)}).encode() + b"\n" + data)
                self._revision = revision

    def discard(self, revision: int = 0) -> None:
        with self._turn, suppress(OSError):
            self._revision = max(self._revision, revision)
            self.path.unlink(missing_ok=True)
            self.release()

    def label(self) -> RecoveryLabel | None:
        """None for a file that this version of Izvod cannot read, which is left where it is."""
        try:
            with self.path.open("rb") as file:
                fields = json.loads(file.readline(1 << 16))
            return RecoveryLabel(**fields) if fields.pop("format") == FORMAT else None
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            return None

    def text(self) -> str:
        return self.path.read_bytes().partition(b"\n")[2].decode(errors="replace")

    def written(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)


def left_behind() -> list[tuple[RecoveryCopy, RecoveryLabel]]:
    """The copies that no living window holds, now claimed by this one."""
    # A name that starts with a dot is a copy still being written, or cut short by the crash.
    copies = (RecoveryCopy(path) for path in sorted((user_folder("data") / "recovery").glob("[!.]*.unsaved")))
    return [(copy, label) for copy in copies if (label := copy.label()) and copy.claim()]
