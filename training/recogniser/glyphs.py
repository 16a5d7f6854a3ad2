"""Debian's typefaces as small pictures of letters, with the old forms that no font has."""

import random
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from izvod.pipelines.ocr.recogniser.line_images import X_HEIGHT, Grey

BODY = 2 * X_HEIGHT
"""Lines are drawn at twice the size at which they are read."""
BASELINE = 60
CANVAS = 96
VARIANTS = 4


@dataclass(frozen=True)
class Typeface:
    weight: float
    """How often it is chosen."""
    roman: str
    italic: str
    bold: str


# Vollkorn is left out on purpose: benchmarks/learning.py draws its book in it.
TYPEFACES = (
    Typeface(6, "OldStandard-Regular.ttf", "OldStandard-Italic.ttf", "OldStandard-Bold.ttf"),
    Typeface(2, "cmunrm.ttf", "cmunti.ttf", "cmunbx.ttf"),
    Typeface(1, "cmunrm.ttf", "cmunci.ttf", "cmunrb.ttf"),
    Typeface(1, "cmunorm.ttf", "cmunoti.ttf", "cmunobx.ttf"),
    Typeface(2, "C059-Roman.otf", "C059-Italic.otf", "C059-Bold.otf"),
    Typeface(1.5, "NimbusRoman-Regular.otf", "NimbusRoman-Italic.otf", "NimbusRoman-Bold.otf"),
    Typeface(1.5, "P052-Roman.otf", "P052-Italic.otf", "P052-Bold.otf"),
    Typeface(1, "URWBookman-Light.otf", "URWBookman-LightItalic.otf", "URWBookman-Demi.otf"),
    Typeface(1.5, "FreeSerif.otf", "FreeSerifItalic.otf", "FreeSerifBold.otf"),
    Typeface(2, "LinLibertine_R.otf", "LinLibertine_RI.otf", "LinLibertine_RB.otf"),
    Typeface(1, "PTF55F.ttf", "PTF56F.ttf", "PTF75F.ttf"),
    Typeface(0.5, "DejaVuSerifCondensed.ttf", "DejaVuSerifCondensed-Italic.ttf", "DejaVuSerifCondensed-Bold.ttf"),
    Typeface(0.4, "NimbusSans-Regular.otf", "NimbusSans-Italic.otf", "NimbusSans-Bold.otf"),
    Typeface(0.3, "PTN57F.ttf", "PTS56F.ttf", "PTN77F.ttf"),
)


@dataclass(frozen=True)
class Glyph:
    pixels: Grey
    left: int
    top: int
    advance: float


@cache
def _font(name: str) -> ImageFont.FreeTypeFont:
    path = next(Path("/usr/share/fonts").rglob(name), None)
    if path is None:
        raise SystemExit(f"The font {name} is not installed. docs/internals/recogniser.md lists the packages.")
    x_height = -ImageFont.truetype(path, 200).getbbox("н", anchor="ls")[1]
    return ImageFont.truetype(path, 200 * BODY / x_height, layout_engine=ImageFont.Layout.BASIC)


@cache
def _drawn(name: str, character: str) -> tuple[Grey, float]:
    image = Image.new("L", (CANVAS + 16, CANVAS))
    ImageDraw.Draw(image).text((16, BASELINE), character, 255, _font(name), anchor="ls")
    pixels = np.asarray(image)
    may_borrow = character != "\uffff" and name != TYPEFACES[0].roman
    if may_borrow and (not pixels.any() or np.array_equal(pixels, _drawn(name, "\uffff")[0])):
        return _drawn(TYPEFACES[0].roman, character)
    return pixels, _font(name).getlength(character)


def capital_height(name: str) -> float:
    return -_font(name).getbbox("Н", anchor="ls")[1]


