"""The notices for the user when a work returns from Word."""

from dataclasses import dataclass, field

from izvod.core.phrasing import opening_words
from izvod.pipelines.formatted.model import Notice
from izvod.pipelines.word.round_trip.pieces import WordLine, shown_text


@dataclass
class ReturnReport:
    notices: list[Notice] = field(default_factory=list)
    line: WordLine | None = None
    """The line being worked on, whose opening words are a notice's place."""
    letters_apart: int = 0
    """By how many letters, at most, the result is known to differ from the Word file."""

    def tell(self, code: str, message: str) -> None:
        words = opening_words(shown_text(self.line.pieces[:50])[:200]) if self.line else ""
        self.notices.append(Notice(code, message, f"“{words}”" if words else ""))
