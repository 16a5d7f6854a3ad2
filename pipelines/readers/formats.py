"""Telling a file's format from its content, and finding its reader."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from izvod.core.decoding import is_binary, wide_encoding
from izvod.core.errors import InputError
from izvod.core.files import check_input, file_error
from izvod.core.i18n import tr
from izvod.core.plugins import NameTable
from izvod.core.progress import SILENT, Progress
from izvod.pipelines.formatted import Document
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.office.metafiles import draw_metafiles

SUFFIXES = (".rtf", ".docx", ".doc", ".odt", ".html", ".htm", ".xhtml", ".txt", ".fb2", ".epub")
"""What the built-in formats are usually called, for file dialogs."""

PACKED_FB2 = ".fb2.zip"

_HEAD = 1 << 14
_SCAN = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|GIF8[79]a|BM.{4}\0{4}|RIFF.{4}WEBP|AT&TFORM"
    rb"|\0\0\0\x0cjP  |\xff\x4f\xff\x51"
    rb"|P[1-6]\s+(?:#[^\n]*\s+)*\d+\s+\d+\s|\s*%PDF-",
    re.DOTALL,
)
_ROOT = re.compile(
    r"(?>\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?([\w.-]+)[\s>/]", re.S | re.I
)
_HTML_TAG = re.compile(r"</(?:p|div|h[1-6]|body|html|td|li)>|<(?:br|p|html|body)\b[^<>]*>", re.IGNORECASE)
_HTML_ROOTS = "html head body meta title link style script p div span h1 h2 h3 h4 h5 h6 table pre ul ol center font"


@dataclass(frozen=True)
class Reader:
    """One input format. A plug-in names such an object in the entry-point group `izvod.readers`."""

    recognises: Callable[[bytes, Path], bool]
    """Whether the file, whose first bytes are given, is in this format."""
    read: Callable[[Path, str | None, Progress], Document]
    """Reads the file, in the encoding that the user named, if any."""


READERS: NameTable[Reader] = NameTable(
    "izvod.readers",
    {
        "rtf": "izvod.pipelines.readers.rtf.reader:READER",
        "docx": "izvod.pipelines.readers.docx.reader:READER",
        "doc": "izvod.pipelines.readers.office.other_formats:READER",
        "odt": "izvod.pipelines.readers.office.other_formats:READER",
        "html": "izvod.pipelines.readers.html.reader:READER",
        "fb2": "izvod.pipelines.readers.ebooks.fb2:READER",
        "epub": "izvod.pipelines.readers.ebooks.epub:READER",
        "text": "izvod.pipelines.readers.text:READER",
    },
)
"""The readers by format."""


def detect(path: Path) -> str:
    """The file's format, whatever it is called: a name in `READERS`, or "tei", "xml", "scan", "alto" or "hocr".

    Another engine's reading in PAGE XML or ABBYY XML is "page-xml" or "abbyy".
    """
    check_input(path)
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD)
    except OSError as error:
        raise file_error(error, path) from error
    for name in READERS.plugged_in:
        if READERS.load(name).recognises(head, path):
            return name
    if name := builtin_format(head, path):
        return name
    raise InputError(
        tr("{file} is damaged, or in a format that Izvod does not read. Save it again as RTF or DOCX.", file=path)
    )


def read(path: Path | str, *, encoding: str | None = None, progress: Progress = SILENT) -> Document:
    """The file as a formatted document. `encoding` overrides what a text, HTML or RTF file declares or suggests."""
    path = Path(path)
    name = detect(path)
    if name not in READERS.names():
        raise InputError(
            tr("{file} is a scan or an XML file. Name an RTF, Word, HTML or plain text file here.", file=path)
        )
    return draw_metafiles(READERS.load(name).read(path, encoding, progress), progress)


def builtin_reader(read: Callable[[Path, str | None, Progress], Document], *names: str) -> Reader:
    return Reader(lambda head, path: builtin_format(head, path) in names, read)


def builtin_format(head: bytes, path: Path) -> str:
    """One decision for all the built-in formats, so that no reader is imported only to be asked."""
    if _SCAN.match(head):
        return "scan"
    if head.startswith(b"PK\x03\x04"):
        return _packed_format(head, path)
    if head.startswith((b"\xd0\xcf\x11\xe0", b"\xdb\xa5\x2d\x00")):
        return "doc"
    text = head.decode(wide_encoding(head) or "utf-8", errors="replace").lstrip("\ufeff \t\r\n")
    if re.match(r"\{\s*\\u?rtf", text):
        return "rtf"
    if is_binary(head):
        return ""
    if name := _markup_format(text, path.suffix.lower()):
        return name
    if path.suffix.lower() in (".fb2", ".epub"):
        # Its reader says what is wrong with it.
        return path.suffix.lower()[1:]
    # Words in a file called .docx are more likely an error page or a remnant than the document.
    return "" if path.suffix.lower() in (".docx", ".odt", ".pdf", ".png", ".jpg", ".tif", ".tiff", ".djvu") else "text"


def _markup_format(text: str, suffix: str) -> str:
    root = match[1].lower() if (match := _ROOT.match(text)) else ""
    if root in ("tei", "tei.2", "teicorpus"):
        return "tei"
    if root == "fictionbook" or (suffix == ".fb2" and "<FictionBook" in text):
        return "fb2"
    if root == "alto":
        return "alto"
    if root == "pcgts":
        return "page-xml"
    if root == "document" and "abbyy.com/FineReader_xml" in text:
        return "abbyy"
    if root and re.search(r"""class=["']?ocr_page|name=["']?ocr-system""", text):
        return "hocr"
    if root == "html" or text[:14].lower() == "<!doctype html" or suffix in (".html", ".htm", ".xhtml"):
        return "html"
    if suffix == ".xml" or text.startswith("<?xml"):
        return "xml"
    # Editors put their conjectures in angle brackets, so a text may well open with one.
    if (root in _HTML_ROOTS.split() or suffix != ".txt") and _HTML_TAG.search(text):
        return "html"
    return ""


def _packed_format(head: bytes, path: Path) -> str:
    import zipfile

    check_input(path, limits.FILE_SIZE)
    if b"application/vnd.oasis.opendocument.text" in head[:200]:
        return "odt"
    if b"application/epub+zip" in head[:200] or path.suffix.lower() == ".epub":
        return "epub"
    if path.name.lower().endswith(PACKED_FB2):
        return "fb2"
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return ""
    if "META-INF/container.xml" in names:
        return "epub"
    if any(name.lower().endswith(".fb2") for name in names):
        return "fb2"
    if "content.xml" in names and path.suffix.lower() == ".odt":
        return "odt"
    return "docx" if any(name.replace("\\", "/") == "_rels/.rels" for name in names) else ""