@cache
def glyph(name: str, character: str, form: str, variant: int) -> Glyph:
    """A letter in one of its forms: "", "old", "small_caps" or "raised". Each variant is cut a little differently."""
    wide, tall, lift, source = random.uniform(0.92, 1.08), random.uniform(0.96, 1.04), 0.0, character
    small = BODY / capital_height(name)
    if form == "small_caps" and character.islower() and len(character.upper()) == 1:
        source, wide, tall = character.upper(), wide * small * 1.1, tall * small
    elif form == "raised":
        wide, tall, lift = wide * 0.7, tall * 0.62, random.uniform(0.5, 0.8) * BODY * (character != "*")
        wide, tall = (1, 1) if character == "*" else (wide, tall)
    elif form == "old" and character == "т":
        source = "ш" if variant else "m"
    elif form == "old" and character == "ъ":
        source, wide = "Ъ", wide * 0.8
    elif form == "old" and character == "ѣ":
        source, wide, tall = "Ѣ" if variant % 2 else "Ъ", wide * 0.8, tall * 1.03
    elif form == "old" and character in "012лз":
        source = {"1": "1I"[variant % 2], "л": "Λ", "з": "3"}.get(character, character)
        wide, tall = wide * (0.8 if source.isalpha() else 0.95), tall * small
    elif form == "old" and character in "кп":
        source = "k" if character == "к" else "π"
    elif form == "old" and character == "э":
        tall, lift = tall * (1.1 + 0.07 * variant), -(0.1 + 0.07 * variant) * BODY
    elif form == "old" and character in "34579":
        lift = BODY - capital_height(name)
    elif character == "-":
        wide *= (0.8, 1, 1.2, 1.6)[variant]
    pixels, advance = _recut(name, character, source, form, variant)
    rows, columns = np.mgrid[:CANVAS, : CANVAS + 16].astype(np.float32)
    bend = cv2.resize(np.random.normal(0, 0.6, (8, 9, 2)).astype(np.float32), (CANVAS + 16, CANVAS))
    rows = (rows + lift - BASELINE) / tall + BASELINE + bend[..., 0]
    shaped = cv2.remap(pixels, (columns - 16) / wide + 16 + bend[..., 1], rows, cv2.INTER_LINEAR)
    left, top, width, height = cv2.boundingRect(shaped)
    return Glyph(np.array(shaped[top : top + height, left : left + width], np.uint8), left - 16, top, advance * wide)


def _recut(name: str, character: str, source: str, form: str, variant: int) -> tuple[Grey, float]:
    """The letter that stands in for a character, changed where scaling it is not enough."""
    pixels, advance = _drawn(name, source)
    if (character, source) == ("т", "ш"):
        pixels = np.roll(pixels[::-1], 2 * BASELINE - BODY - CANVAS, axis=0)
    if (character, form) == ("ш", "old"):
        # Long serifs all but close the top, and then only the rest of the line tells it from a three-legged т.
        top, pixels = slice(BASELINE - BODY - 1, BASELINE - BODY + 3), pixels.copy()
        pixels[top] = cv2.dilate(pixels[top], np.ones((2, 2 + variant), np.uint8))
    if (character, form) == ("„", "old"):
        comma, step = _drawn(name, ",")
        step *= 0.8 + 0.15 * variant
        pixels, advance = np.maximum(comma, np.roll(comma, round(step), axis=1)), step * random.uniform(2, 4)
    if (character, source) == ("ѣ", "Ъ"):
        pixels = _with_crossed_stem(pixels)
    return pixels, advance


def _with_crossed_stem(hard_sign: Grey) -> Grey:
    """Makes of Ъ the ѣ of many old faces, whose bar crosses the stem close to its top."""
    pixels = hard_sign.copy()
    left, top, width, height = cv2.boundingRect(pixels)
    stem = left + width // 5 + int(pixels[top + height // 4 : top + height // 3, left + width // 5 :].sum(0).argmax())
    pixels[top : top + 3, stem : stem + width // 2] = 255
    pixels[top - 4 : top, stem : stem + 4] = 255
    return pixels
