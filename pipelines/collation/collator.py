"""Collates witnesses with a base text, and checks that each of them reads back from the result."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from rapidfuzz.distance import Prefix

from izvod.core import SILENT, InputError, Progress
from izvod.core.errors import Refused
from izvod.core.i18n import tr, tr_plural
from izvod.core.phrasing import opening_words
from izvod.core.progress import track
from izvod.core.workers import collector_paused
from izvod.dtd.grammar import Grammar, load_grammar
from izvod.dtd.text.edits import Edit, applied
from izvod.dtd.text.elements import NOTES
from izvod.dtd.text.entries import named_witnesses
from izvod.dtd.text.reading_text import ReadingText, one_line
from izvod.dtd.text.tokens import scan_for
from izvod.dtd.text.views import MAIN_TEXT
from izvod.dtd.text.witnesses import Witness, new_witnesses, witnesses_in, witnesses_listed
from izvod.pipelines.collation.apparatus import NewEntry, apparatus_edits
from izvod.pipelines.collation.block_entries import BlockEntries
from izvod.pipelines.collation.comparison import WitnessComparison
from izvod.pipelines.collation.equivalence import KIND_TITLES, DifferenceKind, comparison_key
from izvod.pipelines.collation.line_entries import LineEntries
from izvod.pipelines.collation.tokenised_text import TokenisedText

_LEAST_LIKENESS = 0.2
_FEWEST_JUDGED_WORDS = 12
"""Shorter texts may be versions of each other and still share no word."""
_FEWEST_FOR_ADVICE, _MOST_SAMPLED, _NOTABLE_SHARE = 30, 300, 0.3


@dataclass(frozen=True)
class WitnessText:
    """A witness to collate. `data` is its markup in UTF-8."""

    siglum: str
    data: bytes
    description: str = ""


@dataclass(frozen=True)
class Collation:
    """The outcome. `edits` are insertions into the base, and `data` is the base with them made."""

    edits: list[Edit]
    data: bytes
    counts: dict[str, int]
    """For each siglum, the number of entries in which it differs from the base."""
    entries: int
    notices: list[str]


@collector_paused()
def collate(
    base: bytes,
    witnesses: Sequence[WitnessText],
    ignored: Iterable[DifferenceKind] = (),
    *,
    grammar: Grammar | None = None,
    progress: Progress = SILENT,
) -> Collation:
    """`base` is well-formed markup in UTF-8, and may have an apparatus already."""
    text = TokenisedText(base, grammar or load_grammar(), frozenset(ignored))
    if not any(root.start_tag.startswith(("<TEI", "<teiCorpus")) for root in text.tree.elements()):
        raise InputError(tr("The base is XML, but not TEI with plain tag names. Import it first, and collate that."))
    if not text:
        raise InputError(tr("The base text has no words to collate."))
    listed, new = _identified(base, witnesses)
    comparisons = [
        _compared(text, witness, listed[witness.siglum], progress)
        for witness in track(witnesses, tr("Aligning the witnesses"), progress)
    ]
    entries = list(_entries(text, comparisons, progress))
    edits = [*witnesses_listed(base, new), *apparatus_edits(text, entries, list(listed.values()))]
    if base.count(b"\r\n") * 2 > base.count(b"\n"):
        edits = [replace(edit, new=edit.new.replace("\n", "\r\n")) for edit in edits]
    data = applied(base, edits)
    notices = [
        notice
        for witness, comparison in track(list(zip(witnesses, comparisons, strict=True)), tr("Reading back"), progress)
        for notice in _notices(data, witness, comparison)
    ]
    notices += _advice(text, entries)
    counts = {siglum: sum(name in entry.readings for entry in entries) for siglum, name in listed.items()}
    return Collation(edits, data, counts, len(entries), notices)


def _identified(base: bytes, witnesses: Sequence[WitnessText]) -> tuple[dict[str, str], list[Witness]]:
    """The id for each siglum, and the witnesses that the base does not list yet."""
    known = {name: one.id for one in witnesses_in(base) for name in (one.siglum, one.id)}
    named, sigla = named_witnesses(base), [witness.siglum for witness in witnesses]
    for siglum in sigla:
        if sigla.count(siglum) > 1:
            raise InputError(tr("Two witnesses are called “{siglum}”. Give each a name of its own.", siglum=siglum))
        if known.get(siglum, siglum) in named:
            text = tr(
                "The apparatus already has the readings of “{siglum}”. Give this witness another name, "
                "or remove that one first.",
                siglum=siglum,
            )
            raise Refused(text)
    new = new_witnesses(base, {one.siglum: one.description for one in witnesses if one.siglum not in known})
    known |= {one.siglum: one.id for one in new}
    return {siglum: known[siglum] for siglum in sigla}, new


def _compared(base: TokenisedText, witness: WitnessText, identifier: str, progress: Progress) -> WitnessComparison:
    text = TokenisedText(witness.data, base.grammar, base.ignored)
    if not text:
        raise InputError(tr("The witness “{siglum}” has no words to collate.", siglum=witness.siglum))
    comparison = WitnessComparison(base, text, identifier, progress)
    if min(len(base.words), len(text.words)) >= _FEWEST_JUDGED_WORDS and comparison.likeness < _LEAST_LIKENESS:
        message = tr(
            "“{siglum}” and the base seem to be unrelated texts: only {share} of the shorter one is found in the "
            "other. Check that both are versions of one work.",
            siglum=witness.siglum,
            share=f"{int(comparison.likeness * 100)}%",
        )
        raise Refused(message)
    return comparison


def _entries(base: TokenisedText, comparisons: list[WitnessComparison], progress: Progress) -> Iterator[NewEntry]:
    blocks, lines = BlockEntries(base, comparisons), LineEntries(base)
    yield from blocks.entries
    for number, passage in enumerate(track(base.passages, tr("Making the entries"), progress)):
        present = (one for one in comparisons if (one, number) not in blocks.omitted)
        yield from lines.of([difference for one in present for difference in one.differences(number)], *passage)


def _notices(data: bytes, witness: WitnessText, comparison: WitnessComparison) -> Iterator[str]:
    text = comparison.witness
    read = comparison_key(ReadingText(data, view=replace(MAIN_TEXT, witness=comparison.id)).text, text.ignored)
    if read != (wanted := text.key(0, len(text))):
        place = Prefix.similarity(read, wanted)
        yield tr(
            "The markup of the base left no place for a reading of “{siglum}” near “{words}”. Add it by hand.",
            siglum=witness.siglum,
            words=wanted[max(0, place - 30) : place + 30],
        )
    if places := comparison.other_divisions():
        yield tr_plural(
            "“{siglum}” divides its lines or paragraphs otherwise in {count} place, before “{words}”. "
            "That makes no entry.",
            "“{siglum}” divides its lines or paragraphs otherwise in {count} places, first before “{words}”. "
            "That makes no entry.",
            count=len(places),
            siglum=witness.siglum,
            words=opening_words(comparison.base.text(places[0], min(places[0] + 9, len(comparison.base)))),
        )
    body = text.reading.span(0, 1)[0]
    if next(scan_for(witness.data, NOTES, body), None):
        yield tr("The notes of “{siglum}” were not compared.", siglum=witness.siglum)


def _advice(base: TokenisedText, entries: list[NewEntry]) -> list[str]:
    """Name a kind of difference that makes a large share of the entries, by a sample of them."""
    sample = [
        [one_line(base.data, entry.start, entry.end), *(one_line(text.encode()) for text in entry.readings.values())]
        for entry in entries[:: len(entries) // _MOST_SAMPLED + 1]
    ]
    # Typography is a part of punctuation, and the narrower choice loses less.
    kinds = sorted(set(DifferenceKind) - base.ignored, key=lambda kind: (kind is DifferenceKind.PUNCTUATION, kind))
    for kind in kinds if len(sample) >= _FEWEST_FOR_ADVICE else ():
        alike = sum(len({comparison_key(text, base.ignored | {kind}) for text in texts}) == 1 for texts in sample)
        if alike >= _NOTABLE_SHARE * len(sample):
            text = tr(
                "About {share} of the entries differ only in one respect, which can be set aside: “{title}” ({kind}).",
                share=f"{round(alike / len(sample), 1):.0%}",
                title=tr(KIND_TITLES[kind]),
                kind=kind,
            )
            return [text]
    return []
