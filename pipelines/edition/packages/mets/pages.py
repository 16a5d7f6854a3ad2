"""A book's printed pages, gathered from its works. Two works may share a page."""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace

from lxml import etree

from izvod.core import InputError
from izvod.core.files import natural_key
from izvod.core.i18n import tr
from izvod.dtd.text.elements import PRINTED
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.views import ASIDE_MARK, Placement, ReadingView
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.ocr.record import PageRecord, record_name
from izvod.pipelines.proofing.alignment import align, printed_words
from izvod.pipelines.proofing.sheets import Sheet, sheets_of
from izvod.pipelines.proofing.tokens import tokens_of
from izvod.pipelines.render.outline import WorkOutline

_ON_THE_PAGE = ReadingView(variants=Placement.OMITTED, sides=PRINTED, inside_objects=False)


@dataclass(eq=False)
class BookPage:
    label: str = ""
    scan: tuple[EditionEntry, str] | None = None
    """The work that it is attached to, and its name there."""
    record: PageRecord | None = None
    in_word: bool = False
    """A word runs on into it."""
    running: list[str] = field(default_factory=list)
    asides: list[str] = field(default_factory=list)
    works: list[EditionEntry] = field(default_factory=list)

    @property
    def scan_digest(self) -> str:
        return self.scan[0].files[self.scan[1]].sha256 if self.scan else ""


class BookPages:
    """Takes a book's works in order."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self.pages: list[BookPage] = []
        self._by_scan: dict[str, BookPage] = {}

    def add(self, work: EditionEntry, outline: WorkOutline) -> None:
        root = deepcopy(outline.root)
        # These are the editor's words, and were never printed.
        etree.strip_elements(root, "{*}index", "{*}figDesc", with_tail=False)
        data = etree.tostring(root, encoding="utf-8")
        for sheet in _whole_sheets(data):
            text = ReadingText(data[sheet.start : sheet.end], view=_ON_THE_PAGE).text
            if sheet.mark >= 0:
                page = self._page(work, sheet)
            elif tokens_of(text):
                page = self.pages[-1] if self._continues(work, text) else self._page(work, sheet)
            else:
                continue
            running, *asides = text.split(ASIDE_MARK)
            page.running.append(running)
            page.asides += asides
            page.works.append(work)
        for name in sorted(work.files, key=natural_key):
            if work.files[name].role == "scan" and work.files[name].sha256 not in self._by_scan:
                self._page(work, Sheet(0, 0, scan=name)).works.append(work)

    def _page(self, work: EditionEntry, sheet: Sheet) -> BookPage:
        """The page that a sheet opens. It is an earlier one if that has the same scan, or was the last so numbered."""
        new = BookPage(sheet.label, (work, sheet.scan) if sheet.scan in work.files else None, in_word=sheet.in_word)
        page = self._by_scan.get(new.scan_digest, new)
        if self.pages and sheet.label and self.pages[-1].label == sheet.label and not new.scan:
            page = self.pages[-1]
        if page is new:
            new.record = self._record(work, sheet.scan)
            self.pages.append(new)
            self._by_scan |= {new.scan_digest: new} if new.scan else {}
        return page

    def _continues(self, work: EditionEntry, opening: str) -> bool:
        """Whether what a work has before its first page break stands on the last page of the work before it."""
        if not self.pages:
            return False
        last, tokens = self.pages[-1], tokens_of(opening)
        if last.record:
            ties = zip(tokens, align(tokens, printed_words(last.record)), strict=True)
            return 2 * sum(any(word.reads_as(token.text) for word in words) for token, words in ties) > len(tokens)
        return bool(last.label) and re.split(r"\s*[—–,-]", work.own_card.first("pages"))[0] == last.label

    def _record(self, work: EditionEntry, scan: str) -> PageRecord | None:
        """Without one, the page's words have no places."""
        file = self._edition.file(work, record_name(scan))
        try:
            return PageRecord.from_json(file.read_bytes()) if file else None
        except (OSError, InputError):
            self._edition.notify(
                tr(
                    "{path}: the recognition record of “{name}” is damaged, so its words have no places on the scan.",
                    path=work.path,
                    name=scan,
                )
            )
            return None


def _whole_sheets(data: bytes) -> Iterator[Sheet]:
    """A sheet for each page break, after one for what stands before the first."""
    current, *rest = sheets_of(data)
    for sheet in rest:
        if sheet.mark >= 0:
            yield current
        current = sheet if sheet.mark >= 0 else replace(current, end=sheet.end)
    yield current
