"""The interface of a recognition engine, which only has to read images of single lines."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from izvod.core.folders import user_folder
from izvod.core.i18n import later, tr
from izvod.core.plugins import NameTable
from izvod.core.programs import TESSERACT
from izvod.pipelines.ocr.options import OWN_ENGINE, OWN_LANGUAGES, RecognitionOptions

if TYPE_CHECKING:
    from numpy.typing import NDArray

_NAMES = {
    "rus": later("Russian"),
    "eng": later("English"),
    "fra": later("French"),
    "deu": later("German"),
    "lat": later("Latin"),
    "ita": later("Italian"),
    "ukr": later("Ukrainian"),
    "pol": later("Polish"),
    "grc": later("Ancient Greek"),
}


@dataclass(frozen=True)
class Language:
    """A language that an engine can read: its code for `RecognitionOptions`, and its name for people."""

    code: str
    name: str


@dataclass(slots=True)
class Glyph:
    """One character as an engine saw it, between two columns of its line's image."""

    text: str
    left: int
    right: int
    confidence: float = 1
    rivals: dict[str, float] = field(default_factory=dict)
    """Other characters, each with the natural logarithm of how many times less likely it is."""


@dataclass(slots=True)
class RecognisedWord:
    """One word as an engine saw it."""

    glyphs: list[Glyph]
    confidence: float
    left: int
    right: int

    @property
    def text(self) -> str:
        """Its glyphs' characters together."""
        return "".join(glyph.text for glyph in self.glyphs)


class Engine(Protocol):
    """Reads images of single lines.

    A plug-in names such a class, which takes no arguments, in the group `izvod.ocr_engines`.

    Several threads use one instance at once.
    """

    def languages(self) -> list[Language]:
        """Those that are installed."""

    def check(self, options: RecognitionOptions) -> str:
        """Raise `MissingTool` unless it can read so. Give a text that changes when the engine or its models do."""

    def read(
        self, lines: Sequence["NDArray[Any]"], options: RecognitionOptions, again: bool = False
    ) -> list[list[RecognisedWord]]:
        """The words of each grey image. `again` asks for an independent second opinion; an engine may give none."""


ENGINES: NameTable[type[Engine]] = NameTable(
    "izvod.ocr_engines", {"tesseract": "izvod.pipelines.ocr.tesseract:Tesseract"}
)


def named_language(code: str) -> Language:
    return Language(code, tr(_NAMES.get(code, code)))


def languages(engine: str = "auto") -> list[Language]:
    """The languages that can be recognised on this computer, the user's own models included."""
    own = [named_language(code) for code in OWN_LANGUAGES]
    if engine == OWN_ENGINE or (engine == "auto" and not TESSERACT.find()):
        return own
    if engine == "auto":
        return list(dict.fromkeys([own[0], *ENGINES.load("tesseract")().languages()]))
    return ENGINES.load(engine)().languages()


def models_folder() -> Path:
    """Where users put their own `*.traineddata`. It may not exist yet."""
    return user_folder("data") / "tessdata"
