"""One state of a text under proofreading. Pages are examined only when asked for, and remembered while unchanged."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from izvod.core import SILENT, Progress
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.snapshot import Snapshot
from izvod.pipelines.ocr.correction.lexicon import TAGS, Lexicon
from izvod.pipelines.ocr.options import RecognitionOptions, Spelling
from izvod.pipelines.ocr.record import Box, PageRecord
from izvod.pipelines.proofing.alignment import PrintedWord, align, printed_words
from izvod.pipelines.proofing.book import texts_of
from izvod.pipelines.proofing.doubts import OF_RECOGNITION, CheckedWord, PageText, Speller, examine
from izvod.pipelines.proofing.materials import ProofMaterials, WorkProofMaterials
from izvod.pipelines.proofing.sheets import Sheet, printed_text, sheet_at, sheets_of, text_start
from izvod.pipelines.proofing.tokens import WordToken, split_punctuation
from izvod.repository import Node, Project

_LANGUAGE = re.compile(rb"""xml:lang\s*=\s*["']([a-z]+)""")
_CODES = {tag: code for code, tag in TAGS.items()}
_SAMPLE = 200_000
_HARD_END, _BARE_END = (re.compile(rf"[бвгджзклмнпрстфхцчшщ]{sign}\b(?!\.)") for sign in ("ъ", ""))


@dataclass(frozen=True)
class LocatedWord:
    """A word at its place in the source."""

    finding: CheckedWord
    start: int
    end: int
    scan: str
    """The one that its boxes are on."""


@dataclass(frozen=True)
class ExaminedSheet:
    """A sheet with its words checked and aligned to the scan."""

    number: int
    sheet: Sheet
    prose: ReadingText
    """Its offsets count from the sheet's start."""
    record: PageRecord | None
    spots: list[LocatedWord]
    """In the order of the source."""

    def spot_at(self, offset: int) -> LocatedWord | None:
        return next((spot for spot in reversed(self.spots) if spot.start <= offset <= spot.end), None)

    def scan_at(self, offset: int) -> str:
        spot = self.spot_at(offset) or self.spot_at(offset - 1)
        return spot.scan if spot else self.sheet.scan

    def edits(self, first: int, last: int, new: str) -> list[Edit]:
        """What puts `new` for a stretch of `prose.text`, keeping every tag."""
        shift = self.sheet.start
        return [Edit(one.start + shift, one.end + shift, one.new) for one in self.prose.replace(first, last, new)]


Wanted = Callable[[CheckedWord], object]


def is_doubtful(finding: CheckedWord) -> bool:
    return bool(finding.doubts)


def is_corrected(finding: CheckedWord) -> bool:
    return finding.undoing is not None


