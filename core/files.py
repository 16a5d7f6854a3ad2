"""Reading users' files with clear errors, and writing so that a crash leaves the old file or the new one, whole."""

import errno
import hashlib
import os
import re
import shutil
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from izvod.core.errors import ComputerError, InputError, IzvodError, MissingTool
from izvod.core.i18n import tr
from izvod.core.system import allowed_name, is_held, is_on_other_share, is_too_long, sync_file, sync_folder

MEGABYTE = 1 << 20
_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.6, 1)
_WRONG_NAME = {
    errno.ENOENT,
    errno.ENOTDIR,
    errno.EISDIR,
    errno.EEXIST,
    errno.ENOTEMPTY,
    errno.ENAMETOOLONG,
    errno.ELOOP,
    errno.EINVAL,
}


def check_input(path: Path, limit: int | None = None) -> None:
    """Raise `InputError` unless `path` is a readable file of 1 to `limit` bytes."""
    if path.is_dir():
        raise InputError(tr("{file} is a folder. Name a file inside it.", file=path))
    if not path.is_file():
        raise InputError(tr("{file} does not exist. Check its name and folder.", file=path))
    if not os.access(path, os.R_OK):
        raise ComputerError(tr("{file} cannot be read. Ask its owner for permission.", file=path))
    size = path.stat().st_size
    if size == 0:
        raise InputError(tr("{file} is empty. Save or copy it again.", file=path))
    if limit is not None and size > limit:
        raise InputError(
            tr("{file} is larger than the limit of {limit} MB. Split it up.", file=path, limit=limit // MEGABYTE)
        )


def read_input(path: Path, limit: int | None = None) -> bytes:
    """The bytes of a file that a user named, checked as `check_input` does."""
    check_input(path, limit)
    try:
        return path.read_bytes()
    except OSError as error:
        raise file_error(error, path) from error


def check_unpacked_size(size: int, limit: int, file: object) -> None:
    """Refuse an archive, or a part of one, that unpacks to more than `limit` bytes."""
    if size > limit:
        raise InputError(
            tr("{file} unpacks to more than the limit of {limit} MB. Split it up.", file=file, limit=limit // MEGABYTE)
        )


def files_under(folder: Path) -> list[str]:
    """The files in a folder and below it, by their relative names with forward slashes, sorted."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def file_within(folder: Path, name: str) -> Path | None:
    """The file that a user's text calls `name`; None unless there is one, in `folder` or below it."""
    try:
        if is_on_other_share(folder / name, [folder]):
            return None
        file = (folder / name).resolve()
        return file if file.is_relative_to(folder.resolve()) and file.is_file() else None
    except (OSError, ValueError, RuntimeError):
        return None


def file_digest(path: Path) -> str:
    """A file's SHA-256, in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def explain(error: OSError, path: Path | None = None) -> str:
    """An operating system's complaint, with the file and a remedy."""
    file = path or error.filename or tr("A file")
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return tr("{file} cannot be written: the disk is full. Free some space and try again.", file=file)
    if error.errno == errno.ENOMEM:
        return out_of_memory()
    if is_held(error):
        return tr(
            "{file} is read-only, or in use by another program, such as Word or an antivirus. "
            "Close it there and try again.",
            file=file,
        )
    if is_too_long(error):
        return tr(
            "{file} cannot be used: a path is too long for Windows. Choose a folder nearer the top of the drive, "
            "or allow long paths as Help › Check this computer says.",
            file=file,
        )
    return tr(
        "{file} cannot be used: {cause}. Check the name, the drive and your permissions.",
        file=file,
        cause=error.strerror or error,
    )


def out_of_memory() -> str:
    return tr("The computer has run out of memory. Close other programs, or take fewer works at a time.")


def file_error(error: OSError, path: Path | None = None) -> InputError:
    """The error to raise for `error`: a `ComputerError`, unless the file's name or content is at fault."""
    # Libraries raise an OSError without a number for a file that they cannot understand.
    blames_input = error.errno in _WRONG_NAME or (
        error.errno is None and not isinstance(error, PermissionError | ConnectionError | TimeoutError)
    )
    return (InputError if blames_input else ComputerError)(explain(error, path))


def user_error(error: BaseException) -> IzvodError | None:
    """The error to show to the user for any exception; None for a fault in Izvod."""
    if isinstance(error, IzvodError):
        return error
    if isinstance(error, OSError):
        return file_error(error)
    if isinstance(error, MemoryError):
        return ComputerError(out_of_memory())
    if isinstance(error, ImportError) and not (error.name or "izvod").startswith("izvod"):
        return MissingTool(
            tr("A library cannot be loaded: {cause}. Install Izvod again, and run `izvod doctor`.", cause=error)
        )
    return None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path to write; when the block succeeds it takes the place of `path`, safe on disk."""
    if (allowed := allowed_name(path.name)) != path.name:
        raise InputError(
            tr("Windows allows no file to be named “{name}”. Try “{allowed}”.", name=path.name, allowed=allowed)
        )
    target = path.resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex}.part{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("rb+") as written:
                sync_file(written.fileno())
            if target.is_file():
                shutil.copymode(target, scratch)
            rename(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
        sync_folder(target.parent)
    except OSError as error:
        raise file_error(error, path) from error


def write_atomically(path: Path, data: bytes) -> None:
    """Write `data` to `path`, making its folder if need be."""
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def retry_while_held(change: Callable[[], object]) -> None:
    """Rename or remove a file. On Windows an antivirus holds each new one for a moment, so this waits a little."""
    for pause in _PAUSES:
        try:
            change()
            return
        except OSError as error:
            if not is_held(error):
                raise
        time.sleep(pause)
    change()


def rename(source: Path, target: Path) -> None:
    """Give a file or a folder another name. A file of that name gives way."""
    retry_while_held(lambda: source.replace(target))


def natural_key(name: str) -> list[tuple[int, int, str]]:
    """A sort key that puts `page2` before `page10`."""
    parts = re.findall(r"(\d{1,18})|(\D+)", name.casefold())
    return [(0, int(digits), "") if digits else (1, 0, letters) for digits, letters in parts]
