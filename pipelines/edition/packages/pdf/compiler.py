"""Running typst. A long book is set in several runs, to keep its memory in bounds, and then bound."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from izvod.core import ComputerError, InputError, Progress
from izvod.core.i18n import tr
from izvod.core.programs import run_program
from izvod.core.progress import track

_ELSEWHERE = "izvod:"


class PdfBookmark(NamedTuple):
    level: int
    title: str
    label: str


class PdfCompiler:
    def __init__(self, folder: Path, opening: str, timestamp: int, progress: Progress) -> None:
        self._folder, self._opening, self._timestamp, self._progress = folder, opening, timestamp, progress
        self._missing: set[str] = set()
        self._places: dict[str, tuple[int, float]] = {}
        """The page of each label, and its distance from the top."""

    def print(self, front: Path, runs: Sequence[Path], bookmarks: Sequence[PdfBookmark], file: Path) -> list[str]:
        """Write `file`, and give the characters that no font has."""
        label = tr("Setting the pages")
        if len(runs) == 1:
            self._progress.start(label)
            self._set([front, *runs], file, 0, bound=False)
        else:
            pages = 0
            for source in track([front, *runs], label, self._progress):
                pages += self._set([source], source.with_suffix(".pdf"), pages, bound=True)
            # Only now are the page numbers of the contents known.
            self._set([front], front.with_suffix(".pdf"), 0, bound=True)
            self._bind([source.with_suffix(".pdf") for source in (front, *runs)], bookmarks, file)
        return sorted(self._missing)

    def _set(self, sources: list[Path], out: Path, before: int, bound: bool) -> int:
        """Gives the number of pages."""
        pages = {label: page for label, (page, _) in self._places.items()}
        (self._folder / "others.json").write_bytes(
            json.dumps({"before": before, "bound": bound, "pages": pages}).encode()
        )
        (self._folder / "main.typ").write_bytes(self._opening.encode() + b"".join(map(Path.read_bytes, sources)))
        report = self._run_typst(out)
        self._missing.update(report["missing"])
        self._places |= {label: (page, top) for label, page, top in reversed(report["places"])}
        return int(report["pages"])

    def _run_typst(self, out: Path) -> Any:
        """In a process of its own, which can be stopped and gives its memory back."""
        program = Path(__file__).with_name("typesetter.py")
        command = [sys.executable, "-P", str(program), str(self._folder), str(out), str(self._timestamp)]
        done = run_program(command, meanwhile=lambda: self._progress.advance(0))
        if done.returncode:
            # Killed by the system, the typesetter says nothing.
            raise (InputError if done.stderr.strip() else ComputerError)(
                tr(
                    "The PDF could not be set: {cause}. Build fewer works at a time, "
                    "and check the project's shared/templates/book.typ if it has one.",
                    cause=done.stderr.decode(errors="replace").strip()[-600:] or tr("it ran out of memory"),
                )
            )
        return json.loads(done.stdout)

    def _bind(self, parts: list[Path], bookmarks: Sequence[PdfBookmark], file: Path) -> None:
        from pypdf import PdfReader, PdfWriter
        from pypdf.generic import ArrayObject, Fit, FloatObject, IndirectObject, NameObject, NullObject

        book = PdfWriter(clone_from=parts[0])
        for part in track(parts[1:], tr("Binding the pages"), self._progress):
            book.append(PdfReader(part), import_outline=False)
        pages = list(book.pages)

        def height(label: str) -> float:
            page, top = self._places[label]
            return float(pages[page - 1].mediabox.top) - top + 10

        for page in pages:
            for link in (one.get_object() for one in page.annotations or ()):
                address = link["/A"].get("/URI", "") if "/A" in link else ""
                if address.startswith(_ELSEWHERE):
                    del link["/A"]
                    if (label := address.removeprefix(_ELSEWHERE)) in self._places:
                        end = pages[self._places[label][0] - 1].indirect_reference
                        view = [NameObject("/XYZ"), NullObject(), FloatObject(height(label)), NullObject()]
                        link[NameObject("/Dest")] = ArrayObject([end, *view])
        above: list[IndirectObject | None] = [None]
        for level, title, label in bookmarks:
            if label in self._places:
                del above[level:]
                number, fit = self._places[label][0] - 1, Fit.xyz(top=height(label))
                above.append(
                    book.add_outline_item(
                        title=title, page_number=pages[number], parent=above[-1], fit=fit, is_open=False
                    )
                )
        book.write(file)
