"""The formats that an edition is written in."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from izvod.core import Progress
from izvod.core.plugins import NameTable
from izvod.pipelines.edition.model import Edition


@dataclass(frozen=True)
class Writer:
    """One format. The same edition must give the same bytes: no clock and nothing random."""

    label: str
    write: Callable[[Edition, Path, Progress], None]
    """Fills the empty folder that it is given or, if there is a `suffix`, writes the file."""
    suffix: str = ""
    start: str = ""
    """The file in the folder that a reader opens."""
    amend: Callable[[Edition, Path, str, Progress], list[str] | None] | None = None
    """Writes only what differs from the output of the edition with the given digest, and returns the files to remove.

    It returns None, having written nothing, if it no longer knows that output.
    """


_PACKAGES = ("epub", "pdf", "tei", "tlt", "saf", "bag")

FORMATS: NameTable[Writer] = NameTable(
    "izvod.formats",
    {"site": "izvod.pipelines.edition.site:WRITER"}
    | {name: f"izvod.pipelines.edition.packages.{name}:WRITER" for name in _PACKAGES},
)
"""Other packages add formats through the entry-point group `izvod.formats`."""
