"""The habitual misreadings of a whole book, as changes to its works for a person to review."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from izvod.core import SILENT, Progress
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.dtd.text.reading import Reading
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
    own_words = next(iter(proofs.values())).dossier.own_words
    speller = speller_for(("rus",), "old" if spellings[True] > spellings[False] else "modern", own_words)
    misreadings = find_misreadings(forms, speller, progress)
    found: dict[str, list[MisreadPlace]] = {}
    for path in track(list(proofs), tr("Looking through works"), progress):
        if proofs[path].speller.lexicon.russian:
            for change in _changes(proofs[path], readings[path], misreadings):
                found.setdefault(change.old, []).append(MisreadPlace(path, change))
    words = (MisreadWord(misreadings[old], where) for old, where in found.items())
    return sorted(words, key=lambda one: (not one.misreading.is_sure, -len(one.places), one.misreading.old))


def found_again(proof: Proof, words: Iterable[MisreadWord], chosen: Collection[Amendment]) -> list[Amendment]:
    """The chosen changes in a text that was edited since, wherever the words around them are still the same."""

    def key(change: Amendment) -> tuple[str, ...]:
        return change.before, change.old, change.after

    misreadings = {one.misreading.old: one.misreading for one in words}
    changes = _changes(proof, printed_text(proof.snapshot.data), misreadings)
    wanted, present = Counter(map(key, chosen)), Counter(map(key, changes))
    return [change for change in changes if wanted[key(change)] == present[key(change)]]


def _changes(proof: Proof, reading: Reading, misreadings: Mapping[str, Misreading]) -> list[Amendment]:
    """A word that someone has accepted is passed over, and one on a page that is ticked off is not advised."""
    dossier = proof.dossier
    accepted = {
        scan: {signature.split(" ")[0] for signature in dossier.accepted(scan)}
        for scan in {sheet.scan for sheet in proof.sheets}
    }

    def proposals() -> Iterator[Proposal]:
        for start, one in places(reading.text, misreadings):
            scan = proof.sheets[proof.number_at(reading.span(start, start + 1)[0])].scan
            if one.old not in accepted[scan]:
                yield Proposal(start, start + len(one.old), one.new, "", one.is_sure and scan not in dossier.read)

    return amendments_throughout(proof, reading, proposals())
