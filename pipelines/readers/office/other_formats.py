"""Old Word and OpenDocument files, which LibreOffice turns into DOCX for us."""

import shutil
import tempfile
import zipfile
from pathlib import Path

from izvod.core.archives import ZIP_ERRORS, unpacked_size
from izvod.core.errors import InputError, MissingTool
from izvod.core.files import check_input, check_unpacked_size
from izvod.core.i18n import tr
from izvod.core.programs import LIBREOFFICE
from izvod.core.progress import Progress
from izvod.pipelines.formatted.model import Document, Notice
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.docx.package import damaged
from izvod.pipelines.readers.docx.reader import read_package
from izvod.pipelines.readers.formats import builtin_reader
from izvod.pipelines.readers.office.libreoffice import convert_file
from izvod.pipelines.readers.office.metafiles import draw_metafiles


def read_office(path: Path, encoding: str | None, progress: Progress) -> Document:
    return read_through_docx(path, progress)[0]


def read_through_docx(path: Path, progress: Progress) -> tuple[Document, bytes]:
    """The document, and the DOCX file that LibreOffice made of it."""
    check_input(path, limits.FILE_SIZE)
    is_open_document = _check_open_document(path)
    program = LIBREOFFICE.find()
    if program is None:
        message = tr("{file} can be read only through LibreOffice. Or save it as RTF or DOCX.", file=path)
        raise MissingTool(f"{message} {LIBREOFFICE.remedy()}")
    progress.start(tr("Converting {file} with LibreOffice", file=path.name))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source = Path(shutil.copyfile(path, Path(scratch, "source.odt" if is_open_document else "source.doc")))
        # Left to choose, it would read a damaged file as plain text.
        kind = f"--infilter={'writer8' if is_open_document else 'MS Word 97'}"
        convert_file(program, source, ["--convert-to", "docx:MS Word 2007 XML", kind], lambda: progress.advance(0))
        if not (converted := source.with_suffix(".docx")).is_file():
            raise InputError(
                tr(
                    "LibreOffice could not read {file}: it is damaged, has a password, or is not a text document. "
                    "Save it again as RTF or DOCX.",
                    file=path,
                )
            )
        document, data = read_package(converted, path, progress), converted.read_bytes()
    document.notices.insert(0, Notice("converted", tr("The file was read through LibreOffice.")))
    return draw_metafiles(document, progress), data


def _check_open_document(path: Path) -> bool:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return False
    try:
        with zipfile.ZipFile(path) as archive:
            check_unpacked_size(unpacked_size(archive), limits.UNPACKED_SIZE, path)
    except ZIP_ERRORS as error:
        raise damaged(path, error) from error
    return True


READER = builtin_reader(read_office, "doc", "odt")
