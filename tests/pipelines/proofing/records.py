"""Recognition records for the tests."""

from izvod.pipelines.ocr.record import Correction
from tests.pipelines.ocr.drawing import line, page


def record(*texts, scan="p.png", doubtful=(), corrected=None, rivals=None, **more):
    """A line is its text, or (role, text). `corrected` and `rivals` go by a word's text."""
    lines = []
    for row, given in enumerate(texts):
        role, text = ("text", given) if isinstance(given, str) else given
        lines.append(line(text, row))
        lines[-1].role = role
    made = page(*lines, scan=scan, **more)
    for word in made.words():
        word.confidence = 0.4 if word.text in doubtful else word.confidence
        word.rivals = (rivals or {}).get(word.text, [])
        if word.text in (corrected or {}):
            word.corrections = [Correction(corrected[word.text], word.text, "dictionary")]
    return made


def box_of(made, text):
    return next(word.box for word in made.words() if word.text == text)
