"""Page images for the tests, and records made without any image."""

from functools import cache

import typst
from PIL import Image, ImageDraw, ImageFont

from izvod.pipelines.ocr.record import Box, PageRecord, RecordedLine, RecordedWord

PROSE = [
    "Утром паром отошёл от берега, и старый перевозчик",
    "долго смотрел на воду. Ветер гнал мелкую волну,",
    "над лугом поднимался туман, а в деревне за рекой",
    "уже топили печи и выгоняли стадо на дорогу.",
]


@cache
def font(style="Regular", size=30):
    return ImageFont.truetype(f"OldStandard-{style}.ttf", size)


def draw(lines, size=(860, 330), left=50, top=50, pitch=44):
    """A line is a text, or a list of (x, text) or (x, text, style)."""
    page = Image.new("L", size, 240)
    pen = ImageDraw.Draw(page)
    for row, line in enumerate(lines):
        for x, text, *style in [(left, line)] if isinstance(line, str) else line:
            pen.text((x, top + row * pitch), text, 20, font(*style))
    return page


def line(text, row, left=100, right=None, size=10):
    """Ten pixels a letter, or stretched to end at `right`."""
    step = (right - left) / len(text) if right else size
    words, at = [], 0
    for word in text.split(" "):
        if word:
            box = Box(round(left + at * step), 100 + row * 26, round(left + (at + len(word)) * step), 115 + row * 26)
            words.append(RecordedWord(word, box, 0.99))
        at += len(word) + 1
    return RecordedLine(words, size)


def page(*lines, scan="p.png", **more):
    return PageRecord(scan, 700, 500, list(lines), languages=("rus",), **more)


def pdf_with_text(lines):
    """A born-digital PDF."""
    source = '#set page(width: 14cm, height: 8cm)\n#set text(lang: "ru")\n' + " \\\n".join(lines)
    return typst.compile(source.encode(), ignore_system_fonts=True)
