"""Recognising a whole book, or one zone of a page again."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import TracebackType

from izvod.core.errors import InputError
from izvod.core.files import write_atomically
from izvod.core.i18n import later, tr
from izvod.core.programs import TESSERACT
from izvod.core.progress import SILENT, Progress, track
from izvod.pipelines.formatted import Document, Notice
from izvod.pipelines.ocr.assembly.assembler import Assembler
from izvod.pipelines.ocr.assembly.book_evidence import BookEvidence
from izvod.pipelines.ocr.image.preparation import PreparedPage, letter_height
from izvod.pipelines.ocr.inputs.external_text import ExternalTextMatcher
from izvod.pipelines.ocr.inputs.file_types import LAYOUT_SUFFIXES, SCAN_SUFFIXES, files_in
from izvod.pipelines.ocr.inputs.layout_files import LayoutPage, pair, read_layout, scan_beside
from izvod.pipelines.ocr.inputs.sources import SourcePage, load, pages_of
from izvod.pipelines.ocr.layout.line_roles import assign_roles
from izvod.pipelines.ocr.options import RecognitionOptions
from izvod.pipelines.ocr.page_cache import PageCache
from izvod.pipelines.ocr.page_pool import PagePool, picture_name
from izvod.pipelines.ocr.page_reader import PageReader
from izvod.pipelines.ocr.record import Box, PageRecord, record_name
from izvod.pipelines.ocr.spelling_signs import SpellingSigns

_DEFAULTS = RecognitionOptions()
_WORD_SUFFIXES = (".rtf", ".docx", ".doc", ".odt")
_OTHER_SPELLING = {
    "old": later("This looks like the old spelling. Recognise it again with that chosen (--spelling old)."),
    "modern": later("This looks like the modern spelling. Recognise it again with that chosen (--spelling modern)."),
}


class Recognition:
    """A recognised book. Its files last until it is closed, so use it in a `with` block.

    A block that ends in an exception leaves the pages on the shelf for the next run to resume from.
    """

    def __init__(self, workshop: PageCache) -> None:
        self.document = Document()
        self.records: dict[str, Path] = {}
        """Each page image's record, by the name to attach it under."""
        self._workshop = workshop

    def pages(self) -> Iterator[PageRecord]:
        """The records in page order, read from disk one at a time."""
        return (_stored(path) for path in self.records.values())

    def plain_text(self) -> str:
        """All that is on the pages, line for line, with an empty line between pages."""
        return "\n".join(page.text for page in self.pages())

    def close(self) -> None:
        """Remove the files, and what was kept for resuming."""
        self._workshop.close(finished=True)

    def __enter__(self) -> "Recognition":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self._workshop.close(finished=error is None)


def recognise(
    sources: Sequence[Path], options: RecognitionOptions = _DEFAULTS, progress: Progress = SILENT
) -> Recognition:
    """Read page images, PDF and DjVu files, and folders of them, as one book.

    ALTO, hOCR, PAGE XML, ABBYY XML, RTF or DOCX among the sources is taken as their text. A page that cannot be read
    becomes a notice with the code `page-failed`; if none can, `InputError` is raised.
    """
    scans, layouts, text_file = _sorted_out(sources, options)
    text = _read_text(text_file) if text_file else None
    pages = [page for path in track(scans, tr("Opening scans"), progress) for page in pages_of(path, options.password)]
    paired = pair(layouts, pages)
    workshop = PageCache()
    try:
        mill = PagePool(options, paired, workshop)
        leaves = [
            (page, path) for page, paths in zip(pages, mill.read_all(pages, progress), strict=True) for path in paths
        ]
        recognition = Recognition(workshop)
        _bind(recognition, leaves, mill.reader, progress)
        if text is not None:
            _adopt(recognition, text, str(text_file))
        recognition.document.notices += _unpaired(layouts, pages, paired)
    except BaseException:
        workshop.close(finished=False)
        raise
    return recognition


def recognise_zone(image: Path, zone: Box | None = None, options: RecognitionOptions = _DEFAULTS) -> PageRecord:
    """Read a stored page image again, or only a zone of it. The image is not turned, so boxes keep their meaning."""
    reader = PageReader(options)
    reader.check()
    pixels = load(pages_of(image)[0]).pixels
    if zone is not None:
        zone = Box(*(max(0, side) for side in zone))
        if min(pixels[zone.top : zone.bottom, zone.left : zone.right].shape[:2]) < 4:
            raise InputError(tr("The zone holds nothing of the page. Draw it around the words."))
    record = reader.read_leaf(PreparedPage(pixels, letter_height(pixels, zone)), zone)
    record.scan = image.name
    if zone is None:
        assign_roles(record)
    return record


def _sorted_out(
    sources: Sequence[Path], options: RecognitionOptions
) -> tuple[list[Path], list[LayoutPage], Path | None]:
    """The scans, another engine's pages, and the Word file among the sources."""
    texts = [path for path in sources if _is_text(path)]
    scans = [scan for path in sources if path not in texts for scan in _scans_at(path)]
    layouts: list[LayoutPage] = []
    text_file = None
    for path in [*texts, *filter(None, [options.text])]:
        if path.suffix.lower() in _WORD_SUFFIXES:
            if text_file not in (None, path):
                raise InputError(tr("{file} is a second text for the same scans. Name only one.", file=path))
            text_file = path
            continue
        files = files_in(path, LAYOUT_SUFFIXES) if path.is_dir() else [path]
        found = [page for file in files for page in read_layout(file)]
        if not found:
            raise InputError(
                tr(
                    "{file} holds no pages in ALTO, hOCR, PAGE XML or ABBYY XML. Export it again in one of those.",
                    file=path,
                )
            )
        layouts += found
    scans = scans or list(dict.fromkeys(map(scan_beside, layouts)))
    if text_file and not scans:
        raise InputError(tr("{file} is a text, not a scan. Name its scans too, or import it as it is.", file=text_file))
    if not scans:
        raise InputError(tr("There are no scans to recognise. Name page images, a PDF or DjVu file, or a folder."))
    return scans, layouts, text_file


