"""The ZIP archive of an electronic book."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from izvod.core.archives import ZIP_ERRORS, unpacked_size
from izvod.core.errors import InputError
from izvod.core.files import check_input, check_unpacked_size
from izvod.core.i18n import tr
from izvod.pipelines.readers import limits

_ENCRYPTED = 0x1


@contextmanager
def open_archive(path: Path) -> Iterator[zipfile.ZipFile]:
    """Damage that shows only when a member is read, within the block, also becomes an `InputError`."""
    check_input(path, limits.FILE_SIZE)
    try:
        with zipfile.ZipFile(path) as archive:
            check_unpacked_size(unpacked_size(archive), limits.UNPACKED_SIZE, path)
            if any(member.flag_bits & _ENCRYPTED for member in archive.infolist()):
                raise encrypted(path)
            yield archive
    except (*ZIP_ERRORS, OSError) as error:
        raise damaged(path, tr("it cannot be unpacked")) from error


def damaged(path: Path, cause: str) -> InputError:
    return InputError(tr("The book {file} is damaged: {cause}. Get another copy of it.", file=path, cause=cause))


def encrypted(path: Path) -> InputError:
    return InputError(tr("The book {file} is encrypted. Get a copy without a password or copy protection.", file=path))
