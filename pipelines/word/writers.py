"""Writing a formatted document in the format that a file's name asks for."""

from pathlib import Path
from pkgutil import resolve_name

from izvod.core.errors import InputError
from izvod.core.files import write_atomically
from izvod.core.i18n import tr
from izvod.pipelines.formatted.model import Document

_WRITERS = {
    ".rtf": "izvod.pipelines.word.rtf:rtf_bytes",
    ".docx": "izvod.pipelines.word.docx:docx_bytes",
    ".txt": "izvod.pipelines.word.text:text_bytes",
}


def write_document(document: Document, path: Path | str) -> None:
    """Write `document` as RTF, DOCX or plain text, by the suffix of `path`."""
    path = Path(path)
    writer = _WRITERS.get(path.suffix.lower())
    if writer is None:
        raise InputError(tr("{file} must end in one of: {suffixes}.", file=path, suffixes=", ".join(_WRITERS)))
    write_atomically(path, resolve_name(writer)(document))
