"""Sorts the files and folders that a user named into works."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from izvod.core import InputError
from izvod.core.files import natural_key
from izvod.core.i18n import tr
from izvod.pipelines.readers.formats import PACKED_FB2, SUFFIXES, detect

MARKUP_SUFFIXES = frozenset({".xml", ".tei"})
_BOUND = {".pdf", ".djvu", ".djv"}
_PAGE_NUMBER = re.compile(r"[\s._-]*(?:(?<![^\W\d_])(?:page|p|стр|с)[\s._-]*)?\d+$", re.IGNORECASE)
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")
_LAYOUTS = ("alto", "hocr", "page-xml", "abbyy")
_RECOGNISED = ("scan", *_LAYOUTS)


@dataclass(frozen=True)
class Input:
    """The files that make one work, or one book to be split."""

    name: str
    paths: tuple[Path, ...]
    kind: str
    """As `readers.detect` gives it; "scan" for all that goes through recognition; "" where it cannot be told."""
    found_in: Path | None = None
    """The folder that the user named, if the file itself was not."""

    @property
    def is_scan(self) -> bool:
        return self.kind == "scan"

    @property
    def is_markup(self) -> bool:
        return self.kind in ("tei", "xml")


def single_input(path: Path) -> Input:
    if _UNDECODED_BYTE.search(path.name):
        # Archives made on Windows leave such names on Linux.
        raise InputError(tr("The name of {file} is in another encoding. Rename the file.", file=path))
    kind = detect(path)
    name = path.name[: -len(PACKED_FB2)] if path.name.lower().endswith(PACKED_FB2) else path.stem
    return Input(name, (path,), "scan" if kind in _RECOGNISED else kind)


def sort_inputs(paths: Sequence[Path], join_pages: bool = False, left_out: Collection[Path] = ()) -> list[Input]:
    """Each file is a work, and so are the page images of one folder. `join_pages` makes one work of all scans."""
    inputs = [one for path in paths for one in (_folder(path) if path.is_dir() else [single_input(path)])]
    unwanted = {path.resolve() for path in left_out}
    if unwanted:
        inputs = [one for one in inputs if not unwanted & {(own := one.paths[0].resolve()), *own.parents}]
    scans = [one for one in inputs if one.is_scan]
    if join_pages and len(scans) > 1:
        joined = Input(_shared_name(scans), tuple(path for one in scans for path in one.paths), "scan")
        inputs = [joined if one is scans[0] else one for one in inputs if one is scans[0] or not one.is_scan]
    return inputs


def _shared_name(scans: Sequence[Input]) -> str:
    """What their names have in common before the page numbers; failing that, the name of the first one's folder."""
    stems = {_PAGE_NUMBER.sub("", one.name) for one in scans}
    stem = stems.pop() if len(stems) == 1 else ""
    return stem or scans[0].paths[0].resolve().parent.name or scans[0].name


def _folder(folder: Path) -> list[Input]:
    inputs = [replace(one, found_in=folder) for one in _walk(folder)]
    if not inputs:
        raise InputError(tr("{folder} holds no texts or scans. Choose another folder.", folder=folder))
    return inputs


def _walk(folder: Path) -> Iterator[Input]:
    from izvod.pipelines.ocr.inputs.file_types import SCAN_SUFFIXES

    with os.scandir(folder) as listing:
        # Word leaves ~$ files beside the documents that it has open.
        entries = [entry for entry in listing if not entry.name.startswith((".", "~$"))]
    entries.sort(key=lambda entry: natural_key(entry.name))
    files = [Path(entry.path) for entry in entries if entry.is_file()]
    images = [path for path in files if path.suffix.lower() in SCAN_SUFFIXES - _BOUND]
    pages = {path.stem for path in images}
    suffixes = (*SUFFIXES, *MARKUP_SUFFIXES, *_BOUND, ".hocr", PACKED_FB2)
    texts = [path for path in files if path.name.lower().endswith(suffixes)]
    # A text named after a page image is that page's transcription, not a work.
    works = [_found_input(path) for path in texts if not pages & {path.stem, Path(path.stem).stem} or _is_work(path)]
    yield from works
    # Beside marked texts and web pages, images are their pictures.
    if images and not any(one.is_markup or one.kind == "html" for one in works):
        yield Input(folder.resolve().name, tuple(images), "scan")
    for entry in entries:
        if entry.is_dir(follow_symlinks=False) and not entry.name.endswith(("_files", ".files")):
            yield from _walk(Path(entry.path))


def _found_input(path: Path) -> Input:
    """A damaged file is listed with the others, so that it can be left out."""
    try:
        return single_input(path)
    except InputError:
        return Input(path.stem, (path,), "")


def _is_work(path: Path) -> bool:
    return path.stat().st_size > 0 and detect(path) not in ("text", "xml", *_LAYOUTS)
