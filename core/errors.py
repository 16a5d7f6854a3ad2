"""Errors a user can act on, sorted by who acts. Any other exception is a fault in Izvod."""

from collections.abc import Iterable

from izvod.core.i18n import tr


class IzvodError(Exception):
    """The base of all errors that are shown to the user.

    The message names the file, the cause and the remedy, in the user's language.

    `exit_status` is what the command line ends with.
    """

    exit_status = 2


class InputError(IzvodError):
    """A file, a project or an argument cannot be used as it is."""


class ComputerError(InputError):
    """The computer cannot do the work now: it lacks disk space, memory or a permission, or a server is down.

    Nothing is wrong with the input, but handlers of `InputError` catch this too.
    """

    exit_status = 3


class Refused(IzvodError):
    """The request was understood, but a rule of the project stands in its way. `reasons` lists any details."""

    exit_status = 1

    def __init__(self, message: str, reasons: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.reasons = tuple(reasons)

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *(f"  • {reason}" for reason in self.reasons)])


class MissingTool(IzvodError):
    """Something must be installed on this computer; the message says how."""

    exit_status = 3


class Cancelled(IzvodError):
    """The user stopped the work."""

    exit_status = 1

    def __init__(self, message: str = "") -> None:
        super().__init__(message or tr("Cancelled."))
