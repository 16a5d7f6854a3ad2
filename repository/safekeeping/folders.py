"""Folder operations that backups, exports and restoring share."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from izvod.core.files import file_error, rename, write_atomically
from izvod.core.system import sync_folder

SHARED, STORE, CACHE = "shared", "store", "cache"


@contextmanager
def building(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder, which takes the name `folder` only when it is complete."""
    scratch = folder.with_name(f".{uuid.uuid4().hex}.part")
    try:
        scratch.mkdir(parents=True)
        yield scratch
        if folder.is_dir():
            # It is empty, and may be someone's working folder, so it stays.
            for entry in sorted(scratch.iterdir(), key=lambda entry: entry.suffix in (".json", ".toml")):
                rename(entry, folder / entry.name)
        else:
            rename(scratch, folder)
        sync_folder(folder.parent)
    except OSError as error:
        raise file_error(error, folder) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def copy_shared(source: Path, target: Path) -> None:
    """Copy the `shared` folder of one project, backup or export into another. Links are not followed."""
    for file in sorted((source / SHARED).rglob("*")):
        if file.is_file() and file.resolve().is_relative_to((source / SHARED).resolve()):
            write_atomically(target / file.relative_to(source), file.read_bytes())
