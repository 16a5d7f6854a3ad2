"""Recognition: page images in, a formatted document and a word-by-word record of each page out."""

from izvod.pipelines.ocr.engine import Engine, Glyph, Language, Sighting
from izvod.pipelines.ocr.options import Options

__all__ = ["Engine", "Glyph", "Language", "Options", "Sighting"]
