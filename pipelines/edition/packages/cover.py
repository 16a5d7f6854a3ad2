"""The cover of an EPUB: the attached picture named "cover", or else a plain one with the author and the title."""

import io
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from izvod.core import InputError
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.pictures import left_out_notice, reduced
from izvod.pipelines.render.style import font_files

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

_NAMES = ("cover", "обложка")
_WIDTH, _HEIGHT, _MARGIN = 1000, 1500, 120
_PAPER, _INK, _RULE = "#f4eee1", "#26211c", "#8c2f22"
_SMALLEST = 24


def is_cover(name: str) -> bool:
    return PurePosixPath(name).stem.lower() in _NAMES


def cover_of(edition: Edition, entry: EditionEntry, title: str) -> tuple[bytes, str]:
    """The picture and its suffix."""
    for name in filter(is_cover, entry.files):
        try:
            return reduced(edition.store.path(entry.files[name].sha256))
        except InputError:
            edition.notify(left_out_notice(entry.path, name))
    return _drawn(entry.authors, title, edition.settings.publisher), ".jpg"


def _drawn(authors: str, title: str, publisher: str) -> bytes:
    from PIL import Image, ImageDraw

    image = Image.new("RGB", (_WIDTH, _HEIGHT), _PAPER)
    canvas = ImageDraw.Draw(image)
    canvas.rectangle((50, 50, _WIDTH - 50, _HEIGHT - 50), outline=_RULE, width=4)
    canvas.line((_WIDTH / 2 - 70, 1060, _WIDTH / 2 + 70, 1060), fill=_RULE, width=4)
    for text, size, middle, room in ((authors, 56, 250, 240), (title, 104, 690, 560), (publisher, 40, 1300, 160)):
        font, lines = _fitted(text, size, room)
        for number, line in enumerate(lines):
            top = middle + (number - (len(lines) - 1) / 2) * font.size * 1.25
            canvas.text((_WIDTH / 2, top), line, fill=_INK, font=font, anchor="mm")
    image.save(data := io.BytesIO(), "JPEG", quality=85)
    return data.getvalue()


def _fitted(text: str, size: int, room: int) -> tuple["FreeTypeFont", list[str]]:
    """The largest type, up to `size`, in which the text fits a band `room` high, and its lines in that type."""
    from PIL import ImageFont

    width, words = _WIDTH - 2 * _MARGIN, text[:1000].split()
    while True:
        # The basic layout is the same whichever optional libraries the computer has.
        font = ImageFont.truetype(font_files()["PTSerif-Regular.ttf"], size, layout_engine=ImageFont.Layout.BASIC)
        lines = words[:1]
        for word in words[1:]:
            longer = f"{lines[-1]} {word}"
            lines[-1:] = [longer] if font.getlength(longer) <= width else [lines[-1], word]
        most = int(room / (size * 1.25))
        if size <= _SMALLEST or (len(lines) <= most and all(font.getlength(line) <= width for line in lines)):
            return font, lines if len(lines) <= most else [*lines[: most - 1], "…"]
        size -= 8
