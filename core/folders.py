"""The user's own folders for settings, data, caches and logs."""

import os
from pathlib import Path
from typing import Literal

import platformdirs


def user_folder(kind: Literal["config", "data", "cache", "log"]) -> Path:
    """The system's usual folder of that kind, or `$IZVOD_HOME/kind` for a portable set-up. It may not exist yet."""
    if home := os.environ.get("IZVOD_HOME"):
        return Path(home, kind)
    return Path(getattr(platformdirs.PlatformDirs("izvod", appauthor=False), f"user_{kind}_dir"))
