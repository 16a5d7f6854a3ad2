"""The log of unexpected errors, which a user can send to whoever looks after Izvod."""

import re
import traceback
from datetime import datetime
from importlib.metadata import version

from izvod.core import system
from izvod.core.folders import user_folder
from izvod.core.i18n import tr

_PASSWORD = re.compile(r"(://[^/:@\s]*:)[^@\s]+(?=@)|(password\s*=?\s*')[^']*|(password=)[^\s&]+", re.IGNORECASE)


def describe_fault(error: BaseException) -> str:
    """Log `error` with its traceback, and give the message for the user."""
    heading = f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}  Izvod {version('izvod')}, {system.description()}\n"
    path = user_folder("log") / "errors.log"
    cause = _without_passwords(f"{type(error).__name__}: {error}".splitlines()[0][:200])
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(heading + _without_passwords("".join(traceback.format_exception(error))) + "\n")
    except OSError:
        return tr("Izvod met an unexpected error ({cause}), and could not write its log.", cause=cause)
    return tr(
        "Izvod met an unexpected error ({cause}). The details are in {file}; please send that file with your report.",
        cause=cause,
        file=path,
    )


def _without_passwords(text: str) -> str:
    return _PASSWORD.sub(lambda match: f"{match[match.lastindex or 0]}***", text)
