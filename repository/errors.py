"""The repository's errors, for callers that do more than show the message."""

from izvod.core import ComputerError, InputError, Refused


class NotFound(InputError):
    """The project has no such object, version, tree or person."""


class LoginNeeded(InputError):
    """The team's database did not accept the login and password."""


class Unreachable(ComputerError):
    """The database is busy or the connection is lost. The same call may be tried again."""


class Damaged(InputError):
    """Something stored cannot be read back as it was written."""


class TooNew(InputError):
    """The project or file was made by a newer Izvod, and must be left untouched."""


class DamageFound(Refused):
    """A backup was made, but does not count as sound. `reasons` names what is damaged or missing."""


class FolderCopied(Refused):
    """The folder is a copy of a team's, and would write to the team's database while keeping files of its own."""


class Conflict(Refused):
    """Someone else changed the same words. The refused text is kept as the draft numbered `draft`.

    `current` is the newest version's number, and `marked` the merged text with its clashes marked.
    """

    def __init__(self, message: str, current: str, marked: bytes, draft: int) -> None:
        super().__init__(message)
        self.current = current
        self.marked = marked
        self.draft = draft


class Held(Refused):
    """Someone else, the `holder`, has the work checked out. A refused text is kept as the draft numbered `draft`."""

    def __init__(self, message: str, holder: str, draft: int | None = None) -> None:
        super().__init__(message)
        self.holder = holder
        self.draft = draft
