"""The habitual misreadings of a whole book, as changes to its works for a person to review."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.dtd.text.reading_text import ReadingText
from izvod.pipelines.proofing.changes import Amendment, amendments_throughout
from izvod.pipelines.proofing.misreadings import Misreading, find_misreadings, places, word_forms
from izvod.pipelines.proofing.proof import Proof, speller_for
from izvod.pipelines.proofing.sheets import printed_text
from izvod.pipelines.proofing.tokens import Proposal


class MisreadPlace(NamedTuple):
    path: str
    change: Amendment


@dataclass(frozen=True, eq=False)
class MisreadWord:
    """A misread form with all its places."""

    misreading: Misreading
    places: list[MisreadPlace]


def misread_words(proofs: Mapping[str, Proof], progress: Progress = SILENT) -> list[MisreadWord]:
    """The sure ones first, and the commonest of them first. `proofs` are the book's works, by their paths."""
    if not proofs:
        return []
    readings = {path: printed_text(proof.snapshot.data) for path, proof in proofs.items()}
    forms: Counter[str] = Counter()
    spellings: Counter[bool] = Counter()
    for path, reading in readings.items():
        forms.update(word_forms(reading.text))
        spellings[proofs[path].options.spelling == "old"] += len(reading.text)
    own_words = next(iter(proofs.values())).materials.own_words
    speller = speller_for(("rus",), "old" if spellings[True] > spellings[False] else "modern", own_words)
    misreadings = find_misreadings(forms, speller, progress)
    found: dict[str, list[MisreadPlace]] = {}
    for path in track(list(proofs), tr("Looking through works"), progress):
        if proofs[path].speller.lexicon.russian:
            for change in _changes(proofs[path], readings[path], misreadings):
                found.setdefault(change.old, []).append(MisreadPlace(path, change))
    words = (MisreadWord(misreadings[old], where) for old, where in found.items())
    return sorted(words, key=lambda one: (not one.misreading.is_sure, -len(one.places), one.misreading.old))


def found_again(path: str, proof: Proof, words: Sequence[MisreadWord], chosen: Set[MisreadPlace]) -> list[Amendment]:
    """The chosen changes in a work that was edited since they were listed.

    A word with as many places as before is matched by their order, and any other by the words around it.
    """

    def context(change: Amendment) -> tuple[str, str]:
        return change.before, change.after

    misreadings = {one.misreading.old: one.misreading for one in words if not chosen.isdisjoint(one.places)}
    present: dict[str, list[Amendment]] = {}
    for change in _changes(proof, printed_text(proof.snapshot.data), misreadings):
        present.setdefault(change.old, []).append(change)
    found = []
    for word in words:
        was, now = [place for place in word.places if place.path == path], present.get(word.misreading.old, [])
        if len(was) == len(now):
            found += [change for place, change in zip(was, now, strict=True) if place in chosen]
        else:
            wanted, counts = Counter(context(one.change) for one in was if one in chosen), Counter(map(context, now))
            found += [change for change in now if wanted[context(change)] == counts[context(change)]]
    return found


def _changes(proof: Proof, reading: ReadingText, misreadings: Mapping[str, Misreading]) -> list[Amendment]:
    """A word that someone has accepted is passed over, and one on a page that is ticked off is not advised."""
    materials = proof.materials
    accepted = {
        scan: {signature.split(" ")[0] for signature in materials.accepted(scan)}
        for scan in {sheet.scan for sheet in proof.sheets}
    }

    def proposals() -> Iterator[Proposal]:
        for start, one in places(reading.text, misreadings):
            scan = proof.sheets[proof.number_at(reading.span(start, start + 1)[0])].scan
            if one.old not in accepted[scan]:
                yield Proposal(start, start + len(one.old), one.new, "", one.is_sure and scan not in materials.read)

    return amendments_throughout(proof, reading, proposals())
