"""Sets a line of type letter by letter, so that the place and the kind of type of each letter are known."""

import itertools
import random
from dataclasses import dataclass

import cv2
import numpy as np

from izvod.pipelines.ocr.recogniser.line_images import MARGIN, STEP, Floats, Grey
from izvod.pipelines.ocr.recogniser.model import STYLES
from training.recogniser.alphabet import ACUTE, ALPHABET, GRAVE
from training.recogniser.glyphs import BASELINE, BODY, CANVAS, TYPEFACES, VARIANTS, Typeface, capital_height, glyph
from training.recogniser.texts import Texts
from training.recogniser.wear import print_badly, warp

_PLAIN_CALLS = ("1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "12", "27", "1)", "2)", "3)", "4)", "*", "*)", "**)")
_CALLS = (*_PLAIN_CALLS, "(1)", "(2)", "(3)", "(4)", "(5)", "(*)")
_PAGE_NUMBERS = ("{}", "{}", "{}", "{}.", "— {} —", "({})")
_NARROW = 200


@dataclass
class Sample:
    image: Floats
    text: str
    centres: list[int]
    """The frame at the middle of each character; empty for a real line."""
    styles: Floats | None = None
    """For each character, 1 or 0 for each of STYLES."""


def _typeface() -> Typeface:
    return random.choices(TYPEFACES, [face.weight for face in TYPEFACES])[0]


def _style(chance: float) -> set[str]:
    shares = {"italic": 1, "bold": 0.4, "spaced": 0.5, "small_caps": 0.25, "capitals": 0.7}
    style = {name for name, share in shares.items() if random.random() < chance * share}
    if style & {"capitals", "small_caps"} and random.random() < 0.3:
        style.add("spaced")
    return style - {"small_caps"} if style & {"capitals", "italic"} else style


class _Compositor:
    """One line's choice of type, and the letters set so far."""

    def __init__(self, width: int, antique: bool) -> None:
        self.canvas: Grey = np.zeros((CANVAS, width + 400), np.uint8)
        self.width = width
        self.x = 2.0 * MARGIN + random.uniform(-6, 10) + (random.uniform(0, 60) if random.random() < 0.1 else 0)
        self.text = ""
        self.centres: list[float] = []
        self.styles: list[list[bool]] = []
        self.face, self._other = _typeface(), _typeface()
        self._borrowed = set(random.sample(ALPHABET, random.choice((0, 0, 60))))
        old = (
            {"т": 0.85, "ъ": 0.6, "л": 0.3, "з": 0.2, "к": 0.1, "0123456789": 0.6} if antique else {"0123456789": 0.15}
        )
        old |= {"ѣ": 0.35, "э": 0.3, "„": 0.7, "п": 0.6 * antique}
        self._old = "".join(letters for letters, chance in old.items() if random.random() < chance)
        self._old += "ш" * ("т" not in self._old and random.random() < 0.6)
        self._tracking = random.uniform(-1.5, 3.5)
        self._spacing = random.uniform(8, random.choice((20, 20, 32)))
        self._wobble = random.choice((0.2, 0.4, 1.0))
        self._loose = random.random() < (0.7 if antique else 0.25)
        self.space = random.choice((random.uniform(10, 22), random.uniform(14, 45)))

    def set_word(self, word: str, style: set[str]) -> bool:
        """Sets as much of the word as fits, breaking it with a hyphen. False when the line is full."""
        for at, character in enumerate(word):
            if self.x > self.width - 2 * MARGIN - 2 * BODY and character not in ACUTE + GRAVE:
                if at and word[at - 1].isalpha():
                    self._set("-" if character.isalpha() else random.choice(".,"), style)
                return False
            if self._loose and at and character in ",;:!?":
                self.x += random.uniform(3, 18)
            if character == " ":
                self.set_space(style)
            else:
                self._set(character, style)
        return True

    def set_space(self, style: set[str], share: float = 1) -> None:
        gap = share * self.space * random.uniform(0.8, 1.25) + max(self._tracking, 0)
        gap += 1.2 * self._spacing * ("spaced" in style) + (random.uniform(20, 90) if random.random() < 0.03 else 0)
        gap = min(gap, max(self.width - self.x - 3 * BODY, 10))
        self._note(" ", self.x + gap / 2, set())
        self.x += gap

    def _set(self, character: str, style: set[str]) -> None:
        if character in ACUTE + GRAVE:
            x, y = int(self.centres[-1]), BASELINE - BODY - 5
            lean = random.randint(3, 7) * (1 if character == ACUTE else -1)
            cv2.line(self.canvas, (x, y), (x + lean, y - random.randint(7, 10)), 255, random.randint(2, 3))
            self._note(character, x + 2 * STEP, style)
            return
        if character in "()" and self._loose:
            style = style - {"raised"}
        face = self._other if character in self._borrowed else self.face
        name = face.italic if "italic" in style else face.bold if "bold" in style else face.roman
        form = "raised" if "raised" in style else "small_caps" if "small_caps" in style else ""
        if not form and character in self._old and character != ("т" if "italic" in style else "п"):
            form = "old"
        shape = glyph(name, character, form, random.randrange(VARIANTS))
        height, width = shape.pixels.shape
        left = max(0, int(self.x) + shape.left)
        top = min(max(0, shape.top + round(random.gauss(0, self._wobble))), CANVAS - height)
        place = self.canvas[top : top + height, left : left + width]
        np.maximum(place, shape.pixels, out=place)
        self._note(character, self.x + shape.advance / 2, style - {"bold"} if "italic" in style else style)
        self.x += shape.advance + self._tracking + random.gauss(0, self._wobble) + self._spacing * ("spaced" in style)

    def _note(self, character: str, centre: float, style: set[str]) -> None:
        self.text += character
        self.centres.append(centre)
        self.styles.append([name in style for name in STYLES])


