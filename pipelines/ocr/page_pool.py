"""Reading the pages of a book side by side, each into its own folder: the page image, its pictures and its record."""

import hashlib
import io
import logging
import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from PIL import Image

from izvod.core.errors import InputError
from izvod.core.files import write_atomically
from izvod.core.i18n import tr
from izvod.core.library_threads import one_library_thread
from izvod.core.progress import Progress
from izvod.core.system import core_count
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.image.ink import Pixels
from izvod.pipelines.ocr.image.preparation import PreparedPage
from izvod.pipelines.ocr.inputs import pdf
from izvod.pipelines.ocr.inputs.layout_files import LayoutPage
from izvod.pipelines.ocr.inputs.sources import Scan, SourcePage, load
from izvod.pipelines.ocr.layout.line_roles import assign_roles
from izvod.pipelines.ocr.layout.reading_order import arrange
from izvod.pipelines.ocr.options import RecognitionOptions
from izvod.pipelines.ocr.page_cache import PageCache
from izvod.pipelines.ocr.page_reader import PageReader
from izvod.pipelines.ocr.record import RECORD_SUFFIX, Box, PageRecord
from izvod.pipelines.ocr.spelling_signs import SpellingSigns

_MOST_JOBS = 6
"""More pages at once cost memory and gain little, since the correction runs on one core."""
_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


def picture_name(scan: str, number: int) -> str:
    """The name of a page image's picture, counted from 1."""
    return f"{Path(scan).stem}-picture{number}{Path(scan).suffix}"


class PagePool:
    def __init__(
        self, options: RecognitionOptions, layouts: Mapping[SourcePage, LayoutPage], workshop: PageCache
    ) -> None:
        self._options = options
        self._layouts = layouts
        self._workshop = workshop
        self.reader = PageReader(options)
        self._settings = repr((replace(options, jobs=0, text=None), version("izvod")))

    @one_library_thread()
    def read_all(self, pages: Sequence[SourcePage], progress: Progress) -> list[list[Path]]:
        """The records made of each page: two of a spread."""
        if any(page not in self._layouts for page in pages):
            self._settings += self.reader.check()
        progress.start(tr("Recognising pages"), len(pages))
        stopping = threading.Event()

        def read(number: int) -> list[Path]:
            return [] if stopping.is_set() else self._read(pages[number], self._workshop.folder / str(number))

        # The heavy steps are other processes, or release the interpreter's lock, so threads keep the cores busy.
        with ThreadPoolExecutor(self._options.jobs or min(core_count(), _MOST_JOBS), "recognition") as pool:
            futures: list[Future[list[Path]]] = []
            try:
                futures += (pool.submit(read, number) for number in range(len(pages)))
                pending = set(futures)
                while pending:
                    done, pending = wait(pending, 0.2, FIRST_COMPLETED)
                    progress.advance(len([future.result() for future in done]))
            finally:
                stopping.set()
        return [future.result() for future in futures]

    def _read(self, page: SourcePage, folder: Path) -> list[Path]:
        layout = self._layouts.get(page)
        key = hashlib.sha256(repr((page.digest, page.number, self._settings, layout and layout.stored)).encode())
        if records := self._workshop.fetch(key.hexdigest(), folder):
            return records
        scan = None
        try:
            scan = load(page, self._options.password)
            leaves = self._leaves(page, scan)
        except Exception as error:
            leaves = [_failed(page, scan, error)]
        records = [_store(folder, number, page, scan, *leaf) for number, leaf in enumerate(leaves)]
        if not leaves[0][1].failure:
            self._workshop.shelve(key.hexdigest(), folder)
        return records

    def _leaves(self, page: SourcePage, scan: Scan) -> list[tuple[PreparedPage | None, PageRecord]]:
        height, width = scan.pixels.shape[:2]
        options, given = self._options, None
        if page in self._layouts:
            given = self._layouts[page].record(width, height)
        elif page.kind == "pdf" and options.own_text:
            lines = pdf.own_lines(page.path, page.number, options.password, (width, height), self._lexicon_for)
            if lines:
                given = self.reader.figures(scan.pixels, PageRecord("", width, height, engine="pdf"))
                given.lines = arrange(lines, rules=given.rules)
        if given:
            given.languages, given.spelling = options.languages, self.reader.spelling_of(SpellingSigns.of(given.text))
        leaves = [(PreparedPage(scan.pixels), given)] if given else self.reader.read_image(scan.pixels)
        for _, record in leaves:
            assign_roles(record)
        return list(leaves)

    def _lexicon_for(self, text: str) -> Lexicon:
        return self.reader.lexicon(self.reader.spelling_of(SpellingSigns.of(text)))


def _failed(page: SourcePage, scan: Scan | None, error: Exception) -> tuple[PreparedPage | None, PageRecord]:
    if not isinstance(error, InputError):
        _log.error("Recognition of %s failed", page, exc_info=error)
    if scan is None and isinstance(error, InputError):
        return None, PageRecord("", 0, 0, failure=str(error))
    failure = tr("{file} could not be recognised: {cause}. Try it again, or type it in.", file=page, cause=error)
    if scan is None:
        return None, PageRecord("", 0, 0, failure=failure)
    return PreparedPage(scan.pixels), PageRecord("", scan.pixels.shape[1], scan.pixels.shape[0], failure=failure)


def _store(
    folder: Path, number: int, page: SourcePage, scan: Scan | None, leaf: PreparedPage | None, record: PageRecord
) -> Path:
    if scan and leaf:
        as_it_is = leaf.untouched and scan.suffix
        suffix = scan.suffix if as_it_is else ".png" if scan.bilevel else ".jpg"
        record.scan = f"{number}{suffix}"
        image = page.path.read_bytes() if as_it_is else _encoded(leaf.image, suffix, scan.bilevel)
        write_atomically(folder / record.scan, image)
        whole = Box(0, 0, record.width, record.height)
        record.pictures = [box for box in record.pictures if whole.holds(box) and min(box.width, box.height) > 1]
        for count, (left, top, right, bottom) in enumerate(record.pictures, 1):
            margin = record.height // 150
            picture = leaf.image[max(0, top - margin) : bottom + margin, max(0, left - margin) : right + margin]
            write_atomically(folder / picture_name(record.scan, count), _encoded(picture, suffix, scan.bilevel))
    path = folder / f"{number}{RECORD_SUFFIX}"
    write_atomically(path, record.to_json())
    return path


def _encoded(pixels: Pixels, suffix: str, bilevel: bool) -> bytes:
    encoded = io.BytesIO()
    if suffix == ".png":
        Image.fromarray(pixels > 127 if bilevel else pixels).save(encoded, "PNG")
    else:
        Image.fromarray(pixels).save(encoded, "JPEG", quality=88)
    return encoded.getvalue()
