"""Converts one input to markup, whatever its format."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core import SILENT, InputError, Progress
from izvod.core.files import read_input
from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.pipelines import ocr
from izvod.pipelines.automark.marker import Marked, mark_and_survey
from izvod.pipelines.automark.rules.roles import TEXT_KINDS
from izvod.pipelines.automark.rules.rule_set import MarkingRules, load_rules
from izvod.pipelines.automark.style_survey import FoundStyle
from izvod.pipelines.formatted import Document
from izvod.pipelines.intake.cutting.noise import is_noise
from izvod.pipelines.intake.inputs import Input, single_input
from izvod.pipelines.intake.losses.comparison import loss_notices
from izvod.pipelines.intake.losses.source_text import source_passages
from izvod.pipelines.readers import read

if TYPE_CHECKING:
    from izvod.dtd.sources import Sources

_OFFICE = ("rtf", "docx", "odt")


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """The options of an import."""

    rules: Sequence[Path] = ()
    """Files of rules that come before the project's and Izvod's own, an earlier one winning."""
    recognition: ocr.RecognitionOptions = field(default_factory=ocr.RecognitionOptions)
    encoding: str | None = None
    """Overrides what a text, HTML or RTF file declares or suggests."""
    split_level: int = 0
    """Make a work of each division at this depth; 0 keeps a file whole."""
    join_pages: bool = False
    """Make one work of all the scans."""
    stage: int = 1
    as_is: bool = False
    """Take well-formed XML byte for byte even where it is not valid, rather than map it."""
    kind: str = ""
    """What the text is: "prose", "verse", "drama" or "letters". With "" the rules say, or it is told from the text."""


DEFAULTS = ImportOptions()


def rules_for_kind(rules: MarkingRules, kind: str) -> MarkingRules:
    if kind and kind not in TEXT_KINDS:
        raise InputError(
            tr("“{kind}” is not a kind of text. Choose from: {kinds}.", kind=kind, kinds=listing(TEXT_KINDS))
        )
    return replace(rules, kind=kind) if kind else rules


@dataclass
class LoadedInput:
    """An input that has been read, and can be marked again and again under other rules."""

    source: Input
    content: Document | Marked
    records: dict[str, Path] = field(default_factory=dict)
    """Each page's recognition data."""
    original: tuple[str, bytes] = ("", b"")
    """The format and the bytes whose text the markup must hold."""
    _passages: list[str] | None = None

    def mark(self, rules: MarkingRules, link: bool = True) -> tuple[Marked, list[FoundStyle]]:
        """The markup, and what each style and look became."""
        if isinstance(self.content, Marked):
            marked, findings = self.content, list[FoundStyle]()
        else:
            marked, findings = mark_and_survey(self.content, rules, self.source.name, link)
            if marked.title != self.source.name and is_noise(marked.title):
                from izvod.pipelines.intake.splitter import retitled

                marked = replace(marked, title=self.source.name, markup=retitled(marked.markup, self.source.name))
        if self._passages is None:
            self._passages = source_passages(*self.original, marked.markup)
        losses = loss_notices(self._passages, marked.markup, marked.notices) if self._passages else []
        return replace(marked, notices=[*losses, *marked.notices]), findings


@contextmanager
def load(
    source: Input, options: ImportOptions, progress: Progress, dtd: "Sources | None" = None
) -> Iterator[LoadedInput]:
    """Scans last only until the block ends. If it ends in an exception, recognised pages are kept to resume from."""
    if source.is_scan:
        from izvod.pipelines.ocr.book import recognise

        with recognise(source.paths, options.recognition, progress) as recognition:
            yield LoadedInput(source, recognition.document, recognition.records)
    elif source.is_markup:
        from izvod.pipelines.intake.markup_files import read_markup

        marked = read_markup(source.paths[0], dtd, options.as_is)
        yield LoadedInput(
            source, marked, original=("", b"") if marked.verbatim else ("tei", read_input(source.paths[0]))
        )
    elif source.kind == "doc":
        from izvod.pipelines.readers.office.other_formats import read_through_docx

        # Old Word's own format has no simple route to its text, so the count starts from LibreOffice's copy.
        document, converted = read_through_docx(source.paths[0], progress)
        yield LoadedInput(source, _without_typist(document), original=("docx", converted))
    else:
        document = read(source.paths[0], encoding=options.encoding, progress=progress)
        document = _without_typist(document) if source.kind in _OFFICE else document
        yield LoadedInput(source, document, original=(source.kind, read_input(source.paths[0])))


def peek(source: Input, options: ImportOptions, progress: Progress, dtd: "Sources | None" = None) -> LoadedInput:
    """The input's text for a preview. Recognised pages are kept, so that the import need not read them again."""
    with suppress(_NotFinished), load(source, options, progress, dtd) as loaded:
        raise _NotFinished
    return loaded


class _NotFinished(Exception):
    """Ends `load`'s block as a failure would, which is what makes it keep the recognised pages."""


def _without_typist(document: Document) -> Document:
    """Word calls whoever typed a file its author, so the name counts only if the text opens with it too."""
    opening = " ".join(getattr(block, "text", "")[:200] for block in document.blocks[:30]).casefold()
    names = re.findall(r"[^\W\d_]{4,}", document.author.casefold())
    printed = any(re.search(rf"\b{name}ъ?\b", opening) for name in names)
    return document if printed else replace(document, author="")


def convert(path: Path | str, *, options: ImportOptions = DEFAULTS, progress: Progress = SILENT) -> Marked:
    """Markup for one file of any kind, outside any project."""
    rules = rules_for_kind(load_rules(*options.rules), options.kind)
    with load(single_input(Path(path)), options, progress) as loaded:
        marked, _ = loaded.mark(rules)
        if loaded.source.is_scan:
            marked.files = {
                name: file if isinstance(file, bytes) else file.read_bytes() for name, file in marked.files.items()
            }
        return marked