class Proof:
    def __init__(self, snapshot: Snapshot, materials: ProofMaterials) -> None:
        self.snapshot = snapshot
        self.materials = materials

    @cached_property
    def sheets(self) -> list[Sheet]:
        return sheets_of(self.snapshot.data)

    @cached_property
    def pages(self) -> list[Sheet]:
        """The sheets that begin with a page break."""
        return [sheet for sheet in self.sheets if sheet.mark >= 0]

    @cached_property
    def options(self) -> RecognitionOptions:
        """The languages and the spelling: those that it was recognised with, or else those that the text shows."""
        records = (self.materials.record(sheet.scan) for sheet in self.sheets)
        record = next(filter(None, records), None)
        if record and record.languages:
            return RecognitionOptions(languages=record.languages, spelling=record.spelling)
        return RecognitionOptions(
            languages=self._text_languages[:1] or ("rus",), spelling=spelling_of(self.snapshot.data)
        )

    def options_for(self, scan: str) -> RecognitionOptions:
        """A page that was added or recognised again may have its own."""
        record = self.materials.record(scan)
        return (
            RecognitionOptions(languages=record.languages, spelling=record.spelling)
            if record and record.languages
            else self.options
        )

    @property
    def speller(self) -> Speller:
        return self.speller_on("")

    def speller_on(self, scan: str) -> Speller:
        options = self.options_for(scan)
        languages = tuple(sorted({*options.languages, *self._text_languages}))
        return speller_for(languages, "old" if options.spelling == "old" else "modern", self.materials.own_words)

    def number_at(self, offset: int) -> int:
        return sheet_at(self.sheets, offset)

    def page_name(self, scan: str) -> str:
        """The printed number of a scan's page, or else its place among the scanned ones, in brackets."""
        pages = [sheet for sheet in self.sheets if sheet.scan]
        return next((one.label or f"[{place}]" for place, one in enumerate(pages, 1) if one.scan == scan), scan)

    def first_word(self, number: int) -> int:
        """The offset where a sheet's running text begins."""
        running = self._running(number)
        first = len(running) - len(running.lstrip())
        return self.sheets[number].start + (self._prose(number).span(first, first + 1)[0] if running.strip() else 0)

    def reading(self, number: int) -> ExaminedSheet:
        sheet, materials = self.sheets[number], self.materials
        prose, (record, printed) = self._prose(number), materials.recognised(sheet.scan)
        before = after = next_scan = ""
        if number:
            before = self._running(number - 1) + ("" if sheet.in_word else " ")
        if number + 1 < len(self.sheets):
            next_scan = self.sheets[number + 1].scan
            after = ("" if self.sheets[number + 1].in_word else " ") + self._running(number + 1)
        accepted = materials.accepted(sheet.scan)
        overleaf = materials.recognised(next_scan)[1] if "\0" in prose.text else ()
        spots, speller = [], self.speller_on(sheet.scan)
        for finding, start, end in _examined(self._source(number), before, after, printed, speller, overleaf):
            scan = next_scan if finding.is_overleaf else sheet.scan
            if finding.doubts and finding.signature() in accepted:
                finding = replace(finding, doubts=())
            elif finding.doubts and scan in materials.read:
                # A person has compared this page with its scan, which outweighs the engine's hesitation.
                finding = replace(finding, doubts=tuple(one for one in finding.doubts if one not in OF_RECOGNITION))
            spots.append(LocatedWord(finding, sheet.start + start, sheet.start + end, scan))
        return ExaminedSheet(number, sheet, prose, record, spots)

    def accepted_on(self, page: Sheet, record: PageRecord) -> set[str]:
        """The signatures that the page's accepted words have under a new record."""
        accepted = self.materials.accepted(page.scan)
        return {new.signature() for old, new in self._tied_anew(page, record) if old.signature() in accepted}

    def agreement(self, page: Sheet, record: PageRecord) -> float:
        """The share of the page's words that a record has too."""
        same = [any(one.reads_as(new.token.text) for one in new.printed) for _, new in self._tied_anew(page, record)]
        return sum(same) / len(same) if same else 1

    def _tied_anew(self, page: Sheet, record: PageRecord) -> Iterator[tuple[CheckedWord, CheckedWord]]:
        spots = self.reading(self.sheets.index(page)).spots
        findings = sorted((spot.finding for spot in spots), key=lambda finding: finding.token.start)
        ties = align([finding.token for finding in findings], printed_words(record))
        return ((old, replace(old, printed=tied)) for old, tied in zip(findings, ties, strict=True))

    def spots_on(self, scan: str) -> list[LocatedWord]:
        """The words that have boxes on a scan, with the end of a note from the page before."""
        numbers = {
            near for number, sheet in enumerate(self.sheets) if sheet.scan == scan for near in (number - 1, number)
        }
        spots = (spot for number in sorted(numbers - {-1}) for spot in self.reading(number).spots)
        return [spot for spot in spots if spot.scan == scan and spot.finding.printed]

    def spot_near(self, scan: str, x: int, y: int) -> LocatedWord | None:
        """The word nearest to a point of a scan."""

        def distance(box: Box) -> int:
            return max(box.left - x, x - box.right, 0) + 3 * max(box.top - y, y - box.bottom, 0)

        return min(self.spots_on(scan), key=lambda spot: min(map(distance, spot.finding.boxes)), default=None)

    def every(self, wanted: Wanted, progress: Progress = SILENT) -> Iterator[tuple[ExaminedSheet, LocatedWord]]:
        for number in range(len(self.sheets)):
            reading = self.reading(number)
            yield from ((reading, spot) for spot in reading.spots if wanted(spot.finding))
            progress.advance()

    def following(self, offset: int, wanted: Wanted, forward: bool = True) -> tuple[ExaminedSheet, LocatedWord] | None:
        """The first such word that starts at the offset or after it, or the last before it; round the ends."""
        first, count = self.number_at(offset), len(self.sheets)
        for step in range(count + 1):
            reading = self.reading((first + (step if forward else -step)) % count)
            for spot in reading.spots if forward else reversed(reading.spots):
                if (step or (spot.start >= offset) == forward) and wanted(spot.finding):
                    return reading, spot
        return None

    @cached_property
    def _text_languages(self) -> tuple[str, ...]:
        return text_languages(self.snapshot.data)

    def _prose(self, number: int) -> ReadingText:
        return _printed_text(self._source(number))

    def _source(self, number: int) -> bytes:
        return self.snapshot.data[self.sheets[number].start : self.sheets[number].end]

    def _running(self, number: int) -> str:
        return self._prose(number).text.partition("\0")[0]


