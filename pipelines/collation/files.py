"""Reads the base and the witnesses of a collation from files of any kind that Import takes."""

import unicodedata
from collections.abc import Iterable
from pathlib import Path

from izvod.core import InputError, Progress
from izvod.core.i18n import tr
from izvod.dtd.markup import FORBIDDEN
from izvod.pipelines.automark.marker import Marked
from izvod.pipelines.collation.collator import WitnessText
from izvod.pipelines.intake import ImportOptions, convert
from izvod.pipelines.intake.inputs import single_input


def refuse_overwriting(output: Path, inputs: Iterable[Path]) -> None:
    if output.exists() and any(one.exists() and output.samefile(one) for one in inputs):
        raise InputError(tr("{file} is one of the files to read. Choose another name for the result.", file=output))


def marked_text(path: Path, progress: Progress) -> Marked:
    """TEI is taken byte for byte, valid or not. Any other file is marked up as Import would do it."""
    return convert(path, options=ImportOptions(as_is=True), progress=progress)


def witness_from(path: Path, progress: Progress) -> WitnessText:
    """Its siglum is the file's stem."""
    # macOS may store the й and ё of a name as two characters each, which nobody would type in `wit`.
    siglum = unicodedata.normalize("NFC", single_input(path).name).strip()
    if not siglum or FORBIDDEN.search(path.name):
        raise InputError(tr("The name of {file} cannot be a siglum. Rename the file.", file=path))
    return WitnessText(siglum, marked_text(path, progress).markup.encode(), path.name)
