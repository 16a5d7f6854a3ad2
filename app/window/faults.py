"""Handles an uncaught exception: keeps open work, writes the log, and tells the user."""

import contextlib
import time
from collections.abc import Callable
from types import TracebackType

from izvod.app.fault_log import describe_fault
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError
from izvod.core.files import user_error
from izvod.core.i18n import tr

# A fault in painting or on a timer repeats; one message is enough.
_QUIET_SECONDS = 60

Hook = Callable[[type[BaseException], BaseException, TracebackType | None], None]


def catch_faults(bench: Workbench) -> Hook:
    """A function for `sys.excepthook`."""
    last_seen: dict[str, float] = {}

    def hook(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            bench.window.close()
            return
        previous, last_seen[repr(error)] = last_seen.get(repr(error)), time.monotonic()
        repeated = previous is not None and time.monotonic() - previous < _QUIET_SECONDS
        if isinstance(error, IzvodError):
            (bench.messages.status if repeated else bench.messages.error)(str(error))
            return
        for tab in bench.tabs.all():
            # One tab's failure must not cost the others their text.
            with contextlib.suppress(Exception):
                tab.rescue()
        if not repeated:
            kept = tr("A copy of your unsaved texts has been put aside, and will be offered if Izvod stops.")
            bench.messages.error(f"{user_error(error) or describe_fault(error)}\n\n{kept}")

    return hook
