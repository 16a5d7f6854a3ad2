"""Recognition: page images in, a formatted document and a word-by-word record of each page out."""

from importlib import import_module
from typing import TYPE_CHECKING

from izvod.pipelines.ocr.engine import ENGINES, Engine, Glyph, Language, Sighting, languages, models_folder
from izvod.pipelines.ocr.kinds import SCAN_SUFFIXES, is_scan
from izvod.pipelines.ocr.options import Options
from izvod.pipelines.ocr.record import Box, Correction, Line, PageRecord, Word, record_name
from izvod.pipelines.ocr.scanner import Scanner, list_scanners, scan

if TYPE_CHECKING:
    from izvod.pipelines.ocr.book import Recognition, recognise, recognise_zone

__all__ = [
    "ENGINES",
    "SCAN_SUFFIXES",
    "Box",
    "Correction",
    "Engine",
    "Glyph",
    "Language",
    "Line",
    "Options",
    "PageRecord",
    "Recognition",
    "Scanner",
    "Sighting",
    "Word",
    "is_scan",
    "languages",
    "list_scanners",
    "models_folder",
    "recognise",
    "recognise_zone",
    "record_name",
    "scan",
]


def __getattr__(name: str) -> object:
    # These need OpenCV and the dictionaries, which are slow to load.
    if name in ("Recognition", "recognise", "recognise_zone"):
        return getattr(import_module("izvod.pipelines.ocr.book"), name)
    raise AttributeError(name)