def stored_proofs(
    project: Project, works: Sequence[Node], progress: Progress = SILENT, unsaved: Mapping[int, bytes] | None = None
) -> Iterator[tuple[Node, Proof]]:
    """`unsaved` has, by the work's id, the texts that are being edited."""
    for work, data in texts_of(project, works, unsaved, progress):
        materials = WorkProofMaterials(project, work)
        materials.refresh()
        yield work, Proof(Snapshot(data), materials)


def text_languages(data: bytes) -> tuple[str, ...]:
    """The engine's codes for the languages that `xml:lang` names. Russian, which often goes unnamed, comes first."""
    tags = dict.fromkeys(tag.decode() for tag in _LANGUAGE.findall(data))
    sample = data[text_start(data) :][:_SAMPLE]
    # Each Cyrillic letter begins with one of these two bytes.
    is_russian = 20 * (sample.count(0xD0) + sample.count(0xD1)) > len(sample) and "uk" not in list(tags)[:1]
    return tuple(dict.fromkeys(["rus"] * is_russian + [_CODES[tag] for tag in tags if tag in _CODES]))


def spelling_of(data: bytes) -> Spelling:
    sample = data[:_SAMPLE].decode(errors="ignore")
    return "old" if len(_HARD_END.findall(sample)) > len(_BARE_END.findall(sample)) else "modern"


@lru_cache(maxsize=8)
def speller_for(languages: tuple[str, ...], spelling: Spelling, own_words: frozenset[str]) -> Speller:
    return Speller(Lexicon(languages, spelling), own_words)


_printed_text = lru_cache(maxsize=32)(printed_text)


@lru_cache(maxsize=16)
def _examined(
    source: bytes,
    before: str,
    after: str,
    printed: tuple[PrintedWord, ...],
    speller: Speller,
    next_page: tuple[PrintedWord, ...],
) -> list[tuple[CheckedWord, int, int]]:
    prose = _printed_text(source)
    findings = examine(PageText(prose.text, before, after), printed, speller, next_page)
    placed = [(finding, *_span(source, prose, finding.token)) for finding in findings]
    return sorted(placed, key=lambda one: one[1])


def _span(source: bytes, prose: ReadingText, token: WordToken) -> tuple[int, int]:
    """Where a note stands between a word and its comma, only the word, so that the note is not selected with it."""
    start, end = prose.span(token.start, token.end)
    if source.find(b"<note", start, end) < 0:
        return start, end
    before, _, after = split_punctuation(token.text)
    return prose.span(token.start + len(before), token.end - len(after))
