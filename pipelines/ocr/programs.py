"""Running the outside programs that recognition needs."""

import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from izvod.core.errors import InputError
from izvod.core.i18n import tr

# Keeps Windows from flashing a console for each page.
NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def run_program(
    command: Sequence[str | Path],
    seconds: float,
    folder: Path | None = None,
    environment: Mapping[str, str] | None = None,
) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds,
            cwd=folder,
            env=environment,
            creationflags=NO_WINDOW,
        )
    except subprocess.TimeoutExpired as error:
        raise InputError(
            tr("{program} gave no answer in {seconds} s. Try again.", program=Path(command[0]).name, seconds=seconds)
        ) from error
