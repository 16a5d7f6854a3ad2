"""The options of recognition."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias

Spelling: TypeAlias = Literal["modern", "old"]
OWN_ENGINE = "izvod"
OWN_LANGUAGES = ("rus", "eng", "fra", "deu", "lat")
"""Those whose letters Izvod's own recogniser knows."""


@dataclass(frozen=True, kw_only=True)
class RecognitionOptions:
    """The user's choices for recognising a book."""

    languages: tuple[str, ...] = ("rus",)
    """The engine's language codes, the main one first."""
    spelling: Spelling | Literal["auto"] = "auto"
    """With "auto" it is told from each page."""
    jobs: int = 0
    """Pages read at once; 0 for one per core, up to six."""
    engine: str = "auto"
    """One of "izvod", "tesseract" and the plug-ins. With "auto", Izvod reads old Russian and Tesseract all else."""
    split_spreads: bool = True
    own_text: bool = True
    """Use a PDF's own text where it is good."""
    password: str = field(default="", repr=False)
    text: Path | None = None
    """What another engine read from these scans: ALTO, hOCR, PAGE XML, ABBYY XML (a file or a folder), RTF or DOCX."""
    learnt: Path | None = None
    """What Izvod's own recogniser has learnt from a book's proofread pages."""
