"""One input to markup, whatever its format."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core import SILENT, Progress
from izvod.pipelines import ocr
from izvod.pipelines.automark.marker import Marked, mark_and_survey
from izvod.pipelines.automark.rules import Rules, load_rules
from izvod.pipelines.automark.survey import Finding
from izvod.pipelines.formatted import Document
from izvod.pipelines.intake.inputs import Input, single_input
from izvod.pipelines.readers import read

if TYPE_CHECKING:
    from izvod.dtd.sources import Sources

_OFFICE = ("rtf", "docx", "doc", "odt")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How files are taken in."""

    rules: Sequence[Path] = ()
    """Files of rules that come before the project's and Izvod's own, an earlier one winning."""
    recognition: ocr.Options = field(default_factory=ocr.Options)
    encoding: str | None = None
    """Overrides what a text, HTML or RTF file declares or suggests."""
    split_level: int = 0
    """Make a work of each division at this depth; 0 keeps a file whole."""
    join_pages: bool = False
    """Make one work of all the scans."""
    stage: int = 1
    as_is: bool = False
    """Take well-formed XML byte for byte even where it is not valid, rather than map it."""


DEFAULTS = Options()


@dataclass
class Loaded:
    """An input that has been read, and can be marked again and again under other rules."""

    source: Input
    content: Document | Marked
    records: dict[str, Path] = field(default_factory=dict)
    """Each page's recognition data."""

    def mark(self, rules: Rules, link: bool = True) -> tuple[Marked, list[Finding]]:
        """The markup, and what each style and look became."""
        if isinstance(self.content, Marked):
            return self.content, []
        return mark_and_survey(self.content, rules, self.source.name, link)


@contextmanager
def load(source: Input, options: Options, progress: Progress, dtd: "Sources | None" = None) -> Iterator[Loaded]:
    """Scans last only until the block ends. If it ends in an exception, recognised pages are kept to resume from."""
    if source.is_scan:
        from izvod.pipelines.ocr.book import recognise

        with recognise(source.paths, options.recognition, progress) as recognition:
            yield Loaded(source, recognition.document, recognition.records)
    elif source.is_markup:
        from izvod.pipelines.intake.markup_files import read_markup

        yield Loaded(source, read_markup(source.paths[0], dtd, options.as_is))
    else:
        document = read(source.paths[0], encoding=options.encoding, progress=progress)
        yield Loaded(source, _without_typist(document) if source.kind in _OFFICE else document)


def peek(source: Input, options: Options, progress: Progress, dtd: "Sources | None" = None) -> Loaded:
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


def convert(path: Path | str, *, options: Options = DEFAULTS, progress: Progress = SILENT) -> Marked:
    """Markup for one file of any kind, outside any project."""
    rules = load_rules(*options.rules)
    with load(single_input(Path(path)), options, progress) as loaded:
        marked, _ = loaded.mark(rules)
        if loaded.source.is_scan:
            marked.files = {
                name: file if isinstance(file, bytes) else file.read_bytes() for name, file in marked.files.items()
            }
        return marked
