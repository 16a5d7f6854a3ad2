"""Taking pages from a scanner through SANE's `scanimage`."""

import re
from dataclasses import dataclass
from pathlib import Path

from izvod.core.errors import InputError
from izvod.core.i18n import tr, tr_plural
from izvod.core.programs import SANE, run_program
from izvod.core.progress import SILENT, Progress

_SECONDS_TO_ANSWER = 90
_DITHERED = re.compile("diffusion|dither|halftone|lineart", re.IGNORECASE)


@dataclass(frozen=True)
class Scanner:
    """A scanner that SANE has found; `device` is what `scan` takes."""

    device: str
    description: str


def list_scanners() -> list[Scanner]:
    """The scanners that SANE finds. This is slow and may search the local network, so do it only when asked."""
    done = run_program([SANE.require(), "--formatted-device-list", "%d\t%v %m%n"], _SECONDS_TO_ANSWER)
    rows = (line.partition("\t") for line in done.stdout.decode(errors="replace").splitlines())
    return [Scanner(device, description) for device, tab, description in rows if tab]


def scan(
    device: str,
    folder: Path,
    *,
    feeder: bool = False,
    resolution: int = 300,
    colour: bool = False,
    progress: Progress = SILENT,
) -> list[Path]:
    """Scan one page, or all in the feeder, into `folder`, numbered after those that are there.

    Pages scanned before a jam or a cancel stay in the folder.
    """
    command = [str(SANE.require()), f"--device-name={device}"]
    command += _settings(command, device, feeder, colour)
    folder.mkdir(parents=True, exist_ok=True)
    earlier = set(folder.glob("scan-*.png"))
    numbers = [int(path.stem[5:]) for path in earlier if path.stem[5:].isdecimal()]
    command += [f"--resolution={resolution}", "--format=png", "--batch=scan-%04d.png"]
    command += [f"--batch-start={max(numbers, default=0) + 1}", *([] if feeder else ["--batch-count=1"])]
    progress.start(tr("Scanning"))
    pages: list[Path] = []

    def count_pages() -> None:
        counted = len(pages)
        pages[:] = sorted(set(folder.glob("scan-*.png")) - earlier)
        progress.advance(len(pages) - counted)

    done = run_program(command, folder=folder, meanwhile=count_pages)
    count_pages()
    if done.returncode or not pages:
        raise InputError(
            tr_plural(
                "The scanner {device} stopped: {cause}. {count} page is kept in {folder}. "
                "Check the paper and scan the rest.",
                "The scanner {device} stopped: {cause}. {count} pages are kept in {folder}. "
                "Check the paper and scan the rest.",
                device=device,
                cause=_complaint(done.stderr),
                folder=folder,
                count=len(pages),
            )
        )
    return pages


def _settings(command: list[str], device: str, feeder: bool, colour: bool) -> list[str]:
    """Each driver has its own names for its feeder and its modes."""
    done = run_program([*command, "--all-options"], _SECONDS_TO_ANSWER)
    if done.returncode:
        raise InputError(
            tr(
                "The scanner {device} does not answer: {cause}. Check its name, its cable and its power.",
                device=device,
                cause=_complaint(done.stderr),
            )
        )
    rows = (line.strip().partition(" ") for line in done.stdout.decode(errors="replace").splitlines())
    offered = {option: values.partition(" [")[0].split("|") for option, _, values in rows}

    def choose(option: str, *hints: str) -> list[str]:
        values = (value for value in offered.get(option, []) if any(hint in value.lower() for hint in hints))
        # Some drivers list a grey that is only dithered black and white before the true one.
        ranked = sorted(values, key=lambda value: bool(_DITHERED.search(value)))
        return [f"{option}={value}" for value in ranked[:1]]

    source = choose("--source", "adf", "feeder") if feeder else choose("--source", "flatbed")
    if feeder and not source:
        raise InputError(tr("The scanner {device} has no feeder. Scan from its glass.", device=device))
    return source + (choose("--mode", "color", "colour") if colour else choose("--mode", "gray", "grey"))


def _complaint(output: bytes) -> str:
    lines = output.decode(errors="replace").splitlines()
    return next((line for line in reversed(lines) if line.startswith("scanimage")), "".join(lines[-1:]))
