"""PDF pages as images, and the text that they carry."""

import ctypes
import re
import statistics
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium
from PIL import Image

from izvod.core.errors import InputError
from izvod.core.i18n import tr
from izvod.core.programs import PDFIUM_LOCK
from izvod.core.spelling import WORD
from izvod.pipelines.ocr.correction.lexicon import Lexicon
from izvod.pipelines.ocr.record import Box, RecordedLine, RecordedWord, around

_MOST_PIXELS = 30_000_000
_ITALIC_FLAG = 64
_CAPITAL_INSIDE = re.compile("[а-яѣі][ЪЬѢ]")
_UNMAPPED = re.compile("[\x00-\x08\x0e-\x1f\x80-\x9f\ue000-\uf8ff\ufffd]")
_WRONG_CODE_PAGE = re.compile("[À-ÿ]{3}")
_LIGATURES = str.maketrans({"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"})


@contextmanager
def _opened(path: Path, password: str) -> Iterator[Any]:
    with PDFIUM_LOCK:
        try:
            with closing(pdfium.PdfDocument(path, password or None)) as document:
                yield document
        except pdfium.PdfiumError as error:
            if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
                raise InputError(
                    tr("{file} is locked. Give its right password, or save an unlocked copy.", file=path)
                ) from error
            raise InputError(tr("{file} is a damaged PDF. Save, copy or download it again.", file=path)) from error


def page_count(path: Path, password: str) -> int:
    with _opened(path, password) as document:
        return len(document)


def _scan_scale(page: Any) -> float:
    """Pixels per point of the finest image that covers much of the page; 0 if it is not a scanned page."""
    width, height = page.get_size()
    scales = [0.0]
    for image in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
        left, bottom, right, top = image.get_bounds()
        across, down = image.get_px_size()
        if (area := (right - left) * (top - bottom)) > 0.5 * width * height:
            scales.append((across * down / area) ** 0.5)
    return max(scales)


def render(path: Path, number: int, password: str) -> Image.Image:
    with _opened(path, password) as document:
        page = document[number - 1]
        width, height = page.get_size()
        scale = max(_scan_scale(page) or 300 / 72, 1600 / max(width, height))
        scale = min(scale, (_MOST_PIXELS / (width * height)) ** 0.5, 20_000 / max(width, height))
        depths = {each.get_metadata().bits_per_pixel for each in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])}
        bilevel = depths == {1} and scale == _scan_scale(page)
        with closing(page.render(scale=scale, rev_byteorder=True, grayscale=bilevel)) as bitmap:
            image: Image.Image = bitmap.to_pil().convert("L" if bilevel else "RGB")
    # Rendering smooths a black-and-white scan, which would then take ten times the room.
    return image.convert("1", dither=Image.Dither.NONE) if bilevel else image


def own_lines(
    path: Path, number: int, password: str, size: tuple[int, int], lexicon_for: Callable[[str], Lexicon]
) -> list[RecordedLine]:
    """The page's text with its places on an image of that size; nothing unless it is as good as recognition."""
    with _opened(path, password) as document:
        page = document[number - 1]
        scanned = bool(_scan_scale(page))
        lines = _lines(_words(page, size))
    words = [word for line in lines for word in line.words]
    lexicon = lexicon_for(" ".join(word.text for word in words))
    if not _good(words, scanned, lexicon):
        return []
    for word in words if scanned else ():
        word.confidence = 0.95 if lexicon.knows(word.text) or not WORD.search(word.text) else 0.5
    return lines


def _good(words: list[RecordedWord], scanned: bool, lexicon: Lexicon) -> bool:
    long = [word for word in words if len(word.text) > 3]
    garbled = sum(bool(_WRONG_CODE_PAGE.search(word.text)) for word in long)
    sideways = sum(word.box.height > word.box.width for word in long)
    if not words or any(_UNMAPPED.search(word.text) for word in words) or max(garbled, sideways) > 0.2 * len(long):
        return False
    judged = [word.text for word in long if lexicon.can_judge(word.text) and not word.text.endswith("-")]
    known = sum(map(lexicon.knows, judged))
    if not scanned:
        return known >= 0.5 * len(judged)
    # Under a scan lies another engine's reading, or only a library's stamp; an old book's has often lost
    # its ѣ, or has capitals for that and the tall ъ.
    miscased = sum(bool(_CAPITAL_INSIDE.search(word)) for word in judged)
    if lexicon.old and (miscased > 0.02 * len(judged) or not any("ѣ" in word for word in judged)):
        return False
    return len(judged) >= max(20, len(long) / 2) and known >= 0.93 * len(judged)


def _words(page: Any, size: tuple[int, int]) -> Iterator[tuple[RecordedWord, float]]:
    """Each word with the height of its small letters."""
    text = page.get_textpage()
    place = pdfium.PdfPosConv(page, (0, 0, *size, 0))
    letters: list[tuple[str, Box]] = []
    count, flags, name = text.count_chars(), ctypes.c_int(), ctypes.create_string_buffer(256)
    for index in range(count + 1):
        letter = chr(pdfium.raw.FPDFText_GetUnicode(text, index)) if index < count else " "
        hyphen = index < count and (letter in "\x02\ufffe\u00ad" or pdfium.raw.FPDFText_IsHyphen(text, index) == 1)
        if not letter.isspace():
            left, bottom, right, top = text.get_charbox(index)
            (x0, y0), (x1, y1) = place.to_bitmap(left, top), place.to_bitmap(right, bottom)
            if not letters:
                pdfium.raw.FPDFText_GetFontInfo(text, index, name, len(name), flags)
            letters.append(("-" if hyphen else letter, Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))))
        if letters and (hyphen or letter.isspace()):
            spelt = (
                "".join(letter for letter, _ in letters).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            )
            italic = bool(flags.value & _ITALIC_FLAG or re.search(b"Italic|Oblique", name.value))
            word = RecordedWord(spelt.translate(_LIGATURES), around(box for _, box in letters), 1, italic=italic)
            yield word, statistics.median_low(box.height for _, box in letters)
            letters = []


def _lines(words: Iterator[tuple[RecordedWord, float]]) -> list[RecordedLine]:
    rows: list[list[tuple[RecordedWord, float]]] = []
    for word, size in words:
        if rows:
            last, reach = rows[-1][-1][0].box, max(size, *(height for _, height in rows[-1]))
            if abs(word.box.middle - last.middle) < reach and -reach < word.box.left - last.right < 2.5 * reach:
                rows[-1].append((word, size))
                continue
        rows.append([(word, size)])
    return [RecordedLine([word for word, _ in row], statistics.median(size for _, size in row)) for row in rows]
