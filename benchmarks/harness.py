"""What the benchmarks share: timing calls and processes, and printing each figure beside its target."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

IZVOD = [sys.executable, "-m", "izvod.app"]
_NOTICEABLE_THEFT = 0.05
CALM = 0.15


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    """The peak resident memory of the process and its children together."""


def run(command: Sequence[str | Path], statuses: Sequence[int] = (0,), env: dict[str, str] | None = None) -> Cost:
    """Run a whole process, which must end with one of `statuses`."""
    with tempfile.TemporaryFile() as errors:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen([str(part) for part in command], stdout=subprocess.DEVNULL, stderr=errors, env=env)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, resident_bytes(process))
            # Sampling slows down with time, so that it costs a long run nothing and times a short one closely.
            time.sleep(min(0.25, 0.003 + (time.perf_counter() - started) / 100))
        seconds = time.perf_counter() - started
        if process.returncode not in statuses:
            errors.seek(0)
            raise SystemExit(f"{command} ended with {process.returncode}:\n{errors.read().decode(errors='replace')}")
    return Cost(seconds, peak / 1e6)


def resident_bytes(process: psutil.Process) -> int:
    """Of a process and all below it. A child that has yet to start its own program only mirrors its parent's memory."""
    total, command = process.memory_info().rss, process.cmdline()
    for child in process.children():
        with contextlib.suppress(psutil.Error):
            total += resident_bytes(child) if child.cmdline() != command else 0
    return int(total)


class Theft:
    """The share of the working time, since this was made, for which a virtual machine's host has withheld the cores."""

    def __init__(self) -> None:
        self._before = psutil.cpu_times()

    def share(self) -> float:
        now = psutil.cpu_times()
        stolen, *worked = (
            getattr(now, kind, 0) - getattr(self._before, kind, 0) for kind in ("steal", "user", "nice", "system")
        )
        return stolen / (stolen + sum(worked)) if stolen else 0


@contextlib.contextmanager
def noting_theft() -> Iterator[None]:
    """Say so if the host withheld the cores, since times taken meanwhile are too long."""
    theft = Theft()
    yield
    if (share := theft.share()) > _NOTICEABLE_THEFT:
        print(f"The host withheld the cores for {share:.0%} of the working time above.", flush=True)


def calmly(measure: Callable[[], object]) -> None:
    """Wait for a calm host, and measure again until it has stayed calm. The figures play no part in this."""
    while True:
        theft, end = Theft(), time.perf_counter() + 4
        while time.perf_counter() < end:
            # The host shows its hand when a core wakes.
            sum(range(200_000))
            time.sleep(0.003)
        if theft.share() <= CALM / 2:
            theft = Theft()
            measure()
            if theft.share() <= CALM:
                return


def flush_disk() -> None:
    """Or the disk would still be busy with what was written before."""
    if hasattr(os, "sync"):
        os.sync()


def timed(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def percentile(values: Sequence[float], share: float = 0.95) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


def report(
    name: str, value: float, unit: str = "", at_most: float | None = None, at_least: float | None = None
) -> None:
    """Print one row."""
    verdict = ""
    if at_most is not None:
        verdict = f"target ≤ {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    elif at_least is not None:
        verdict = f"target ≥ {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{name:<64}{value:>10.{3 if value < 10 else 1}f} {unit:<8}{verdict}".rstrip(), flush=True)
