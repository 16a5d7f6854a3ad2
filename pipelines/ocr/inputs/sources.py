"""The pages inside the files that a user names, and their pixels."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import ExifTags, Image, ImageOps

from izvod.core.errors import InputError
from izvod.core.files import check_input, file_digest
from izvod.core.i18n import tr
from izvod.core.programs import DJVULIBRE, run_program
from izvod.pipelines.ocr.image.ink import Pixels
from izvod.pipelines.ocr.inputs import pdf

MOST_PIXELS = 80_000_000
"""Enough for A3 at 600 dots an inch."""
_FORMATS = ("JPEG", "PNG", "TIFF", "BMP", "JPEG2000", "WEBP", "PPM", "GIF")
_DJVU_SECONDS = 120
# Our own limit is the lower one, and has a clearer message; a scanner's odd tags are no concern of the user's.
warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)
warnings.filterwarnings("ignore", category=UserWarning, module="PIL.TiffImagePlugin")


@dataclass(frozen=True)
class SourcePage:
    path: Path
    kind: Literal["image", "pdf", "djvu"]
    digest: str
    """The SHA-256 of the whole file."""
    number: int = 1
    count: int = 1

    def __str__(self) -> str:
        return tr("{file}, page {number}", file=self.path, number=self.number) if self.count > 1 else str(self.path)


@dataclass(frozen=True)
class Scan:
    pixels: Pixels
    """Grey or RGB."""
    bilevel: bool = False
    suffix: str = ""
    """Where the file itself can serve as the page image, the ending that its format calls for."""


def pages_of(path: Path, password: str = "") -> list[SourcePage]:
    """A broken image counts as one page, which fails when it is loaded, so that it does not stop a book."""
    if not path.is_file() or path.suffix.lower() in (".pdf", ".djvu", ".djv"):
        check_input(path)
    try:
        with path.open("rb") as file:
            head = file.read(1024)
        digest = file_digest(path)
    except OSError:
        return [SourcePage(path, "image", "")]
    kind: Literal["image", "pdf", "djvu"]
    if head.startswith(b"AT&TFORM"):
        kind, count = "djvu", _djvu_count(path)
    elif b"%PDF-" in head:
        kind, count = "pdf", pdf.page_count(path, password)
    else:
        kind, count = "image", _frame_count(path)
    return [SourcePage(path, kind, digest, number, count) for number in range(1, count + 1)]


def load(page: SourcePage, password: str = "") -> Scan:
    if page.kind == "pdf":
        return _scan_of(pdf.render(page.path, page.number, password))
    check_input(page.path)
    with _decoding(page):
        source = io.BytesIO(_djvu_page(page)) if page.kind == "djvu" else page.path
        with Image.open(source, formats=_FORMATS) as image:
            if page.kind == "image":
                image.seek(page.number - 1)
            _check_size(page, *image.size)
            as_stored = image.getexif().get(ExifTags.Base.Orientation, 1) == 1 and image.mode in ("1", "L", "P", "RGB")
            suffix = {"JPEG": ".jpg", "PNG": ".png"}.get(image.format or "", "") if as_stored else ""
            ImageOps.exif_transpose(image, in_place=True)
            return _scan_of(image, suffix)


def _scan_of(image: Image.Image, suffix: str = "") -> Scan:
    if image.mode.startswith(("I", "F")):
        deep = np.asarray(image, np.float32)
        return Scan((deep * (255 / max(1, deep.max()))).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    mode = "L" if image.mode in ("1", "L") else "RGB"
    pixels = np.asarray(image if image.mode == mode else image.convert(mode))
    sample = pixels[::7, ::7]
    if pixels.ndim == 3 and (sample == sample[..., :1]).all():
        pixels = np.asarray(image.convert("L"))
    return Scan(pixels, pixels.ndim == 2 and not ((sample > 0) & (sample < 255)).any(), suffix)


@contextmanager
def _decoding(page: SourcePage) -> Iterator[None]:
    try:
        yield
    except Image.DecompressionBombError as error:
        raise _too_large(page) from error
    except (OSError, ValueError, SyntaxError, EOFError, TypeError) as error:
        raise InputError(
            tr(
                "{file} is damaged, or is not a JPEG, PNG, TIFF, PDF or DjVu file. Scan, save or copy it again.",
                file=page,
            )
        ) from error


def _check_size(page: SourcePage, width: int, height: int) -> None:
    if width * height > MOST_PIXELS or max(width, height) > 30_000:
        raise _too_large(page)


def _too_large(page: SourcePage) -> InputError:
    return InputError(
        tr(
            "{file} is past the limit of {limit} million pixels, or 30,000 on a side. "
            "Scale it down: 300 to 600 dots an inch are enough.",
            file=page,
            limit=MOST_PIXELS // 1_000_000,
        )
    )


def _frame_count(path: Path) -> int:
    count = 0
    try:
        with _decoding(SourcePage(path, "image", "")), Image.open(path, formats=("TIFF",)) as image:
            while True:
                try:
                    image.seek(count)
                except EOFError:
                    return count
                count += 1
    except InputError:
        return count + 1


def _djvu_count(path: Path) -> int:
    program = DJVULIBRE.require()
    done = run_program([program.with_stem("djvused"), path.resolve(), "-e", "n"], _DJVU_SECONDS)
    if done.returncode or not done.stdout.strip().isdigit() or not int(done.stdout):
        raise InputError(tr("{file} is a damaged DjVu file. Copy or download it again.", file=path))
    return int(done.stdout)


def _djvu_page(page: SourcePage) -> bytes:
    program, path = DJVULIBRE.require(), page.path.resolve()
    size = run_program([program.with_stem("djvused"), path, "-e", f"select {page.number}; size"], _DJVU_SECONDS)
    if sides := re.search(rb"width=(\d+) height=(\d+)", size.stdout):
        _check_size(page, int(sides[1]), int(sides[2]))
    return run_program([program, "-format=pnm", f"-page={page.number}", path], _DJVU_SECONDS).stdout
