"""Recognition: page images in, a formatted document and a word-by-word record of each page out."""

from izvod.pipelines.ocr.engine import Engine, Glyph, Language, RecognisedWord
from izvod.pipelines.ocr.options import RecognitionOptions

__all__ = ["Engine", "Glyph", "Language", "Options", "RecognisedWord", "RecognitionOptions", "Sighting"]

# Released names.
Options = RecognitionOptions
Sighting = RecognisedWord
