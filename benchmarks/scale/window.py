"""The real window, in a process of its own that starts as `izvod PROJECT` does.

A stall is the longest time in which the interface thread could not answer.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from tempfile import TemporaryDirectory

from benchmarks.scale.figures import Figure
from benchmarks.scale.workspace import Workspace


def measure(space: Workspace) -> Iterator[Figure]:
    with TemporaryDirectory() as home:
        environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "IZVOD_HOME": home}
        command = [sys.executable, "-m", "benchmarks.scale.sitting", space.project, str(time.time())]
        done = subprocess.run(command, env=environment, capture_output=True, timeout=900)
    if done.returncode:
        raise SystemExit(f"The window ended with {done.returncode}:\n{done.stderr.decode(errors='replace')}")
    return (Figure(**json.loads(line)) for line in done.stdout.splitlines())
