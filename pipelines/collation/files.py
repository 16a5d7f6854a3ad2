"""Reads the base and the witnesses of a collation from files of any kind that Import takes."""

from pathlib import Path

from izvod.core import Progress
from izvod.pipelines.automark.marker import Marked
from izvod.pipelines.collation.collator import WitnessText
from izvod.pipelines.intake import ImportOptions, convert
from izvod.pipelines.intake.inputs import single_input


def marked_text(path: Path, progress: Progress) -> Marked:
    """TEI is taken byte for byte, valid or not. Any other file is marked up as Import would do it."""
    return convert(path, options=ImportOptions(as_is=True), progress=progress)


def witness_from(path: Path, progress: Progress) -> WitnessText:
    """Its siglum is the file's stem."""
    return WitnessText(single_input(path).name, marked_text(path, progress).markup.encode(), path.name)
