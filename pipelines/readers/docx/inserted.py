"""A whole file that stands inside a DOCX body (`altChunk`), and that Word converts when it opens the document."""

import email
import email.policy
import io
import re
import tempfile
import zipfile
from contextvars import ContextVar
from pathlib import Path

from izvod.core.errors import InputError
from izvod.core.i18n import tr
from izvod.pipelines.formatted.model import Block, Document
from izvod.pipelines.readers.builder import DocumentBuilder
from izvod.pipelines.readers.docx.package import DocxPackage
from izvod.pipelines.readers.formats import detect, read

_FORMATS = ("docx", "rtf", "html", "text")
_WEB_ARCHIVE = re.compile(rb"\s*(?:[\w-]+:.*\r?\n)*?MIME-Version:", re.IGNORECASE)
_is_reading: ContextVar[bool] = ContextVar("is_reading", default=False)
"""An inserted file's own inserted files are not followed, since a file can be made to contain itself."""


def read_inserted(data: bytes, package: DocxPackage, draft: DocumentBuilder) -> list[Block]:
    inserted = None if _is_reading.get() or not data else _read(data, package)
    if inserted is None:
        draft.lost_object(tr("an inserted file"))
        return []
    draft.document.files |= inserted.files
    draft.document.notices += inserted.notices
    return inserted.blocks


def _read(data: bytes, package: DocxPackage) -> Document | None:
    encoding = None
    if _WEB_ARCHIVE.match(data[:2000]):
        page = email.message_from_bytes(data, policy=email.policy.default).get_body(("html", "plain"))
        if page is None or not isinstance(content := page.get_payload(decode=True), bytes):
            return None
        data, encoding = content, page.get_content_charset()
    token = _is_reading.set(True)
    try:
        if zipfile.is_zipfile(io.BytesIO(data)):
            package.count_size(zipfile.ZipFile(io.BytesIO(data)))
        with tempfile.TemporaryDirectory() as scratch:
            (file := Path(scratch, "inserted")).write_bytes(data)
            return read(file, encoding=encoding) if detect(file) in _FORMATS else None
    except (InputError, zipfile.BadZipFile):
        return None
    finally:
        _is_reading.reset(token)