def _is_text(path: Path) -> bool:
    if path.suffix.lower() not in (*LAYOUT_SUFFIXES, *_WORD_SUFFIXES) or path.is_dir():
        return False
    from izvod.pipelines.readers.formats import detect

    return detect(path) != "scan"


def _scans_at(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if scans := files_in(path, SCAN_SUFFIXES):
        return scans
    raise InputError(tr("{folder} holds no scans. Name the folder that has the page images.", folder=path))


def _read_text(path: Path) -> Document:
    from izvod.pipelines.readers import read

    return read(path)


def _stored(path: Path) -> PageRecord:
    return PageRecord.from_json(path.read_bytes())


def _bind(
    recognition: Recognition, leaves: list[tuple[SourcePage, Path]], reader: PageReader, progress: Progress
) -> None:
    """Make one document of the pages, in passes so that only one page is in memory at a time."""
    signs = sum((SpellingSigns.of(_stored(path).text) for _, path in leaves), SpellingSigns())
    spelling = reader.spelling_of(signs)
    lexicon = reader.lexicon(spelling)
    evidence = BookEvidence(lexicon)
    for _, path in track(leaves, tr("Comparing pages"), progress):
        evidence.add(_stored(path))
    if len(evidence.failures) == len(leaves):
        raise InputError(evidence.failures[0])
    assembler = Assembler(lexicon, evidence.vocabulary)
    files: dict[str, bytes | Path] = {}
    for number, (source, path) in enumerate(track(leaves, tr("Joining pages"), progress)):
        page = _stored(path)
        page.source, page.source_page = source.path.name, source.number
        if not SpellingSigns.of(page.text).is_clear:
            page.spelling = spelling
        if page.scan:
            image = path.with_name(page.scan)
            page.scan = _scan_name(source, page, image, files)
            files[page.scan] = image
            for count in range(1, len(page.pictures) + 1):
                files[picture_name(page.scan, count)] = path.with_name(picture_name(image.name, count))
        evidence.revise(number, page)
        assembler.add(page)
        if page.scan:
            recognition.records[record_name(page.scan)] = path
            write_atomically(path, page.to_json())
    recognition.document = assembler.document
    recognition.document.files = files
    recognition.document.notices[:0] = [*_spelling_notices(reader, signs), *evidence.notices]


def _spelling_notices(reader: PageReader, signs: SpellingSigns) -> Iterator[Notice]:
    spelling = reader.spelling_of(signs)
    if reader.lexicon(spelling).russian and signs.is_clear and signs.spelling != spelling:
        yield Notice(f"{signs.spelling}-spelling", tr(_OTHER_SPELLING[signs.spelling]))
    if reader.lacks_tesseract and signs.is_clear and signs.spelling == "modern":
        message = tr(
            "Tesseract, which reads modern Russian better, is not installed. {remedy}", remedy=TESSERACT.remedy()
        )
        yield Notice("tesseract-missing", message)


def _scan_name(source: SourcePage, page: PageRecord, image: Path, taken: dict[str, bytes | Path]) -> str:
    """Only a copy of the original keeps its name, so that saving beside the originals never overwrites one."""
    digest = hashlib.sha256(image.read_bytes()).hexdigest()
    stem = re.sub(r"[^\w.-]+", "_", source.path.stem)[:80].lstrip(".") or "page"
    if digest != source.digest or stem + image.suffix != source.path.name:
        stem += (f"-{source.number:04}" if source.count > 1 else "") + (f"-{page.half}" if page.half else "")
        stem += f"-{digest[:6]}"
    while stem + image.suffix in taken:
        stem += f"-{digest[:6]}-{len(taken)}"
    return stem + image.suffix


def _adopt(recognition: Recognition, text: Document, name: str) -> None:
    pairing = ExternalTextMatcher(text, name, recognition.pages())
    pairing.place_pages()
    for number, path in enumerate(recognition.records.values()):
        page = _stored(path)
        pairing.adopt_words(number, page)
        write_atomically(path, page.to_json())
        text.files[page.scan] = recognition.document.files[page.scan]
    text.notices += [notice for notice in recognition.document.notices if notice.code.startswith("page-")]
    recognition.document = text


def _unpaired(layouts: list[LayoutPage], pages: list[SourcePage], paired: dict[SourcePage, LayoutPage]) -> list[Notice]:
    used = set(map(id, paired.values()))
    without_scan = tr("A page of this file matches no scan and was left out.")
    without_text = tr("No page of the given text matches this scan, so it was recognised.")
    return [Notice("text-unpaired", without_scan, str(each.path)) for each in layouts if id(each) not in used] + [
        Notice("scan-unpaired", without_text, str(page)) for page in pages if layouts and page not in paired
    ]
