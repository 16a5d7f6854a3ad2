"""What the user is told when a work returns."""

from dataclasses import dataclass, field

from izvod.core.phrasing import opening_words
from izvod.pipelines.formatted.model import Notice
from izvod.pipelines.word.trip.lines import Line


@dataclass
class Report:
    notices: list[Notice] = field(default_factory=list)
    line: Line | None = None
    """The line being worked on, whose opening words are a notice's place."""

    def tell(self, code: str, message: str) -> None:
        words = opening_words("".join(piece.shown for piece in self.line.pieces)) if self.line else ""
        self.notices.append(Notice(code, message, f"“{words}”" if words else ""))