def draw_line(texts: Texts, width: int) -> Sample:
    old = random.random() < 0.78
    antique = old and random.random() < 0.4
    stretch = np.exp(random.gauss(-0.03, 0.13))
    size = np.exp(random.gauss(0, 0.07))
    base = _style(0.12)
    # A line of capitals is mostly scaled by their height, as if they were small letters.
    shrunk = "capitals" in base and random.random() < 0.75
    across = float(np.clip(size * stretch, 0.7, 1.4)) * (random.uniform(0.6, 0.85) if shrunk else 1)
    line = _Compositor(int(2 * width / across), antique)
    short = random.uniform(0, line.width) if random.random() < 0.12 else line.width
    style, mixed = base, random.random() < 0.35 and not shrunk and "small_caps" not in base
    words = texts.words(old, antique and random.random() < 0.7)
    if width < _NARROW and random.random() < 0.3:
        words = iter([random.choice(_PAGE_NUMBERS).format(random.randrange(1, random.choice((40, 200, 999))))])
    elif random.random() < 0.04:
        # A long quotation repeats its mark on each line.
        words = itertools.chain(["„" + next(words)], words)
    for number, word in enumerate(words):
        if mixed and random.random() < (0.25 if style == base else 0.6):
            style = _style(0.4) if style == base else base
        if "capitals" in style:
            word = "".join(
                letter.upper() if letter.upper() in ALPHABET and letter != "ß" else letter for letter in word
            )
        if "small_caps" in style and not mixed:
            word = word[0].upper() + word[1:] if word[0].isalpha() and word[0].upper() in ALPHABET[1:130] else word
        if number == 0 and word.isalpha() and random.random() < 0.2:
            word = word[random.randrange(len(word)) :]
        if number and word[0] not in ",.;:!?":
            line.set_space(style, 0.7 if line.text[-1] in ",." and random.random() < 0.3 else 1)
        if not line.set_word(word, style):
            break
        if random.random() < 0.03:
            line.x += random.uniform(0, 12)
            line.set_word(random.choice(_CALLS), {"raised"})
        if line.x > min(short, line.width - 2 * MARGIN - 3 * BODY):
            break
    body = capital_height(line.face.roman) if shrunk else BODY
    image = warp(_with_neighbours(line.canvas, body), width, across, size * BODY / body, BASELINE - body / 2)
    text = line.text.rstrip()
    centres = [min(int(x * across / 2 / STEP), width // STEP - 1) for x in line.centres[: len(text)]]
    styles = np.array(line.styles[: len(text)], np.float32).reshape(-1, len(STYLES))
    return Sample(print_badly(image), text, centres, styles)


def _with_neighbours(canvas: Grey, body: float) -> Grey:
    """Adds the tails of the lines above and below, and now and then a rule or specks."""
    result = canvas.copy()
    pitch = int(body * random.uniform(1.95, 2.9))
    if pitch < CANVAS:
        other = np.roll(canvas, random.randrange(canvas.shape[1]), axis=1)
        if random.random() < 0.6:
            np.maximum(result[:-pitch], other[pitch:], out=result[:-pitch])
        if random.random() < 0.6:
            np.maximum(result[pitch:], other[:-pitch], out=result[pitch:])
    if random.random() < 0.02:
        row = BASELINE + random.randint(6, 16)
        result[row : row + 2] = 255
    for _ in range(random.choice((0, 0, 0, 2, 8))):
        centre = random.randrange(canvas.shape[1]), random.randrange(CANVAS)
        cv2.circle(result, centre, random.choice((1, 1, 2)), random.randint(100, 255), -1)
    return result
