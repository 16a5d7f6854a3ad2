"""Lines of real print with their transcriptions: ALTO pages, and single lines listed in a `lines.tsv`."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from lxml import etree

from izvod.pipelines.ocr.recogniser.line_images import MIDDLE, STEP, Grey, cut_line, measure_line
from training.recogniser.alphabet import ALPHABET, plain
from training.recogniser.drawing import Sample
from training.recogniser.wear import print_badly, warp

HELD_OUT_EVERY = 40
"""One line in so many is kept out of training."""


@dataclass
class RealLine:
    pixels: Grey
    """At twice the size at which it is read, with the ink white."""
    text: str
    has_typos: bool
    """It comes from a `lines.tsv`, whose transcriptions are less careful than those in ALTO."""

    @property
    def width(self) -> int:
        return int(self.pixels.shape[1]) // 2

    def worn(self, width: int, harshness: float = 0.4) -> Sample:
        across = min(random.uniform(0.85, 1.15), width / self.width)
        image = warp(self.pixels, width, across, np.exp(random.gauss(0, 0.07)), 2 * MIDDLE)
        return Sample(print_badly(image, harshness), self.text, [])

    def clean(self) -> Sample:
        small = cv2.resize(self.pixels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        return Sample(small.astype(np.float32) / 255, self.text, [])


def load_real_lines(folder: Path) -> list[RealLine]:
    lines = []
    for page, box, text, has_typos in _transcribed(folder):
        image, _ = cut_line(page, measure_line(page, *box), zoom=2)
        line = RealLine((image * 255).astype(np.uint8), plain(text), has_typos)
        if line.text and set(line.text) <= set(ALPHABET) and 1.6 * STEP * len(line.text) < line.width < 1200:
            lines.append(line)
    return lines


def _grey(path: Path) -> Grey:
    return np.asarray(cv2.imread(str(path), cv2.IMREAD_GRAYSCALE), np.uint8)


def _transcribed(folder: Path) -> Iterator[tuple[Grey, tuple[int, int, int, int], str, bool]]:
    for table in sorted(folder.rglob("lines.tsv")):
        for row in table.read_text("utf-8").splitlines():
            name, text = row.split("\t", 1)
            image = _grey(table.parent / name)
            yield image, (0, 0, image.shape[1], image.shape[0]), text, True
    for alto in sorted(folder.rglob("*.alto.xml")):
        page = _grey(alto.with_name(alto.name.replace(".alto.xml", ".jpg")))
        for line in etree.parse(alto).iter("{*}TextLine"):
            left, top, width, height = (int(float(line.get(key, 0))) for key in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
            text = " ".join(string.get("CONTENT", "") for string in line.iter("{*}String"))
            yield page, (max(left, 0), max(top, 0), left + width, top + height), text, False
