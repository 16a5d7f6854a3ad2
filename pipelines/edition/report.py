"""What keeps an edition from being finished."""

from dataclasses import dataclass

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.pipelines.edition.model import Edition


@dataclass(frozen=True, slots=True)
class Unready:
    """One line of the report. Open the work at `path` to mend it; `line` is 0 if no place in its text is at fault."""

    path: str
    message: str
    left_out: bool = False
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        place = f":{self.line}:{self.column or 1}" if self.line else ""
        return f"{self.path}{place}: {self.message}"


@dataclass(frozen=True)
class Readiness:
    """How many works a build would take, and what is unready."""

    taken: int
    unready: list[Unready]


def unready_texts(edition: Edition, progress: Progress) -> list[Unready]:
    """The faults that readers would meet in the works that are taken."""
    found = []
    for path, kind, subject, line, column in edition.survey(progress).faults():
        if kind == "syntax":
            message = tr("The text is not well-formed XML, so only the card is published.")
        elif kind == "picture":
            message = tr("The picture “{name}” is not attached to the work.", name=subject)
        else:
            message = tr("The link to “{target}” leads nowhere in this edition, so it is plain text.", target=subject)
        found.append(Unready(path, message, False, line, column))
    return found
