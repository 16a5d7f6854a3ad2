"""The formats that an edition is written in."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from izvod.core import Progress
from izvod.core.plugins import NameTable
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.plugin import Format


@dataclass(frozen=True)
class FormatWriter:
    """A built-in output format. It gets the whole model, and may know how to amend its last output."""

    label: str
    write: Callable[[Edition, Path, Progress], None]
    suffix: str = ""
    start: str = ""
    amend: Callable[[Edition, Path, str, Progress], list[str] | None] | None = None
    """Writes only what differs from the output of the edition with the given digest, and returns the files to remove.

    It returns None, having written nothing, if it no longer knows that output.
    """


def _writer_from_plugin(format: Format) -> FormatWriter:
    return FormatWriter(format.label, format.write, format.suffix, format.start)


_PACKAGES = ("epub", "pdf", "tei", "tlt", "saf", "bag", "mets")

FORMATS: NameTable[FormatWriter] = NameTable(
    "izvod.formats",
    {"site": "izvod.pipelines.edition.site.writer:WRITER"}
    | {name: f"izvod.pipelines.edition.packages.{name}:WRITER" for name in _PACKAGES},
    _writer_from_plugin,
)
"""Other packages add formats through the entry-point group `izvod.formats`."""
